import { times, type Vector } from '@main/numerics/matrix'
import type { Spectrum } from '@main/numerics/dense/eigen'

// Multiplied by U', the eigenvectors of kinship, people's values become independent. With no kinship, U is I.

/** U'v. */
export function rotated(spectrum: Spectrum | undefined, values: Vector): Vector {
  return spectrum ? times(spectrum.vectors, values) : values
}

/** Uv. */
export function unrotated(spectrum: Spectrum | undefined, values: Vector): Vector {
  if (!spectrum) return values
  const { vectors } = spectrum
  const n = values.length
  const sum = new Float64Array(n)
  for (let k = 0; k < n; k++) {
    const value = values[k]
    for (let i = 0, at = k * n; i < n; i++) sum[i] += value * vectors[at++]
  }
  return sum
}

/** The means and variances of U'g, for independent g with the given means and variances. */
export function rotatedMoments(spectrum: Spectrum | undefined, means: Vector, variances: Vector): [Vector, Vector] {
  if (!spectrum) return [means, variances]
  const { vectors } = spectrum
  const n = means.length
  const [newMeans, newVariances] = [new Float64Array(n), new Float64Array(n)]
  for (let k = 0; k < n; k++) {
    let mean = 0
    let variance = 0
    for (let i = 0, at = k * n; i < n; i++) {
      const u = vectors[at++]
      mean += u * means[i]
      variance += u * u * variances[i]
    }
    newMeans[k] = mean
    newVariances[k] = variance
  }
  return [newMeans, newVariances]
}

/** For Ω = U diag(precisions) U': Ωr from U'r, and the diagonal of Ω. */
export function precisionTerms(
  spectrum: Spectrum | undefined,
  precisions: Vector,
  residuals: Vector,
): [Vector, Vector] {
  if (!spectrum) return [residuals.map((residual, k) => residual * precisions[k]), precisions]
  const { vectors } = spectrum
  const n = precisions.length
  const [weighted, diagonal] = [new Float64Array(n), new Float64Array(n)]
  for (let k = 0; k < n; k++) {
    const precision = precisions[k]
    const residual = residuals[k]
    for (let i = 0, at = k * n; i < n; i++) {
      const u = vectors[at++]
      const share = u * precision
      weighted[i] += share * residual
      diagonal[i] += share * u
    }
  }
  return [weighted, diagonal]
}
