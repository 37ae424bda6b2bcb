import { expit, log1pExp } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { extent } from '@main/numerics/summaries'
import { detections, falseAlarms, type Simulation, type Study } from '../study'

/** Each family's cumulant function and a draw, both of the natural parameter. */
const families = {
  binary: { cumulant: log1pExp, draw: (theta: number, random: Random): number => random.bernoulli(expit(theta)) },
  count: { cumulant: Math.exp, draw: (theta: number, random: Random): number => random.poisson(Math.exp(theta)) },
  /** Negative binomial, whose variance is twice its mean at a natural parameter of 0. It is fitted as a count. */
  overdispersed: {
    cumulant: (theta: number): number => -3 * Math.log1p(-Math.exp(theta) / 2),
    draw: (theta: number, random: Random): number => random.poisson(random.gamma(3, 2 * Math.exp(-theta) - 1)),
  },
  normal: {
    cumulant: (theta: number): number => theta ** 2 / 2,
    draw: (theta: number, random: Random): number => random.normal(theta),
  },
}

export interface MatchedExposureDesign {
  /** Binary, if left out. */
  distribution?: keyof typeof families
  sets: number
  setSize: number
  /** The share of exposures deleted at random. */
  missing: number
  drawCovariate: (rows: number) => number[]
  drawSetEffect: () => number
  covariateEffect: number
  exposureEffect: number
  predictorEffect: number
}

/** One case a set, drawn from the model of Sinha et al. (2005). */
export function matchedExposureStudy(
  method: string,
  design: MatchedExposureDesign,
  random: Random,
  options: Record<string, unknown> = {},
): Study {
  const { sets, setSize, exposureEffect } = design
  const { cumulant, draw } = families[design.distribution ?? 'binary']
  const z = design.drawCovariate(sets * setSize)
  const columns = { set: [] as number[], case: [] as number[], x: [] as number[], z }
  for (let set = 0; set < sets; set++) {
    const effect = design.drawSetEffect()
    const own = z.slice(set * setSize, (set + 1) * setSize)
    const natural = own.map((value) => effect + design.predictorEffect * value)
    const chosen = random.categorical(
      natural.map((theta, k) =>
        Math.exp(design.covariateEffect * own[k] + cumulant(theta + exposureEffect) - cumulant(theta)),
      ),
    )
    natural.forEach((theta, k) => {
      columns.set.push(set)
      columns.case.push(Number(k === chosen))
      columns.x.push(
        random.bernoulli(design.missing) ? NaN : draw(k === chosen ? theta + exposureEffect : theta, random),
      )
    })
  }
  return {
    analysis: { method, variables: { outcome: 'case', set: 'set', exposure: 'x', covariates: ['z'] }, options },
    columns,
  }
}

/** Shaped like the endometrial cancer study: 1:4, a binary covariate, and one exposure in six missing. */
export function likeEndometrialStudy(sets: number, setSd: number, random: Random): MatchedExposureDesign {
  return {
    sets,
    setSize: 5,
    missing: 0.16,
    drawCovariate: (rows) => range(rows).map(() => random.bernoulli(0.13)),
    drawSetEffect: () => random.normal(0.4, setSd),
    covariateEffect: 1.3,
    exposureEffect: 0.5,
    predictorEffect: 0.1,
  }
}

/** Section 5 of the paper: 50 pairs, and a gamma covariate rescaled to the unit interval. */
export function sinhaDesign(setSd: number, missing: number, random: Random): MatchedExposureDesign {
  const drawCovariate = (rows: number): number[] => {
    const values = range(rows).map(() => random.gamma(1.8, 5))
    const [least, most] = extent(values)
    return values.map((value) => (value - least) / (most - least))
  }
  const effects = { covariateEffect: 2.049, exposureEffect: 2.129, predictorEffect: 0.63 }
  return { sets: 50, setSize: 2, missing, drawCovariate, drawSetEffect: () => random.normal(-3.66, setSd), ...effects }
}

/** Sets of 1:2 with a count of mean 3, which is Poisson or has twice the variance. */
export function countDesigns(method: string, options: Record<string, unknown> = {}, runs?: number): Simulation[] {
  const warnings = ['overdispersion', 'far-from-complete-case']
  const study = (random: Random, changes: Partial<MatchedExposureDesign>): Study => {
    const design = {
      ...likeEndometrialStudy(50, 0, random),
      setSize: 3,
      exposureEffect: 0.1,
      predictorEffect: 0,
      ...changes,
    }
    return matchedExposureStudy(method, design, random, { ...options, distribution: 'count' })
  }
  const ofExposure = { term: 'x', truth: 0.1 }
  return [
    {
      name: '50 sets of 1:2, a Poisson count of mean 3',
      runs,
      build: (random) => study(random, { distribution: 'count', drawSetEffect: () => Math.log(3) }),
      tracked: [ofExposure, ...falseAlarms(...warnings)],
    },
    {
      name: 'The same count, in sets that differ (SD 0.5)',
      runs,
      build: (random) => study(random, { distribution: 'count', drawSetEffect: () => random.normal(1, 0.5) }),
      tracked: [ofExposure, ...falseAlarms('overdispersion')],
    },
    {
      name: 'The same count, with twice the Poisson variance',
      runs,
      build: (random) => study(random, { distribution: 'overdispersed', drawSetEffect: () => 0 }),
      tracked: [ofExposure, ...detections(...warnings)],
      remark: 'The log odds ratio is about doubled. The result warns, and offers to take the count as a measurement.',
    },
  ]
}
