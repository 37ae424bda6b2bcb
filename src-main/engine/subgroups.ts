import { type Analysis, asList } from '@shared/analysis'
import { shownLines } from '@shared/effects'
import { imputeSettingsOf } from '@shared/impute'
import { methodOf } from '@shared/methods/catalog'
import { withoutHidden } from '@shared/methods/form'
import type { Warning } from '@shared/result'
import { quoted } from '@shared/text'
import { labelOf } from '@main/data/coding'
import { labelsOf } from '@main/data/labels'
import { columnOf, type Table } from '@main/data/table'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { heterogeneityAmong } from '@main/models/fitted/heterogeneity'
import type { Runner } from '@main/models/task'
import { Report } from '@main/results/report'
import { chiSquareTest, testStatistics } from '@main/results/tables'
import { type Tally, tallyOfRows } from '@main/results/tallies'
import { anchorsOf } from '@main/study/regression'
import type { CheckedAnalysis } from './check'
import { type Outcome, reportAnalysis } from './fit'
import type { Inputs } from './inputs'
import { propensityWithin } from './propensity/inputs'
import { type Addition, failureOf, hasTerm, orReason, refitWarnings, variantOf, withTerms } from './refit'
import { rowsOfSubgroup, type Split, splitBy, warnOfBrokenSets, warnOfUnassigned } from './subgroup-rows'
import { lineLike, type Subgroup, subgroupDisplay } from './subgroup-table'
import { interactionTests, ofOwnEstimates } from './subgroup-tests'
import { type Findings, sizeOf, subgroupFootnotes, subgroupSentence, type Tested, unitNote } from './subgroup-words'
import { effectsOfOutcome, fitVariant, sameRowsAs } from './variant'

/** What the steps below share. */
interface Work {
  checked: CheckedAnalysis
  /** The analysis of one subgroup. */
  within: CheckedAnalysis
  split: Split
  main: Outcome
  runner: Runner
  report: Report
}

/** An option that does not apply would be warned of. */
function withoutUnused(analysis: Analysis): Analysis {
  return { ...analysis, ...withoutHidden(methodOf(analysis.method), analysis).entries }
}

/** A subgroup has no sensitivity analysis of its own, and its column, being constant, predicts nothing. */
function imputeWithin(analysis: Analysis, modifier: string): Analysis['impute'] {
  const settings = imputeSettingsOf(analysis)
  if (!settings || settings.column !== undefined) return settings
  const { auxiliary, delta } = settings
  // A shift of the outcome is what has it imputed, so the column stays, with no values.
  return {
    ...settings,
    auxiliary: auxiliary?.filter((name) => name !== modifier),
    delta: delta && { ...delta, values: [] },
  }
}

/** Within one level the modifier is constant, so it leaves every term: `a:modifier` becomes `a`. */
export function analysisWithin(checked: CheckedAnalysis, { table, modifier }: Split, main: Outcome): CheckedAnalysis {
  const variables = withTerms(checked, table, (parts) => parts.filter((part) => part !== modifier.name))
  const variant = variantOf(checked.analysis, variables, main.regression?.model)
  const propensity = propensityWithin(variant, table, modifier.name)
  const analysis = { ...variant, impute: imputeWithin(variant, modifier.name), propensity }
  const quiet = 'refits' in checked.method.options ? { refits: false } : {}
  return { ...checked, analysis: withoutUnused({ ...analysis, options: { ...analysis.options, ...quiet } }) }
}

/** The model for the row "All". If the main one has products with the modifier, its effects are one subgroup's alone. */
async function overallFit(
  { checked, split, main, runner, report }: Work,
  inputs: Inputs,
): Promise<Outcome | undefined> {
  const { table, modifier } = split
  const isProduct = (parts: string[]): boolean => parts.length > 1 && parts.includes(modifier.name)
  if (!hasTerm(checked, table, isProduct)) return main
  const variables = withTerms(checked, table, (parts) =>
    isProduct(parts) ? parts.filter((part) => part !== modifier.name) : parts,
  )
  const analysis = variantOf(checked.analysis, variables, main.regression?.model)
  const overall = await orReason(() =>
    main.regression
      ? fitVariant(analysis, sameRowsAs(main, checked, table), runner)
      : reportAnalysis(analysis, inputs, runner),
  )
  if (typeof overall !== 'string') return overall
  report.warnings.push(failureOf('The effect in all subgroups together', overall))
  return undefined
}

function warnOfOtherReferences(report: Report, label: string, own: FittedModel, whole: FittedModel): void {
  for (const coding of own.design.codings.values()) {
    const usual = whole.design.codings.get(coding.column)
    if (coding.kind !== 'category' || usual?.kind !== 'category') continue
    if (coding.levels.length > 1 && coding.levels[0] !== usual.levels[0])
      report.warn(
        'subgroup-reference',
        `Subgroup ${quoted(label)} has nobody with ${coding.label} = ${usual.levels[0]}, so its other levels are compared with ${quoted(coding.levels[0])}, in a table of its own.`,
        { isSummary: true },
      )
  }
}

