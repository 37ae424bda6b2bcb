import { InputError } from '@shared/errors'
import { grouped } from '@shared/text'
import { type Groups, rowsByGroup } from '@main/data/groups'
import { pickNumbers } from '@main/data/table'
import { Random } from '@main/numerics/random'
import { endOfTimesUpTo, tiedUpTo } from '@main/numerics/tied-times'
import type { Spans } from './cuts'
import { type Caliper, Pool } from './pool'

/** Who may be drawn for whom, and how. */
export interface Sampling {
  /** Their rows, ascending. */
  cases: Int32Array
  /** Rows that agree on the matching columns. */
  groups: Groups
  calipers: readonly Caliper[]
  /** Controls come from those at risk by these times; without them, from the non-cases. */
  spans?: Spans
  /** Infinity takes all who are eligible. */
  controls: number
  reuse: boolean
  /** A case that cannot have all its controls gets none. */
  dropsShortSets: boolean
  seed: number
}

/** One sweep over the cases' times. While a case is visited, just those at risk then are available. */
function visitRiskSets(pool: Pool, cases: Int32Array, { starts, ends }: Spans, visit: (k: number) => void): void {
  const distinct: number[] = []
  for (const time of pickNumbers(ends, cases).sort())
    if (distinct.length === 0 || time > tiedUpTo(distinct[distinct.length - 1])) distinct.push(time)
  const times = Float64Array.from(distinct)
  const [entries, exits] = [new Int32Array(ends.length), new Int32Array(ends.length)]
  for (let row = 0; row < ends.length; row++) {
    exits[row] = endOfTimesUpTo(times, ends[row])
    entries[row] = endOfTimesUpTo(times, starts[row], 0, exits[row])
  }
  const caseTimes = cases.map((row) => exits[row] - 1)
  const [entering, leaving, due] = [entries, exits, caseTimes].map((codes) =>
    rowsByGroup({ codes, count: times.length + 1 }),
  )
  for (let t = 0; t < times.length; t++) {
    for (let at = leaving.starts[t]; at < leaving.starts[t + 1]; at++) pool.setAvailable(leaving.rows[at], false)
    for (let at = entering.starts[t]; at < entering.starts[t + 1]; at++)
      if (exits[entering.rows[at]] > t) pool.setAvailable(entering.rows[at], true)
    for (let at = due.starts[t]; at < due.starts[t + 1]; at++) visit(due.rows[at])
  }
}

function poolOfNonCases({ groups, calipers, cases }: Sampling): Pool {
  const pool = new Pool(groups, calipers, cases)
  for (let row = 0; row < groups.codes.length; row++) pool.setAvailable(row, true)
  for (const row of cases) pool.setAvailable(row, false)
  return pool
}

/** Visits each case with the pool that it would draw from if controls may serve again. */
function visitCases(sampling: Sampling, visit: (pool: Pool, k: number) => void): void {
  const { groups, calipers, cases, spans } = sampling
  const pool = spans ? new Pool(groups, calipers, cases) : poolOfNonCases(sampling)
  if (spans) visitRiskSets(pool, cases, spans, (k) => visit(pool, k))
  else cases.forEach((_, k) => visit(pool, k))
}

/** Whether any case has an eligible control. */
export function hasAnyControl(sampling: Sampling): boolean {
  let isFound = false
  visitCases(sampling, (pool, k) => (isFound ||= pool.countEligible(k) > 0))
  return isFound
}

function checkRowCount(sampling: Sampling, limit: number): void {
  const { cases, calipers, controls, dropsShortSets, spans } = sampling
  if (cases.length * (controls + 1) <= limit) return
  // With several calipers each case's controls must be listed to be counted, so counting stops at the limit.
  const stopsEarly = calipers.length > 1
  let rows = 0
  visitCases(sampling, (pool, k) => {
    const count = stopsEarly && rows > limit ? 0 : Math.min(controls, pool.countEligible(k))
    if (count >= (dropsShortSets ? controls : 1)) rows += 1 + count
  })
  if (rows <= limit) return
  const instead =
    controls === Infinity && spans
      ? 'Cox regression ("cox") on the cohort, with the matching columns as strata, compares each case with all at risk and needs no sets. Or draw'
      : 'Draw'
  throw new InputError(
    `The sets would have ${stopsEarly ? 'at least ' : ''}${grouped(rows)} rows, and the limit for this table is ${grouped(limit)}. ${instead} fewer controls.`,
  )
}

function drawWithoutReuse(sampling: Sampling, sets: number[][]): void {
  const { cases, controls, dropsShortSets, seed } = sampling
  const pool = poolOfNonCases(sampling)
  const random = new Random(seed)
  const [rounds, share] = dropsShortSets ? [1, controls] : [controls, 1]
  let waiting = random.permutation(cases.length)
  for (let round = 0; round < rounds; round++)
    // The pool only shrinks, so a case that finds nobody need not look again.
    waiting = waiting.filter((k) => {
      const drawn = pool.draw(k, share, random)
      if (drawn.length < share) return false
      for (const row of drawn) pool.setAvailable(row, false)
      sets[k].push(...drawn)
      return true
    })
}

/** Each case's controls, as ascending rows; none for a case that is left without a set. `limit` is the most rows in all. */
export function drawSets(sampling: Sampling, limit: number): number[][] {
  const { cases, controls, reuse, dropsShortSets, seed } = sampling
  const sets = Array.from(cases, (): number[] => [])
  if (reuse) {
    checkRowCount(sampling, limit)
    visitCases(sampling, (pool, k) => {
      const drawn = pool.draw(k, controls, new Random(seed, k))
      if (!dropsShortSets || drawn.length === controls) sets[k] = drawn
    })
  } else drawWithoutReuse(sampling, sets)
  return sets.map((rows) => rows.sort((a, b) => a - b))
}
