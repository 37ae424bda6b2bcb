import gammaln from '@stdlib/math-base-special-gammaln'
import type { Action, Coefficient } from '@shared/result'
import { counted, grouped, listed } from '@shared/text'
import { range, times } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { hasNoFiniteEstimate } from '@main/models/inference/supremum'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { eStep } from './e-step'
import { expand, type ExpansionPlan } from './expansion'
import type { IncompleteColumns } from './incomplete-columns'
import type { EmFit } from './maximize'
import type { JointModel } from './model'

/** In standard errors. A sampling error of a fifth adds 4% to the variance. */
const mostError = { summed: 0.01, sampled: 0.2 }
const mostDraws = 100_000
const mostQuadraturePoints = 100

export function warnOfSeveralPeaks(report: Report): void {
  report.warn(
    'several-peaks',
    'The known values do not settle the fit: from two starts it reached two peaks of the likelihood, with different estimates. ' +
      'The higher is shown, but there may be others, and the limits do not allow for them. Merge levels, or use fewer covariates.',
    { isSummary: true, severity: 'serious' },
  )
}

export function warnOfWeakTerms(
  report: Report,
  { parameters, design, kind }: JointModel,
  coefficients: Coefficient[],
): void {
  const unheld = parameters.filter((_, j) => hasNoFiniteEstimate(coefficients[j]))
  const ofOutcome = unheld.filter(({ equation }) => !equation).map(({ label }) => label)
  const why =
    kind === 'cox' ? 'some group has no events, or has them all first' : "some group's outcomes are all the same"
  if (ofOutcome.length > 0)
    report.warn(
      kind === 'cox' ? 'monotone-likelihood' : 'separation',
      `There is no finite estimate for ${listed(ofOutcome)}: ${why}, or the known values do not ` +
        `determine the term. Merge levels, or take the covariate out.`,
      { isSummary: true, severity: 'serious' },
    )
  const modelsWith = (test: (estimate: number | null) => boolean): string =>
    listed(
      [
        ...new Set(
          parameters.flatMap(({ equation }, j) => (equation && test(coefficients[j].estimate) ? equation : [])),
        ),
      ],
      4,
    )
  const infinite = modelsWith((estimate) => Math.abs(Number(estimate)) === Infinity)
  const undetermined = modelsWith((estimate) => estimate === null)
  if (infinite || undetermined)
    report.warn(
      'covariate-model-separation',
      (infinite
        ? `Some combination of values was never seen, so a coefficient is infinite in the model of ${infinite}. The fit takes that ` +
          `combination to be impossible among the missing values too.`
        : `The known values do not determine every coefficient in the model of ${undetermined}.`) +
        ' The finite estimates stand; merging sparse levels avoids it.',
      { isSummary: true },
    )
  const leaning = range(design.p).filter((j) => Number(coefficients[j].missingInformation) > 0.5)
  const labels = leaning.filter((j) => j > 0 || kind === 'cox').map((j) => parameters[j].label)
  if (leaning.length > 0)
    report.warn(
      'high-missing-information',
      `Over half of the variance is due to the missing values for ${listed(labels) || 'the intercept'}, so ` +
        `the result leans on their being missing at random, and on the models of the covariates.`,
      { isSummary: true },
    )
}

/** The most that fresh points, and twice the quadrature points, would move an effect, in its standard errors. */
export function integrationErrorOf(
  model: JointModel,
  plan: ExpansionPlan,
  fit: EmFit,
  coefficients: Coefficient[],
): number {
  const isIntegrated = model.patterns.some(
    ({ curved, open }) => curved.length > 0 || (open.length > 0 && model.kind !== 'linear'),
  )
  if (!isIntegrated && plan.sampledRows === 0) return 0
  const { point } = fit.at
  const { gradient } = eStep(model, expand(model, plan, point, 'check'), point)
  const moves = times(model.units.map, times(fit.curvature.inverse, fit.information.observed.reduce(gradient)))
  return Math.max(0, ...coefficients.slice(0, model.design.p).map(({ se }, j) => (se ? Math.abs(moves[j]) / se : 0)))
}

function finerPoints({ sampledRows, draws, quadraturePoints }: ExpansionPlan): Action | undefined {
  const more = Math.min(mostDraws, 4 * draws)
  if (sampledRows > 0)
    return more > draws ? { label: `Use ${grouped(more)} draws`, options: { draws: more } } : undefined
  if (quadraturePoints === mostQuadraturePoints) return undefined
  return { label: `Use ${mostQuadraturePoints} points`, options: { quadraturePoints: mostQuadraturePoints } }
}

/** Warns if the error is large, and returns a sentence on it. */
export function reportIntegration(report: Report, plan: ExpansionPlan, integrationError: number): string[] {
  const { sampledRows, draws, quadraturePoints, seed } = plan
  report.addStatistics({ sampledRows, integrationError })
  const bound = (Math.max(1, Math.ceil(100 * integrationError)) / 100).toFixed(2)
  if (integrationError > (sampledRows > 0 ? mostError.sampled : mostError.summed))
    report.warn(
      'coarse-quadrature',
      `With more than ${sampledRows > 0 ? `${grouped(draws)} draws` : `${quadraturePoints} integration points`} the estimates ` +
        `would move by up to ${bound} standard errors.`,
      { isSummary: true, fix: finerPoints(plan) },
    )
  if (sampledRows === 0)
    return integrationError > 0
      ? [`More integration points would move no estimate by over ${bound} of its standard error.`]
      : []
  report.settled.draws = draws
  return [
    `${counted(sampledRows, 'row lacks', 'rows lack')} too much to be summed over exactly, and got ${grouped(draws)} random points` +
      `${sampledRows > 1 ? ' each' : ''} (seed ${seed}). By a second set of them, more points would move no estimate by over about ` +
      `${bound} of its standard error.`,
  ]
}

export function reportConvergence(
  report: Report,
  { n, kind, y, outcomeScaling, design }: JointModel,
  { continuous }: IncompleteColumns,
  { sampledRows }: ExpansionPlan,
  { at, trace }: EmFit,
  footnotes: string[],
): void {
  const constant =
    n * Math.log(outcomeScaling.scale) +
    sum(continuous.map(({ missing, scaling }) => (n - missing) * Math.log(scaling.scale))) +
    (kind === 'poisson' ? sum(y.map((count) => gammaln(count + 1))) : 0)
  const [logLikelihood, iterations] = [at.value - constant, trace.length - 1]
  report.addStatistics({ logLikelihood, iterations })
  const table = quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
    [
      `Log likelihood of the outcome and the incomplete covariates${sampledRows > 0 ? ' (approximate)' : ''}`,
      logLikelihood,
      'statistic',
    ],
    ['Residual SD of the outcome', kind === 'linear' ? outcomeScaling.scale * Math.exp(at.point[design.p]) : undefined],
    ['Iterations', iterations, 'count'],
  ])
  report.tables.push(footnotes.length > 0 ? { ...table, footnotes } : table)
  const points = { x: range(trace.length), y: trace.map((value) => value - constant), color: 0 }
  report.plots.push({
    kind: 'xy',
    id: 'em-trace',
    isSummary: true,
    title: 'Progress of the fit',
    caption:
      'The log likelihood rises and levels off. It may take one small step up or down where the points of an integral are placed anew.',
    section: 'diagnostics',
    x: { label: 'Iteration' },
    y: { label: 'Log likelihood' },
    series: [
      { kind: 'curve', ...points },
      { kind: 'points', ...points },
    ],
  })
}
