import { belowLimitWords, type ColumnSettings } from '@shared/column-settings'
import type { Mark } from '@shared/data-check'
import { counted, listed, quoted } from '@shared/text'
import { extent } from '@main/numerics/summaries'
import { typedNumber } from '@main/data/cells'
import { isCellNoted } from '@main/data/column-notes'
import { labelsOf } from '@main/data/labels'
import { isLimitText } from '@main/data/recode'
import { findingOn } from '@main/data/steps/outcome'
import { suspectCodes, twoCodesOf, wordsForMissing } from '@main/data/suspect-codes'
import { type Column, type Labels, rowsWhere, type Table } from '@main/data/table'

type Fix = Mark['fixes'][number]

export const settingFix = ({ name }: Column, label: string, settings: ColumnSettings): Fix => ({
  label,
  step: { step: 'column', column: name, settings },
})

const shown = (value: string | number): string => (typeof value === 'string' ? quoted(value) : String(value))

/** It repeats the column's earlier codes, so that it may take the place of the step that declared them. */
export const missingFix = (column: Column, codes: readonly (string | number)[]): Fix =>
  settingFix(column, `Treat ${listed(codes.map(shown), 4)} as missing`, {
    missing: [...(column.applied?.missing ?? []), ...codes],
  })

/** The first few hundred of the rows, each with its cell. */
export const listedRows = (table: Table, rows: Int32Array, ...keys: Column[]): Mark['rows'] =>
  findingOn(table, rows, String, { keys }).at(0)?.rows

export function codeMarks(column: Column): Mark[] {
  const marks: Mark[] = []
  const suspects = suspectCodes(column)
  const codes = suspects.map(({ value }) => value)
  if (suspects.length > 0)
    marks.push({
      kind: 'missing-code',
      column: column.name,
      message: `${listed(suspects.map(({ value, count }) => `${shown(value)} (${counted(count, 'row')})`))} may mean "missing".`,
      fixes: [
        missingFix(column, codes),
        settingFix(column, codes.length === 1 ? 'It is a real value' : 'They are real values', {
          notMissing: [...(column.notMissing ?? []), ...codes],
        }),
      ],
    })
  if (column.type !== 'number' || column.event !== undefined || column.isTypeChosen) return marks
  const pair = twoCodesOf(codes.length > 0 ? column.values.filter((value) => !codes.includes(value)) : column.values)
  if (!pair) return marks
  const [low, high] = pair
  const naming = (yes: string, no: string, code: number): Fix => {
    const [first, second] = code === low ? [yes, no] : [no, yes]
    return settingFix(column, `${low} = ${first}, ${high} = ${second}`, {
      labels: { [low]: first, [high]: second },
      reference: no,
    })
  }
  const pairs = /case|control/i.test(column.name)
    ? [['Case', 'Control']]
    : /\b(sex|gender)\b/i.test(column.name)
      ? [['Male', 'Female']]
      : [['Yes', 'No']]
  const namings = high <= 2 ? pairs.flatMap(([yes, no]) => [naming(yes, no, low), naming(yes, no, high)]) : []
  return [
    ...marks,
    {
      kind: 'two-codes',
      column: column.name,
      message: `It holds only ${low} and ${high}, which are probably codes. Name them, so that results say what they compare.`,
      fixes: [...namings, settingFix(column, 'Make it a category', { type: 'category' })],
    },
  ]
}

/** A box that was ticked or left alone. As it stands, everybody who said no would be left out. */
export function onlyYesMarks(table: Table, column: Column): Mark[] {
  if (column.type !== 'category' || column.levelValues || column.levels.length > 3) return []
  const answers = labelsOf(column).levels.filter((level) => !wordsForMissing.test(level))
  const no = answers.length === 1 ? noFor[answers[0].toLowerCase()] : undefined
  const isBlank = (row: number): boolean => column.codes[row] < 0 && !isCellNoted(column, row, 'missing-code')
  if (no === undefined || rowsWhere(table.rowCount, isBlank).length === 0) return []
  const message = `It holds ${quoted(answers[0])} or nothing. A blank is missing, so its row would be left out.`
  const settings = { replace: { '': no }, reference: no, event: answers[0] }
  return [
    {
      kind: 'only-yes',
      column: column.name,
      message,
      fixes: [settingFix(column, `A blank means ${quoted(no)}`, settings)],
    },
  ]
}

