import { FitError } from '@shared/errors'
import { counted, quoted } from '@shared/text'
import { dot, plus, scaled, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { type Curvature, curvatureOf } from '@main/models/inference/supremum'
import { inlineRunner, type Runner } from '@main/models/task'
import { type EStep, eStep } from './e-step'
import { expand, type Expansion, type ExpansionPlan } from './expansion'
import { costsOfRows, type LouisInformation, louisInformation, mStepInformation } from './louis'
import type { JointModel } from './model'
import type { Start } from './start'
import { emStep, type Metric, metricOf, Secants, shortened } from './steps'

export interface EmFit {
  at: EStep
  expansion: Expansion
  information: LouisInformation
  curvature: Curvature
  /** The log likelihood at the start and after each step. */
  trace: number[]
}

const plainEmSteps = 5
// The criterion is score' × metric × score: about the squared distance from the top, in standard errors.
const nearEnoughToPlacePoints = 0.01
const nearEnoughToKeepInformation = 1e-10
const atTheTop = 1e-16
/** The observed information is formed at every step if it takes fewer multiplications, or has fewer parameters. */
const cheap = { cost: 1e8, parameters: 40 }
const mostQuasiNewtonSteps = 200
const mostStepsAtTheTop = 25
/** The root of a quadrature's score is not quite the top of its likelihood, so a step may go this far downhill. */
const quadratureSlack = 0.01

class Search {
  readonly trace: number[]
  private readonly secants = new Secants()
  private metric?: Metric
  private firstCriterion?: number
  private fraction: number = 0

  constructor(
    private readonly model: JointModel,
    public expansion: Expansion,
    public at: EStep,
    private readonly maxIterations: number,
    private readonly runner: Runner,
  ) {
    this.trace = [at.value]
  }

  useExpansion(expansion: Expansion): void {
    const isSame = expansion.points.every((points, row) => !points && !this.expansion.points[row])
    this.expansion = expansion
    if (!isSame) this.at = eStep(this.model, expansion, this.at.point)
  }

  /** Each step gains about as many digits, so the bar goes by the logarithm of the criterion. */
  criterionOf(step: Vector): number {
    const criterion = dot(step, this.at.gradient)
    this.firstCriterion ??= Math.max(1, criterion)
    const gained =
      Math.log(this.firstCriterion / criterion) / Math.log(this.firstCriterion / nearEnoughToKeepInformation)
    if (gained > this.fraction) this.fraction = Math.min(1, gained)
    this.runner.progress('Fitting the model', this.fraction)
    return criterion
  }

  /** Takes as much of a step as gains, if any does. Close to the top, only the slopes at its two ends can tell. */
  move(proposed: Vector): boolean {
    if (this.trace.length > this.maxIterations)
      throw new FitError(
        `EM did not converge in ${counted(this.maxIterations, 'iteration')}. Allow more (maxIterations), or simplify the model.`,
      )
    const { model, at } = this
    let step = shortened(model, proposed, at.point)
    for (let halvings = 0; halvings < 30; halvings++, step = scaled(step, 0.5)) {
      const trial = eStep(model, this.expansion, plus(at.point, step))
      const [gain, slopes] = [trial.value - at.value, dot(step, at.gradient) + dot(step, trial.gradient)]
      if (!Number.isFinite(gain + slopes) || !(gain > 0 || (gain > -quadratureSlack && slopes > 0))) continue
      this.secants.remember(at, trial)
      this.at = trial
      this.trace.push(trial.value)
      return true
    }
    return false
  }

  emSteps(): void {
    for (let iteration = 0; iteration < plainEmSteps; iteration++) {
      const step = emStep(this.model, this.expansion, this.at, this.freshMetric())
      if (this.criterionOf(step) < nearEnoughToPlacePoints || !this.move(step)) return
      // The curvature changes too much over the first steps for them to say anything of it.
      if (iteration < 2) this.secants.forget()
    }
  }

  /** BFGS from the M-step's curvature, which is formed again whenever the search slows. Says whether it moved. */
  quasiNewtonSteps(goal: number, mostSteps: number = mostQuasiNewtonSteps): boolean {
    const before = this.trace.length
    for (let iteration = 0, previous = Infinity, isSlow = false; iteration < mostSteps; iteration++) {
      const metric = isSlow || !this.metric ? this.freshMetric() : this.metric
      const { gradient } = this.at
      const plain = metric(gradient)
      let step = this.secants.direction(gradient, metric)
      // Missing values only lower the curvature, so moves that say it is much higher are out of date.
      if (!(dot(step, gradient) > dot(plain, gradient) / 2)) {
        this.secants.forget()
        step = plain
      }
      const criterion = this.criterionOf(step)
      if (criterion < goal || !this.move(step)) break
      isSlow = criterion > 0.3 * previous && iteration % 2 === 0
      previous = criterion
    }
    return this.trace.length > before
  }

  failure(): FitError {
    const collapsed = this.model.continuous.find(({ first, width }) => this.at.point[first + width] < -6)
    return new FitError(
      collapsed
        ? `EM did not converge: the other covariates predict the known values of ${quoted(collapsed.name)} exactly. It has too ` +
            `few, or is worked out from the others. Take it out of the covariates.`
        : 'EM did not converge. Look for extreme values, for levels with very few rows, and for columns that determine each other.',
    )
  }

  private freshMetric(): Metric {
    this.metric = metricOf(mStepInformation(this.model, this.expansion, this.at))
    if (!this.metric) throw this.failure()
    return this.metric
  }
}

/** A few EM steps, then BFGS, which needs only the score, and last Newton's method with Louis's information. */
export async function fitByEm(
  model: JointModel,
  plan: ExpansionPlan,
  start: Start,
  maxIterations: number,
  runner: Runner,
): Promise<EmFit> {
  const search = new Search(model, start.expansion, start.at, maxIterations, runner)
  search.emSteps()
  search.quasiNewtonSteps(nearEnoughToPlacePoints)
  search.useExpansion(expand(model, plan, search.at.point, 'final'))
  const { expansion, trace } = search
  const isCheap = model.parameters.length < cheap.parameters || sum(costsOfRows(model, expansion)) < cheap.cost
  if (!isCheap) search.quasiNewtonSteps(nearEnoughToKeepInformation / 10)

  let kept: LouisInformation | undefined
  for (let pass = 1, stepsAtTheTop = 0; stepsAtTheTop < mostStepsAtTheTop;) {
    const label = `Working out the standard errors${pass > 1 ? `, pass ${pass}` : ''}`
    if (!kept) pass++
    const information: LouisInformation =
      kept ?? (await louisInformation(model, expansion, search.at, isCheap ? inlineRunner : runner, label))
    const { at } = search
    const step = metricOf(information.observed)?.(at.gradient)
    if (!step) {
      kept = undefined
      if (search.quasiNewtonSteps(atTheTop, 20)) continue
      break
    }
    const criterion = isCheap ? search.criterionOf(step) : dot(step, at.gradient)
    const isNear = criterion < nearEnoughToKeepInformation
    // Toward an infinite estimate the criterion falls slowly, but one more step settles all the finite ones.
    const isSettled = criterion < atTheTop || (isNear && stepsAtTheTop > 0)
    const top = (): EmFit | undefined => {
      const { matrix, reduce } = information.observed
      const curvature = curvatureOf({ value: at.value, gradient: reduce(at.gradient), information: matrix })
      return curvature.isTop ? { at, expansion, information, curvature, trace } : undefined
    }
    const settled = isSettled && top()
    if (settled) return settled
    if (!search.move(step)) {
      const stuck = !isSettled && top()
      if (stuck) return stuck
      break
    }
    kept = isNear && !isCheap && !kept ? information : undefined
    if (isNear) stepsAtTheTop++
  }
  throw search.failure()
}
