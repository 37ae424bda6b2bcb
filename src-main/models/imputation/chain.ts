import { FitError } from '@shared/errors'
import { pickIntegers, pickNumbers, rowsWhere } from '@main/data/table'
import { matrixOf, onesOf } from '@main/numerics/columns'
import { logit } from '@main/numerics/logistic'
import { range, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean, standardDeviation } from '@main/numerics/summaries'
import { hazardOutcome, matchedOutcome } from './conditional-outcomes'
import { binaryOutcome, linearOutcome, poissonOutcome, riskOutcome } from './glm-outcomes'
import { flatPrecision, slopePrecision } from './mode'
import { orderedOutcome } from './ordered-outcome'
import type { OutcomeSampler, WorkingDesign } from './outcome-sampler'
import { type Features, featuresOf, Predictors } from './predictors'
import type { Chain, Draws, OutcomeModel, Problem, Terms } from './problem'
import { type Proposal, proposalOf } from './proposals'

// Substantive-model-compatible fully conditional specification (Bartlett, Seaman, White and Carpenter 2015): each gap
// is drawn in proportion to its own model given the other covariates, times the likelihood of the row's outcome.

function samplerOf(design: WorkingDesign, model: OutcomeModel): OutcomeSampler {
  if (model.kind === 'binary') return binaryOutcome(design, model)
  if (model.kind === 'ordered') return orderedOutcome(design, model)
  if (model.kind === 'hazard') return hazardOutcome(design, model)
  if (model.kind === 'matched') return matchedOutcome(design, model)
  return { linear: linearOutcome, poisson: poissonOutcome, risk: riskOutcome }[model.kind](design, model)
}

/** The user's terms, and then the auxiliary variables in the form in which they predict. */
function withAuxiliaries(terms: Terms, { variables }: Problem, features: readonly Features[]): Terms {
  const added = features.flatMap(({ columns, areIndicators }, variable) =>
    variables[variable].isAuxiliary ? columns.map((column) => ({ column, variable, areIndicators })) : [],
  )
  const count = terms.about.length
  return {
    about: [...terms.about, ...added.map((each) => ({ variables: [each.variable], isIndicator: each.areIndicators }))],
    at: (positions, rows, donorsOf) => [
      ...terms.at(
        positions.filter((j) => j < count),
        rows,
        donorsOf,
      ),
      ...positions.flatMap((j) =>
        j < count ? [] : [pickNumbers(added[j - count].column, donorsOf(added[j - count].variable))],
      ),
    ],
  }
}

const mostStarts = 200

/** Starts each gap at a random observed value, and again in the rows where a formula then has none. */
function startingTerms(terms: Terms, features: readonly Features[], donors: Int32Array[], random: Random): Vector[] {
  const everyRow = Int32Array.from(donors[0].keys())
  let isInvalid: (row: number) => boolean = () => true
  for (let start = 0; start < mostStarts; start++) {
    features.forEach(({ gaps, known }, variable) => {
      for (const row of gaps) if (isInvalid(row)) donors[variable][row] = known[random.integer(known.length)]
    })
    const columns = terms.at(range(terms.about.length), everyRow, (variable) => donors[variable])
    if (!columns.some((column) => column.includes(NaN))) return columns
    isInvalid = (row) => columns.some((column) => Number.isNaN(column[row]))
  }
  throw new FitError(
    'In some row, no observed value of the missing columns gives a value to a column that is made from them. Check its formula.',
  )
}

/** One of `count` candidates, in proportion to the exponentials of their log weights, which it overwrites. -1 if none has weight. */
function choose(logWeights: Vector, at: number, count: number, uniform: number): number {
  let largest = -Infinity
  for (let k = at; k < at + count; k++) if (logWeights[k] > largest) largest = logWeights[k]
  if (!Number.isFinite(largest)) return -1
  let total = 0
  for (let k = at; k < at + count; k++) logWeights[k] = total += Math.exp(logWeights[k] - largest) || 0
  let chosen = 0
  while (chosen < count - 1 && logWeights[at + chosen] <= uniform * total) chosen++
  return chosen
}

/** The gaps of one variable that are redrawn together, with each row once for each of its candidates. */
interface Batch {
  rows: Int32Array
  repeated: Int32Array
  candidates: Int32Array
  logWeights: Vector
}

/** An incomplete variable. */
interface Target {
  variable: number
  proposal: Proposal
  /** The terms that change with it. */
  positions: number[]
  batches: Batch[]
  /** By row, for two values. */
  margins?: Vector
}

class Sampler {
  private readonly donors: Int32Array[]
  private readonly design: WorkingDesign
  private readonly centers: number[]
  private readonly scales: number[]
  private readonly outcome: OutcomeSampler
  private readonly predictors: Predictors
  private readonly targets: Target[]
  private readonly lacksOutcome: Uint8Array

  constructor(
    private readonly problem: Problem,
    private readonly terms: Terms,
    private readonly features: readonly Features[],
    private readonly random: Random,
  ) {
    const { n, outcome, groups } = problem
    this.donors = features.map(() => new Int32Array(n).map((_, row) => row))
    const columns = startingTerms(terms, features, this.donors, random)
    const hasIntercept = 'hasIntercept' in outcome && outcome.hasIntercept
    const isCentered = hasIntercept || !('hasIntercept' in outcome)
    this.centers = columns.map((column) => (isCentered ? mean(column) : 0))
    this.scales = columns.map((column, j) => {
      const spread = standardDeviation(column)
      return terms.about[j].isIndicator || !(spread > 1e-12 * Math.abs(mean(column))) ? 1 : spread
    })
    const working = [...columns.map((column, j) => this.standardize(column, j)), ...(hasIntercept ? [onesOf(n)] : [])]
    const precision = Float64Array.from(working, (_, j) =>
      j < columns.length ? slopePrecision(terms.about[j].isIndicator) : flatPrecision,
    )
    const covariates = terms.about.map(({ covariate }) => covariate)
    this.design = { n, p: working.length, x: matrixOf(working), precision, covariates }
    this.outcome = samplerOf(this.design, outcome)
    this.lacksOutcome = 'y' in outcome ? Uint8Array.from(outcome.y, (y) => Number(Number.isNaN(y))) : new Uint8Array(n)
    this.predictors = new Predictors(features, this.donors, groups)
    this.targets = range(features.length)
      .filter((variable) => features[variable].gaps.length > 0)
      .sort((a, b) => features[a].gaps.length - features[b].gaps.length)
      .map((variable) => this.targetOf(variable))
  }

