import { FitError } from '@shared/errors'
import type { threshold } from '@shared/methods/regression/threshold'
import { counted, quoted } from '@shared/text'
import { withinDifferences } from '@main/data/aliasing'
import { type Design, keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { extent, sum } from '@main/numerics/summaries'
import { type Outcome, regressionOn, type ShapeData } from '@main/models/threshold/outcome'
import { reportAliased } from '@main/results/aliased'
import { measures } from '@main/results/measures'
import type { Subject } from '@main/results/threshold/subject'
import type { Context } from '@main/study/context'
import { type MatchedSets, matchedSets } from '@main/study/matched-sets'
import { exposureNameOf } from '@main/study/mismeasured'
import { exposureAxis } from '@main/study/threshold'

export type ThresholdContext = Context<typeof threshold>

export interface Study {
  data: ShapeData
  subject: Subject
  sets?: MatchedSets
  /** "120 cases and 240 controls in 120 matched sets". */
  size: string
}

function unmatchedRows({ variables, report }: ThresholdContext, frame: Frame): { frame: Frame; isCase: Vector } {
  const { values: isCase, eventLevel } = frame.binary(variables.outcome)
  const cases = sum(isCase)
  if (cases === 0 || cases === frame.n)
    throw new FitError(
      `${cases === 0 ? 'No' : 'Every'} row is a case (${quoted(variables.outcome)} = ${eventLevel}), so there is nothing to compare. ` +
        'Check the filter, and which value means a case.',
    )
  report.notes.push(report.summary(`Cases are the rows where ${frame.label(variables.outcome)} is ${eventLevel}.`))
  report.addStatistics({ cases })
  return { frame, isCase }
}

function requireVariation(name: string, values: Vector, sets?: MatchedSets): void {
  const [least, most] = extent(values)
  if (least === most) throw new FitError(`The exposure ${quoted(name)} has one value only, so it has no odds ratio.`)
  if (sets && !withinDifferences(values, 1, sets).some(Boolean))
    throw new FitError(
      `The exposure ${quoted(name)} is the same within every matched set. It was matched on, so its effect cannot be estimated. Choose another exposure.`,
    )
}

function estimableCovariates(context: ThresholdContext, frame: Frame, outcome: Outcome, exposure: Vector): Design {
  const isMatched = outcome.kind === 'matched'
  const full = frame.design(context.variables.covariates, { intercept: !isMatched })
  const design = keepTerms(
    full,
    regressionOn({ outcome, exposure, covariates: full.x, covariateCount: full.p }, []).kept,
  )
  const why = isMatched
    ? 'constant within every set, as a matching variable is, or determined by the terms before it'
    : undefined
  reportAliased(context.report, full, design, why)
  return design
}

export function studyOf(context: ThresholdContext): Study {
  const { variables, options, report } = context
  const complete = context.frame()
  const sets = variables.set.length > 0 ? matchedSets(report, complete, context.allRows(), variables) : undefined
  const { frame, isCase } = sets ?? unmatchedRows(context, complete)
  const exposure = frame.numbers(variables.exposure)
  requireVariation(variables.exposure, exposure, sets)
  const outcome: Outcome = sets
    ? { kind: 'matched', isCase, rows: sets.rows, starts: sets.starts }
    : { kind: 'binary', isCase }
  const design = estimableCovariates(context, frame, outcome, exposure)
  // She may come from a regression in which the exposure was a spline. Here the shape takes the spline's place.
  const name = exposureNameOf(frame, [variables.exposure], { ignoresSpline: true })
  const cases = sum(isCase)
  return {
    data: { outcome, exposure, covariates: design.x, covariateCount: design.p },
    subject: {
      ...name,
      measure: measures.oddsRatio,
      level: options.level,
      axis: exposureAxis(frame, variables.exposure, name),
      values: exposure,
      groups: [
        { noun: 'case', byRow: isCase },
        { noun: 'control', byRow: isCase.map((value) => 1 - value) },
      ],
      design,
      regressionName: sets ? 'conditional logistic regression' : 'logistic regression',
    },
    sets,
    size:
      `${counted(cases, 'case')} and ${counted(frame.n - cases, 'control')}` +
      (sets ? ` in ${counted(sets.labels.length, 'matched set')}` : ''),
  }
}
