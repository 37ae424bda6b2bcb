import { InputError } from '@shared/errors'
import { columnsRead } from '@shared/steps/catalog'
import { drawDefaults, type DrawStep } from '@shared/steps/cohort'
import { named } from '@shared/steps/definition'
import { counted, listed, quoted } from '@shared/text'
import { cellOf } from '@main/data/cells'
import { type Groups, groupsOf } from '@main/data/groups'
import { firstOverlap } from '@main/data/overlap'
import { isUnsplit, piecesOf } from '@main/data/pieces'
import { type Column, columnOf, rowName, rowsWhere, type Table } from '@main/data/table'
import type { Spans } from './cuts'
import {
  checkedSpan,
  eventColumn,
  numberOrDate,
  type Usable,
  usableRows,
  valuesOf,
  withoutMissing,
  withTimeAtRisk,
} from './followed'
import type { Caliper } from './pool'
import { hasAnyControl, type Sampling } from './sampling'

// From the step as it was given to who may be drawn for whom, with every refusal on the way.

function checkNonCases({ from, to, origin, controls, reuse }: DrawStep): void {
  if (from !== undefined || to !== undefined)
    throw new InputError(
      `"from" and "to" cannot be used with "non-cases". In a cohort, controls who never became cases are healthier than those at ` +
        `risk when the case arose, which biases the odds ratio, mostly away from 1. Use the sampling "risk-set".`,
    )
  if (origin !== undefined) throw new InputError('"origin" is for the sampling "risk-set" only. Remove it.')
  if (controls === 'all' && !reuse)
    throw new InputError(
      'With "all", a control serves every case that it matches. Set "reuse" to true, or give a number.',
    )
}

function checkRiskSets(table: Table, { event, from, to, origin, reuse, index }: DrawStep): void {
  if (to === undefined)
    throw new InputError(
      'Give the end of follow-up ("to"). If people were not followed over time, use the sampling "non-cases".',
    )
  if (reuse === false)
    throw new InputError(
      'In risk sets a person stays eligible after being drawn, or the odds ratio is biased. Remove "reuse".',
    )
  if (index !== undefined)
    throw new InputError(
      '"index" is for the sampling "non-cases" only: in risk sets the index is the time of the case. Remove it.',
    )
  checkedSpan(table, { from, to }, named(origin))
  if (piecesOf(table) && isUnsplit(table, event))
    throw new InputError(
      `Every piece of follow-up repeats ${quoted(event)}, so each would be a case. Add it to the events of the step that splits follow-up.`,
    )
}

export function rowsToDrawFrom(table: Table, step: DrawStep): Usable {
  const { event, from, to, index } = step
  if (step.sampling === 'non-cases') checkNonCases(step)
  else checkRiskSets(table, step)
  for (const name of named(index, ...Object.keys(step.within ?? {}))) numberOrDate(table, name)
  const id = step.id ?? table.person
  const columns = columnsRead(step).map((name) => (name === event ? eventColumn : columnOf)(table, name))
  const purpose = 'controls were drawn'
  const needed = named(id, ...columnsRead({ ...step, index: undefined }))
  const complete = withoutMissing(usableRows(table, columns, id), needed, purpose)
  if (to !== undefined) return withTimeAtRisk(complete, { from, to }, [event])
  const isCase = valuesOf(complete.table, event)
  return withoutMissing(complete, named(index), purpose, (row) => isCase[row] === 1)
}

function spansOf(pool: Table, { from, to, origin }: DrawStep): Spans | undefined {
  if (to === undefined) return undefined
  const origins = valuesOf(pool, origin)
  const [starts, ends] = [from, to].map((name) => valuesOf(pool, name).map((time, row) => time - origins[row]))
  return { starts, ends }
}

const groupsBy = (pool: Table, names: readonly string[]): Groups =>
  names.length > 0
    ? groupsOf(names.map((name) => columnOf(pool, name)))
    : { codes: new Int32Array(pool.rowCount), count: 1 }

/** In the order of their names, so that the order in which they were typed cannot change the draw. */
const calipersOf = (pool: Table, within: [string, number][]): Caliper[] =>
  [...within]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, limit]) => ({ values: valuesOf(pool, name), reach: limit * (1 + 1e-9) }))

export function samplingOf(pool: Table, step: DrawStep): Sampling {
  const { controls = drawDefaults.controls, seed = drawDefaults.seed } = step
  const isCase = valuesOf(pool, step.event)
  const cases = rowsWhere(pool.rowCount, (row) => isCase[row] === 1)
  if (cases.length === 0)
    throw new InputError(
      `No row is a case by ${quoted(step.event)}. Check the filter, and which value means the event.`,
    )
  const spans = spansOf(pool, step)
  return {
    cases,
    groups: groupsBy(pool, step.match ?? []),
    calipers: calipersOf(pool, Object.entries(step.within ?? {})),
    spans,
    controls: controls === 'all' ? Infinity : controls,
    reuse: spans !== undefined || step.reuse === true,
    dropsShortSets: step.tooFew === 'drop' && controls !== 'all',
    seed,
  }
}

/** Nobody may be eligible twice for one case. */
export function checkPeople(pool: Table, step: DrawStep, ids: Column, people: Groups, { spans }: Sampling): void {
  const rows = firstOverlap(people, spans?.starts, spans?.ends ?? new Float64Array(pool.rowCount))
  if (!rows) return
  const both = `Rows ${listed(rows.map((row) => rowName(pool, row)))} are both of person ${quoted(cellOf(ids, rows[0]) ?? '')}`
  throw new InputError(
    spans
      ? `${both}, and overlap in time${step.origin === undefined ? '' : ` since ${quoted(step.origin)}`}. Correct their start or end, or remove one.`
      : `${both}. Drawing from the non-cases needs one row for each person: keep one first (distinct).`,
  )
}

/** Adds the conditions one at a time, to find the one that leaves no case a control. */
export function whyNoSets(pool: Table, { match = [], within = {}, event }: DrawStep, sampling: Sampling): string {
  const calipers = Object.entries(within)
  const isEmpty = (matched: number, near: number): boolean =>
    !hasAnyControl({
      ...sampling,
      groups: groupsBy(pool, match.slice(0, matched)),
      calipers: calipersOf(pool, calipers.slice(0, near)),
    })
  if (isEmpty(0, 0))
    return sampling.spans
      ? 'nobody else is at risk at the time of any case. Check the start and end of follow-up, and the origin.'
      : `every row is a case by ${quoted(event)}. Add the rows of the non-cases.`
  const conditions = [
    ...match.map((name) => `the same ${quoted(name)}`),
    ...calipers.map(
      ([name, limit]) => `${quoted(name)} within ${limit}${columnOf(pool, name).type === 'date' ? ' days' : ''}`,
    ),
  ]
  const last = conditions.findIndex((_, k) => isEmpty(k + 1, Math.max(0, k + 1 - match.length)))
  if (last < 0)
    return `no case can have ${counted(sampling.controls, 'control')}, and sets with fewer are dropped ("tooFew"). Keep them, or draw fewer.`
  const earlier = last > 0 ? `, on top of ${listed(conditions.slice(0, last))}` : ''
  return `no control is left for any case once it must have ${conditions[last]}${earlier}. Loosen or remove that condition.`
}
