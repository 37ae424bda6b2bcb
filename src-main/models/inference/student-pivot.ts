import { criticalT, fisherP, twoSidedStudentP } from '@main/numerics/student'
import { normalPivot, type Pivot } from './coefficients'

/** Student's t and Fisher's F where there are residual degrees of freedom, and otherwise the normal distribution. */
export function studentPivot(level: number, df?: number): Pivot {
  if (df === undefined) return normalPivot(level)
  return {
    critical: criticalT(level, df),
    twoSidedP: (t) => twoSidedStudentP(t, df),
    jointP: (chiSquare, terms) => fisherP(chiSquare / terms, terms, df),
    jointNote: `Each p refers chi-square/df to F, with ${df} denominator degrees of freedom.`,
  }
}
