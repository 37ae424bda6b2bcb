import { FitError } from '@shared/errors'
import { cholesky, independentColumns, solveFactored } from '@main/numerics/cholesky'
import { addCrossProducts, crossProducts } from '@main/numerics/cross-products'
import { logit } from '@main/numerics/logistic'
import { submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { links, LinkValues } from '@main/models/glm/links'
import { type LogLikelihood, Mode, normalDraw } from './mode'
import { candidateBuffer, type OutcomeSampler, trialPredictors, type WorkingDesign } from './outcome-sampler'
import { crossOf, rowTimes, timesInto } from './passes'
import type { OutcomeModel } from './problem'

type ModelOf<Kind> = OutcomeModel & { kind: Kind }
type Plain = ModelOf<'linear' | 'poisson' | 'risk'>

const tooFewRows = (): FitError =>
  new FitError('Too few rows have the outcome for a model with so many terms. Remove a covariate or a helping column.')

export function linearOutcome({ n, p, x }: WorkingDesign, { y, offset = new Float64Array(n) }: Plain): OutcomeSampler {
  const isKnown = y.map((value) => Number(!Number.isNaN(value)))
  const response = y.map((value, row) => (isKnown[row] ? value - offset[row] : 0))
  const [slopes, etas] = [new Float64Array(p), candidateBuffer()]
  let variance = NaN
  return {
    drawParameters: (random) => {
      const products = crossProducts(x, p, isKnown)
      const kept = independentColumns(products)
      const factor = cholesky(submatrix(products, kept))
      const df = sum(isKnown) - kept.length
      if (!factor || df < 1) throw tooFewRows()
      const place = (values: Vector): Vector => {
        slopes.fill(0)
        kept.forEach((j, k) => (slopes[j] = values[k]))
        return slopes
      }
      const center = solveFactored(factor, subvector(crossOf(x, p, response), kept))
      const fitted = times(x, place(center))
      let squares = 0
      for (let row = 0; row < n; row++) squares += isKnown[row] * (response[row] - fitted[row]) ** 2
      variance = squares / random.gamma(df / 2, 1 / 2)
      return place(normalDraw(random, center, factor, Math.sqrt(variance)))
    },
    weigh: (row, trial, at, logWeights) => {
      trialPredictors(x, row, slopes, trial, at, etas)
      for (let k = 0; k < trial.count; k++) logWeights[at + k] -= (response[row] - etas[k]) ** 2 / (2 * variance)
    },
    drawOutcome: (row, random) => ({
      value: random.normal(rowTimes(x, row, slopes) + offset[row], Math.sqrt(variance)),
    }),
  }
}

/** Returns a row's log likelihood, and writes its score and its information in the linear predictor. */
type RowTerms = (row: number, eta: number, scores: Vector, weights: Vector) => number

function glmLikelihood({ n, p, x }: WorkingDesign, y: Vector, offset: Vector, termsOf: RowTerms): LogLikelihood {
  const [eta, scores, weights] = [new Float64Array(n), new Float64Array(n), new Float64Array(n)]
  return (theta, gradient, information) => {
    timesInto(x, theta, eta)
    let value = 0
    for (let row = 0; row < n; row++)
      if (!Number.isNaN(y[row])) value += termsOf(row, eta[row] + offset[row], scores, weights)
    gradient.set(crossOf(x, p, scores))
    if (information) addCrossProducts(information, x, p, n, weights)
    return value
  }
}

function drawEvent(logOdds: number, uniform: number): { value: number; margin: number } {
  const margin = logOdds - logit(uniform)
  return { value: Number(margin > 0), margin }
}

export function binaryOutcome(design: WorkingDesign, model: ModelOf<'binary'>): OutcomeSampler {
  const { n, p, x } = design
  const { y, offset = new Float64Array(n) } = model
  const [link, values, etas] = [links[model.link], new LinkValues(), candidateBuffer()]
  const likelihood = glmLikelihood(design, y, offset, (row, eta, scores, weights) => {
    link(eta, values)
    scores[row] = y[row] ? values.overP : -values.overQ
    weights[row] = values.overP * values.overQ
    return y[row] ? values.logP : values.logQ
  })
  const mode = new Mode(new Float64Array(p), design.precision, n)
  let slopes = mode.center
  return {
    drawParameters: (random) => {
      mode.seek(likelihood)
      return (slopes = mode.draw(random))
    },
    weigh: (row, trial, at, logWeights) => {
      trialPredictors(x, row, slopes, trial, at, etas)
      for (let k = 0; k < trial.count; k++) {
        link(etas[k] + offset[row], values)
        logWeights[at + k] += y[row] ? values.logP : values.logQ
      }
    },
    drawOutcome: (row, random) => {
      link(rowTimes(x, row, slopes) + offset[row], values)
      return drawEvent(values.logP - values.logQ, random.uniform())
    },
  }
}

/** The Poisson fit, which serves counts and risks alike. */
function poissonFit(design: WorkingDesign, model: Plain, offset: Vector): { mode: Mode; seek(): Vector } {
  const { n, p, x } = design
  const { y } = model
  const likelihood = glmLikelihood(design, y, offset, (row, eta, scores, weights) => {
    scores[row] = y[row] - (weights[row] = Math.exp(eta))
    return y[row] * eta - weights[row]
  })
  const start = new Float64Array(p)
  const overKnown = (byRow: Vector): number => sum(byRow.filter((_, row) => !Number.isNaN(y[row])))
  if (model.hasIntercept) start[p - 1] = Math.log((overKnown(y) + 0.5) / overKnown(offset.map(Math.exp)))
  const mode = new Mode(start, design.precision, n)
  const seek = (): Vector => {
    mode.seek(likelihood)
    return times(x, mode.center).map((eta, row) => Math.exp(eta + offset[row]))
  }
  return { mode, seek }
}

/** Overdispersed counts say less about a covariate than the Poisson likelihood claims, so it is tempered. */
export function poissonOutcome(design: WorkingDesign, model: Plain): OutcomeSampler {
  const { n, p, x } = design
  const { y, offset = new Float64Array(n) } = model
  const [{ mode, seek }, etas] = [poissonFit(design, model, offset), candidateBuffer()]
  let slopes = mode.center
  let dispersion = 1
  return {
    drawParameters: (random) => {
      const pearson = sum(seek().map((mean, row) => (y[row] - mean) ** 2 / mean))
      dispersion = n > p ? Math.max(1, pearson / (n - p)) : 1
      return (slopes = mode.draw(random, Math.sqrt(dispersion)))
    },
    weigh: (row, trial, at, logWeights) => {
      trialPredictors(x, row, slopes, trial, at, etas)
      for (let k = 0; k < trial.count; k++)
        logWeights[at + k] += (y[row] * etas[k] - Math.exp(etas[k] + offset[row])) / dispersion
    },
  }
}

const highestRisk = 0.999

export function riskOutcome(design: WorkingDesign, model: Plain): OutcomeSampler {
  const { n, p, x, precision } = design
  const { y, offset = new Float64Array(n) } = model
  const [{ mode, seek }, etas] = [poissonFit(design, model, offset), candidateBuffer()]
  const riskAt = (row: number, eta: number): number => Math.min(highestRisk, Math.exp(eta + offset[row]))
  let slopes = mode.center
  return {
    drawParameters: (random) => {
      const squares = seek().map((mean, row) => (Number.isNaN(y[row]) ? 0 : (y[row] - mean) ** 2))
      const meat = crossProducts(x, p, squares)
      for (let j = 0; j < p; j++) meat[j * (p + 1)] += precision[j]
      return (slopes = mode.draw(random, 1, cholesky(meat) ?? undefined))
    },
    weigh: (row, trial, at, logWeights) => {
      trialPredictors(x, row, slopes, trial, at, etas)
      for (let k = 0; k < trial.count; k++)
        logWeights[at + k] += Math.log(y[row] ? riskAt(row, etas[k]) : 1 - riskAt(row, etas[k]))
    },
    drawOutcome: (row, random) => drawEvent(logit(riskAt(row, rowTimes(x, row, slopes))), random.uniform()),
  }
}
