import { FitError } from '@shared/errors'
import { rowsWhere } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { resampleWithin } from '@main/numerics/resampling'
import { defineTask } from '@main/models/task'
import { fitQuantiles, type Plan, stackedEstimates } from './estimators'
import { type Sample, withCounts } from './sample'

/** Resamples within cases and controls. An index names the same resample for every estimator; null if it has no fit. */
export const resampleTask = defineTask(
  'secondary-quantile/bootstrap',
  ({ sample, plan, seed }: { sample: Sample; plan: Plan; seed: number }) => {
    const n = sample.y.length
    const strata = [0, 1].map((group) => rowsWhere(n, (row) => sample.isCase[row] === group))
    return (index): Vector | null => {
      const random = new Random(seed, index)
      const counts = new Float64Array(n)
      for (const row of resampleWithin(random, strata)) counts[row]++
      try {
        return stackedEstimates(fitQuantiles(withCounts(sample, counts), plan, random))
      } catch (error) {
        if (error instanceof FitError) return null
        throw error
      }
    }
  },
)
