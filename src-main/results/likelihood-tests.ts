import type { Measure } from '@shared/result'
import { type Design, termsOfCovariate } from '@main/data/design'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { type Evaluation, maximize } from '@main/numerics/maximize'
import { profileCurve, profileOf } from '@main/numerics/profile'
import { profilePlot } from './plots'
import type { Report } from './report'
import { chiSquareTest, reportTests } from './tables'
import { covariateLabel, termLabel } from './term-labels'
import type { LikelihoodEstimation, LikelihoodStudy } from '@main/models/inference/estimation'

export interface FittedLikelihood {
  study: LikelihoodStudy
  main: LikelihoodEstimation
  design: Design
  measure: Measure
}

const independenceNote = ({ variance }: LikelihoodStudy): string[] =>
  variance === 'sandwich'
    ? [
        'Likelihood ratio and score tests rest on the model, and take any weights as counts. Only Wald tests are robust.',
      ]
    : []

const ratioLabel = ({ study, main }: FittedLikelihood): string =>
  main.fit === study.ml ? 'Likelihood ratio' : 'Penalised likelihood ratio'

/** The three tests that all coefficients are 0. `atZero` is the unpenalised likelihood there. */
export function reportModelTests(report: Report, fitted: FittedLikelihood, atZero: Evaluation): void {
  const { study, main, measure } = fitted
  const { p } = study.data
  const nullValue = main.fit === study.ml ? atZero.value : main.fit.objective(new Float64Array(p)).value
  const estimates = Float64Array.from(main.estimates, ({ estimate }) => estimate ?? NaN)
  const title = `Tests that all ${measure.name.toLowerCase()}s are 1`
  reportTests(report, { id: 'model-tests', title, section: 'diagnostics', footnotes: independenceNote(study) }, [
    chiSquareTest('likelihoodRatio', ratioLabel(fitted), 2 * (main.fit.maximum.value - nullValue), p),
    chiSquareTest('score', 'Score', inverseQuadraticForm(atZero.information, atZero.gradient), p),
    main.isFinite ? chiSquareTest('wald', 'Wald', inverseQuadraticForm(main.covariance, estimates), p) : undefined,
  ])
}

/** A likelihood ratio test for each covariate as typed: all levels of a category together. */
function reportCovariateTests(report: Report, fitted: FittedLikelihood): void {
  const { study, main, design } = fitted
  const { objective, maximum, control } = main.fit
  const topWithout = (fixed: number[]): number => {
    if (!main.isFinite) return study.heldSupremum(new Map(fixed.map((j) => [j, 0])))
    const start = maximum.estimate.map((value, j) => (fixed.includes(j) ? 0 : value))
    const held = maximize(objective, start, { ...control, fixed, tolerance: 1e-11 })
    return held.converged ? held.value : NaN
  }
  const tests = design.covariates.map(({ name }, k) => {
    study.runner.progress('Testing each covariate', k / design.covariates.length)
    const positions = termsOfCovariate(design, name)
    if (positions.length === 0) return undefined
    const chiSquare = 2 * (maximum.value - topWithout(positions))
    return chiSquareTest('likelihoodRatio', covariateLabel(design, name), chiSquare, positions.length, name)
  })
  const title = `${ratioLabel(fitted)} test of each covariate`
  const footnotes = [
    'Each test sets the terms of one covariate to 0 and keeps all others, interactions included.',
    ...independenceNote(study),
  ]
  reportTests(report, { id: 'covariate-tests', title, footnotes, section: 'diagnostics' }, tests)
}

function reportProfiles(report: Report, { study, main, design, measure }: FittedLikelihood): void {
  const { objective, maximum, control } = main.fit
  const { level, runner, ml } = study
  main.places.forEach(({ position, scale }, j) => {
    if (position < 0) return
    runner.progress('Drawing profile curves', j / design.p)
    const { x, drop } = profileCurve(profileOf(objective, maximum, position, control), level)
    const term = design.terms[j]
    const curve = { x: x.map((value) => value / scale), drop }
    const label = termLabel(design, term)
    report.plots.push(profilePlot({ term: term.name, label, curve, measure, level, isPenalized: main.fit !== ml }))
  })
}

/** What takes a refit for each covariate: its test and, unless the limits shown are robust ones, its profile curve. */
export function reportRefits(report: Report, fitted: FittedLikelihood): void {
  reportCovariateTests(report, fitted)
  if (fitted.study.variance === 'model' || fitted.main.interval === 'profile') reportProfiles(report, fitted)
}
