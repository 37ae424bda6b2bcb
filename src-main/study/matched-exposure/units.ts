import { withinDifferences } from '@main/data/aliasing'
import { solveSymmetric } from '@main/numerics/cholesky'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { identity, pickColumns, type Vector } from '@main/numerics/matrix'
import { type OwnUnits, restoreRegression, type Scaling } from '@main/numerics/scaling'
import { type ExposureRows, layoutOf } from '@main/models/matched-exposure/data'

/** How the columns that the fit sees were made from the user's. */
export interface Scalings {
  z: Scaling[]
  v: Scaling[]
  w: Scaling[]
  /** From the exposure's own values, and from its column in the design, which may be per so many units. */
  exposure: Scaling
  exposureTerm: Scaling
}

/** The weights with which z gives a column of v, but for a constant in each set. All are 0 for a matching variable. */
function modifierAmongCovariates(rows: ExposureRows, column: number): Vector {
  const { z, zWidth, v, vWidth } = rows
  const covariates = withinDifferences(z, zWidth, rows)
  const modifier = withinDifferences(pickColumns(v, vWidth, [column]), 1, rows)
  const weights = solveSymmetric(crossProducts(covariates, zWidth), crossVector(covariates, zWidth, modifier))
  if (!weights) throw new Error('The covariates determine each other.')
  return weights
}

/** The map back to the plain terms x, v and x:v. In (x - c)(v - m), the centre of each part moves the other's coefficient. */
export function ownUnitsOf(rows: ExposureRows, scalings: Scalings): OwnUnits {
  const { size, exposure, intercepts, logSd } = layoutOf(rows)
  const { center, scale } = scalings.exposureTerm
  const [map, shift] = [identity(size), new Float64Array(size)]
  scalings.z.forEach((own, j) => (map[j * size + j] = 1 / own.scale))
  intercepts.forEach((intercept, level) => {
    const slope = exposure + level
    map[slope * size + slope] = 1 / scale
    scalings.v.forEach((modifier, column) => {
      const product = slope + (1 + column) * rows.xWidth
      map[product * size + product] = 1 / (scale * modifier.scale)
      map[slope * size + product] = -modifier.center / (scale * modifier.scale)
      if (center === 0 || rows.zWidth === 0) return
      modifierAmongCovariates(rows, column).forEach((weight, j) => {
        map[j * size + product] = (-center * weight) / (scale * scalings.z[j].scale)
      })
    })
    restoreRegression({ map, shift }, intercept, scalings.w, scalings.exposure)
  })
  if (logSd < size) shift[logSd] = Math.log(scalings.exposure.scale)
  return { map, shift }
}
