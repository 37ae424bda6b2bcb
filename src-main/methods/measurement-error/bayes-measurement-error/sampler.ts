import { range, type Vector } from '@main/numerics/matrix'
import { normalQuantile } from '@main/numerics/normal'
import type { Random } from '@main/numerics/random'
import { Curve, type CurveShape } from './curve'
import { ErrorBlock } from './error-block'
import { HeldReadings } from './held-readings'
import { JointMove } from './joint-move'
import { fillUniform, LabeledValues, type Standardization } from './labeled-values'
import { type LabelTotals, Mixture, mostComponents } from './mixture'
import { drawExposureMixture } from './mixture-updates'
import type { Support } from './spline'
import { type VaguePriors, vaguePriors } from './vague-priors'

export type Estimator = 'semiparametric' | 'normal' | 'naive'

/** On the standardized scale. */
export interface CurveData {
  y: Vector
  /** Row after row, with the row of each. */
  readings: Vector
  rowOfReading: Int32Array
  rowMeans: Vector
  counts: Vector
  /** The pooled variance within rows, or the known one. */
  errorVariance: number
  isVarianceKnown: boolean
  support: Support
}

export interface CurveModel extends CurveShape {
  estimator: Estimator
  /** Of the three Dirichlet processes. */
  concentration: number
}

/** Steps are never close to 0, which would waste them, and a few are long enough to reach another branch of the curve. */
const stepShapes = Float64Array.of(1, 1, 1, 1, 1, 3)
const wantedAcceptance = 0.45
/** The exposures set the pace of the chain, so the costly draw of the readings' error gains little from being made at every sweep. */
const sweepsToReadingError = 2
/** The joint moves add half to the cost of a sweep, and the warm-up needs only enough of them to tune their steps. */
const warmupSweepsToJointMove = 4

/** One of the three sets of labelled values, and how it is standardized at the present and the proposed exposures. */
interface Layer {
  values: LabeledValues
  present: Standardization
  proposed: Standardization
}

/** The posterior of Sarkar, Mallick and Carroll (2014). */
export class CurveSampler {
  readonly x: Vector
  readonly curve: Curve
  readonly exposureMixture: Mixture
  readonly outcomeError: ErrorBlock
  readonly readingError: ErrorBlock
  private readonly proposal: Vector
  /** Signed: a row walks on in one direction until a step is rejected (Gustafson 1998), and so doubles back less. */
  private readonly steps: Vector
  private readonly outcome: Layer
  private readonly exposure: Layer
  private readonly reading: Layer
  private readonly ratios: Vector
  private readonly uniforms: Vector
  private readonly hasMoved: Uint8Array
  private readonly isAccepted: Uint8Array
  private readonly held: HeldReadings
  private readonly jointMoves: JointMove[] = []

  constructor(
    private readonly data: CurveData,
    private readonly model: CurveModel,
    private readonly random: Random,
    priors: VaguePriors = vaguePriors,
  ) {
    const { y, support, errorVariance } = data
    const { estimator } = model
    const kind = estimator === 'normal' ? 'normal' : 'flexible'
    const eachRow = Int32Array.from(range(y.length))
    const byRow = (): Vector => new Float64Array(y.length)
    this.x = data.rowMeans.slice()
    this.proposal = this.x.slice()
    this.steps = data.counts.map((count) => (2 * random.bernoulli(0.5) - 1) * Math.sqrt(errorVariance / count))
    this.ratios = byRow()
    this.uniforms = byRow()
    this.hasMoved = new Uint8Array(y.length)
    this.isAccepted = new Uint8Array(y.length)
    this.curve = new Curve(model, support, priors.curvePrecision)
    this.outcomeError = new ErrorBlock(kind, y, eachRow, support, 0.5, priors)
    this.readingError = new ErrorBlock(
      data.isVarianceKnown ? 'known' : kind,
      data.readings,
      data.rowOfReading,
      support,
      errorVariance,
      priors,
    )
    const mixture = (this.exposureMixture = new Mixture(estimator === 'normal' ? 1 : mostComponents))
    if (mixture.size > 1) {
      mixture.means.set(range(mixture.size).map((k) => normalQuantile((k + 0.5) / mixture.size)))
      mixture.variances.fill(0.25)
    }
    mixture.tabulate(support.low, support.high)

    const layer = (values: LabeledValues, centers: Vector[], scale: number): Layer => {
      const [present, proposed] = centers.map((center) => ({ center, scale: byRow().fill(scale) }))
      return { values, present, proposed }
    }
    this.outcome = layer(this.outcomeError.errors, [byRow(), byRow()], 1)
    this.reading = layer(this.readingError.errors, [this.x, this.proposal], 1)
    // An exposure is its own value: (0 - x) × -1.
    this.exposure = layer(new LabeledValues(mixture, byRow(), eachRow), [this.x, this.proposal], -1)
    this.held = new HeldReadings(data, this.readingError)
    if (estimator !== 'semiparametric') return
    const { x, curve, outcomeError, readingError, held } = this
    const state = { x, y, curve: curve.spline, exposures: this.exposure.values, outcomeError, readingError, held }
    held.hold(x)
    if (model.curve !== 'linear') this.jointMoves.push(new JointMove(state, curve, 1 / Math.sqrt(y.length), random))
    this.jointMoves.push(new JointMove(state, outcomeError.variance, 4 / Math.sqrt(y.length), random))
  }

