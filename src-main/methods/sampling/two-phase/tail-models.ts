import { FitError } from '@shared/errors'
import { pickNumbers } from '@main/data/table'
import { expit, logit } from '@main/numerics/logistic'
import { dot, type Matrix, pickMatrixRows, scaled, times, type Vector } from '@main/numerics/matrix'
import { normalCdf, normalQuantile } from '@main/numerics/normal'
import { findRootFrom } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import { meanAndSd, type Scaling, standardized, unscaledColumn } from '@main/numerics/scaling'
import { inOwnUnits, type Joint, ownUnitsOf, type StandardDesign } from '@main/models/sampling/standardize'
import { linearFit, logisticFit } from '@main/models/sampling/working-fits'
import { type TailName, tailNames } from './cohort'

/** The outcomes at which a row would be eligible: those with direction × (y - threshold) ≥ 0. */
export interface HalfLine {
  direction: number
  threshold: number
}

export interface TailData {
  /** (1, y, z) for the whole cohort, standardized by the first phase. */
  design: StandardDesign
  randomRows: Int32Array
  /** The first phase's exposures. */
  exposures: Vector
  cuts: readonly number[]
  bandwidth: number
}

interface TailModel {
  /** φ of each row, for the low tail and the high one. */
  probabilities: Vector[]
  /** Where φ is at least `cutoff`, which lies strictly between 0 and 1, on the outcome's standardized scale. */
  halfLine: (tail: number, row: number, cutoff: number) => HalfLine
  /** The regressions behind it, in their own units. The second coefficient ties the outcome to the exposure. */
  equations: (Joint & { name: TailName | 'exposure' | 'outcome'; residualDf?: number })[]
}

const tryLinear = 'Use the linear tail model, or cuts nearer the mean (a smaller cutSd).'

function firstPhase({ design, randomRows }: TailData): { x: Matrix; p: number } {
  return { x: pickMatrixRows(design.x, design.p, randomRows), p: design.p }
}

function tailIndicators({ exposures, cuts }: TailData): Vector[] {
  return tailNames.map((name, tail) => {
    const isInTail = exposures.map((x) => Number(tail === 0 ? x <= cuts[0] : x > cuts[1]))
    const count = sum(isInTail)
    if (count > 0 && count < exposures.length) return isInTail
    throw new FitError(
      `${count === 0 ? 'No' : 'Every'} exposure of the random sample lies beyond the ${name} cut, so that tail cannot be predicted. ${tryLinear}`,
    )
  })
}

/** φ = inverse(a'(1, y, z)), with one vector a for each tail. */
function linkedModel(
  { design }: TailData,
  byTail: Vector[],
  link: (p: number) => number,
  inverse: (eta: number) => number,
): Omit<TailModel, 'equations'> {
  const { x, p } = design
  return {
    probabilities: byTail.map((a) => times(x, a).map(inverse)),
    halfLine: (tail, row, cutoff) => {
      const a = byTail[tail]
      const gap = link(cutoff) - dot(a, x.subarray(row * p)) + a[1] * x[row * p + 1]
      if (a[1] === 0) return { direction: 1, threshold: gap > 0 ? Infinity : -Infinity }
      return { direction: Math.sign(a[1]), threshold: gap / a[1] }
    },
  }
}

function logistic(data: TailData): TailModel {
  const fits = tailIndicators(data).map((y, tail) => {
    const fit = logisticFit({ ...firstPhase(data), y })
    if (fit) return fit
    throw new FitError(
      `The logistic model of the ${tailNames[tail]} tail has separation: in the random sample, the outcome or a covariate predicts that tail without error for some people. ${tryLinear}`,
    )
  })
  const units = ownUnitsOf(data.design, [unscaledColumn])
  return {
    ...linkedModel(
      data,
      fits.map(({ estimate }) => estimate),
      logit,
      expit,
    ),
    equations: fits.map((fit, tail) => ({ name: tailNames[tail], ...inOwnUnits(units, fit) })),
  }
}

