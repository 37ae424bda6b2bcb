import { FitError } from '@shared/errors'
import { formatNumber, levelText } from '@shared/format'
import { counted, listed } from '@shared/text'
import { invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import {
  diagonal,
  dot,
  type Matrix,
  maxAbs,
  multiply,
  pickMatrixRows,
  plus,
  range,
  scaled,
  submatrix,
  times,
  type Vector,
} from '@main/numerics/matrix'
import { findRoot } from '@main/numerics/roots'
import { extent, sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { type Estimates, showEffects } from '@main/results/effects'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { covariateLabel } from '@main/results/term-labels'
import { fitLogistic } from '@main/models/glm/plain'
import { conditionalLikelihood, setScores } from '@main/models/conditional/likelihood'
import { type FiniteMatchedFit, inOwnUnits } from '@main/study/matched-model'
import { changLiangWeight } from './compromises'
import { sensitivityCaveat } from './one-exposure'

/** The people, each case before its control, in the scaled columns less their means. */
interface People {
  x: Matrix
  p: number
  y: Vector
}

/** A score times its inverse information, one row a pair; and that inverse. */
interface StandardizedScores {
  scores: Matrix
  inverse: Matrix
}

interface Solution {
  beta: Vector
  covariance: Matrix
}

const mostSteps = 400
const undampedSteps = 30

function centered(x: Matrix, p: number, weights: Vector): Matrix {
  const means = scaled(crossVector(x, p, weights), 1 / sum(weights))
  return x.map((value, at) => value - means[at % p])
}

const columnSums = (matrix: Matrix, p: number): Vector =>
  crossVector(matrix, p, new Float64Array(matrix.length / p).fill(1))

function peopleOf({ design, data }: FiniteMatchedFit): People {
  const { p, rows, scales } = data
  const x = pickMatrixRows(design.x, p, rows).map((value, at) => value / scales[at % p])
  const y = Float64Array.from(rows, (_, k) => 1 - (k % 2))
  return {
    x: centered(
      x,
      p,
      y.map(() => 1),
    ),
    p,
    y,
  }
}

function fitPooled({ x, p, y }: People): Solution | null {
  const withIntercept = new Float64Array(y.length * (p + 1)).fill(1)
  y.forEach((_, row) => withIntercept.set(x.subarray(row * p, (row + 1) * p), row * (p + 1)))
  const fit = fitLogistic({ x: withIntercept, p: p + 1, y })
  if ('separatedAlong' in fit || !fit.converged) return null
  const inverse = invertSymmetric(fit.information)
  return inverse && { beta: fit.estimate.slice(0, p), covariance: submatrix(inverse, range(p)) }
}

function conditionalScores({ data }: FiniteMatchedFit, beta: Vector): StandardizedScores | null {
  const inverse = invertSymmetric(conditionalLikelihood(data)(beta).information)
  return inverse && { inverse, scores: multiply(setScores(data, beta), inverse, data.p) }
}

/** Of ordinary logistic regression, with its intercept profiled out. */
function pooledScores({ x, p, y }: People, beta: Vector): StandardizedScores | null {
  const eta = times(x, beta)
  const [least, most] = extent(eta)
  const risksAt = (intercept: number): Vector => eta.map((value) => expit(intercept + value))
  const intercept = findRoot((value) => sum(risksAt(value)) - y.length / 2, -most - 1, 1 - least)
  if (intercept === null) return null
  const risks = risksAt(intercept)
  const variances = risks.map((risk) => risk * (1 - risk))
  const deviations = centered(x, p, variances)
  const scores = new Float64Array(x.length / 2)
  y.forEach((outcome, row) => {
    for (let j = 0; j < p; j++) scores[(row >> 1) * p + j] += (outcome - risks[row]) * deviations[row * p + j]
  })
  const inverse = invertSymmetric(crossProducts(deviations, p, variances))
  return inverse && { inverse, scores: multiply(scores, inverse, p) }
}

/** Chang and Liang (1994), section 4. Traces and lengths are taken in the covariates' own units. */
function weightOf({ data, inverse }: FiniteMatchedFit, pooled: StandardizedScores): number {
  const { p, scales, leading } = data
  const units = scales.map((scale) => scale ** -2)
  const trace = (matrix: Matrix): number => dot(diagonal(matrix), units)
  const squaredBias = dot(
    columnSums(pooled.scores, p).map((total) => total * total),
    units,
  )
  const meanSquaredError = trace(crossProducts(pooled.scores, p)) + squaredBias * (1 - 1 / leading.length)
  return changLiangWeight(trace(inverse), trace(pooled.inverse), meanSquaredError)
}

function fitChangLiang(model: FiniteMatchedFit, people: People): (Solution & { weight: number }) | null {
  const atConditional = pooledScores(people, model.beta)
  if (!atConditional) return null
  const weight = weightOf(model, atConditional)
  let beta = model.beta
  for (let steps = 0; steps < mostSteps; steps++) {
    const [matched, pooled] = [conditionalScores(model, beta), pooledScores(people, beta)]
    if (!matched || !pooled) return null
    const blended = plus(scaled(matched.scores, 1 - weight), pooled.scores, weight)
    const step = columnSums(blended, people.p)
    if (maxAbs(step) < 1e-10) return { beta, covariance: crossProducts(blended, people.p), weight }
    // Full steps can swing back and forth when the two fits are far apart.
    beta = plus(beta, step, (steps < undampedSteps ? 1 : 0.25) / Math.max(1, maxAbs(step)))
  }
  return null
}

export function reportCovariates(report: Report, model: FiniteMatchedFit, level: number): void {
  const people = peopleOf(model)
  const [pooled, compromise] = [fitPooled(people), fitChangLiang(model, people)]
  if (!pooled)
    throw new FitError('Logistic regression on the unmatched rows did not converge. Look for extreme values.')
  if (!compromise)
    report.warn('estimator-unavailable', 'The Chang-Liang estimate is not shown: its equations did not converge.', {
      isSummary: true,
    })
  const estimates = (label: string, { beta, covariance }: Solution): Estimates => ({
    label,
    ...inOwnUnits(model, beta, covariance, level),
  })
  const main = estimates('Conditional', { beta: model.beta, covariance: model.inverse })
  const size = counted(model.sets.labels.length, 'matched pair')
  const comparators = [
    ...(compromise ? [{ ...estimates('Chang-Liang', compromise), prefix: 'chang-liang' }] : []),
    { ...estimates('Pooled', pooled), prefix: 'pooled' },
  ]
  showEffects(report, {
    measure: measures.oddsRatio,
    level,
    design: model.design,
    main,
    comparators,
    footnotes: [`Conditional logistic regression with Wald limits; ${size}.`],
  })
  // Every term of this method carries its estimator, the main one too.
  for (const { coefficients, prefix } of [{ ...main, prefix: 'conditional' }, ...comparators])
    report.addCoefficients(coefficients, prefix)
  report.notes.push(report.summary(sensitivityCaveat))
  const covariates = listed(
    model.design.covariates.map(({ name }) => covariateLabel(model.design, name)),
    30,
  )
  report.sentences.unshift(
    `We estimated odds ratios for ${covariates} in ${size} by conditional logistic regression, with ${levelText(level)} Wald limits.`,
  )
  if (!compromise) return
  report.addStatistics({ changLiangWeight: compromise.weight })
  const footnotes = [
    'The weight depends on the units of the covariates: rescaling one changes it, and with it every Chang-Liang estimate.',
  ]
  report.tables.push(
    quantityTable({ id: 'weight', title: 'The Chang-Liang compromise', footnotes }, [
      ['Weight on the pooled side', compromise.weight, 'percent'],
    ]),
  )
  report.sentences.push(
    `As a sensitivity analysis we used Chang and Liang's estimator, which gave the unmatched analysis a weight of ${formatNumber(compromise.weight, 'statistic')}.`,
  )
}
