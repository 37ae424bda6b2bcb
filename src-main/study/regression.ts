import { asList } from '@shared/analysis'
import type { MethodDeclaration } from '@shared/methods/declaration'
import type { Effects, TableColumn } from '@shared/result'
import { capitalized } from '@shared/text'
import { quantilesOfPeople } from '@main/data/frequencies'
import { dateText } from '@main/data/labels'
import { personTimeText, personTimeWords } from '@main/data/units'
import { extent } from '@main/numerics/summaries'
import { type FittedModel, hasPlainLikelihood } from '@main/models/fitted/fitted-model'
import { effectsOf, type EffectsSpec, plannedLines, reportEffects } from '@main/results/effects'
import { divisionOf } from '@main/results/exposure'
import { estimatesOf, estimatedCovariates, warnOfMissingLimits } from '@main/results/findings'
import { reportWaldTests } from '@main/results/likelihood-tests'
import type { Anchors } from '@main/results/modifiers'
import { describeFit, type RegressionWords } from '@main/results/regression-words'
import type { Test } from '@main/results/tables'
import { talliesOf } from '@main/results/tallies'
import type { Context } from './context'
import type { Imputable } from './imputable'
import { roundPercentiles } from './profiles'

/** The test that one covariate's hazard ratio is the same at all times. Plain data. */
export interface HazardsTest {
  test: Test
  isRobust: boolean
  /** The model alone would warn that this ratio changes. */
  isChanging: boolean
  /** Why the p-value may be too small. */
  cautions: string[]
}

/** What a module exports as `regression`. `M` may hold more than a `FittedModel`, for the method's own checks. */
export interface Regression<D extends MethodDeclaration = MethodDeclaration, M extends FittedModel = FittedModel> {
  /** The fit and no more. It records in the report only who was left out, what is modelled, and warnings of its own. */
  estimate(context: Context<D>): M | Promise<M>
  describe(context: Context<D>, model: M): RegressionWords
  /** The estimators to show beside it, on the same rows. */
  compare?(context: Context<D>, model: M): Promise<Pick<EffectsSpec, 'comparators' | 'comparatorsNote'>>
  /** Its statistics, tests and plots, after the tables that every regression has. With a `weighting`, none may take weights as counts. */
  addChecks(context: Context<D>, model: M, words: RegressionWords): void | Promise<void>
  /** For a table of many models, which has no other checks. Where there is no test, the reason, which follows "since". */
  testHazards?(context: Omit<Context<D>, 'showEarly'>, model: M, covariate: string): HazardsTest | string
  /** The role that gives each level of a column a baseline of its own. Without one, the column's main effect does. */
  baselineRole?: keyof D['roles'] & string
  /** With `imputes` in its declaration. */
  imputation?: Imputable<D, M>
}

/** A fitted model with the words for it. */
export interface Described {
  model: FittedModel
  words: RegressionWords
}

/** The method's words for its model, with those that follow from the roles of every regression. */
export function withRoles(
  words: RegressionWords,
  { exposures = [], variables }: Context,
  model: FittedModel,
): RegressionWords {
  const time = asList(variables.time).map((name) => {
    const [column, label] = [model.frame.column(name), model.frame.label(name)]
    // A column that is called "Days" or "Person-years" has said its unit.
    return { label, unit: personTimeWords(column) ?? personTimeText({ ...column, unit: column.unit || label }) }
  })
  return { ...words, time: time.at(0), division: divisionOf(model, exposures) }
}

/** The median of each number in an interaction whose 0 is outside the data, as a calendar year's is. */
export function anchorsOf({ design, frame }: Pick<FittedModel, 'design' | 'frame'>): Anchors {
  const inProducts = new Set(design.covariates.flatMap(({ columns }) => (columns.length > 1 ? columns : [])))
  const anchors = [...design.codings.values()].flatMap(({ column, kind }) => {
    if (kind === 'category' || !inProducts.has(column)) return []
    const values = frame.numbers(column)
    const [least, most] = extent(values)
    if (least <= 0 && most >= 0) return []
    const [median] = roundPercentiles(
      Float64Array.from(quantilesOfPeople(values, [0, 0.5, 1], design.columnFrequencies?.get(column))),
      [0.5],
    )
    const isDate = frame.column(column).type === 'date'
    const value = isDate ? Math.round(median) : median
    return [[column, { value, text: isDate ? dateText(value) : String(value) }] as const]
  })
  return new Map(anchors)
}

export function specOf({ model, words }: Described, anchors: Anchors, runner?: Context['runner']): EffectsSpec {
  const { design, level, pivot } = model
  const main = estimatesOf(model, words.estimator, runner)
  const { measure, title, division, shown } = words
  return {
    measure,
    title,
    level,
    pivot,
    design,
    ...shown,
    anchors,
    main,
    division,
    tallies: division && talliesOf(model, words),
  }
}

/** What the counts beside an exposure need said of them. */
export function timeNote({ time }: RegressionWords, columns: readonly TableColumn[] = []): string[] {
  const isShown = columns.some(({ key }) => key === 'personTime')
  return isShown && time && !time.unit ? [`Person-time is in the units of ${time.label}.`] : []
}

/** The lines of a model's main table, for setting beside those of others. */
export function effectsOfModel(described: Described, anchors: Anchors = anchorsOf(described.model)): Effects {
  const spec = specOf(described, anchors)
  return effectsOf(spec, plannedLines(spec), spec.main)
}

/** The one report of every ordinary regression. */
export async function reportRegression(context: Context, regression: Regression, described: Described): Promise<void> {
  const { report, runner } = context
  const { model, words } = described
  const { design, terms, likelihood } = model
  const spec = specOf(described, anchorsOf(model), runner)
  const profiled = spec.main.coefficients.filter((_, j) => model.profileLimits?.(j))
  warnOfMissingLimits(report, profiled)
  const how = describeFit(model, words)
  const isAdjusted = !words.division && new Set(terms.flatMap(({ covariate }) => covariate ?? [])).size > 1
  report.model = {
    measure: `${words.measure.name.toLowerCase()}s`,
    how,
    size: words.size,
    covariates: estimatedCovariates(design),
  }
  reportEffects(report, {
    ...spec,
    ...(await regression.compare?.(context, model)),
    counts: words.counts,
    footnotes: [
      `${capitalized(how)}; ${words.size}.${isAdjusted ? ' Each variable is adjusted for the others.' : ''}`,
      ...timeNote(words, spec.tallies?.columns),
      ...(words.caveats ?? []),
    ],
  })
  report.addStatistics({ df: terms.length, clusters: model.clusters?.levels.length })
  Object.assign(report.settled, { interval: model.interval, ...model.settled })
  report.likelihood =
    likelihood && hasPlainLikelihood(model) ? { value: likelihood.value, parameters: terms.length } : null
  if (model.weighting) {
    report.settled.variance = model.variance
    reportWaldTests(report, model, words)
  }
  await regression.addChecks(context, model, words)
}
