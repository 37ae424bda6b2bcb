import { levelText, shortNumber } from '@shared/format'
import { forEachDifference } from '@main/models/calibration/readings'
import { concordanceOf } from '@main/models/cox/concordance'
import { plainLine } from '@main/results/effect-lines'
import { type Estimates, showEffects } from '@main/results/effects'
import { measures } from '@main/results/measures'
import { normalPlot } from '@main/results/normal-plot'
import { quantityTable } from '@main/results/tables'
import { cohortSize } from '@main/study/follow-up'
import { terms } from './coefficients'
import { edgeMark, edgeOf } from './edge'
import type { Answer } from './estimators'
import { relativeRisks } from './relative-risk'
import { slopesOf, type Study } from './study'
import { describe } from './wording'

export function reportHazardRatios(study: Study, main: Answer, beside: readonly Answer[]): void {
  const { report, options } = study.context
  const { unit } = study.exposure
  // After a search the Wald p of the change is far too small, so the tables leave it out; programs still get it.
  const untested: string[] = main.search ? [terms.change, ...(options.slopeBelow === 'zero' ? [terms.above] : [])] : []
  const displayed = ({ label, estimates }: Answer): Estimates => ({
    ...estimates,
    label,
    coefficients: estimates.coefficients.map((each) => (untested.includes(each.term) ? { ...each, p: null } : each)),
  })
  const threshold = shortNumber(main.fit.threshold * study.scale) + (edgeOf(main.search) ? ` ${edgeMark}` : '')
  showEffects(report, {
    measure: measures.hazardRatio,
    level: options.level,
    design: study.design,
    leadingLines: slopesOf(study).map(({ term, label }) => plainLine(term, label)),
    main: displayed(main),
    comparators: beside.map((answer) => ({ ...displayed(answer), prefix: answer.name })),
    footnotes: [
      `The exposure's hazard ratios are for an increase of ${unit === 1 ? 'one unit' : shortNumber(unit)} on each side of ${threshold}. ` +
        `The change is the one above divided by the one below${main.search ? '; its test is the test of no threshold' : ''}.`,
      `${describe(study, main)}; ${cohortSize(study.cohort)}.`,
    ],
  })
  report.addCoefficients(main.estimates.coefficients)
  for (const { estimates, name } of beside) report.addCoefficients(estimates.coefficients, name)
}

export function reportFit({ context: { report }, sets }: Study, { problem, fit, search }: Answer): void {
  const { logRisk } = relativeRisks(problem, fit.estimate, fit.threshold)
  const concordance = fit.drift ? undefined : concordanceOf(sets, logRisk).concordance
  report.addStatistics({ logLikelihood: fit.value, concordance })
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Concordance', concordance],
      ['Log partial likelihood', fit.value, 'statistic'],
      ['Log partial likelihood with no threshold', search?.noThresholdValue, 'statistic'],
    ]),
  )
}

export function reportErrorModel({ context: { report }, source, scale }: Study): void {
  const model = source?.estimated?.model
  if (!model || !(model.exposureVariance > 0)) return
  const [errorVariance, exposureVariance] = [model.errorVariance, model.exposureVariance].map(
    (value) => value * scale ** 2,
  )
  const { reliability } = model
  report.addStatistics({ errorVariance, exposureVariance, reliability })
  report.tables.push(
    quantityTable({ id: 'error', title: 'Measurement error', footnotes: [`With ${source.description}.`] }, [
      ['Error variance of one reading', errorVariance],
      ['Variance of the true exposure about its predicted mean', exposureVariance],
      ['Reliability of one reading, given the covariates', reliability],
    ]),
  )
  report.plots.push(
    normalPlot(
      'normal/residuals',
      'Readings minus their predicted mean',
      model.residuals.map((value) => value * scale),
    ),
  )
  const differences: number[] = []
  if (source.replicated) forEachDifference(source.replicated, (difference) => differences.push(difference * scale))
  if (differences.length > 1)
    report.plots.push(normalPlot('normal/differences', 'Differences between repeated readings', differences))
}

export function reportThresholds({ context: { report, options }, scale }: Study, shown: readonly Answer[]): void {
  const { level } = options
  const [{ search }] = shown
  if (!search) return
  report.addStatistics({
    noThresholdLogLikelihood: search.noThresholdValue,
    thresholdTestChiSquare: search.chiSquare,
    thresholdTestP: search.p,
  })
  const hasEdge = shown.some((answer) => edgeOf(answer.search))
  report.tables.splice(1, 0, {
    id: 'threshold',
    isSummary: true,
    title: 'The threshold',
    columns: [
      { key: 'label', label: 'Estimator', format: 'text' },
      { key: 'threshold', label: `Threshold (${levelText(level)} CI)`, format: 'number' },
      ...(hasEdge ? [{ key: 'edge', label: 'Note', format: 'text' } as const] : []),
      { key: 'chiSquare', label: 'Largest chi-square', format: 'statistic', group: 'Test of no threshold' },
      { key: 'p', label: 'p', format: 'p', group: 'Test of no threshold' },
    ],
    rows: shown.flatMap(({ label, search: own }) =>
      own
        ? [
            {
              cells: {
                label,
                threshold: { estimate: own.best.threshold * scale, lower: own.lower * scale, upper: own.upper * scale },
                ...(edgeOf(own) && { edge: edgeMark }),
                chiSquare: own.chiSquare,
                p: own.p,
              },
            },
          ]
        : [],
    ),
    footnotes: [
      'CI, profile likelihood interval, which takes the size of the error as known and stops at the ends of the range searched. ' +
        "The p-value allows for the search (Davies' bound).",
      ...(hasEdge ? ['A value at the end of the range is where the search stopped, and is not an estimate.'] : []),
    ],
  })
}
