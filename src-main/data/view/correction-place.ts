import type { TableReplies } from '@shared/data-view'
import { InputError } from '@shared/errors'
import { columnsAltered, columnsMade, columnsRead, definitionOf, type Step } from '@shared/steps/catalog'
import { listed, quoted } from '@shared/text'
import { cellOf, labelOfCode, levelOrCode, typedNumber } from '@main/data/cells'
import { correctionOf } from '@main/data/steps/correct'
import { type Column, columnOf, hasColumn, rowKeysOf, rowName, rowsWhere, type Table } from '@main/data/table'

export type Replay = (steps: Step[]) => Promise<{ table: Table; failedStep?: { index: number; message: string } }>

/** The row of `before` that a step made a row of `after` from, if it is just one. */
function sourceRow(before: Table, after: Table, row: number, step: Step): number | undefined {
  if (step.step === 'widen' || (step.step === 'summarize' && !step.keepRows)) return undefined
  if (before.rowNumbers === after.rowNumbers) return row
  const [keys, key] = [rowKeysOf(before), rowKeysOf(after)[row]]
  const namesakes = rowsWhere(
    before.rowCount,
    (each) => before.rowNumbers[each] === after.rowNumbers[row] && rowName(before, each) === rowName(after, row),
  )
  // Keys are given anew by a step that adds rows, so they tell rows apart only across one that does not.
  const keepsKeys = after.flow === before.flow
  const rows = keepsKeys ? namesakes.filter((each) => keys[each] === key) : namesakes
  return rows.length === 1 ? rows[0] : undefined
}

/** What was typed, as the file would have it: the code of a named level. */
function codeOf(column: Column, text: string): string {
  if (column.type !== 'category' || text === '') return text
  const labels = column.applied?.labels
  const level = levelOrCode(column, text)
  if (level >= 0) {
    const named = Object.keys(labels ?? {}).filter((code) => labels?.[code] === column.levels[level])
    return labelOfCode(labels, text) === undefined ? (named[0] ?? column.levels[level]) : text
  }
  const unused = Object.keys(labels ?? {}).find((code) => labels?.[code].toLowerCase() === text.toLowerCase())
  const isKnown = labelOfCode(labels, text) !== undefined || column.applied?.missing?.map(String).includes(text)
  if (unused !== undefined || isKnown || !column.levelValues || !Number.isNaN(typedNumber(text))) return unused ?? text
  throw new InputError(
    `Column ${quoted(column.name)} has no level ${quoted(text)}. Type ${listed(column.levels.map(quoted), 8, 'or')}, a code, or nothing for a missing value.`,
  )
}

const isSettingOf = (step: Step, name: string): boolean =>
  (step.step === 'column' || step.step === 'merge') && step.column === name

/**
 * The step for typing into a cell, and its place. It goes as early as the cell exists, so that whatever is made from the
 * cell, and every exclusion, is made from the right value.
 */
export async function placeCorrection(
  replay: Replay,
  steps: Step[],
  { row, column: name, text }: { row: number; column: string; text: string },
): Promise<TableReplies['placeCorrection']> {
  const shown = (await replay(steps)).table
  const typed = codeOf(columnOf(shown, name), text.trim())
  const value = typed === '' ? null : String(Number(typed)) === typed ? Number(typed) : typed
  const places = [{ index: steps.length, row }]
  for (let index = steps.length - 1, after = shown; index >= 0; index--) {
    const step = steps[index]
    const before = (await replay(steps.slice(0, index))).table
    const isRemade = [...columnsMade(step), ...columnsAltered(step)].includes(name) && !isSettingOf(step, name)
    const source = isRemade || !hasColumn(before, name) ? undefined : sourceRow(before, after, places[0].row, step)
    if (source === undefined) break
    places.unshift({ index, row: source })
    after = before
  }
  // Corrections stay in the order in which they were made.
  while (places.length > 1 && steps[places[0].index].step === 'correct') places.shift()

  let refusal: string | undefined
  for (const place of places) {
    const { index } = place
    const step = correctionOf((await replay(steps.slice(0, index))).table, place.row, name, value)
    const { failedStep } = await replay([...steps.slice(0, index), step, ...steps.slice(index)])
    if (failedStep?.index !== index) {
      const was = cellOf(columnOf(shown, name), row)
      const now = text.trim() === '' ? 'missing' : quoted(text.trim())
      return {
        step,
        index,
        words: `${name}, row ${rowName(shown, row)}: ${was === null ? 'missing' : quoted(was)} is now ${now}.`,
      }
    }
    // What was typed may need a setting that comes later, as "<0.3" does; but it cannot wait past a use of the column.
    refusal = failedStep.message.replace(/^In “.*?”: /, '')
    const next = steps.at(index)
    if (next && !isSettingOf(next, name) && (columnsRead(next).includes(name) || definitionOf(next).readsAll?.(next)))
      break
  }
  throw new InputError(`Nothing was changed. ${refusal}`)
}