const noFor: Partial<Record<string, string>> = { yes: 'No', y: 'N', x: 'No', true: 'FALSE', '✓': 'No' }

const wordsForUndetected =
  /^([<≤]\s*|below (the )?)(l?lo[dq]|m?dl|ql|limit|detection( limit)?|limit of \w+)$|^(bdl|bl[dq]|bql|lod|not detected|non-?detect(ed)?|undetect(ed|able))$/i

/** These are the lowest values. Taken as missing they would bias every result, so that is not offered. */
function undetectedMarks(table: Table, column: Column, { codes, levels }: Labels): Mark[] {
  const words = levels.filter((level) => wordsForUndetected.test(level))
  const rows = rowsWhere(table.rowCount, (row) => words.includes(levels[codes[row]]))
  if (rows.length === 0) return []
  const [lowest] = extent(Float64Array.from(levels, typedNumber).filter((value) => value > 0))
  const replace = Object.fromEntries(words.map((word) => [word, lowest / 2]))
  return [
    {
      kind: 'detection-limit',
      column: column.name,
      rows: listedRows(table, rows, column),
      message:
        `${counted(rows.length, 'row has', 'rows have')} ${listed(words.map(quoted), 4, 'or')}: too low to measure, not missing. ` +
        `If you know the laboratory's limit, give half of it with “Put in a value” in the column's panel.`,
      fixes: Number.isFinite(lowest)
        ? [settingFix(column, `Put ${lowest / 2}, half the lowest measured value`, { replace })]
        : [],
    },
  ]
}

const mostWordsOffered = 20

export function strayMarks(table: Table, column: Column): Mark[] {
  const labels = column.type === 'category' ? column : column.written
  if (!labels || column.doubt) return []
  const { codes, levels } = labels
  const isUndetected = (level: string): boolean => column.type !== 'date' && wordsForUndetected.test(level)
  const isBeyondLimit = (level: string): boolean => isLimitText(level) || isUndetected(level)
  // A category is marked only if it is numbers and limits, as a column is where most values are below the limit.
  const isMeasured = (): boolean =>
    !column.isTypeChosen &&
    levels.some(isBeyondLimit) &&
    levels.some((level) => /\d/.test(level)) &&
    levels.every((level) => isBeyondLimit(level) || /^[\d.,]+$/.test(level))
  if (column.type === 'category' && !isMeasured()) return []
  const strays = rowsWhere(table.rowCount, (row) =>
    column.type === 'category'
      ? codes[row] >= 0 && isLimitText(levels[codes[row]])
      : codes[row] >= 0 && Number.isNaN(column.values[row]) && !isUndetected(levels[codes[row]]),
  )
  const isLimit = (row: number): boolean => column.type !== 'date' && isLimitText(levels[codes[row]])
  const marks = [true, false].flatMap((areLimits): Mark[] => {
    const rows = strays.filter((row) => isLimit(row) === areLimits)
    if (rows.length === 0) return []
    const words = [...new Set(Array.from(rows, (row) => levels[codes[row]]))]
    const found = `${counted(rows.length, 'row has', 'rows have')} ${listed(words.map(quoted), 4, 'or')}`
    const mark = { column: column.name, rows: listedRows(table, rows, column) }
    if (areLimits) {
      const rules = words.some((word) => /^[<≤]/.test(word))
        ? (['half', 'root-two', 'limit'] as const)
        : (['limit'] as const)
      const fixes = rules.map((belowLimit) => settingFix(column, `Put ${belowLimitWords[belowLimit]}`, { belowLimit }))
      return [
        { ...mark, kind: 'detection-limit', message: `${found}: a value beyond what the test can measure.`, fixes },
      ]
    }
    const fixes = [
      ...(words.length <= mostWordsOffered ? [missingFix(column, words)] : []),
      settingFix(column, 'Make it a category', { type: 'category' }),
    ]
    const isDateLike = column.type === 'date' && words.every((word) => /^\d+[-/. ]\w+[-/. ]\d+$/.test(word))
    return isDateLike
      ? [{ ...mark, kind: 'impossible-date', message: `${found}: there is no such day.`, fixes: fixes.slice(0, -1) }]
      : [{ ...mark, kind: 'stray-word', message: `${found} among ${column.type}s.`, fixes }]
  })
  return column.type === 'date' ? marks : [...undetectedMarks(table, column, labels), ...marks]
}
