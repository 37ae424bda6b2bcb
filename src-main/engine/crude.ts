import { type Analysis, asList } from '@shared/analysis'
import { effectsForest, shownLines, sideBySideTable, withAdjustment, withCounts } from '@shared/effects'
import { exposuresOf } from '@shared/exposure'
import type { Coefficient, EffectLine, Warning } from '@shared/result'
import { listed } from '@shared/text'
import { Frame } from '@main/data/frame'
import type { Table } from '@main/data/table'
import { coefficientsOf, type FittedModel, positionsOf } from '@main/models/fitted/fitted-model'
import { defineTask, inlineRunner, type Runner } from '@main/models/task'
import { Report } from '@main/results/report'
import { timeNote } from '@main/study/regression'
import type { CheckedAnalysis } from './check'
import type { Outcome } from './fit'
import {
  type Addition,
  failureOf,
  hasTerm,
  orReason,
  partsIn,
  plainCovariates,
  refitWarnings,
  variantOf,
  withTerms,
} from './refit'
import { effectsOfOutcome, fitVariant, type SameRows, sameRowsAs } from './variant'
import { weightsNote } from './weighted'

/** A model that is fitted for the sake of one covariate. */
interface Variant {
  kind: 'crude' | 'overall'
  covariate: string
  analysis: Analysis
}

/** What is kept of it. */
interface Found {
  lines: EffectLine[]
  coefficients: Coefficient[]
  warnings: Warning[]
}

async function findIn({ analysis, covariate }: Variant, rows: SameRows, runner: Runner): Promise<Found | string> {
  const outcome = await orReason(() => fitVariant(analysis, rows, runner))
  if (typeof outcome === 'string') return outcome
  const { report, regression } = outcome
  const lines = effectsOfOutcome(outcome)?.lines.filter((line) => line.covariate === covariate) ?? []
  const all = regression
    ? coefficientsOf(regression.model, positionsOf(regression.model, covariate))
    : report.coefficients
  const coefficients = all.filter(({ term }) => lines.some((line) => line.term === term))
  return { lines, coefficients, warnings: report.warnings }
}

const variantTask = defineTask(
  'engine/crude',
  ({ variants, rows }: { variants: Variant[]; rows: SameRows }) =>
    (index) =>
      findIn(variants[index], rows, inlineRunner),
)

/** Fitted models are spread over the threads. Any other method may need the threads for itself. */
async function findAll(
  main: Outcome,
  variants: Variant[],
  rows: SameRows,
  runner: Runner,
): Promise<(Found | string)[]> {
  if (main.regression)
    return runner.map(variantTask, { variants, rows }, variants.length, { label: 'Fitting the crude models' })
  const found = []
  for (const variant of variants) found.push(await findIn(variant, rows, runner))
  return found
}

/** The model of one covariate alone, without the weights of a propensity score. */
export function crudeAnalysis(checked: CheckedAnalysis, table: Table, covariate: string, main?: FittedModel): Analysis {
  const alone = { ...withTerms(checked, table, () => []), covariates: [covariate] }
  return { ...variantOf(checked.analysis, alone, main), propensity: undefined }
}

/** Each covariate alone and, if it is part of an interaction, in the adjusted model without that interaction. */
function variantsOf(checked: CheckedAnalysis, table: Table, { report, regression }: Outcome): Variant[] {
  const { analysis } = checked
  const inLines = new Set(
    (report.effects ? shownLines(report.effects) : []).flatMap(({ covariate }) => covariate ?? []),
  )
  return plainCovariates(analysis, table)
    .filter((name) => inLines.has(name))
    .flatMap((covariate): Variant[] => {
      const isProduct = (parts: string[]): boolean => parts.length > 1 && parts.includes(covariate)
      const alone = crudeAnalysis(checked, table, covariate, regression?.model)
      const crude: Variant = { kind: 'crude', covariate, analysis: alone }
      if (!hasTerm(checked, table, isProduct)) return [crude]
      const withoutProducts = withTerms(checked, table, (parts) => (isProduct(parts) ? [] : parts))
      return [crude, { kind: 'overall', covariate, analysis: variantOf(analysis, withoutProducts, regression?.model) }]
    })
}

