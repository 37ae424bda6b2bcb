import type { Analysis } from '@shared/analysis'
import { effectsForest, sideBySideTable } from '@shared/effects'
import type { Coefficient, EffectLine, Effects, Warning } from '@shared/result'
import { listed } from '@shared/text'
import type { Table } from '@main/data/table'
import { coefficientsOf, type Imposed, positionsOf } from '@main/models/fitted/fitted-model'
import { defineTask, type Runner } from '@main/models/task'
import { Report } from '@main/results/report'
import { effectsOfModel } from '@main/study/regression'
import type { CheckedAnalysis } from './check'
import { estimateAnalysis, type Estimated } from './estimate'
import { type Addition, failureOf, orReason, plainCovariates, refitWarnings, variantOf, withTerms } from './refit'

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

const variantTask = defineTask(
  'engine/crude',
  ({ variants, table, imposed }: { variants: Variant[]; table: Table; imposed: Imposed }) =>
    (index) =>
      orReason(async (): Promise<Found> => {
        const { analysis, covariate } = variants[index]
        const estimated = await estimateAnalysis(analysis, table, imposed)
        const lines = effectsOfModel(estimated).lines.filter((line) => line.covariate === covariate)
        const coefficients = coefficientsOf(estimated.model, positionsOf(estimated.model, covariate)).filter(
          ({ term }) => lines.some((line) => line.term === term),
        )
        return { lines, coefficients, warnings: estimated.report.warnings }
      }),
)

/** Each covariate alone and, if it is part of an interaction, in the adjusted model without that interaction. */
function variantsOf(checked: CheckedAnalysis, { model }: Estimated, adjusted: Effects): Variant[] {
  const { analysis } = checked
  const { table } = model.frame
  const shown = plainCovariates(analysis, table).filter((name) =>
    adjusted.lines.some((line) => line.covariate === name),
  )
  return shown.flatMap((covariate): Variant[] => {
    const isProduct = (parts: string[]): boolean => parts.length > 1 && parts.includes(covariate)
    const alone = { ...withTerms(checked, table, () => []), covariates: [covariate] }
    const crude: Variant = { kind: 'crude', covariate, analysis: variantOf(analysis, alone, model) }
    if (!model.design.covariates.some(({ columns }) => isProduct(columns))) return [crude]
    const withoutProducts = withTerms(checked, table, (parts) => (isProduct(parts) ? [] : parts))
    return [crude, { kind: 'overall', covariate, analysis: variantOf(analysis, withoutProducts, model) }]
  })
}

/**
 * Fits each covariate alone, on the rows of the adjusted model, and puts the two sets of estimates side by side. The
 * coefficient of a part of an interaction is the effect in one group only, so its overall effect stands in for it.
 */
export async function crudeAddition(
  checked: CheckedAnalysis,
  main: Estimated,
  runner: Runner,
): Promise<Addition | undefined> {
  const { effects } = main.report
  if (!effects) return undefined
  const { frame, design } = main.model
  const variants = variantsOf(checked, main, effects)
  const input = { variants, table: frame.table, imposed: { codings: design.codings } }
  const outcomes = await runner.map(variantTask, input, variants.length, { label: 'Fitting the crude models' })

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
  const setAside = design.covariates.filter(
    ({ columns }) => columns.length > 1 && columns.some((each) => overall.has(each)),
  )
  const adjusted = effects.lines.flatMap((line, k, lines) => {
    if (setAside.some(({ name }) => name === line.covariate)) return []
    const standIns = overall.get(line.covariate)
    return !standIns ? [line] : lines[k - 1]?.covariate === line.covariate ? [] : standIns
  })

  const models = [
    { name: 'Crude', effects: { ...effects, lines: crude } },
    { name: 'Adjusted', effects: { ...effects, lines: adjusted } },
  ]
  const title = `Crude and adjusted ${effects.measure.name.toLowerCase()}s`
  const table = sideBySideTable('crude', title, models, 1)
  const modified = listed(
    [...overall.keys()].map((covariate = '') => frame.label(covariate)),
    30,
  )
  const footnotes = [
    ...(table.footnotes ?? []),
    'Each crude estimate comes from a model with that variable alone, on the rows of the adjusted model.',
    ...(overall.size > 0
      ? [
          `The adjusted estimates of ${modified} are overall ones, each from the model without its interactions. The next table has those.`,
        ]
      : []),
  ]
  report.plots.push(effectsForest('crude', title, models, 1))
  report.sentences.push(
    'Crude estimates came from models with one variable at a time, on the same rows.' +
      (overall.size > 0 ? ` The adjusted estimates beside them leave out the interactions of ${modified}.` : ''),
  )
  return { report, beforeMain: [{ ...table, footnotes }], settings: [{ label: 'Crude beside adjusted', value: 'Yes' }] }
}