  private standardize(values: Vector, j: number): Vector {
    const [center, scale] = [this.centers[j], this.scales[j]]
    for (let k = 0; k < values.length; k++) values[k] = (values[k] - center) / scale
    return values
  }

  private targetOf(variable: number): Target {
    const proposal = proposalOf(this.features[variable], this.donors[variable], this.predictors, variable)
    const batches = this.predictors.batchesOf(variable).map((rows) => {
      const repeated = new Int32Array(rows.length * proposal.count).map((_, k) => rows[Math.floor(k / proposal.count)])
      return { rows, repeated, candidates: repeated.slice(), logWeights: new Float64Array(repeated.length) }
    })
    const positions = this.terms.about.flatMap(({ variables }, j) => (variables.includes(variable) ? [j] : []))
    const margins = this.problem.variables[variable].levels === 2 ? new Float64Array(this.problem.n) : undefined
    return { variable, proposal, positions, batches, margins }
  }

  private redraw({ variable, proposal, positions, margins }: Target, batch: Batch): void {
    const { rows, repeated, candidates, logWeights } = batch
    const { random, outcome, lacksOutcome } = this
    const [{ count }, { x, p }, donors] = [proposal, this.design, this.donors[variable]]
    this.predictors.renewMeans(variable, rows)
    logWeights.fill(0)
    for (let k = 0; k < rows.length; k++) proposal.propose(rows[k], random, candidates, logWeights, k * count)
    const values = this.terms
      .at(positions, repeated, (each) => (each === variable ? candidates : pickIntegers(this.donors[each], repeated)))
      .map((column, t) => this.standardize(column, positions[t]))
    for (const column of values)
      for (let k = 0; k < column.length; k++) if (Number.isNaN(column[k])) logWeights[k] = -Infinity
    const trial = { positions, values, count }
    for (let k = 0, at = 0; k < rows.length; k++, at += count) {
      const row = rows[k]
      if (!lacksOutcome[row]) outcome.weigh(row, trial, at, logWeights)
      const uniform = random.uniform()
      if (margins) margins[row] = logWeights[at + 1] - logWeights[at] + logit(uniform)
      const chosen = choose(logWeights, at, count, uniform)
      if (chosen < 0) continue
      donors[row] = candidates[at + chosen]
      for (let t = 0; t < positions.length; t++) x[row * p + positions[t]] = values[t][at + chosen]
    }
    this.predictors.update(variable, rows)
  }

  private drawOutcomes(): Draws | undefined {
    const { outcome, lacksOutcome, random } = this
    const gaps = rowsWhere(lacksOutcome.length, (row) => lacksOutcome[row] === 1)
    const draws = Array.from(gaps).flatMap((row) => outcome.drawOutcome?.(row, random) ?? [])
    if (draws.length === 0) return undefined
    const margins = draws[0].margin === undefined ? undefined : Float64Array.from(draws, ({ margin = NaN }) => margin)
    return { values: Float64Array.from(draws, ({ value }) => value), margins }
  }

  private meanOfGaps(variable: number): number {
    const [{ values, levels }, { gaps }] = [this.problem.variables[variable], this.features[variable]]
    const imputed = pickNumbers(values, pickIntegers(this.donors[variable], gaps))
    return mean(levels === undefined ? imputed : imputed.map((level) => Number(level === levels - 1)))
  }

  run(tracedTerms: number, progress: (fraction: number) => void): Chain {
    const { random, targets, features } = this
    const { cycles } = this.problem
    const means = features.map(({ gaps }) => new Float64Array(gaps.length > 0 ? cycles : 0))
    const slopes = range(tracedTerms).map(() => new Float64Array(cycles))
    for (let cycle = 0; cycle < cycles; cycle++) {
      const drawn = this.outcome.drawParameters(random)
      slopes.forEach((trace, j) => (trace[cycle] = drawn[j] / this.scales[j]))
      for (const target of targets) {
        target.proposal.drawParameters(random)
        for (const batch of target.batches) this.redraw(target, batch)
        this.predictors.renewMeans(target.variable)
        means[target.variable][cycle] = this.meanOfGaps(target.variable)
      }
      progress((cycle + 1) / cycles)
    }
    const variables = features.map(({ gaps }, variable): Draws => {
      const margins = targets.find((target) => target.variable === variable)?.margins
      const values = Float64Array.from(pickIntegers(this.donors[variable], gaps))
      return { values, margins: margins && pickNumbers(margins, gaps) }
    })
    return { variables, outcome: this.drawOutcomes(), means, slopes }
  }
}

/** Imputation k is a chain with a random stream of its own, so it is the same on any thread and for any number of others. */
export function chainsOf(
  problem: Problem,
  terms: Terms,
): (imputation: number, progress: (fraction: number) => void) => Chain {
  const features = problem.variables.map(featuresOf)
  const all = withAuxiliaries(terms, problem, features)
  return (imputation, progress) =>
    new Sampler(problem, all, features, new Random(problem.seed, imputation)).run(terms.about.length, progress)
}
