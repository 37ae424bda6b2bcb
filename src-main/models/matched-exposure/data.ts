import gammaln from '@stdlib/math-base-special-gammaln'
import type { RowsByLevel } from '@main/data/labels'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'

export type Distribution = 'binary' | 'multinomial' | 'normal' | 'count'

/** The columns of the disease model's covariates z, the exposure's modifiers v, and its predictors w. None has an intercept. */
interface Regressors {
  distribution: Distribution
  /** The exposure's own terms: one, or one for each level but the reference. */
  xWidth: number
  z: Matrix
  zWidth: number
  v: Matrix
  vWidth: number
  w: Matrix
  wWidth: number
}

/** Matched sets with an exposure that is NaN where missing. A level is given by its position, with the reference at 0. */
export interface ExposureRows extends RowsByLevel, Regressors {
  isCase: ArrayLike<number>
  exposure: Vector
}

/**
 * The same, condensed. A profile is a distinct row of the regressors, and a cell is the members of one set who share a
 * profile. z is measured from its least value in the set, which the conditional likelihood does not notice.
 */
export interface ExposureData extends Regressors {
  profiles: number
  /** By set: its first cell, and its number of cases. */
  starts: Int32Array
  casesInSet: Int32Array
  /** By cell. */
  profile: Int32Array
  members: Int32Array
  cases: Int32Array
  seenControls: Int32Array
  seenCases: Int32Array
  /** By cell and term of the exposure: the sums of the values that were seen. */
  controlTotal: Vector
  caseTotal: Vector
  /** Over all seen exposures: Σx² if they are normal, and Σ log x! if they are counts. */
  constantTotal: number
}

/**
 * Where the parameters stand: β₁; β₂ for each term of the exposure, and δ likewise for each column of v; γ₀ and γ for
 * each term; and, for a normal exposure, log σ.
 */
export interface Layout {
  exposure: number
  /** The first of `intercepts`, where the disease model ends. */
  intercept: number
  intercepts: number[]
  /** Past the end, unless the exposure is normal. */
  logSd: number
  size: number
}

export function layoutOf({ distribution, xWidth, zWidth, vWidth, wWidth }: Regressors): Layout {
  const intercept = zWidth + xWidth * (1 + vWidth)
  const intercepts = range(xWidth).map((level) => intercept + level * (1 + wWidth))
  const logSd = intercept + xWidth * (1 + wWidth)
  return { exposure: zWidth, intercept, intercepts, logSd, size: distribution === 'normal' ? logSd + 1 : logSd }
}

/** Probabilities are raised to the power of a cell's size, which must not underflow. */
const largestCell = 6

export function condensed(given: ExposureRows): ExposureData {
  const { distribution, rows, isCase, exposure, xWidth, zWidth, vWidth, wWidth } = given
  const sets = given.starts.length - 1
  const [starts, casesInSet] = [new Int32Array(sets + 1), new Int32Array(sets)]
  const [profile, members, cases, seenControls, seenCases] = [1, 2, 3, 4, 5].map(() => new Int32Array(rows.length))
  const [controlTotal, caseTotal] = [1, 2].map(() => new Float64Array(rows.length * xWidth))
  const profileOf = new Map<string, number>()
  const z: number[] = []
  const v: number[] = []
  const w: number[] = []
  let [cells, constantTotal] = [0, 0]
  for (let set = 0; set < sets; set++) {
    const own = rows.subarray(given.starts[set], given.starts[set + 1])
    const least = Array.from({ length: zWidth }, (_, j) =>
      own.reduce((lowest, row) => Math.min(lowest, given.z[row * zWidth + j]), Infinity),
    )
    const cellOf = new Map<number, number>()
    for (const row of own) {
      const zRow = least.map((lowest, j) => given.z[row * zWidth + j] - lowest)
      const vRow = given.v.subarray(row * vWidth, (row + 1) * vWidth)
      const wRow = given.w.subarray(row * wWidth, (row + 1) * wWidth)
      const key = `${zRow.join()};${vRow.join()};${wRow.join()}`
      const found = profileOf.get(key) ?? profileOf.size
      if (found === profileOf.size) {
        profileOf.set(key, found)
        z.push(...zRow)
        v.push(...vRow)
        w.push(...wRow)
      }
      let cell = cellOf.get(found)
      if (cell === undefined || members[cell] === largestCell) cellOf.set(found, (cell = cells++))
      profile[cell] = found
      members[cell]++
      cases[cell] += isCase[row]
      casesInSet[set] += isCase[row]
      const x = exposure[row]
      if (Number.isNaN(x)) continue
      const [seen, total] = isCase[row] ? [seenCases, caseTotal] : [seenControls, controlTotal]
      seen[cell]++
      if (distribution === 'multinomial') {
        if (x > 0) total[cell * xWidth + x - 1]++
        continue
      }
      total[cell] += x
      constantTotal += distribution === 'normal' ? x * x : gammaln(x + 1)
    }
    starts[set + 1] = cells
  }
  const byCell = { profile, members, cases, seenControls, seenCases, controlTotal, caseTotal }
  const byProfile = {
    z: Float64Array.from(z),
    v: Float64Array.from(v),
    w: Float64Array.from(w),
    profiles: profileOf.size,
  }
  return { distribution, xWidth, zWidth, vWidth, wWidth, starts, casesInSet, constantTotal, ...byCell, ...byProfile }
}

/** A number for each set, shared by the sets whose cells are alike, and which therefore have one likelihood. */
export function kindsOfSets(data: ExposureData): Int32Array {
  const { starts, profile, members, cases, seenControls, seenCases, controlTotal, caseTotal, xWidth } = data
  const keyOf = (cell: number): string =>
    [
      ...[profile, members, cases, seenControls, seenCases].map((each) => each[cell]),
      ...[controlTotal, caseTotal].map((each) => each.subarray(cell * xWidth, (cell + 1) * xWidth)),
    ].join()
  const kindOf = new Map<string, number>()
  return data.casesInSet.map((_, set) => {
    const cells = range(starts[set + 1] - starts[set]).map((k) => keyOf(starts[set] + k))
    const key = cells.sort().join(';')
    if (!kindOf.has(key)) kindOf.set(key, kindOf.size)
    return kindOf.get(key) ?? 0
  })
}