/** Each of these tests errs in one correct model of twenty, so among many subgroups one would often warn by chance. */
const testsOfFit = ['non-proportional-hazards', 'overdispersion', 'events-clump']

const withoutChanceFindings = (own: Report, main: Report): Warning[] =>
  own.warnings.filter(({ code }) => !testsOfFit.includes(code) || main.warnings.some((each) => each.code === code))

export interface FittedSubgroup {
  level: string
  /** "Sex: male". */
  label: string
  /** Of its terms and statistics: `sex=male`. */
  prefix: string
  analysis: Analysis
  outcome: Outcome
}

/** Null for a subgroup that cannot be fitted. */
type SubgroupRun = Omit<FittedSubgroup, 'outcome'> & { outcome: Outcome | null }

/** Runs each subgroup, and records its coefficients, statistics and warnings. */
async function runEach(work: Work, inputs: Inputs): Promise<SubgroupRun[]> {
  const { within, split, main, runner, report } = work
  const whole = main.regression?.model
  const outcomes = []
  for (const [code, level] of split.levels.entries()) {
    const [label, prefix] = [`${labelOf(split.modifier)}: ${level}`, `${split.modifier.name}=${level}`]
    const table = rowsOfSubgroup(split, code, whole?.design)
    const outcome = await orReason(() => reportAnalysis(within.analysis, { ...inputs, table }, runner))
    outcomes.push({
      level,
      label,
      prefix,
      analysis: within.analysis,
      outcome: typeof outcome === 'string' ? null : outcome,
    })
    if (typeof outcome === 'string') {
      report.warnings.push(failureOf(`Subgroup ${quoted(label)}`, outcome))
      continue
    }
    report.warnings.push(
      ...refitWarnings(`Subgroup ${quoted(label)}`, withoutChanceFindings(outcome.report, main.report), main.report),
    )
    if (whole && outcome.regression) warnOfOtherReferences(report, label, outcome.regression.model, whole)
    report.addCoefficients(outcome.report.coefficients, prefix)
    for (const [name, value] of Object.entries(outcome.report.statistics))
      report.statistics[`${prefix}/${name}`] = value
  }
  return outcomes
}

/** The tests of interaction of a method that is no regression, from the estimates of its subgroups, which are independent. */
function compareSubgroups({ split, main, report }: Work, runs: readonly SubgroupRun[]): Tested {
  const [tests, untested]: [Map<string, { label: string; p: number }>, string[]] = [new Map(), []]
  const fitted = runs.flatMap(({ outcome }) => outcome?.report ?? [])
  const shown = main.report.effects ? shownLines(main.report.effects) : []
  for (const [covariate, { label, prefix = '' }] of main.report.comparable) {
    const effects = fitted.flatMap(({ comparable }) => comparable.get(covariate) ?? [])
    if (effects.length === 0 || !shown.some((line) => line.covariate === covariate)) continue
    const found = heterogeneityAmong(effects)
    if (!found) {
      untested.push(label)
      continue
    }
    const test = chiSquareTest(
      `${prefix}interaction`,
      label,
      found.chiSquare,
      found.df,
      `${covariate}:${split.modifier.name}`,
    )
    tests.set(covariate, { label, p: test.p })
    report.addStatistics(testStatistics(test))
  }
  const levelsOf = [...main.report.comparable.values()].at(0)?.levelOf
  return { tests, untested, levelsOf, how: tests.size > 0 ? ofOwnEstimates : undefined }
}

/** Records the tests of interaction, and says what was and was not tested. */
async function testInteraction({ within, split, main, runner, report }: Work, fitted: FittedModel[]): Promise<Tested> {
  const { table, modifier } = split
  const found = await interactionTests(within, table, modifier.name, fitted, runner)
  if (typeof found === 'string') report.warnings.push(failureOf('The test of interaction', found))
  const tests = new Map<string, { label: string; p: number }>()
  if (typeof found === 'string') return { tests, untested: [] }
  const untested: string[] = []
  const { effects } = main.report
  const isAdjuster = (covariate: string): boolean => main.regression?.words.division?.own.has(covariate) === false
  for (const [covariate, test] of found.byCovariate) {
    const label = labelOf(columnOf(table, covariate))
    if (!test) {
      if (effects && shownLines(effects).some((line) => line.covariate === covariate)) untested.push(label)
      continue
    }
    if (!isAdjuster(covariate)) tests.set(covariate, { label, p: test.p })
    const suffix = `${covariate}:${modifier.name}`
    // A product that the user typed has its own test, from her model, under the plain name.
    const name = `interactionP/${suffix}` in main.report.statistics ? 'subgroups/interaction' : 'interaction'
    report.addStatistics(testStatistics({ ...test, name, suffix }))
  }
  return { tests, untested, how: tests.size > 0 ? found.how : undefined }
}

