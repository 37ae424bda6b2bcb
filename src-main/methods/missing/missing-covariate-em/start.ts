import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { dot, plus, type Vector } from '@main/numerics/matrix'
import { mean, observed, sum } from '@main/numerics/summaries'
import { sumAtRisk } from '@main/models/cox/sums'
import { type EStep, eStep } from './e-step'
import { combinationsOf, expand, type Expansion, type ExpansionPlan } from './expansion'
import { mStepInformation } from './louis'
import type { JointModel } from './model'
import { emStep, metricOf, shortened } from './steps'

export interface Start {
  expansion: Expansion
  at: EStep
}

/** Enough to come close, and too few for an empty cell to run far. */
const stepsOnCompleteRows = 4
const rowsForEachTerm = 2
/** A residual SD this far below the column's own is rounding. */
const leastLogSd = -13

/** No effects: the outcome's mean or Nelson and Aalen's hazard, the levels' shares, and the numbers' means and SDs. */
function plainStart({ kind, y, offset, parameters, categorical, sets }: JointModel): Vector {
  const start = new Float64Array(parameters.length + (sets?.counts.length ?? 0))
  const average = mean(y)
  if (sets)
    start.set(
      sumAtRisk(sets, offset.map(Math.exp)).map((atRisk, k) => Math.log(sets.counts[k] / atRisk)),
      parameters.length,
    )
  else if (kind === 'poisson') start[0] = Math.log(average / mean(offset.map(Math.exp)))
  else start[0] = (kind === 'logistic' ? Math.log(average / (1 - average)) : average) - mean(offset)
  for (const { first, width, levels, values } of categorical) {
    const counts = new Float64Array(levels)
    for (const level of observed(values)) counts[level]++
    for (let level = 1; level < levels; level++)
      start[first + (level - 1) * width] = Math.log(counts[level] / counts[0])
  }
  return start
}

/** Moves the covariate models, and a linear outcome's, to their fit on the complete rows, if there are enough of those. */
function fitToCompleteRows(whole: JointModel, { counts, rule }: Expansion, from: Vector): Vector {
  const size = whole.parameters.length
  const isComplete = (row: number): boolean =>
    combinationsOf(whole, row) === 1 && whole.patterns[whole.patternOf[row]].missing.length === 0
  const expansion = { counts: counts.map((count, row) => (isComplete(row) ? count : 0)), points: [], rule }
  const widest = Math.max(whole.design.p, whole.predictors.p + whole.continuous.length)
  if (sum(expansion.counts) < rowsForEachTerm * widest + 5) return from
  const model = { ...whole, sets: undefined }
  let point: Vector = from.slice(0, size)
  for (let iteration = 0; iteration < stepsOnCompleteRows; iteration++) {
    const at = eStep(model, expansion, point)
    const metric = metricOf(mStepInformation(model, expansion, at))
    if (!metric) return from
    const step = emStep(model, expansion, at, metric)
    if (whole.kind !== 'linear') step.fill(0, 0, whole.design.p)
    // A number may just happen to be constant in these rows; that leaves its slopes at 0.
    const determined = whole.continuous.find(
      ({ first, width }) =>
        point[first + width] + step[first + width] < leastLogSd &&
        point.subarray(first + 1, first + width).some((slope, j) => Math.abs(slope + step[first + 1 + j]) > 1e-3),
    )
    if (determined)
      throw new InputError(
        `In the complete rows, column ${quoted(determined.name)} is exactly determined by other covariates, as a copy in ` +
          `other units or a sum would be. Take it out of the covariates.`,
      )
    point = plus(point, shortened(model, step, point))
  }
  const moved = from.slice()
  moved.set(point)
  return moved
}

/** Puts in the outcome's coefficients, which are in the columns' own units. */
function withEffects({ design, outcomeScaling, sets }: JointModel, from: Vector, effects: Vector): Vector {
  const start = from.slice()
  effects.forEach((value, j) => (start[j] = (value * design.scalings[j].scale) / outcomeScaling.scale))
  const centers = design.scalings.map(({ center }) => center)
  if (!sets) start[0] += (dot(effects, centers) - outcomeScaling.center) / outcomeScaling.scale
  return start
}

function startAt(model: JointModel, plan: ExpansionPlan, point: Vector): Start {
  const expansion = expand(model, plan, point, 'rough')
  return { expansion, at: eStep(model, expansion, point) }
}

/** No effects, and every level as likely as any other. */
export function evenStart(model: JointModel, plan: ExpansionPlan): Start {
  return startAt(model, plan, plainStart({ ...model, categorical: [] }))
}

/** The fit to the complete rows, unless those are so few or so unusual that a start with no effects is more likely. */
export function startOf(model: JointModel, plan: ExpansionPlan, completeCaseEffects?: Vector): Start {
  const plain = startAt(model, plan, plainStart(model))
  if (model.categorical.length + model.continuous.length === 0) return plain
  const point = fitToCompleteRows(model, plain.expansion, plain.at.point)
  let fitted = startAt(model, plan, completeCaseEffects ? withEffects(model, point, completeCaseEffects) : point)
  if (model.sets) {
    const breslow = fitted.at.point.slice()
    model.sets.counts.forEach(
      (events, k) => (breslow[model.parameters.length + k] += Math.log(events / fitted.at.expectedEvents[k])),
    )
    fitted = { ...fitted, at: eStep(model, fitted.expansion, breslow) }
  }
  return fitted.at.value > plain.at.value ? fitted : plain
}
