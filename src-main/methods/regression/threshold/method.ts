import { levelText } from '@shared/format'
import { capitalized } from '@shared/text'
import { quantityTable } from '@main/results/tables'
import { shapePlots } from '@main/results/threshold/plots'
import { reportRatios } from '@main/results/threshold/ratios'
import { nullOf, searchStatistics, thresholdTables } from '@main/results/threshold/tables'
import { warnOfShape } from '@main/results/threshold/warnings'
import { adjustedText, searchSentences, shapeText } from '@main/results/threshold/wording'
import { setShapesTable } from '@main/study/matched-sets'
import { checkGivenThresholds, plainShapes } from '@main/study/threshold'
import { studyOf, type ThresholdContext } from './study'

export async function fit(context: ThresholdContext): Promise<void> {
  const { report, options } = context
  const { data, subject, sets, size } = studyOf(context)
  checkGivenThresholds(context, subject)
  const shapes = plainShapes(context, subject, data)
  const main = { ...(await shapes.fit()), label: subject.axis.label }
  const { search, value } = main
  warnOfShape(report, subject, main, 'separation')
  const comparison = await shapes.compare(main)

  const how = `${subject.regressionName} with ${shapeText(subject, main)}`
  const hasCovariates = subject.design.terms.some(({ covariate }) => covariate !== undefined)
  const wald = `ratios have ${levelText(options.level)} Wald limits.`
  const limits = !search?.step ? ` The ${wald}` : hasCovariates ? ` The other ${wald}` : ''
  report.plots.push(...shapePlots(subject, main), ...comparison.plots)
  reportRatios(report, subject, {
    main,
    counts: subject.groups.map(({ noun, byRow }) => ({ label: `${capitalized(noun)}s`, byRow })),
    footnote: `${capitalized(how)}; ${size}.${limits}`,
    following: [...thresholdTables(subject, [main], { heading: 'Exposure', isCorrected: false }), ...comparison.tables],
  })
  report.addStatistics({ logLikelihood: value, ...(search && searchStatistics(search)) })
  report.tables.push(
    ...(sets ? [setShapesTable(sets)] : []),
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Log likelihood', value, 'statistic'],
      [`Log likelihood with ${nullOf(main.shape)}`, search?.noThresholdValue, 'statistic'],
    ]),
  )
  report.notes.push(
    report.summary('Nothing is corrected for measurement error, which tends to smooth a threshold away.'),
  )
  report.sentences.push(
    `We related ${subject.label} to the odds of being a case${adjustedText(subject)} in ${size}, by ${how}.`,
    ...searchSentences(subject, main),
  )
}
