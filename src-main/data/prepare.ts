import type { Preparation } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { findLevel } from '@shared/levels'
import type { Step } from '@shared/preparation'
import { describeStep } from '@shared/step-description'
import { quoted } from '@shared/text'
import { observed, sorted } from '@main/numerics/summaries'
import { applyColumnSettings, asCategory, levelIn } from './column-settings'
import { evaluateCondition, evaluateFormula } from './formula/evaluate'
import { Frame } from './frame'
import { dateText, relabelled } from './labels'
import { type ColumnUses, withSpellingOf } from './spelling'
import { type Column, columnOf, type Table } from './table'

type StepOf<Kind> = Extract<Step, { step: Kind }>

const daysIn = { days: 1, weeks: 7, months: 365.25 / 12, years: 365.25 }

function merged(table: Table, { column: name, levels, into }: StepOf<'merge'>): Column {
  const column = asCategory(columnOf(table, name))
  const codes = new Set(levels.map((level) => levelIn(column, level)))
  const follow = (chosen: Column['reference']): Column['reference'] =>
    chosen === undefined ? undefined : codes.has(findLevel(column.levels, chosen, column.levelValues)) ? into : chosen
  const labels = relabelled(column, (level, code) =>
    codes.has(code) || level.toLowerCase() === into.toLowerCase() ? into : level,
  )
  return {
    ...column,
    ...labels,
    levelValues: undefined,
    reference: follow(column.reference),
    event: follow(column.event),
  }
}

/** Quantiles of type 7. Their positions are kept in whole numbers: one rounded upward would move a value down a group. */
function equalShares(values: Float64Array, groups: number): number[] {
  const ascending = sorted(values)
  return Array.from({ length: groups - 1 }, (_, k) => {
    const position = (k + 1) * (values.length - 1)
    const [below, remainder] = [Math.floor(position / groups), position % groups]
    return ascending[below] + (remainder === 0 ? 0 : (remainder / groups) * (ascending[below + 1] - ascending[below]))
  })
}

function cut(frame: Frame, { column, name, at }: StepOf<'cut'>): Column {
  const values = frame.numbers(column)
  const known = observed(values)
  if (known.length === 0) throw new InputError(`Column ${quoted(column)} has no values.`)
  const given = typeof at === 'number' ? equalShares(known, at) : at
  const points = [...new Set(given)].sort((a, b) => a - b)
  const textOf = frame.column(column).type === 'date' ? dateText : (point: number): string => shortNumber(point, 8)
  const texts = points.map(textOf)
  const levels = [
    `<${texts[0]}`,
    ...texts.map((text, k) => (k + 1 < texts.length ? `${text} to <${texts[k + 1]}` : `≥${text}`)),
  ]
  const codes = new Int32Array(frame.n).map((_, row) =>
    Number.isNaN(values[row]) ? -1 : points.reduce((group, point) => group + Number(values[row] >= point), 0),
  )
  if (typeof at === 'number' && new Set(codes.filter((code) => code >= 0)).size < at)
    throw new InputError(
      `Column ${quoted(column)} has too many equal values for ${at} groups. Use fewer, or choose the points.`,
    )
  return { name, type: 'category', codes, levels }
}

function followUp(frame: Frame, { name, from, to, unit }: StepOf<'follow-up'>): Column {
  const [start, end] = [from, to].map((column) => {
    if (frame.column(column).type !== 'date')
      throw new InputError(`Column ${quoted(column)} must hold dates. Set its type to date.`)
    return frame.numbers(column)
  })
  const reversed = end.findIndex((day, row) => day < start[row])
  if (reversed >= 0)
    throw new InputError(
      `In row ${frame.rowNumber(reversed)}, ${to} (${dateText(end[reversed])}) is before ${from} (${dateText(start[reversed])}). Correct it, or filter the row out first.`,
    )
  return { name, type: 'number', values: end.map((day, row) => (day - start[row]) / daysIn[unit]) }
}

function filtered(table: Table, formula: string): Table {
  const holds = evaluateCondition(table, formula)
  const known = observed(holds)
  const kept = new Frame(table)
    .keep((row) => !Number.isNaN(holds[row]), `Missing a value for the filter ${formula}`)
    .keep((row) => known[row] !== 0, `Outside the filter ${formula}`)
  return { ...kept.table, filtered: [...kept.exclusions] }
}

function stepped(table: Table, step: Step): Table {
  const replacing = (column: Column): Table => ({
    ...table,
    columns: table.columns.map((each) => (each.name === column.name ? column : each)),
  })
  if (step.step === 'filter') return filtered(table, step.formula)
  if (step.step === 'column') return replacing(applyColumnSettings(columnOf(table, step.column), step.settings))
  if (step.step === 'merge') return replacing(merged(table, step))
  const { name } = step
  if (table.columns.some((column) => column.name === name))
    throw new InputError(`There is already a column ${quoted(name)}. Choose another name.`)
  const frame = new Frame(table)
  const adding = (column: Column): Table => ({ ...table, columns: [...table.columns, column] })
  if (step.step === 'derive') return adding(evaluateFormula(table, name, step.formula))
  if (step.step === 'combine') return adding({ name, type: 'category', ...frame.labels(step.columns) })
  return adding(step.step === 'cut' ? cut(frame, step) : followUp(frame, step))
}

export function applyStep(table: Table, step: Step): Table {
  try {
    return stepped(table, step)
  } catch (error) {
    if (error instanceof InputError && step.step !== 'column')
      error.message = `In “${describeStep(step).slice(0, 200)}”: ${error.message}`
    throw error
  }
}

/**
 * `derive`, `filter` and `columns` as the steps that they stand for. A column's settings come before any formula that
 * could use it, so that a missing code never enters a calculation.
 */
function stepsOf({ steps = [], derive = [], filter, columns = {} }: Preparation): Step[] {
  const settingSteps = (isWanted: (column: string) => boolean): Step[] =>
    Object.entries(columns).flatMap(([column, settings]) =>
      isWanted(column) ? [{ step: 'column' as const, column, settings }] : [],
    )
  const made = [...steps, ...derive.map((derived): Step => ({ step: 'derive', ...derived }))]
  const madeNames = made.flatMap((step) => ('name' in step ? [step.name] : []))
  // Missing codes act on a column from the moment that it exists; its other settings come after the steps.
  const early = (column: string): Step[] =>
    columns[column]?.missing ? [{ step: 'column', column, settings: { missing: columns[column].missing } }] : []
  return [
    ...(steps.length > 0
      ? Object.keys(columns)
          .filter((column) => !madeNames.includes(column))
          .flatMap(early)
      : []),
    ...steps.flatMap((step) => [step, ...('name' in step ? early(step.name) : [])]),
    ...settingSteps((column) => !derive.some(({ name }) => name === column)),
    ...derive.flatMap((derived): Step[] => [
      { step: 'derive', ...derived },
      ...settingSteps((column) => column === derived.name),
    ]),
    ...(filter?.trim() ? [{ step: 'filter' as const, formula: filter }] : []),
  ]
}

export function prepareTable(table: Table, preparation: ColumnUses): Table {
  const steps = stepsOf(preparation)
  return steps.reduce(applyStep, withSpellingOf(table, steps, preparation))
}
