import type { SummaryChoice } from '@shared/methods/everyday/summary-choice'
import type { Action } from '@shared/result'
import { listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { twoCodesOf } from '@main/data/suspect-codes'
import type { Report } from '@main/results/report'
import type { Variable } from './variables'

/** Codes such as 1 and 2 do not say which is "yes", so she is asked which one the line should count. */
export function warnOfTwoCodes(
  report: Report,
  frame: Frame,
  variables: readonly Variable[],
  summaries: Readonly<Record<string, SummaryChoice>>,
): void {
  const found = variables.flatMap(({ name, label, type }) => {
    const column = frame.column(name)
    if (column.type !== 'number' || column.isTypeChosen || Object.hasOwn(summaries, name)) return []
    const { wholeCodes: codes = twoCodesOf(column.values) } = column
    return codes ? { name, label, codes, isAveraged: type === 'number' } : []
  })
  if (found.length === 0) return
  const [{ codes, isAveraged }] = found
  const isOne = found.length === 1
  const counting = (side: 0 | 1): Action => ({
    label: isOne ? `Count those with ${codes[side]}` : `Count those with the ${side === 0 ? 'lower' : 'higher'} code`,
    options: {
      summaries: {
        ...summaries,
        ...Object.fromEntries(found.map((each) => [each.name, { level: String(each.codes[side]) }])),
      },
    },
  })
  report.warn(
    'two-codes',
    `${listed(
      found.map(({ label }) => label),
      8,
    )} ${isOne ? `holds only ${codes.join(' and ')}` : 'each hold only two codes'}. ` +
      (isAveraged
        ? `${isOne ? 'It is' : 'Each is'} described as a number, but a mean or median of codes says little. `
        : 'Each code has a line, since nothing says which means yes. ') +
      'Choose the code to count on one line, or give the codes labels under Data.',
    { severity: isAveraged ? 'caution' : 'note', isSummary: true, fix: counting(0), otherFix: counting(1) },
  )
}
