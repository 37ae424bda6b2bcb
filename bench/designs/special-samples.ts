import { expit } from '@main/numerics/logistic'
import { dot, range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { quantiles, standardDeviation, mean, sum } from '@main/numerics/summaries'
import { fitLinear, fitLogistic, type RegressionData } from '@main/models/glm/plain'

type Person = Record<string, number | string>
type Columns<Row> = { [Name in keyof Row]: Row[Name][] }

function columnsOf<Row extends Record<string, unknown>>(rows: Row[]): Columns<Row> {
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])) as Columns<Row>
}

/** Draws people until each group has its quota. */
function byQuota<Row extends Person>(quotas: number[], draw: () => [group: number, person: Row]): Columns<Row> {
  const [left, rows] = [[...quotas], [] as Row[]]
  while (rows.length < sum(quotas)) {
    const [group, person] = draw()
    if (left[group]-- > 0) rows.push(person)
  }
  return columnsOf(rows)
}

export const threeGroupPrevalence = { 0: 0.105, 1: 0.173, 2: 0.722 }

/** Setting 1 of Zhou et al. (2019). The paper gives no φ, intercept or error variance, so those are ours. */
export function threeGroups(random: Random, n: number): Record<'group' | 'y' | 'c' | 'g1' | 'g2', number[]> {
  // prettier-ignore
  const [risks, differences] = [[[0, 0, 0, 0], [0.3, 0.2, 0.2, 0], [2, -0.3, -0.3, 0.2]], [[0, 0, 0, 0], [-2, -1, -1, -1], [1, 1, 1, 1]]]
  return byQuota([n / 4, n / 2, n / 4], () => {
    const x = [1, random.normal(), random.binomial(2, 0.3), random.binomial(2, 0.3)]
    const odds = risks.map((phi) => Math.exp(dot(phi, x)))
    const gaps = differences.map((gamma) => dot(gamma, x))
    const group = random.categorical(odds)
    const y = dot([5, 1, 2, 0], x) + gaps[group] - dot(odds, gaps) / sum(odds) + random.normal()
    return [group, { group, y, c: x[1], g1: x[2], g2: x[3] }]
  })
}

/** A disease that the trait and x both make likelier, so that the trait's log odds ratio is ln 2 only in the population. */
export function binaryTrait(random: Random, n: number): Record<'group' | 'y' | 'x', number[]> {
  return byQuota([n / 2, n / 2], () => {
    const x = random.binomial(2, 0.3)
    const y: number = random.bernoulli(expit(-1 + Math.LN2 * x))
    const group: number = random.bernoulli(expit(-3.5 + 0.6 * x + 1.2 * y))
    return [group, { group, y, x }]
  })
}

export const binaryTraitPrevalence: number = sum(
  [0.49, 0.42, 0.09].map((share, x) => {
    const withTrait = expit(-1 + Math.LN2 * x)
    return share * (withTrait * expit(-2.3 + 0.6 * x) + (1 - withTrait) * expit(-3.5 + 0.6 * x))
  }),
)

/** Model 2 of Wei et al. (2016), with a prevalence of 5% and as many cases as controls. */
export function skewedTrait(random: Random, n: number): Record<'case' | 'y' | 'x' | 'z', number[]> {
  return byQuota([n / 2, n / 2], () => {
    const [x, z] = [random.binomial(2, 0.3), random.normal()]
    const y = 1 + 0.12 * x + 0.1 * z + ((1 + 0.02 * x) * random.normal() ** 2) / Math.SQRT2
    const isCase: number = random.bernoulli(expit(-4.62 + Math.log(1.2) * (x + z) + Math.LN2 * y))
    return [isCase, { case: isCase, y, x, z }]
  })
}

export interface TwoPhaseDesign {
  cohort: number
  drawZ: (x: number) => number
  /** The tails of x begin at ∓ this; without a percentile, those of y begin this many SDs from its mean. */
  cut: number
  percentile?: number
  tailModel?: 'logistic' | 'linear' | 'kernel'
  /** Standard normal, if left out. */
  drawError?: (x: number) => number
}

/** Numbers that rise with each person's predicted chance that sign × x is beyond the cut; null under separation. */
function tailScores(
  { cut, tailModel = 'logistic' }: TwoPhaseDesign,
  { x, y, z }: Record<'x' | 'y' | 'z', number[]>,
  first: number,
  sign: number,
): number[] | null {
  const rows = range(first)
  const regression = (response: number[], predictor: number[]): RegressionData => ({
    x: Float64Array.from(rows.flatMap((i) => [1, predictor[i], z[i]])),
    p: 3,
    y: Float64Array.from(rows, (i) => response[i]),
  })
  const isInTail = x.map((value) => Number(sign * value > cut))
  if (tailModel === 'kernel') {
    const fit = fitLinear(regression(y, x))
    if (!fit) return null
    const [[b0, b1, b2], variance] = [fit.estimate, dot(fit.residuals, fit.residuals) / (first - 3)]
    const width = first ** -0.2 * standardDeviation(z.slice(0, first))
    return y.map((outcome, i) => {
      const weights = rows.map((j) =>
        Math.exp(-((outcome - b0 - b1 * x[j] - b2 * z[i]) ** 2 / variance + ((z[j] - z[i]) / width) ** 2) / 2),
      )
      return dot(weights, isInTail) / sum(weights)
    })
  }
  const signed = x.map((value) => sign * value)
  const fit = tailModel === 'linear' ? fitLinear(regression(signed, y)) : fitLogistic(regression(isInTail, y))
  return fit && 'estimate' in fit ? y.map((outcome, i) => dot([1, outcome, z[i]], fit.estimate)) : null
}

/** The designs of Zhou et al. (2014): a twentieth of the cohort at random, and half as many from each tail. */
export function twoPhaseCohort(
  random: Random,
  design: TwoPhaseDesign,
): { y: number[]; x: number[]; z: number[]; sample: (string | null)[] } {
  const { cohort, drawZ, cut, percentile, drawError = () => random.normal() } = design
  const first = cohort / 20
  const x = range(cohort).map(() => random.normal())
  const z = x.map(drawZ)
  const y = x.map((value, i) => 1 + 0.5 * value - 0.5 * z[i] + drawError(value))
  const sample = x.map((_, i): string | null => (i < first ? 'random' : null))
  for (const [name, sign] of [
    ['low', -1],
    ['high', 1],
  ] as const) {
    let scores = y.map((value) => sign * value)
    let least = mean(scores.slice(0, first)) + cut * standardDeviation(y.slice(0, first))
    if (percentile !== undefined) {
      const predicted = tailScores(design, { x, y, z }, first, sign)
      // With a separated tail model there is no rule, and the first phase is drawn again.
      if (!predicted) return twoPhaseCohort(random, design)
      scores = predicted
      least = quantiles(scores.slice(first), [percentile])[0]
    }
    const eligible = [...random.permutation(cohort)].filter((i) => sample[i] === null && scores[i] >= least)
    for (const i of eligible.slice(0, first / 2)) sample[i] = name
  }
  return { y, x: x.map((value, i) => (sample[i] ? value : NaN)), z, sample }
}
