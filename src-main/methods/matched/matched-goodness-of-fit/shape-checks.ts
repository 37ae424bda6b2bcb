import { shortNumber } from '@shared/format'
import { chiSquareP } from '@main/numerics/chi-square'
import { dot } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import type { FiniteMatchedFit } from '@main/study/matched-model'
import type { Check, FitContext } from './checks'
import { splinePower } from './power'
import { splinePlot } from './spline-plot'
import { directionsOf, penalizedTo, scoreTest } from './spline-test'
import { wideModel } from './wide-model'

/** The spline and polynomial tests of one number, with their statistics and plot. */
export function shapeChecks(
  { report, options, variables }: FitContext,
  model: FiniteMatchedFit,
  name: string,
): Check[] {
  const { frame } = model.sets
  const subject = frame.label(name)
  const spline: Check = { subject, test: 'Penalised spline', alarm: 'The shape seems wrong' }
  const polynomial: Check = { ...spline, test: 'Polynomial' }
  const wide = wideModel(model, frame.numbers(name), options)
  const { gradient, information } = conditionalLikelihood(wide.data)(wide.beta)
  const directions = directionsOf(information, wide)
  const penalized = directions && penalizedTo(directions, options.df)
  report.addStatistics({ [`knots/${name}`]: wide.knotCount })
  if (!penalized) return [spline, polynomial]

  const { df, penalty, isAdjusted } = penalized
  if (isAdjusted)
    report.warn(
      'df-adjusted',
      `The spline test of ${subject} has ${shortNumber(df)} degrees of freedom, the nearest to ${options.df} that its values and the model allow.`,
      { isSummary: true, severity: 'note' },
    )
  const { statistic, chiSquare, p } = scoreTest(penalized, gradient)
  const { departure } = variables
  const power = departure === undefined ? undefined : splinePower(model, wide, frame.numbers(departure), options)
  if (departure !== undefined && power === undefined)
    report.warn(
      'test-skipped',
      `There is no power for ${subject}: ${frame.label(departure)} is so large that it would separate cases from controls. It should be on the scale of the log odds.`,
      { isSummary: true },
    )
  spline.outcome = { statistic: chiSquare, df, p, power }
  if (directions.powers.length > 0) {
    const score = sum(directions.powers.map((direction) => dot(direction, gradient) ** 2))
    polynomial.outcome = {
      statistic: score,
      df: directions.powers.length,
      p: chiSquareP(score, directions.powers.length),
    }
  }
  report.addStatistics({
    [`splineScore/${name}`]: statistic,
    [`splineChiSquare/${name}`]: chiSquare,
    [`splineDf/${name}`]: df,
    [`splineP/${name}`]: p,
    [`splinePower/${name}`]: power,
    [`polynomialChiSquare/${name}`]: polynomial.outcome?.statistic,
    [`polynomialDf/${name}`]: polynomial.outcome?.df,
    [`polynomialP/${name}`]: polynomial.outcome?.p,
  })
  report.plots.push(splinePlot(model, wide, { name, directions, penalty, level: options.level }))
  return [spline, polynomial]
}
