import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { identity, type Vector } from '@main/numerics/matrix'
import { termLabel } from '@main/results/term-labels'
import { type OwnUnits, restoreRegression, type Scaling, standardized, unscaledColumn } from '@main/numerics/scaling'
import type { IncompleteColumns } from './incomplete-columns'
import { OpenDesign, withoutAliasedTerms } from './open-design'

type OutcomeModel = 'logistic' | 'linear' | 'poisson'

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

/** The outcome's regression and the chain of covariate models (Lipsitz and Ibrahim 1996), on standardized columns. */
export interface JointModel {
  kind: OutcomeModel
  n: number
  y: Vector
  offset: Vector
  outcomeScaling: Scaling
  design: OpenDesign
  /** The intercept, the complete columns and the categorical ones. Each covariate model uses its first `width` terms. */
  predictors: OpenDesign
  categorical: (Block & { values: Vector; levels: number })[]
  continuous?: Block & { values: Vector }
  /** The positions of the log SDs. */
  logSds: number[]
  parameters: Parameter[]
  units: OwnUnits
}

export interface Outcome {
  kind: OutcomeModel
  y: Vector
  offset: Vector
  scaling: Scaling
}

export function jointModel(frame: Frame, design: Design, incomplete: IncompleteColumns, outcome: Outcome): JointModel {
  const names = incomplete.all.map(({ name }) => name)
  const complete = names.length === 0 ? [] : [...design.codings.keys()].filter((name) => !names.includes(name))
  const mainEffects = [...complete, ...incomplete.categorical.map(({ name }) => name)]
  const predictorDesign = withoutAliasedTerms(
    frame,
    frame.design(mainEffects, { intercept: true, like: design }),
    incomplete,
  )
  const [open, predictors] = [design, predictorDesign].map((each) => new OpenDesign(frame, each, incomplete))

  const parameters: Parameter[] = []
  const logSds: number[] = []
  const regressions: { first: number; scalings: Scaling[]; response: Scaling; hasSd: boolean }[] = []
  const addRegression = (width: number, response?: Scaling, heading?: { prefix: string; equation: string }): number => {
    const [source, { scalings }] = heading ? [predictorDesign, predictors] : [design, open]
    const first = parameters.length
    const add = (name: string, label: string): number =>
      parameters.push({ term: heading ? `${heading.prefix}/${name}` : name, label, equation: heading?.equation })
    for (const term of source.terms.slice(0, width)) add(term.name, termLabel(source, term))
    if (response) logSds.push(add('logResidualSd', 'Log of the residual SD') - 1)
    regressions.push({
      first,
      scalings: scalings.slice(1, width),
      response: response ?? unscaledColumn,
      hasSd: !!response,
    })
    return first
  }

  addRegression(design.p, outcome.kind === 'linear' ? outcome.scaling : undefined)
  const categorical = incomplete.categorical.map(({ values, levels }, k) => {
    const width = predictorDesign.terms.filter(({ covariate = '' }) => !names.slice(k).includes(covariate)).length
    const [first] = levels
      .slice(1)
      .map(({ prefix, label }) => addRegression(width, undefined, { prefix, equation: `${label} (log odds)` }))
    return { first, width, values, levels: levels.length }
  })
  const measured = incomplete.continuous
  const continuous = measured && {
    first: addRegression(predictors.p, measured.scaling, {
      prefix: measured.name,
      equation: `${measured.label} (mean)`,
    }),
    width: predictors.p,
    values: standardized(measured.values, [measured.scaling]),
  }

  const units = { map: identity(parameters.length), shift: new Float64Array(parameters.length) }
  for (const { first, scalings, response, hasSd } of regressions) {
    restoreRegression(units, first, scalings, response)
    if (hasSd) units.shift[first + 1 + scalings.length] = Math.log(response.scale)
  }
  const { kind, scaling } = outcome
  const y = standardized(outcome.y, [scaling])
  const offset = outcome.offset.map((value) => value / scaling.scale)
  return {
    kind,
    n: frame.n,
    y,
    offset,
    outcomeScaling: scaling,
    design: open,
    predictors,
    categorical,
    continuous,
    logSds,
    parameters,
    units,
  }
}
