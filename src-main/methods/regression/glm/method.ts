import { levelText, shortNumber } from '@shared/format'
import { type glm, glmModels } from '@shared/methods/regression/glm'
import { capitalized, counted, grouped, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { dot, plus, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { reportEffects } from '@main/results/effects'
import { studentPivot } from '@main/models/inference/student-pivot'
import type { Context } from '@main/study/context'
import { waldEstimation } from '@main/models/inference/solution'
import {
  adjustmentNote,
  describeSeparation,
  forCovariates,
  namedEstimates,
  termsOfDesign,
} from '@main/results/findings'
import { frequencyWeights, fullRankDesign, warnOfFractions, withoutZeros } from '@main/study/regression-inputs'
import { warnOfSparseTerms } from '@main/results/sparse-terms'
import { isExactFit, reportFit, warnOfFewUnits, warnOfFit } from './checks'
import { crudeTable, residualPlots } from './descriptions'
import { glmFits, type ModelName } from './fits'
import { covarianceOf, residualDfOf, type VarianceName } from './variance'

type GlmContext = Context<typeof glm>

const countRatio = { name: 'Count ratio', abbreviation: 'Ratio', scale: 'ratio' } as const

const regressionNames: Record<ModelName, string> = {
  linear: 'linear regression',
  poisson: 'Poisson regression',
  'log-binomial': 'log-binomial regression',
  'modified-poisson': 'modified Poisson regression',
}

function outcomeOf({ variables: { outcome }, options: { model }, report }: GlmContext, frame: Frame): Vector {
  if (model === 'linear') return frame.numbers(outcome)
  if (model === 'poisson') {
    const column = frame.column(outcome)
    // With one row a person, the count is often a yes/no column.
    if (column.type !== 'category' && column.event === undefined) {
      const counts = frame.checkedNumbers(outcome, (count) => count >= 0, 'a count of 0 or more')
      warnOfFractions(report, frame, outcome, 'If it is a rate, give the events and the person-time instead.')
      return counts
    }
  }
  const { values, eventLevel } = frame.binary(outcome)
  report.notes.push(`The event is that ${frame.label(outcome)} is ${quoted(eventLevel)}.`)
  return values
}

function varianceOf({ variables, options, report }: GlmContext): VarianceName {
  const isClustered = variables.cluster !== undefined
  const isAlwaysRobust = options.model === 'modified-poisson'
  const variance = isAlwaysRobust ? 'sandwich' : (options.variance ?? (isClustered ? 'sandwich' : 'model'))
  if (isAlwaysRobust && options.variance === 'model')
    report.warn('setting-ignored', 'Modified Poisson regression always has robust standard errors.')
  if (isClustered && variance !== 'sandwich')
    report.warn('setting-ignored', 'These standard errors ignore the clusters, and treat all rows as independent.', {
      fix: { label: 'Use robust standard errors', options: { variance: 'sandwich' } },
    })
  return (report.settled.variance = variance)
}

export function fit(context: GlmContext): void {
  const { variables, options, report } = context
  const { model, level, intercept } = options
  const frame = withoutZeros(report, context.frame(), variables.weights)
  const y = outcomeOf(context, frame)
  const weights = frequencyWeights(report, frame, variables.weights)
  const time =
    variables.time === undefined ? undefined : frame.checkedNumbers(variables.time, (span) => span > 0, 'above 0')
  const given = variables.offset === undefined ? new Float64Array(frame.n) : frame.numbers(variables.offset)
  const offset = time ? plus(given, time.map(Math.log)) : given
  const design = fullRankDesign(report, frame, variables.covariates, intercept)
  const rows = { x: design.x, p: design.p, hasIntercept: intercept, y, weights, offset }
  const variance = varianceOf(context)
  const clusters = variables.cluster === undefined ? undefined : frame.labels(variables.cluster)
  const units = variance === 'sandwich' ? clusters?.levels.length : undefined

  const fitted = glmFits[model](rows)
  const covariance = covarianceOf(rows, fitted, model, variance, clusters)
  if ((model === 'linear' || variance !== 'model') && isExactFit(rows, fitted)) {
    covariance.fill(NaN)
    report.warn(
      'exact-fit',
      'The model fits every row exactly, so there are no limits or p-values. Is the outcome constant, or computed from the covariates?',
      { severity: 'serious' },
    )
  }
  const studentDf = units === undefined ? residualDfOf(rows) : units - 1
  const pivot = model === 'linear' ? studentPivot(level, studentDf) : undefined
  const terms = termsOfDesign(design)
  const estimation = waldEstimation(fitted.toReported, fitted.fit, covariance, pivot ?? level)
  if (fitted.fit.separation)
    report.warn(
      'separation',
      `${describeSeparation(fitted.fit.separation, terms)} Usually a level has no events: merge it with another.`,
      { severity: 'serious' },
    )
  warnOfFit(report, rows, fitted, model, variance)
  if (variance === 'sandwich') {
    warnOfFewUnits(report, units ?? sum(weights), clusters ? 'cluster' : 'observation')
    warnOfSparseTerms(report, design, { clusters: clusters?.codes, weights })
  }

  const isRate = time !== undefined || variables.offset !== undefined
  const measure =
    model === 'linear'
      ? measures.meanDifference
      : model !== 'poisson'
        ? measures.riskRatio
        : isRate
          ? measures.rateRatio
          : countRatio
  const events = y.map((value, row) => value * weights[row])
  const observations = time
    ? `${grouped(Number(shortNumber(dot(time, weights))))} units of person-time`
    : counted(Math.round(sum(weights)), 'observation')
  const size = model === 'linear' ? observations : `${counted(Math.round(sum(events)), 'event')} in ${observations}`
  const errors = {
    model: '',
    scaled: ', from standard errors scaled by the Pearson dispersion',
    sandwich: `, from robust standard errors${units === undefined ? ' (HC0)' : ` with ${counted(units, 'cluster')}`}`,
  }[variance]
  const how = `${regressionNames[model]}, with ${levelText(level)} ${pivot ? 't-based' : 'Wald'} limits and p-values${errors}`
  reportEffects(report, {
    measure,
    level,
    pivot,
    design,
    main: namedEstimates(glmModels[model], terms, estimation),
    counts: model === 'linear' ? [{ label: 'n', byRow: weights }] : [{ label: 'Events', byRow: events }],
    footnotes: [`${capitalized(how)}; ${size}.${adjustmentNote(design)}`],
  })
  report.sentences.push(`We estimated ${measure.name.toLowerCase()}s${forCovariates(design)} from ${size}, by ${how}.`)

  if (model === 'linear') {
    const shownWeights = variables.weights === undefined ? undefined : weights
    report.plots.push(...residualPlots(fitted, frame.label(variables.outcome), shownWeights))
  } else {
    const base = time ? time.map((span, row) => span * weights[row]) : weights
    const kind = model !== 'poisson' ? 'people' : time ? 'person-time' : 'observations'
    report.tables.push(crudeTable(frame, design, events, base, kind))
  }
  reportFit(report, rows, fitted, model, clusters?.levels.length)
}
