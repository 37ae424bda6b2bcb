import type { ResultTable } from '@shared/result'
import { counted, grouped, listed } from '@shared/text'
import { holmP } from '@main/models/multiplicity'
import type { Report } from '@main/results/report'
import { testStatistics } from '@main/results/tables'
import type { HazardsTest } from '@main/study/regression'
import { mostPairsTested } from './hazards'
import type { FoundPair } from './pair'
import { prefixOfCell } from './records'
import { cellLabel, type Study } from './study'

const mostNamed = 8

interface Tested extends HazardsTest {
  pair: FoundPair
  set: number
  label: string
  adjustedP: number
}

function testedIn(study: Study): Tested[] {
  const tested = study.found.flatMap((pair) => {
    const { set = 0, found } = pair.hazards ?? {}
    return typeof found === 'object' ? { ...found, pair, set, label: cellLabel(study, study.sheets[0], pair, set) } : []
  })
  const adjusted = holmP(tested.map(({ test }) => test.p))
  return tested.map((each, k) => ({ ...each, adjustedP: adjusted[k] }))
}

const hasCopies = (tested: readonly Tested[]): boolean => tested.some(({ pair }) => pair.hazards?.isOfFirstCopy)

function hazardsTable({ sheets }: Study, tested: readonly Tested[]): ResultTable {
  const isSeveral = tested.length > 1
  const sentences = [
    "A small p-value means that the exposure's hazard ratio changes with time.",
    `The tests are ${tested.some(({ isRobust }) => isRobust) ? 'robust' : 'model-based'}.`,
    hasCopies(tested) && 'Where values were imputed, they are of the first imputation.',
    isSeveral && `Adjusted p allows for ${counted(tested.length, 'test')}, by Holm's method.`,
    `Confounders${sheets.length > 1 ? ' and subgroups' : ''} are not tested here: open a row of the main table.`,
  ]
  return {
    id: 'proportional-hazards',
    title: 'Tests of proportional hazards',
    section: 'diagnostics',
    isSummary: true,
    columns: [
      { key: 'label', label: 'Exposure', format: 'text' },
      { key: 'chiSquare', label: 'Chi-square', format: 'statistic' },
      { key: 'df', label: 'df', format: 'count' },
      { key: 'p', label: 'p', format: 'p' },
      ...(isSeveral ? [{ key: 'adjustedP', label: 'Adjusted p', format: 'p' as const }] : []),
    ],
    rows: tested.map(({ label, test: { chiSquare, df, p }, adjustedP }) => ({
      cells: { label, chiSquare, df, p, ...(isSeveral && { adjustedP }) },
    })),
    footnotes: [sentences.filter(Boolean).join(' '), ...new Set(tested.flatMap(({ cautions }) => cautions))],
  }
}

function warnOfChanges(report: Report, tested: readonly Tested[]): void {
  const changing = tested.filter(({ isChanging, adjustedP }) => isChanging && adjustedP < 0.05)
  if (changing.length === 0) return
  const labels = changing.sort((a, b) => a.test.p - b.test.p).map(({ label }) => label)
  const isOne = labels.length === 1
  report.warn(
    'non-proportional-hazards',
    `The test of proportional hazards finds that the hazard ${isOne ? 'ratio' : 'ratios'} of ${listed(labels, mostNamed)} ` +
      `${isOne ? 'changes' : 'change'} with time${tested.length > 1 ? `, even allowing for ${counted(tested.length, 'test')}` : ''}. ` +
      `${isOne ? 'Its' : 'Their'} ratios in the table are then averages over this follow-up. ` +
      'Open a row for its Schoenfeld plot, which shows whether the change is large enough to matter.',
    { isSummary: true },
  )
}

/** Returns how many were skipped to save time. */
function noteUntested(report: Report, study: Study): number {
  const asked = study.found.filter(({ hazards }) => hazards)
  const reasonOf = ({ hazards }: FoundPair): string | undefined =>
    typeof hazards?.found === 'string' ? hazards.found : undefined
  const skipped = asked.filter(({ hazards }) => !hazards?.found).length
  const notes = [...new Set(asked.flatMap((pair) => reasonOf(pair) ?? []))].map((reason) => {
    const own = asked.filter((pair) => reasonOf(pair) === reason)
    const labels = own.map((pair) => cellLabel(study, study.sheets[0], pair))
    const which = own.length + skipped < asked.length ? ` for ${listed(labels, mostNamed)}` : ''
    return `Proportional hazards were not tested${which}, since ${reason}.`
  })
  if (skipped > 0)
    notes.push(
      `With over ${mostPairsTested} ${study.outcomes.length > 1 ? 'pairs of outcome and exposure' : 'exposures'}, proportional hazards are tested only where p is below 0.05. ` +
        `That leaves out ${grouped(skipped)}: open a row for its test.`,
    )
  report.notes.push(...notes.map((note) => report.summary(note)))
  return skipped
}

/** The tests of proportional hazards of all the exposures: their statistics, one table and at most one warning. */
export function reportHazards(report: Report, study: Study): void {
  const skipped = noteUntested(report, study)
  const tested = testedIn(study)
  if (tested.length === 0) return
  for (const { pair, set, test, adjustedP } of tested) {
    const prefix = prefixOfCell(study, pair, set)
    report.addStatistics({
      ...testStatistics({ ...test, name: prefix + test.name }),
      [`${prefix}adjustedPhP/${pair.exposure}`]: adjustedP,
    })
  }
  report.tables.push(hazardsTable(study, tested))
  warnOfChanges(report, tested)
  const isWhole = tested.length + skipped === study.found.filter(({ hazards }) => hazards).length
  const whose =
    (study.analysis.repeat.exposures.length > 1 ? 'each exposure' : 'the exposure') +
    (skipped > 0 ? ' with p below 0.05' : '') +
    (isWhole ? '' : ' that allowed it')
  report.say(
    'model',
    `Proportional hazards were checked for ${whose}${study.sets.length > 1 ? ', in its fullest model,' : ''} by the score test of Grambsch and Therneau` +
      `${tested.some(({ isRobust }) => isRobust) ? ', with a robust variance' : ''}${hasCopies(tested) ? ', in the first imputation' : ''}.`,
  )
}
