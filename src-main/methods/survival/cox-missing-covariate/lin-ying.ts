import { FitError } from '@shared/errors'
import { invert } from '@main/numerics/decompositions'
import { type Matrix, times, type Vector } from '@main/numerics/matrix'
import { sandwich } from '@main/numerics/sandwich'
import { solveEquations } from '@main/numerics/solve-equations'
import type { Solution } from '@main/models/cox/finite-fit'
import { sumAtRisk, sumOverEvents, sumOverFollowUp } from '@main/models/cox/sums'
import { byPerson, type ValidatedStudy } from '@main/models/validated-cox/study'

/** Lin and Ying's (1993) estimator: each event gives the score of the columns it has, against the validated rows at risk. */
export function approximatePartialLikelihood(study: ValidatedStudy, start: Vector): Solution {
  const { sets, x, p, isValidated, exposureCount } = study
  const validatedAtRisk = sumAtRisk(sets, isValidated)
  const isKnown = x.map((_, at) => (at % p < exposureCount ? isValidated[Math.floor(at / p)] : 1))
  const state = (beta: Vector): { risks: Vector; totals: Vector; means: Matrix; own: Matrix; score: Vector } => {
    const risks = times(x, beta).map((value, i) => isValidated[i] * Math.exp(value))
    const totals = sumAtRisk(sets, risks).map((total, k) => (validatedAtRisk[k] > 0 ? total : Infinity))
    const means = sumAtRisk(sets, x, p, risks).map((sum, at) => sum / totals[Math.floor(at / p)])
    const [own, score] = [new Float64Array(x.length), new Float64Array(p)]
    for (const i of sets.eventRows) {
      const k = sets.to[i] - 1
      if (validatedAtRisk[k] > 0)
        for (let j = 0; j < p; j++) score[j] += own[i * p + j] = isKnown[i * p + j] * (x[i * p + j] - means[k * p + j])
    }
    return { risks, totals, means, own, score }
  }
  const { estimate, jacobian, converged } = solveEquations((beta) => state(beta).score, start, {
    maxIterations: 50,
    longestStep: 2,
  })
  const inverse = converged && invert(jacobian)
  if (!inverse)
    throw new FitError(
      'The approximate partial likelihood equation has no root that could be found. Use another estimator.',
    )
  const { risks, totals, means, own } = state(estimate)
  const jumps = sumOverEvents(sets, isKnown, p).map((count, at) => count / totals[Math.floor(at / p)])
  const [hazards, ofMeans] = [jumps, jumps.map((jump, at) => jump * means[at])].map((table) =>
    sumOverFollowUp(sets, table, p),
  )
  const scores = own.map((value, at) => value - risks[Math.floor(at / p)] * (x[at] * hazards[at] - ofMeans[at]))
  return { estimate, covariance: sandwich(inverse, byPerson(study, scores)) }
}
