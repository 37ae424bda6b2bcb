import { InputError } from '@shared/errors'
import { counted } from '@shared/text'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { cramerRaoBounds, type NormalDesign } from './gaussian-jeffreys'

const meaning =
  'No unbiased estimator has a smaller mean squared error, if the covariates are independent and normal with mean 0.'

export function reportFittedBounds(report: Report, design: NormalDesign, standardize: boolean): void {
  const bounds = cramerRaoBounds(design)
  report.addStatistics(bounds)
  const footnotes = [`${meaning} At the fitted coefficients${standardize ? ', for standardised covariates' : ''}.`]
  report.tables.push(
    quantityTable({ id: 'bounds', title: 'Cramér-Rao bounds', section: 'diagnostics', footnotes }, [
      ['All slopes together', bounds.boundSlopes],
      ['Intercept', bounds.boundIntercept],
    ]),
  )
}

/** The same bounds for a study that is yet to be done. */
export function reportPlannedBounds(report: Report, design: NormalDesign): void {
  const { people, covariates, sd, slopeLength, intercept } = design
  if (!(people > 0 && sd > 0 && slopeLength >= 0 && covariates >= 1 && Number.isInteger(covariates)))
    throw new InputError(
      'A planned study (options.plan) needs people and an SD above 0, a whole number of covariates from 1, and a slope length of 0 or more.',
    )
  if (Math.abs(intercept) > 100 || sd * slopeLength > 1000)
    throw new InputError(
      'The intercept and slopes of a planned study (options.plan) are log odds: these are too large.',
    )
  const { boundSlopes, boundIntercept } = cramerRaoBounds(design)
  report.addStatistics({ 'plan/boundSlopes': boundSlopes, 'plan/boundIntercept': boundIntercept })
  report.tables.push(
    quantityTable({ id: 'plan', title: 'Best precision of the planned study', footnotes: [meaning] }, [
      ['Mean squared error of all slopes together', boundSlopes],
      ['Root mean squared error of a typical slope', Math.sqrt(boundSlopes / covariates)],
      ['Mean squared error of the intercept', boundIntercept],
    ]),
  )
  report.sentences.push(
    `We computed Cramér-Rao bounds for a logistic regression of ${counted(people, 'person', 'people')} on ${counted(covariates, 'independent normal covariate')}.`,
  )
}