/**
 * Fits each covariate alone, on the rows of the adjusted model, and puts the two sets of estimates side by side. The
 * coefficient of a part of an interaction is the effect in one group only, so its overall effect stands in for it.
 */
export async function crudeAddition(
  checked: CheckedAnalysis,
  data: Table,
  main: Outcome,
  runner: Runner,
): Promise<Addition | undefined> {
  const { effects } = main.report
  if (!effects) return undefined
  const frame = new Frame(data)
  const variants = variantsOf(checked, data, main)
  const outcomes = await findAll(main, variants, sameRowsAs(main, checked, data), runner)

  const report = new Report()
  const crude: EffectLine[] = []
  const overall = new Map<string | undefined, EffectLine[]>()
  for (const [k, { kind, covariate }] of variants.entries()) {
    const name = `${kind === 'crude' ? 'Crude model' : 'Overall effect'} of ${frame.label(covariate)}`
    const found = outcomes[k]
    if (kind === 'overall') overall.set(covariate, typeof found === 'string' ? [] : found.lines)
    if (typeof found === 'string') {
      report.warnings.push(failureOf(name, found))
      continue
    }
    report.warnings.push(
      ...refitWarnings(name, found.warnings, main.report).filter(({ code }) => !code.endsWith('-dropped')),
    )
    if (kind === 'crude') crude.push(...found.lines)
    report.addCoefficients(found.coefficients, kind)
  }
  const isSetAside = (term: string = ''): boolean => {
    const parts = partsIn(data, term)
    return parts.length > 1 && parts.some((part) => overall.has(part))
  }
  const adjusted = effects.lines.flatMap((line, k, lines) => {
    if (isSetAside(line.covariate)) return []
    const standIns = overall.get(line.covariate)
    return !standIns ? [line] : lines[k - 1]?.covariate === line.covariate ? [] : standIns
  })

  const { propensity } = checked.analysis
  const adjustedName = propensity ? 'Weighted' : 'Adjusted'
  const models = [
    { name: 'Crude', effects: { ...effects, lines: crude } },
    { name: adjustedName, effects: { ...effects, lines: adjusted } },
  ]
  const title = `Crude and ${adjustedName.toLowerCase()} ${effects.measure.name.toLowerCase()}s`
  const table = withCounts(sideBySideTable('crude', title, models, 1), models, 1)
  const modified = listed(
    [...overall.keys()].map((covariate = '') => frame.label(covariate)),
    30,
  )
  const footnotes = [
    ...asList(effects.adjustment),
    ...(table.footnotes ?? []),
    ...weightsNote(checked.analysis, main.regression?.words),
    `Each crude estimate comes from ${propensity ? 'an unweighted' : 'a'} model with that variable alone, on the rows of the ${adjustedName.toLowerCase()} model.`,
    ...(main.regression ? timeNote(main.regression.words, table.columns) : []),
    ...(overall.size > 0
      ? [
          `The adjusted estimates of ${modified} are overall ones, each from the model without its interactions. The next table has those.`,
        ]
      : []),
  ]
  report.plots.push(withAdjustment(effectsForest('crude', title, models, 1), effects))
  const exposures = exposuresOf(checked.analysis).length
  const crudeModels =
    exposures === 1
      ? 'a model with the exposure alone'
      : `models with one ${exposures > 1 ? 'exposure' : 'variable'} at a time`
  report.say(
    'model',
    report.about(
      ['crude', 'trend', 'effectiveness'],
      `Crude estimates came from ${crudeModels}${propensity ? ' and no weights' : ''}, on the same rows.` +
        (overall.size > 0 ? ` The adjusted estimates beside them leave out the interactions of ${modified}.` : ''),
    ),
  )
  return { report, beforeMain: [{ ...table, footnotes }], settings: [{ label: 'Crude beside adjusted', value: 'Yes' }] }
}