  advance(iteration: number, isWarmup: boolean): void {
    const { x, outcome, exposure, random } = this
    const { y, support } = this.data
    const { estimator, concentration } = this.model
    this.outcomeError.variance.inverseSd(x, outcome.present.scale)
    this.curve.draw(x, y, outcome.present.scale, outcome.values, random)
    this.curve.spline.evaluate(x, outcome.present.center)

    const [ofOutcome, ofExposure] =
      estimator === 'naive'
        ? this.relabelInPlace()
        : estimator === 'normal' || iteration % sweepsToReadingError === 0
          ? this.moveAndDrawReadingError()
          : this.moveWithReadingsHeld()
    if (isWarmup && estimator !== 'naive') this.tune(iteration)
    drawExposureMixture(exposure.values.mixture, ofExposure, concentration, random)
    exposure.values.mixture.tabulate(support.low, support.high)
    this.outcomeError.draw(x, ofOutcome, concentration, random)
    if (isWarmup && iteration % warmupSweepsToJointMove !== 0) return
    for (const move of this.jointMoves) move.advance(isWarmup)
  }

  private relabelInPlace(): LabelTotals[] {
    const layers = [this.outcome, this.exposure]
    for (const { values, present } of layers) values.weigh(present, present, this.ratios)
    return this.relabel(layers)
  }

  private moveAndDrawReadingError(): LabelTotals[] {
    const { x, reading, readingError, random } = this
    const layers = [this.outcome, this.exposure, reading]
    this.proposeExposures()
    readingError.variance.inverseSd(x, reading.present.scale)
    readingError.variance.inverseSd(this.proposal, reading.proposed.scale)
    this.testMoves(layers)
    const totals = this.relabel(layers)
    readingError.draw(x, totals[2], this.model.concentration, random)
    if (this.model.estimator !== 'normal') this.held.hold(x)
    return totals
  }

  private moveWithReadingsHeld(): LabelTotals[] {
    const layers = [this.outcome, this.exposure]
    this.proposeExposures()
    this.held.weigh(this.x, this.proposal, this.ratios)
    this.testMoves(layers)
    const totals = this.relabel(layers)
    this.held.settle(this.hasMoved)
    return totals
  }

  private relabel(layers: Layer[]): LabelTotals[] {
    const { hasMoved, isAccepted, ratios } = this
    ratios.fill(0)
    for (const { values } of layers) values.proposeLabels(hasMoved, ratios, this.random)
    this.testCorrections()
    return layers.map(({ values }) => values.settle(isAccepted, hasMoved))
  }

  /** Tunes each row's step after a warm-up sweep. The outcome pins some exposures far more tightly than their readings do. */
  private tune(iteration: number): void {
    const { steps, hasMoved } = this
    const rate = 0.5 / Math.sqrt(iteration + 10)
    for (let row = 0; row < steps.length; row++) steps[row] *= 1 + rate * (hasMoved[row] - wantedAcceptance)
  }

  /** A step from `stepShapes`. One that leaves the support is rejected. */
  private proposeExposures(): void {
    const { x, proposal, steps, ratios, outcome } = this
    const uniforms = fillUniform(this.uniforms, this.random)
    const { low, high } = this.data.support
    for (let row = 0; row < x.length; row++) {
      const draw = stepShapes.length * uniforms[row]
      const value = x[row] + steps[row] * stepShapes[draw | 0] * (0.5 + draw - (draw | 0))
      const isInside = value > low && value < high
      proposal[row] = isInside ? value : x[row]
      ratios[row] = isInside ? 1 : 0
    }
    this.curve.spline.evaluate(proposal, outcome.proposed.center)
    this.outcomeError.variance.inverseSd(proposal, outcome.proposed.scale)
  }

  private testMoves(layers: Layer[]): void {
    const { ratios, hasMoved } = this
    for (const { values, present, proposed } of layers) values.weigh(present, proposed, ratios)
    const uniforms = fillUniform(this.uniforms, this.random)
    for (let row = 0; row < ratios.length; row++) hasMoved[row] = +(uniforms[row] < ratios[row])
  }

  private testCorrections(): void {
    const { x, proposal, steps, ratios, hasMoved, isAccepted } = this
    const uniforms = fillUniform(this.uniforms, this.random)
    for (let row = 0; row < x.length; row++) {
      const draw = uniforms[row]
      // 1 + r ≤ exp r, and r is nearly always close to 0.
      isAccepted[row] = draw < 1 + ratios[row] || draw < Math.exp(ratios[row]) ? 1 : 0
      const moves = (hasMoved[row] &= isAccepted[row])
      // Arithmetic in place of a branch that the processor cannot predict.
      x[row] = moves * proposal[row] + (1 - moves) * x[row]
      steps[row] *= 2 * moves - 1
    }
  }
}
