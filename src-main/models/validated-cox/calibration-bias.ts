import { dot, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { fitLinear } from '@main/models/glm/plain'
import { joined } from '@main/numerics/columns'
import { sumAtRisk, sumOverFollowUp } from '@main/models/cox/sums'
import { byPerson, type ValidatedStudy } from './study'
import { filledIn, fittedRows, workingModelOf } from './working-model'

/**
 * The bias of regression calibration, to first order in the variance v of the log risk that it leaves unexplained. In
 * an unmeasured row that part acts as a frailty: it divides each effect by 1 + vH at a cumulative hazard H, and it adds
 * v/2 to the log risk, which the columns take up in so far as they predict who was measured.
 */
export function calibrationBiases(study: ValidatedStudy, beta: Vector): Vector {
  const { sets, x, p, isValidated } = study
  const fitted = fittedRows(study, workingModelOf(study).alpha)
  const squares = times(plus(x, fitted, -1), beta).map((residual) => residual ** 2)
  const unexplained = dot(squares, isValidated) / sum(isValidated)
  const filled = filledIn(study, fitted)
  const risks = times(filled, beta).map(Math.exp)
  const jumps = sumAtRisk(sets, risks).map((total, k) => sets.counts[k] / total)
  const ofPeople = byPerson(
    study,
    sumOverFollowUp(sets, jumps).map((baseline, i) => (isValidated[i] ? 0 : unexplained * baseline * risks[i])),
  )
  const frailties = isValidated.map((is, i) => (is ? 0 : ofPeople[study.people?.codes[i] ?? i]))
  const shortfall =
    sets.eventRows.reduce((total, i) => total + frailties[i] / (1 + frailties[i]), 0) / sets.eventRows.length
  const selection = fitLinear({
    x: joined(
      sets.n,
      isValidated.map(() => 1),
      filled,
    ),
    p: p + 1,
    y: isValidated,
  })
  const attenuation = scaled(beta, -shortfall)
  return selection ? plus(attenuation, selection.estimate.slice(1), -unexplained / 2) : attenuation
}
