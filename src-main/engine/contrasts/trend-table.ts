import { abbreviationsOf, effectCells, effectColumns } from '@shared/effects'
import type { Coefficient, TableRow } from '@shared/result'
import type { Runner } from '@main/models/task'
import { type Asking, eachFootnote, headingsOf, warnUnavailable } from './asking'
import { type Scores, scoresText, trendCaveat, trendSentence } from './scores'
import { fitTrend, trendStatistics } from './trend'

/** Records one trend, under `prefix` if there is one. */
async function recordTrend(
  asking: Asking,
  scores: Scores,
  runner: Runner,
  prefix?: string,
): Promise<Coefficient | undefined> {
  const { analysis, rows, report } = asking
  const found = await fitTrend(analysis, rows, scores, runner)
  if (typeof found === 'string' || !Number.isFinite(found.estimate)) {
    const reason = typeof found === 'string' ? found : 'Its estimate is infinite.'
    warnUnavailable(asking, `The ${prefix ? `${prefix} ` : ''}trend of ${scores.label}`, reason)
    return undefined
  }
  report.addCoefficients([found], prefix)
  report.addStatistics(trendStatistics(scores, found, prefix && `${prefix}/`))
  return found
}

/** `crudeOf` gives the model of a column alone, where crude estimates are asked for. */
export async function reportTrends(
  asking: Asking,
  allScores: readonly Scores[],
  runner: Runner,
  crudeOf?: (column: string) => Asking['analysis'],
): Promise<void> {
  if (allScores.length === 0) return
  const { report, words } = asking
  const rows: TableRow[] = []
  for (const scores of allScores) {
    const value = await recordTrend(asking, scores, runner)
    const crude =
      crudeOf && (await recordTrend({ ...asking, analysis: crudeOf(scores.column) }, scores, runner, 'crude'))
    const cells = {
      ...effectCells({ value }, words.measure),
      ...(crudeOf && effectCells({ value: crude }, words.measure, 'Crude')),
    }
    rows.push({ cells: { label: `${scores.label}, ${scores.unit}`, ...cells } })
  }
  const headings = headingsOf(asking)
  const columns = crudeOf
    ? [...effectColumns(headings, 'Crude', 'Crude'), ...effectColumns(headings, '', 'Adjusted')]
    : effectColumns(headings)
  report.tables.push({
    id: 'trend',
    title: 'Test for trend',
    columns: [
      { key: 'label', label: 'Variable', format: 'text' },
      ...columns.map((column) => (column.format === 'p' ? { ...column, label: 'p for trend' } : column)),
    ],
    rows,
    footnotes: [
      [...allScores.map(scoresText), trendCaveat].join(' '),
      `${abbreviationsOf(headings)} ${eachFootnote(
        asking,
        allScores.map(({ column }) => column),
      )}`,
    ],
  })
  for (const { label, how } of allScores) report.sentences.push(report.about(['trend'], trendSentence(label, how)))
}
