import { InputError } from '@shared/errors'
import { counted, grouped, quoted } from '@shared/text'
import { categoryOf, type Coding, labelOf } from '@main/data/coding'
import { buildDesign, codingIn, type Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { columnOf } from '@main/data/table'
import { identity, type Vector } from '@main/numerics/matrix'
import { type OwnUnits, restoreRegression, type Scaling, standardized, unscaledColumn } from '@main/numerics/scaling'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { codedLabel, termLabel } from '@main/results/term-labels'
import { type Gaps, patternsOfGaps } from './gaps'
import type { IncompleteColumns } from './incomplete-columns'
import { type OpenDesign, openDesign, withoutAliasedTerms } from './open-design'

export type OutcomeModel = 'logistic' | 'linear' | 'poisson' | 'cox'

/** The place of one regression among the parameters. A log SD, or the next level's equation, follows its `width`. */
export interface Block {
  first: number
  width: number
}

export interface Parameter {
  term: string
  label: string
  /** The heading of its covariate model; absent for the outcome's. */
  equation?: string
}

export interface Outcome {
  kind: OutcomeModel
  /** For a Cox model, the event. */
  y: Vector
  offset: Vector
  scaling: Scaling
  /** For a Cox model: its risk sets, and the columns behind them, on which the covariates may depend. */
  followUp?: { sets: RiskSets; strata: readonly string[]; entry?: string }
}

/**
 * The outcome's regression and the chain of covariate models (Lipsitz and Ibrahim 1996), on standardized columns. Plain
 * data. A point holds the `parameters` and then, for a Cox model, the logarithm of each step of the baseline hazard.
 */
export interface JointModel {
  kind: OutcomeModel
  n: number
  y: Vector
  offset: Vector
  outcomeScaling: Scaling
  sets?: RiskSets
  design: OpenDesign
  /** The intercept, the complete columns and the categorical ones. The model of a category uses its first `width` terms. */
  predictors: OpenDesign
  categorical: (Block & { values: Vector; levels: number })[]
  /** Each is regressed on all the predictors, and then on the numbers before it. */
  continuous: (Block & { name: string; values: Vector })[]
  /** The regressions that a log SD follows. */
  normals: Block[]
  patterns: Gaps[]
  patternOf: Int32Array
  parameters: Parameter[]
  units: OwnUnits
}

interface Predictor {
  name: string
  label: string
  scaling: Scaling
}

const mostStrata = 100
/** The information matrix is dense, and its eigenvectors take minutes beyond this. */
const mostParameters = 2000

function stratumCoding(frame: Frame, name: string): Coding {
  const column = columnOf(frame.table, name)
  const { levels } = categoryOf(column)
  if (levels.length <= mostStrata)
    return { column: name, label: labelOf(column), kind: 'category', levels, shown: levels }
  throw new InputError(
    `Column ${quoted(name)} makes ${counted(levels.length, 'stratum', 'strata')}. Each has a term in the model of every ` +
      `incomplete covariate, so the limit is ${mostStrata}. Merge strata, or take the column out.`,
  )
}

function predictorDesign(frame: Frame, design: Design, incomplete: IncompleteColumns, { followUp }: Outcome): Design {
  if (incomplete.all.length === 0) return frame.design([], { intercept: true })
  const codings = new Map(design.codings)
  for (const name of followUp?.strata ?? []) codings.set(name, stratumCoding(frame, name))
  const entry = followUp?.entry
  if (entry !== undefined && !codings.has(entry))
    codings.set(entry, { column: entry, label: frame.label(entry), kind: 'number', unit: 1, isIndicator: false })
  const complete = [...codings.keys()].filter((name) => !incomplete.all.some((column) => column.name === name))
  const mainEffects = [...complete, ...incomplete.categorical.map(({ name }) => name)]
  const full = buildDesign(frame.table, mainEffects, { intercept: true, like: { codings } })
  return withoutAliasedTerms(frame, full, incomplete)
}

function predictorsOf(design: Design, { scalings }: OpenDesign): Predictor[] {
  return design.terms.map((term, j) => ({ name: term.name, label: termLabel(design, term), scaling: scalings[j] }))
}

/** In later models a number is a straight line, in the unit that its effect has. */
function asPredictor(coding: Coding, { center, scale }: Scaling): Predictor {
  const [unit, label] = coding.kind === 'number' ? [coding.unit, codedLabel(coding, 0)] : [1, coding.label]
  return { name: coding.column, label, scaling: { center: center / unit, scale: scale / unit } }
}

interface Regression extends Block {
  scalings: Scaling[]
  /** Of a normal regression. */
  response?: Scaling
}

function ownUnits(regressions: Regression[], size: number, kind: OutcomeModel): OwnUnits {
  const units = { map: identity(size), shift: new Float64Array(size) }
  regressions.forEach(({ first, width, scalings, response }, k) => {
    if (k === 0 && kind === 'cox') scalings.forEach(({ scale }, j) => (units.map[j * size + j] = 1 / scale))
    else restoreRegression(units, first, scalings.slice(1), response ?? unscaledColumn)
    if (response) units.shift[first + width] = Math.log(response.scale)
  })
  return units
}

export function jointModel(frame: Frame, design: Design, incomplete: IncompleteColumns, outcome: Outcome): JointModel {
  const { kind, scaling } = outcome
  const mainEffects = predictorDesign(frame, design, incomplete, outcome)
  const [open, predictors] = [design, mainEffects].map((each) => openDesign(frame, each, incomplete))

  const parameters: Parameter[] = []
  const regressions: Regression[] = []
  const addRegression = (
    terms: Predictor[],
    response?: Scaling,
    heading?: { prefix: string; equation: string },
  ): Block => {
    const block = { first: parameters.length, width: terms.length }
    const logSd = response ? [{ name: 'logResidualSd', label: 'Log of the residual SD' }] : []
    for (const { name, label } of [...terms, ...logSd])
      parameters.push({ term: heading ? `${heading.prefix}/${name}` : name, label, equation: heading?.equation })
    regressions.push({ ...block, scalings: terms.map((term) => term.scaling), response })
    return block
  }

  addRegression(predictorsOf(design, open), kind === 'linear' ? scaling : undefined)
  const earlier = predictorsOf(mainEffects, predictors)
  const categorical = incomplete.categorical.map(({ values, levels }, k) => {
    const later = incomplete.categorical.slice(k).map(({ name }) => name)
    const terms = earlier.filter((_, j) => !later.includes(mainEffects.terms[j].covariate ?? ''))
    const [{ first, width }] = levels
      .slice(1)
      .map(({ prefix, label }) => addRegression(terms, undefined, { prefix, equation: `${label} (log odds)` }))
    return { first, width, values, levels: levels.length }
  })
  const continuous = incomplete.continuous.map(({ name, label, values, missing, scaling: own }) => {
    if (frame.n - missing <= earlier.length)
      throw new InputError(
        `Column ${quoted(name)} is known in only ${counted(frame.n - missing, 'row')}, too few to relate it to the ` +
          `${counted(earlier.length - 1, 'term')} of the other covariates. Take it out of the covariates, or use fewer of the others.`,
      )
    const { first, width } = addRegression(earlier, own, { prefix: name, equation: `${label} (mean)` })
    earlier.push(asPredictor(codingIn(design, name), own))
    return { first, width, name, values: standardized(values, [own]) }
  })
  if (parameters.length > mostParameters)
    throw new InputError(
      `With the models of its incomplete covariates, this regression has ${counted(parameters.length, 'parameter')}; the limit is ` +
        `${grouped(mostParameters)}. Merge the levels of incomplete categories, or use fewer covariates.`,
    )

  const numbers = continuous.map(({ values }) => values)
  return {
    kind,
    n: frame.n,
    y: standardized(outcome.y, [scaling]),
    offset: outcome.offset.map((value) => value / scaling.scale),
    outcomeScaling: scaling,
    sets: outcome.followUp?.sets,
    design: open,
    predictors,
    categorical,
    continuous,
    normals: regressions.filter(({ response }) => response).map(({ first, width }) => ({ first, width })),
    ...patternsOfGaps(open, numbers, frame.n),
    parameters,
    units: ownUnits(regressions, parameters.length, kind),
  }
}
