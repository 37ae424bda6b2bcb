import { dot, type Matrix, mirrorLower, type Vector } from '@main/numerics/matrix'

/** A variability study, one entry a measurement. Labels are codes from 0, and an occasion belongs to one person. */
export interface VariabilityStudy {
  markers: Vector[]
  person: Int32Array
  occasion: Int32Array
  /** By marker; empty if batches were not recorded. */
  batches: Int32Array[]
}

/** The covariance of the occasion effects, and each marker's assay and batch variance. */
export interface Components {
  occasion: Matrix
  assay: Vector
  batch: Vector
}

/** Sums of squares of indicator columns that are smaller than this are rounding. */
const negligible = 1e-8

function totalsBy(groups: Int32Array, values?: Vector): Vector {
  const totals = new Float64Array(groups.reduce((most, group) => Math.max(most, group), 0) + 1)
  for (let i = 0; i < groups.length; i++) totals[groups[i]] += values ? values[i] : 1
  return totals
}

/** Least squares on the indicators of some groups and of the batches. Group means go first, which leaves a small system. */
class Projection {
  /** Orthonormal columns that span the batch indicators less their group means. */
  readonly basis: Vector[] = []
  /** The sum of squares of those indicators. */
  readonly batchSquares: number = 0
  readonly df: number
  private readonly sizes: Vector

  constructor(
    private readonly groups: Int32Array,
    batches?: Int32Array,
  ) {
    this.sizes = totalsBy(groups)
    for (const batch of new Set(batches)) {
      const indicator = this.withinGroups(Float64Array.from(batches ?? [], (each) => Number(each === batch)))
      this.batchSquares += dot(indicator, indicator)
      const rest = this.withoutBatches(indicator)
      const squares = dot(rest, rest)
      if (squares > negligible) this.basis.push(rest.map((value) => value / Math.sqrt(squares)))
    }
    this.df = groups.length - this.sizes.filter(Boolean).length - this.basis.length
  }

  withinGroups(values: Vector): Vector {
    const totals = totalsBy(this.groups, values)
    return values.map((value, i) => value - totals[this.groups[i]] / this.sizes[this.groups[i]])
  }

  residuals(values: Vector): Vector {
    return this.withoutBatches(this.withinGroups(values))
  }

  private withoutBatches(values: Vector): Vector {
    for (const column of this.basis) {
      const length = dot(column, values)
      for (let i = 0; i < values.length; i++) values[i] -= length * column[i]
    }
    return values
  }
}

const squaresOf = (values: Vector): number => dot(values, values)

/** Henderson's third method. Null if no person has two occasions that can be told from the batches. */
export function varianceComponents({ markers, person, occasion, batches }: VariabilityStudy): Components | null {
  const q = markers.length
  const [assay, batch] = [new Float64Array(q), new Float64Array(q)]
  markers.forEach((values, i) => {
    const within = new Projection(occasion, batches[i])
    if (within.df > 0) assay[i] = squaresOf(within.residuals(values)) / within.df
    const excess = squaresOf(within.withinGroups(values)) - (within.df + within.basis.length) * assay[i]
    if (within.batchSquares > negligible) batch[i] = Math.max(0, excess / within.batchSquares)
  })

  // With Mᵢ = M[person] - QᵢQᵢ', the divisor ⟨MᵢZ, MₖZ⟩ of the occasion indicators Z needs only the totals Z'Q.
  const [personSizes, occasionSizes] = [totalsBy(person), totalsBy(occasion)]
  const withoutPersons = person.reduce((total, who, i) => total + 1 - occasionSizes[occasion[i]] / personSizes[who], 0)
  const fits = markers.map((values, i) => {
    const projection = new Projection(person, batches[i])
    const totals = projection.basis.map((column) => totalsBy(occasion, column))
    const explained = totals.reduce((total, column) => total + squaresOf(column), 0)
    return { ...projection, residuals: projection.residuals(values), totals, explained }
  })
  const covariance = new Float64Array(q * q)
  for (const [i, first] of fits.entries())
    for (const [k, second] of fits.slice(0, i + 1).entries()) {
      let divisor = withoutPersons - first.explained - second.explained
      first.basis.forEach((a, s) =>
        second.basis.forEach((b, t) => (divisor += dot(a, b) * dot(first.totals[s], second.totals[t]))),
      )
      if (!(Math.abs(divisor) > negligible)) return null
      covariance[i * q + k] = (dot(first.residuals, second.residuals) - (i === k ? first.df * assay[i] : 0)) / divisor
    }
  return { occasion: mirrorLower(covariance), assay, batch }
}

export function withoutPerson(study: VariabilityStudy, left: number): VariabilityStudy {
  const stays = (_: number, i: number): boolean => study.person[i] !== left
  return {
    markers: study.markers.map((values) => values.filter(stays)),
    person: study.person.filter(stays),
    occasion: study.occasion.filter(stays),
    batches: study.batches.map((codes) => codes.filter(stays)),
  }
}
