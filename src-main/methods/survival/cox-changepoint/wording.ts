import { levelText, shortNumber } from '@shared/format'
import { counted, listed } from '@shared/text'
import { cohortSize } from '@main/study/follow-up'
import { edgeMark, edgeOf, rangeSearched } from './edge'
import type { Answer, EstimatorName } from './estimators'
import { slopesOf, type Study } from './study'

const corrections: Record<Exclude<EstimatorName, 'naive'>, string> = {
  rc1: 'regression calibration of the exposure (RC1)',
  rc2: 'regression calibration of the exposure and of its excess over the threshold (RC2)',
  rr1: 'the induced relative risk (RR1)',
  rr2: 'the induced relative risk with a bootstrap bias correction (RR2)',
  mpple: 'maximum pseudo partial likelihood (MPPLE)',
  simex: 'simulation and extrapolation (SIMEX)',
}

export function describe({ context: { options }, source }: Study, main: Answer): string {
  const { name } = main
  const { bootstrap, draws, extrapolant, variance, threshold, level } = options
  const where = threshold === 'estimate' ? 'a threshold estimated by profile likelihood' : `a threshold of ${threshold}`
  const detail =
    name === 'rr2'
      ? `, from ${counted(bootstrap, 'resample')}`
      : name === 'simex'
        ? `, from ${counted(draws + (draws % 2), 'draw')} and a ${extrapolant} curve`
        : ''
  const correction =
    name === 'naive'
      ? 'with no correction for measurement error'
      : `corrected for measurement error by ${corrections[name]}${detail}, with ${source?.description}`
  const errors = name === 'mpple' || (variance === 'model' && name !== 'simex') ? 'model-based' : 'sandwich'
  return (
    `Cox regression with ${options.slopeBelow === 'zero' ? 'no effect below' : 'a change of slope at'} ${where}, ${correction}. ` +
    `Ties were handled by ${main.problem.ties === 'efron' ? "Efron's" : "Breslow's"} method, and the ${levelText(level)} Wald limits are from ${errors} standard errors`
  )
}

function assumptionsOf(name: Exclude<EstimatorName, 'naive'>): string {
  if (name === 'simex') return 'The correction assumes normal errors that say nothing about risk.'
  return (
    'The correction assumes that the true exposure and the errors are normal, and that the errors say nothing about risk. ' +
    `It also needs ${name === 'mpple' ? 'censoring that is independent of the exposure' : 'a rare event'}.`
  )
}

/** The methods paragraph, and the note on what the answer rests on. */
export function reportWording(study: Study, main: Answer): void {
  const { report, variables } = study.context
  const covariates = study.reported.slice(slopesOf(study).length).map(({ label }) => label)
  const adjusted = covariates.length > 0 ? `, adjusted for ${listed(covariates, 30)},` : ''
  report.sentences.unshift(
    `We related ${study.exposure.label} to the hazard${adjusted} from ${cohortSize(study.cohort)}, by ${describe(study, main)}.`,
  )
  if (main.search) {
    report.sentences.push(
      "The presence of a threshold was tested with Davies' bound for the largest likelihood ratio over the range searched.",
    )
    const [low, high, best] = [...rangeSearched(main.search), main.fit.threshold].map((value) =>
      shortNumber(value * study.scale),
    )
    if (edgeOf(main.search))
      report.sentences.push(
        `Between ${low} and ${high} the likelihood was highest at ${best} ${edgeMark}, so no threshold was located.`,
      )
  }
  if (main.name !== 'naive') report.notes.push(report.summary(assumptionsOf(main.name)))
  else if (variables.exposure === undefined)
    report.notes.push(
      report.summary('Nothing is corrected for measurement error, which tends to smooth a threshold away.'),
    )
}
