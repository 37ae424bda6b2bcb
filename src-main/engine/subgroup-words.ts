import { type Analysis, asList } from '@shared/analysis'
import { exposuresOf } from '@shared/exposure'
import type { Effects, TableColumn } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import { type Tallies, talliesOf } from '@main/results/tallies'
import { timeNote } from '@main/study/regression'
import type { Outcome } from './fit'
import type { Modifier } from './subgroup-table'
import { weightsNote } from './weighted'

export interface Tested extends Pick<Modifier, 'tests'> {
  /** The labels of the covariates that have no test. */
  untested: string[]
  /** It completes "The Wald test of interaction is for all levels of a variable together, ". */
  how?: string
  /** The label of a column whose levels each have a test of their own. */
  levelsOf?: string
}

/** What was found of one modifier. */
export interface Findings extends Tested, Pick<Modifier, 'label' | 'subgroups'> {
  overall?: Effects
  /** The labels of the subgroups that could not be fitted. */
  failed: string[]
  /** The overall effect is from the model without its interactions with the modifier. */
  lacksProducts: boolean
}

/** Covariates alone, within the levels of one column, have a table of their own kind. */
const isPlain = (analysis: Analysis): boolean =>
  exposuresOf(analysis).length === 0 && new Set(asList(analysis.subgroup)).size === 1

/** People and events where a fitted model can tell them; otherwise the rows used, each as often as its count of people. */
export function sizeOf(analysis: Analysis, { report, regression }: Outcome): Pick<Tallies, 'columns' | 'total'> {
  if (regression && !isPlain(analysis)) {
    const { columns, total } = talliesOf(regression.model, regression.words)
    const kept = columns.filter(({ key }) => key in total)
    const hasPeople = kept.some(({ key }) => key === 'people')
    return { columns: kept.filter(({ key }) => !hasPeople || key === 'people' || key === 'events'), total }
  }
  const rows = report.sample?.rowsUsed
  const count = regression ? sum(regression.model.counts().people) : rows
  const column: TableColumn = { key: 'count', label: count === rows ? 'Rows' : 'Observations', format: 'count' }
  return { columns: [column], total: count === undefined ? {} : { count } }
}

const labelsOf = (modifiers: readonly Findings[]): string =>
  listed(
    modifiers.map(({ label }) => label),
    30,
  )

/** Says a thing once if it holds for every modifier, and otherwise names those that it holds for. */
function byModifier(
  modifiers: readonly Findings[],
  say: (modifier: Findings, scope: string) => string | undefined,
): string[] {
  const kinds = new Set(modifiers.flatMap((modifier) => say(modifier, '') ?? []))
  return [...kinds].flatMap((kind) => {
    const alike = modifiers.filter((modifier) => say(modifier, '') === kind)
    return alike.length === modifiers.length ? kind : (say(alike[0], ` with ${labelsOf(alike)}`) ?? [])
  })
}

/** The table and the plot are read apart from the main table, which says what a number's effect is for. */
export function unitNote({ regression }: Outcome): string | undefined {
  const exposures = regression?.words.division?.exposures ?? []
  const labels = [...(regression?.model.design.codings.values() ?? [])].flatMap((coding) =>
    coding.kind === 'number' && !coding.unitLabel && !coding.isIndicator && exposures.includes(coding.column)
      ? coding.label
      : [],
  )
  return labels.length > 0 ? `The effect of ${listed(labels, 8)} is for an increase of one unit.` : undefined
}

export function subgroupFootnotes(
  analysis: Analysis,
  modifiers: readonly Findings[],
  { regression }: Outcome,
  countColumns: readonly TableColumn[],
): string[] {
  const withProducts = modifiers.filter(({ lacksProducts }) => lacksProducts)
  const overall = isPlain(analysis) ? '"All"' : 'The overall effect'
  const sentences = [
    `The analysis was repeated within each subgroup${analysis.propensity ? ', with a propensity score of its own' : ''}.`,
    ...(withProducts.length > 0
      ? [
          `${overall} is from the model without its interactions with ${listed(
            withProducts.map(({ label }) => label),
            30,
            'or',
          )}.`,
        ]
      : []),
    ...byModifier(
      modifiers,
      ({ how, levelsOf }, scope) =>
        how &&
        `The Wald test of interaction${scope} is for ${levelsOf ? 'each comparison on its own' : 'all levels of a variable together'}, ${how}.`,
    ),
    ...byModifier(modifiers, ({ untested }, scope) =>
      untested.length > 0
        ? `There is no test for ${listed(untested, 30)}${scope}: it needs finite estimates, with standard errors, in the subgroups.`
        : undefined,
    ),
  ]
  if (isPlain(analysis)) return [sentences.join(' '), ...weightsNote(analysis, regression?.words)]
  const failed = modifiers.flatMap((modifier) => modifier.failed.map(quoted))
  return [
    sentences.join(' '),
    ...(failed.length > 0 ? [`The model could not be fitted in ${listed(failed, 20)}.`] : []),
    ...(regression ? [...timeNote(regression.words, countColumns), ...(regression.words.caveats ?? [])] : []),
  ]
}

export function subgroupSentence(modifiers: readonly Findings[], { copies }: Outcome): string {
  const failed = modifiers.flatMap((modifier) => modifier.failed.map(quoted))
  const tested = modifiers.flatMap(({ tests, levelsOf }) => [...tests.values()].map(({ label }) => levelsOf ?? label))
  return (
    `The analysis${copies?.kind === 'made' ? ', with its imputation,' : ''} was repeated within each level of ${labelsOf(modifiers)}` +
    (modifiers.length > 1 ? ' in turn' : '') +
    (failed.length > 0 ? ` (it could not be fitted in ${listed(failed, 20)})` : '') +
    (tested.length > 0
      ? `, and interaction with ${listed([...new Set(tested)], 30)} was assessed by ${tested.length > 1 ? 'Wald tests' : 'a Wald test'}.`
      : '.')
  )
}
