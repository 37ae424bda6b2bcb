import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import type { Study, Tracked } from '../study'

type Distribution = 'binary' | 'multinomial' | 'normal' | 'count'

export interface ModifiedExposureDesign {
  distribution: Distribution
  sets: number
  /** A 0/1 column that varies within sets, or the age on which they were matched. */
  modifier?: 'z' | 'age'
  /** The SD of the sets' own intercepts. */
  setSd?: number
}

const setSize = 4
const covariateEffect = 0.7
const meanAge = 60
/** For each level but the reference. An exposure without levels takes the first. */
const levels = [
  { name: 'low', intercept: -0.4, effect: 0.4, modification: 0.3 },
  { name: 'medium', intercept: -0.6, effect: 0.8, modification: 0 },
  { name: 'high', intercept: -0.9, effect: 1.2, modification: -0.4 },
]
/** A modification is for z = 1, or for this many years. */
const yearsInStep = 10

const logTotalOdds = (natural: number[]): number => Math.log1p(sum(natural.map(Math.exp)))
const cumulants: Record<Distribution, (natural: number[]) => number> = {
  binary: logTotalOdds,
  multinomial: logTotalOdds,
  count: ([theta]) => Math.exp(theta),
  normal: ([theta]) => theta ** 2 / 2,
}

function drawExposure(distribution: Distribution, natural: number[], random: Random): number {
  if (distribution === 'normal') return random.normal(natural[0])
  return distribution === 'count'
    ? random.poisson(Math.exp(natural[0]))
    : random.categorical([1, ...natural.map(Math.exp)])
}

const levelsOf = (distribution: Distribution): typeof levels =>
  distribution === 'multinomial' ? levels : levels.slice(0, 1)

/** Sets of 1:3, matched on age. A tenth of the cases lack the exposure, a fifth of the controls, and more where z is 1. */
export function modifiedExposureStudy(
  method: string,
  { distribution, sets, modifier, setSd = 0 }: ModifiedExposureDesign,
  random: Random,
  options: Record<string, unknown> = {},
): Study {
  const own = levelsOf(distribution)
  const cumulant = cumulants[distribution]
  const people = range(sets).flatMap((set) => {
    const age = Math.round(random.normal(meanAge, 8))
    const steps = (age - meanAge) / yearsInStep
    const intercepts = own.map(({ intercept }) => random.normal(intercept, setSd) + 0.2 * steps)
    const members = range(setSize).map(() => {
      const z = random.bernoulli(0.4)
      const v = modifier ? { z, age: steps }[modifier] : 0
      const ofControl = intercepts.map((intercept) => intercept + 0.4 * z)
      return {
        z,
        ofControl,
        ofCase: own.map(({ effect, modification }, k) => ofControl[k] + effect + modification * v),
      }
    })
    const chosen = random.categorical(
      members.map(({ z, ofControl, ofCase }) => Math.exp(covariateEffect * z + cumulant(ofCase) - cumulant(ofControl))),
    )
    return members.map(({ z, ofControl, ofCase }, k) => {
      const isCase = Number(k === chosen)
      const isMissing = random.bernoulli(0.2 - 0.1 * isCase + 0.1 * z)
      return {
        set,
        isCase,
        z,
        age,
        x: isMissing ? NaN : drawExposure(distribution, isCase ? ofCase : ofControl, random),
      }
    })
  })
  const column = (name: keyof (typeof people)[number]): number[] => people.map((person) => person[name])
  const names = ['none', ...levels.map(({ name }) => name)]
  const hasLevels = distribution === 'multinomial'
  const covariates = ['z', ...(modifier ? [`x:${modifier}`] : [])]
  return {
    analysis: {
      method,
      variables: { outcome: 'case', set: 'set', exposure: 'x', covariates, exposureCovariates: ['z', 'age'] },
      ...(hasLevels && { columns: { x: { reference: 'none' } } }),
      options: { distribution, ...options },
    },
    columns: {
      set: column('set'),
      case: column('isCase'),
      z: column('z'),
      age: column('age'),
      x: hasLevels ? column('x').map((level) => names[level] ?? null) : column('x'),
    },
  }
}

/** The disease model's terms with their true values. */
export function termsOfDesign({ distribution, modifier }: ModifiedExposureDesign): Tracked[] {
  const ofLevels = levelsOf(distribution).flatMap(({ name, effect, modification }) => {
    const term = distribution === 'multinomial' ? `x=${name}` : 'x'
    const product = modifier === 'age' ? modification / yearsInStep : modification
    const main = { term, truth: effect - (modifier === 'age' ? meanAge * product : 0) }
    return modifier ? [main, { term: `${term}:${modifier}`, truth: product }] : [main]
  })
  return [...ofLevels, { term: 'z', truth: covariateEffect }]
}
