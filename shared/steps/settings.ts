import type { ColumnSettings } from '@shared/column-settings'
import { changesRows, columnsAltered, columnsMade, columnsRead, definitionOf, type Step, type StepOf } from './catalog'

const setsColumn = (step: Step, column: string): step is StepOf<'column'> =>
  step.step === 'column' && step.column === column

/** The place after the last step that made the column or changed its levels, which a setting may name. */
function startOf(steps: readonly Step[], column: string): number {
  const remakes = (step: Step): boolean =>
    step.step !== 'column' &&
    step.step !== 'correct' &&
    [...columnsMade(step), ...columnsAltered(step)].includes(column)
  return steps.map(remakes).lastIndexOf(true) + 1
}

/** The place of the first step from `start` whose work depends on the column's values. */
function firstUseOf(steps: readonly Step[], column: string, start: number): number {
  const uses = (step: Step): boolean =>
    !columnsAltered(step).includes(column) &&
    (columnsRead(step).includes(column) || Boolean(definitionOf(step).readsAll?.(step)))
  const index = steps.findIndex((step, k) => k >= start && uses(step))
  return index < 0 ? steps.length : index
}

/** The place of the first step whose rows could be counted as people by the column. */
function firstCountOf(steps: readonly Step[], column: string, start: number): number {
  const joined = steps.map((step) => step.step === 'join' && Boolean(step.columns?.includes(column))).lastIndexOf(true)
  const index = steps.findIndex((step, k) => k >= start && k > joined && changesRows(step))
  return index < 0 ? steps.length : index
}

/** What the steps say of a column, as far as `withSettings` would replace it. */
export function settingsOf(steps: readonly Step[], column: string): ColumnSettings {
  const own = steps.slice(startOf(steps, column)).filter((step) => setsColumn(step, column))
  const missing = [...new Set(own.flatMap(({ settings }) => settings.missing ?? []))]
  return Object.assign(
    {},
    ...own.map(({ settings }) => settings),
    missing.length > 0 ? { missing } : {},
  ) as ColumnSettings
}

const isBlank = (value: unknown): boolean =>
  value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0)

function stepOf(column: string, settings: ColumnSettings): Step[] {
  const given = Object.entries(settings).filter(([, value]) => !isBlank(value))
  return given.length === 0 ? [] : [{ step: 'column', column, settings: Object.fromEntries(given) }]
}

/** Puts changes into the column's step at `index` or, if `isNew`, into a step inserted there, and takes them out of its others. */
function placed(
  steps: readonly Step[],
  column: string,
  changes: ColumnSettings,
  index: number,
  isNew: boolean,
): Step[] {
  const start = startOf(steps, column)
  const taken = Object.fromEntries(Object.keys(changes).map((key) => [key, undefined]))
  const kept = steps.map((step, k) =>
    k >= start && setsColumn(step, column)
      ? stepOf(column, { ...step.settings, ...(k === index && !isNew ? changes : taken) })
      : [step],
  )
  if (isNew) kept.splice(index, 0, stepOf(column, changes))
  return kept.flat()
}

/** Records settings before every step that uses the column, as those under an analysis's `columns` act. */
export function withEarlySettings(steps: readonly Step[], column: string, changes: ColumnSettings): Step[] {
  const start = startOf(steps, column)
  const end = Math.min(firstUseOf(steps, column, start), changes.person ? firstCountOf(steps, column, start) : Infinity)
  const own = steps.map((step, k) => k >= start && k < end && setsColumn(step, column)).lastIndexOf(true)
  return placed(steps, column, changes, own < 0 ? end : own, own < 0)
}

const namingKeys = ['labels', 'order', 'reference']

/**
 * Records settings as a step; an undefined one is taken back. A missing code goes before every use of the column, so that
 * it never enters a formula, whenever it was declared. New names for codes go after the formulas that there are, since
 * 1 = Yes, 2 = No counts as 1 and 0 in one. With `isLast`, all of them follow all steps.
 */
export function withSettings(
  steps: readonly Step[],
  column: string,
  given: ColumnSettings,
  isLast: boolean = false,
): Step[] {
  const entries = Object.entries({
    ...('labels' in given && { order: undefined }),
    ...(given.type && given.type !== 'category' && { order: undefined, reference: undefined, labels: undefined }),
    ...(given.labels && settingsOf(steps, column).type !== 'category' && { type: undefined }),
    ...given,
  })
  if (isLast) return placed(steps, column, Object.fromEntries(entries), steps.length, true)
  const [names, values] = [true, false].map((isName) =>
    Object.fromEntries(entries.filter(([key]) => namingKeys.includes(key) === isName)),
  )
  const valued = withEarlySettings(steps, column, values)
  const start = startOf(valued, column)
  const holder = valued.findIndex((step, k) => k >= start && setsColumn(step, column) && step.settings.labels)
  if (holder >= 0) return placed(valued, column, names, holder, false)
  const isInFormula = valued
    .slice(start)
    .some((step) => ('formula' in step || 'among' in step) && columnsRead(step).includes(column))
  return given.labels && isInFormula
    ? placed(valued, column, names, valued.length, true)
    : withEarlySettings(valued, column, names)
}

/** Like `withSettings`, but lists of codes add to those that the column has. */
export function withMoreSettings(
  steps: readonly Step[],
  column: string,
  more: ColumnSettings,
  isLast?: boolean,
): Step[] {
  const { missing = [], replace, labels } = settingsOf(steps, column)
  const codes = [...missing, ...(more.missing ?? [])]
  return withSettings(
    steps,
    column,
    {
      ...more,
      ...(more.missing && { missing: [...new Map(codes.map((code) => [String(code), code])).values()] }),
      ...(more.replace && { replace: { ...replace, ...more.replace } }),
      ...(more.labels && { labels: { ...labels, ...more.labels } }),
    },
    isLast,
  )
}

/** Adds a step that mends a column's cells, before any step that uses the column. */
export function withChangeOfCells(steps: readonly Step[], step: StepOf<'merge' | 'correct'>): Step[] {
  const index = firstUseOf(steps, step.column, startOf(steps, step.column))
  return [...steps.slice(0, index), step, ...steps.slice(index)]
}