/** A subgroup that cannot be fitted, often for lack of events, is still counted: among the rows of the main model. */
function countsInMain({ regression }: Outcome, { modifier }: Split, level: string): Tally | undefined {
  if (!regression) return undefined
  const { model, words } = regression
  const { codes, levels } = labelsOf(columnOf(model.frame.table, modifier.name))
  const code = levels.indexOf(level)
  return tallyOfRows(model, words, (row) => code >= 0 && codes[row] === code)
}

/** Each subgroup's effects. Where they cannot be lined up with the overall ones, as for a spline, its own table is shown. */
function linedUp(
  { checked, report, split, main }: Work,
  runs: readonly SubgroupRun[],
  overall?: Outcome,
): Pick<Findings, 'overall' | 'subgroups'> {
  const anchors = overall?.regression && anchorsOf(overall.regression.model)
  const allEffects = overall && effectsOfOutcome(overall, anchors)
  const subgroups = runs.map(({ level, label, prefix, outcome }): Subgroup => {
    if (!outcome) return { level, counts: countsInMain(main, split, level) }
    const effects = effectsOfOutcome(outcome, anchors)
    const isLinedUp =
      allEffects && effects && shownLines(effects).every((line) => !line.value || lineLike(allEffects, line))
    const { tables, subgroupTables } = outcome.report
    for (const own of tables.filter(({ id }, k) => (k === 0 && !isLinedUp) || subgroupTables.includes(id)))
      report.tables.push({ ...own, id: `${prefix}/${own.id}`, title: `${own.title} (${label})` })
    return { level, effects, counts: sizeOf(checked.analysis, outcome).total }
  })
  return { overall: allEffects, subgroups }
}

/** All that is done for one modifier. Nothing in it depends on the others. */
async function findBy(work: Work, inputs: Inputs): Promise<Findings & { runs: SubgroupRun[] }> {
  const { checked, split, main, report } = work
  warnOfBrokenSets(report, checked, split)
  const runs = await runEach(work, inputs)
  warnOfUnassigned(report, split)
  const models = runs.flatMap(({ outcome }) => outcome?.regression?.model ?? [])
  const tested = checked.method.regression ? await testInteraction(work, models) : compareSubgroups(work, runs)
  const overall = await overallFit(work, inputs)
  return {
    label: labelOf(split.modifier),
    runs,
    ...tested,
    ...linedUp(work, runs, overall),
    failed: runs.flatMap(({ label, outcome }) => (outcome ? [] : label)),
    lacksProducts: overall !== main,
  }
}

/** Repeats the analysis within each level of each column in `subgroup` and, where it can, tests for interaction. */
export async function subgroupAddition(
  checked: CheckedAnalysis,
  inputs: Inputs & { table: Table },
  main: Outcome,
  runner: Runner,
): Promise<Addition & { outcomes: FittedSubgroup[] }> {
  const names = [...new Set(asList(checked.analysis.subgroup))]
  // A column that cannot be split is refused before any subgroup is fitted.
  const splits = names.map((name) => splitBy(inputs.table, name, main.report))
  const report = new Report()
  const found = []
  for (const split of splits)
    found.push(
      await findBy({ checked, within: analysisWithin(checked, split, main), split, main, runner, report }, inputs),
    )
  if (main.report.interactionNote) report.notes.push(report.summary(main.report.interactionNote))
  const { subgroupCaution } = checked.method
  if (subgroupCaution) report.warn('subgroup-settings', subgroupCaution, { isSummary: true })

  const modifiers = found.flatMap(({ overall, ...rest }) => (overall ? { ...rest, overall } : []))
  const { columns, total } = sizeOf(checked.analysis, main)
  const footnotes = subgroupFootnotes(checked.analysis, modifiers, main, columns)
  const reading = unitNote(main)
  const display =
    modifiers.length > 0
      ? subgroupDisplay({ modifiers, countColumns: columns, counts: total, footnotes, reading })
      : undefined
  if (display?.forest.rows.length) report.plots.push(display.forest)
  // The answers to further questions have a block for each subgroup.
  const sentence = subgroupSentence(found, main)
  report.sentences.push(checked.analysis.contrasts ? sentence : report.about(['subgroups', '/'], sentence))
  return {
    report,
    afterMain: display?.table.rows.length ? [display.table] : [],
    settings: [{ label: 'Subgroups', value: names.join(', ') }],
    outcomes: found.flatMap(({ runs }) => runs.flatMap(({ outcome, ...run }) => (outcome ? { ...run, outcome } : []))),
  }
}
