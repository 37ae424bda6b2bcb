import { counted, listed, quoted } from '@shared/text'
import { labelsOf, relabelled } from '@main/data/labels'
import type { Column, NumberColumn } from '@main/data/table'
import { choicesOf, type ColumnContext } from '@main/import/cells/column-context'
import { tidy } from '@main/import/names'

/** With more values than this, most of them unlabelled, the labels only mark the ends or the codes of a scale. */
const mostValuesOfCategory = 12

const meansMissing =
  /unknown|missing|refus|declin|don'?t know|do not know|no (answer|response)|^(dk|na|n\/a|nap|iap|niu)\b|not (known|done|applicable|stated|recorded|asked|ascertained|available|measured)/i

/** A numeric column with value labels: a category in code order, or a scale with a few labelled values. */
export function labelledColumn(
  column: NumberColumn,
  valueLabels: ReadonlyMap<number, string>,
  context: ColumnContext,
): Column {
  const { name, label, values } = column
  const byCode = labelsOf(column)
  const levelValues = byCode.levels.map(Number)
  const labelOf = (value: number): string => tidy(valueLabels.get(value) ?? '')
  const labelled = levelValues.filter((value) => labelOf(value) !== '' && labelOf(value) !== String(value))
  const unlabelled = levelValues.filter((value) => !valueLabels.has(value))
  if (levelValues.length > mostValuesOfCategory && unlabelled.length > levelValues.length / 2) {
    const { reading, use } = context
    const isCategory = reading.type === 'category' || (reading.type === undefined && use.named.length > 0)
    const isListed = (value: number): boolean =>
      context.isListedMissing(labelOf(value)) || context.isListedMissing(String(value))
    const codes = isCategory ? [] : labelled.filter((value) => meansMissing.test(labelOf(value)) && !isListed(value))
    // A missing code may be given by its label, which a number column no longer has.
    const missing = new Set(labelled.filter((value) => !isCategory && context.isListedMissing(labelOf(value))))
    const without = missing.size > 0 ? `, with ${counted(missing.size, 'labelled value')} as missing` : ''
    const shown = (some: number[]): string =>
      listed(
        some.map((value) => `${value} is ${quoted(labelOf(value))}`),
        4,
      )
    if (labelled.length > 0)
      context.decide(
        {
          kind: 'partly-labelled',
          summary: `It was read as a ${isCategory ? 'category' : 'number'}${without}.`,
          evidence: `Of its ${counted(levelValues.length, 'value')}, ${unlabelled.length} have no label; ${shown(labelled)}.`,
        },
        {
          key: 'type',
          label: 'Read as',
          value: isCategory ? 'category' : 'number',
          choices: choicesOf({ number: 'Number', category: 'Category' }),
        },
      )
    if (codes.length > 0)
      context.decide({
        kind: 'partly-labelled',
        status: 'doubtful',
        summary: `It is read as a number, with ${counted(codes.length, 'value')} labelled as if missing. List any such value among the column's missing codes.`,
        evidence: `In the file, ${shown(codes)}.`,
      })
    if (!isCategory)
      return missing.size > 0
        ? { ...column, values: values.map((value) => (missing.has(value) ? NaN : value)) }
        : column
  }
  const names = levelValues.map((value) => labelOf(value) || String(value))
  const uses = new Map<string, number>()
  for (const each of names) uses.set(each, (uses.get(each) ?? 0) + 1)
  // Two codes with one label stay two levels.
  const labels = relabelled(byCode, (code, k) => (uses.get(names[k]) === 1 ? names[k] : `${names[k]} (${code})`))
  return { name, label, type: 'category', ...labels, levelValues }
}