function leastSquares(
  design: StandardDesign,
  y: Vector,
  response: Scaling,
): { beta: Vector; sd: number; own: Joint & { residualDf?: number } } {
  const fit = linearFit({ ...design, y })
  if (!fit?.residualSd)
    throw new FitError(
      'In the random sample, the outcome, the exposure and the covariates determine one another. Remove a covariate, or enlarge the sample.',
    )
  return {
    beta: fit.estimate,
    sd: fit.residualSd,
    own: { ...inOwnUnits(ownUnitsOf(design, [response]), fit), residualDf: fit.residualDf },
  }
}

function linear(data: TailData): TailModel {
  const response = meanAndSd(data.exposures)
  const { beta, sd, own } = leastSquares(
    { ...data.design, ...firstPhase(data) },
    standardized(data.exposures, [response]),
    response,
  )
  const probits = data.cuts.map((cut, tail) =>
    scaled(
      beta.map((value, j) => (j > 0 ? value : value - (cut - response.center) / response.scale)),
      (2 * tail - 1) / sd,
    ),
  )
  return { ...linkedModel(data, probits, normalQuantile, normalCdf), equations: [{ name: 'exposure', ...own }] }
}

/** Bayes' rule, with a normal model of y given x and z, and the first phase's x near the row's z as the prior. */
function kernel(data: TailData): TailModel {
  const { design, exposures, bandwidth } = data
  const { x, p } = design
  const indicators = tailIndicators(data)
  const first = firstPhase(data).x
  const exposureScaling = meanAndSd(exposures)
  const xs = standardized(exposures, [exposureScaling])
  const { beta, sd, own } = leastSquares(
    {
      x: first.map((value, at) => (at % p === 1 ? xs[(at - 1) / p] : value)),
      p,
      scalings: [exposureScaling, ...design.scalings.slice(1)],
    },
    pickNumbers(
      first,
      xs.map((_, j) => j * p + 1),
    ),
    design.scalings[0],
  )
  // As a function of y the weights are exp(tilt × xⱼ + baseⱼ), so the share of a tail is monotone in the tilt.
  const [bases, weights] = [new Float64Array(xs.length), new Float64Array(xs.length)]
  const tiltPerOutcome = beta[1] / sd ** 2
  const centerOf = (row: number): number => dot(beta, x.subarray(row * p)) - beta[1] * x[row * p + 1]
  const moveTo = (row: number): void => {
    for (let j = 0; j < xs.length; j++) {
      let distance = 0
      for (let k = 2; k < p; k++) distance += (first[j * p + k] - x[row * p + k]) ** 2
      bases[j] = -(((beta[1] * xs[j]) / sd) ** 2 + distance / bandwidth ** 2) / 2
    }
  }
  const sharesAt = (tilt: number): number[] => {
    let [largest, total] = [-Infinity, 0]
    for (let j = 0; j < xs.length; j++) largest = Math.max(largest, (weights[j] = bases[j] + tilt * xs[j]))
    for (let j = 0; j < xs.length; j++) total += weights[j] = Math.exp(weights[j] - largest)
    return indicators.map((isInTail) => dot(weights, isInTail) / total)
  }
  const probabilities = tailNames.map(() => new Float64Array(x.length / p))
  for (let row = 0; row < x.length / p; row++) {
    moveTo(row)
    sharesAt(tiltPerOutcome * (x[row * p + 1] - centerOf(row))).forEach(
      (share, tail) => (probabilities[tail][row] = share),
    )
  }
  const halfLine = (tail: number, row: number, cutoff: number): HalfLine => {
    moveTo(row)
    const sign = 2 * tail - 1
    const excess = (tilt: number): number => sharesAt(tilt)[tail] - cutoff
    const isBelow = excess(0) < 0
    const root = tiltPerOutcome === 0 ? null : findRootFrom(excess, 0, isBelow ? sign : -sign)
    if (root === null) return { direction: 1, threshold: isBelow ? Infinity : -Infinity }
    return { direction: sign * Math.sign(beta[1]), threshold: centerOf(row) + root / tiltPerOutcome }
  }
  return { probabilities, halfLine, equations: [{ name: 'outcome', ...own }] }
}

export const tailModels = { logistic, linear, kernel }
