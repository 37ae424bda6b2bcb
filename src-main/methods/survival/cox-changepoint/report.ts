import { forEachDifference } from '@main/models/calibration/readings'
import { concordanceOf } from '@main/models/cox/concordance'
import { infiniteTermsOf } from '@main/models/threshold/shape-fit'
import { normalPlot } from '@main/results/normal-plot'
import { quantityTable } from '@main/results/tables'
import { nullOf } from '@main/results/threshold/tables'
import type { Answer } from './estimators'
import type { Study } from './study'

export function reportFit({ context: { report }, sets }: Study, fit: Answer): void {
  const concordance = infiniteTermsOf(fit).length > 0 ? undefined : concordanceOf(sets, fit.logRisk()).concordance
  report.addStatistics({ logLikelihood: fit.value, concordance })
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Concordance', concordance],
      ['Log partial likelihood', fit.value, 'statistic'],
      [`Log partial likelihood with ${nullOf(fit.shape)}`, fit.search?.noThresholdValue, 'statistic'],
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
