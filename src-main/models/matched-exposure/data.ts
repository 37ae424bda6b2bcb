import gammaln from '@stdlib/math-base-special-gammaln'
import type { RowsByLevel } from '@main/data/labels'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'

export type Distribution = 'binary' | 'normal' | 'count'

/** Matched sets with an exposure that is NaN where missing. Neither design has an intercept. */
export interface ExposureRows extends RowsByLevel {
  distribution: Distribution
  isCase: ArrayLike<number>
  exposure: Vector
  z: Matrix
  zWidth: number
  w: Matrix
  wWidth: number
}

/**
 * The same, condensed. A profile is a distinct pair of covariate rows, and a cell is the members of one set who share
 * a profile. The parameters are β₁, β₂, γ₀, γ and, for a normal exposure, log σ.
 */
export interface ExposureData {
  distribution: Distribution
  zWidth: number
  wWidth: number
  /** By profile; z is measured from its least value in the set, which the conditional likelihood does not notice. */
  z: Matrix
  w: Matrix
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
  /** By cell: the sums of the exposures that were seen. */
  controlTotal: Vector
  caseTotal: Vector
  /** Over all seen exposures: Σx² if they are normal, and Σ log x! if they are counts. */
  constantTotal: number
}

export interface Layout {
  exposure: number
  intercept: number
  /** Past the end, unless the exposure is normal. */
  logSd: number
  size: number
}

export function layoutOf({ distribution, zWidth, wWidth }: ExposureRows | ExposureData): Layout {
  const logSd = zWidth + 2 + wWidth
  return { exposure: zWidth, intercept: zWidth + 1, logSd, size: distribution === 'normal' ? logSd + 1 : logSd }
}

/** Probabilities are raised to the power of a cell's size, which must not underflow. */
const largestCell = 6

export function condensed(given: ExposureRows): ExposureData {
  const { distribution, rows, isCase, exposure, zWidth, wWidth } = given
  const sets = given.starts.length - 1
  const [starts, casesInSet] = [new Int32Array(sets + 1), new Int32Array(sets)]
  const [profile, members, cases, seenControls, seenCases] = [1, 2, 3, 4, 5].map(() => new Int32Array(rows.length))
  const [controlTotal, caseTotal] = [new Float64Array(rows.length), new Float64Array(rows.length)]
  const profileOf = new Map<string, number>()
  const z: number[] = []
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
      const wRow = given.w.subarray(row * wWidth, (row + 1) * wWidth)
      const key = `${zRow.join()};${wRow.join()}`
      const found = profileOf.get(key) ?? profileOf.size
      if (found === profileOf.size) {
        profileOf.set(key, found)
        z.push(...zRow)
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
      total[cell] += x
      constantTotal += distribution === 'normal' ? x * x : gammaln(x + 1)
    }
    starts[set + 1] = cells
  }
  const byCell = { profile, members, cases, seenControls, seenCases, controlTotal, caseTotal }
  const byProfile = { z: Float64Array.from(z), w: Float64Array.from(w), profiles: profileOf.size }
  return { distribution, zWidth, wWidth, starts, casesInSet, constantTotal, ...byCell, ...byProfile }
}

/** A number for each set, shared by the sets whose cells are alike, and which therefore have one likelihood. */
export function kindsOfSets(data: ExposureData): Int32Array {
  const { starts, profile, members, cases, seenControls, seenCases, controlTotal, caseTotal } = data
  const byCell = [profile, members, cases, seenControls, seenCases, controlTotal, caseTotal]
  const kindOf = new Map<string, number>()
  return data.casesInSet.map((_, set) => {
    const cells = range(starts[set + 1] - starts[set]).map((k) => byCell.map((each) => each[starts[set] + k]).join())
    const key = cells.sort().join(';')
    if (!kindOf.has(key)) kindOf.set(key, kindOf.size)
    return kindOf.get(key) ?? 0
  })
}
