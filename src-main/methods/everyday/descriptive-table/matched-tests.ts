import { InputError } from '@shared/errors'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { rowsByLevel, type RowsByLevel } from '@main/data/labels'
import type { Labels } from '@main/data/table'
import { chiSquareP } from '@main/numerics/chi-square'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { observed, ranks } from '@main/numerics/summaries'
import { conditionalData, type MatchedCovariates } from '@main/models/conditional/data'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import type { Group } from './summaries'
import type { Tester } from './tests'

/** The sets that still have a member of each group among the rows with a value. */
function usableSets(sets: Labels, isCase: Uint8Array, hasValue: (row: number) => boolean): RowsByLevel {
  const all = rowsByLevel(sets)
  const [rows, starts]: number[][] = [[], [0]]
  sets.levels.forEach((_, set) => {
    const members = all.rows.subarray(all.starts[set], all.starts[set + 1]).filter(hasValue)
    if (members.every((row) => isCase[row] === isCase[members[0]])) return
    for (const row of members) rows.push(row)
    starts.push(rows.length)
  })
  return { rows: Int32Array.from(rows), starts: Int32Array.from(starts) }
}

/** The score test of no association. It needs no fit, so it also exists where the odds ratio is infinite. */
function scoreP(sets: RowsByLevel, isCase: Uint8Array, x: MatchedCovariates['x'], p: number): number {
  if (sets.rows.length === 0 || p === 0) return NaN
  const data = conditionalData({ ...sets, isCase, x, p })
  if (data.p === 0) return NaN
  const { information, gradient } = conditionalLikelihood(data)(new Float64Array(data.p))
  return chiSquareP(inverseQuadraticForm(information, gradient), data.p)
}

function ranksWithGaps(values: Vector): Vector {
  const ranked = ranks(observed(values))
  let next = 0
  return values.map((value) => (Number.isNaN(value) ? NaN : ranked[next++]))
}

/** Compares two groups within matched sets. A row with no set is described, but takes no part in a test. */
export function matchedTests(frame: Frame, groups: readonly Group[], group: string, set: readonly string[]): Tester {
  if (groups.length !== 2)
    throw new InputError(
      `Tests within matched sets compare two groups, such as cases and controls, and ${quoted(group)} has ${counted(groups.length, 'group')}. ` +
        'Merge its levels, filter the rows, or choose no tests.',
    )
  const sets = frame.labels(set)
  const isCase = new Uint8Array(frame.n)
  for (const row of groups[1].rows) isCase[row] = 1
  if (usableSets(sets, isCase, () => true).rows.length === 0)
    throw new InputError(
      `No matched set has a member of each group. Check that ${listed(set.map(quoted))} labels the sets.`,
    )
  const name = 'the score test of conditional logistic regression'
  return {
    lead: 'Tests within the matched sets',
    untested: 'A dash marks a variable that cannot be tested, such as one that was matched exactly.',
    number(values, _, byRanks) {
      const scores = byRanks ? ranksWithGaps(values) : values
      const usable = usableSets(sets, isCase, (row) => !Number.isNaN(values[row]))
      const p = scoreP(usable, isCase, scores, 1)
      return { name: byRanks ? `${name} on ranks` : name, p }
    },
    category({ codes, levels }) {
      const width = Math.max(0, levels.length - 1)
      const indicators = (rows: Int32Array, x: Matrix): void =>
        rows.forEach((row, k) => codes[row] > 0 && (x[k * width + codes[row] - 1] = 1))
      const usable = usableSets(sets, isCase, (row) => codes[row] >= 0)
      return { name, p: scoreP(usable, isCase, indicators, width) }
    },
  }
}
