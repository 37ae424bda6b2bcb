import gammaln from '@stdlib/math-base-special-gammaln'
import { FitError } from '@shared/errors'
import { levelText } from '@shared/format'
import type { missingCovariateEm } from '@shared/methods/missing/missing-covariate-em'
import type { Coefficient } from '@shared/result'
import { counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { rowsWhere } from '@main/data/table'
import { diagonal, plus, range, submatrix } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { extent, mean, standardDeviation, sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { reportAliased, reportEffects } from '@main/results/effects'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { covariateLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { countOutcome } from '@main/study/count-outcome'
import { unscaledColumn } from '@main/numerics/scaling'
import { curvatureOf, estimatesAtTop, hasNoFiniteEstimate } from '@main/models/inference/supremum'
import { fitCompleteCases, plainStart, startFrom } from './complete-case'
import { covariateModelsTable } from './covariate-models'
import { incompleteColumns, type IncompleteColumns } from './incomplete-columns'
import { type EmFit, fitByEm, plainEmSteps, quadratureShift } from './maximize'
import { expectedValuesDataset, patternsTable, seenValuesPlot } from './missingness'
import { jointModel, type JointModel, type Outcome } from './model'
import { withoutAliasedTerms } from './open-design'

type EmContext = Context<typeof missingCovariateEm>

const outcomeModels = {
  logistic: { name: 'logistic', measure: measures.oddsRatio },
  linear: { name: 'linear', measure: measures.meanDifference },
  poisson: { name: 'Poisson', measure: measures.rateRatio },
}

function readOutcome({ variables, options: { model: kind }, report }: EmContext, frame: Frame): Outcome {
  const name = variables.outcome
  const binary = kind === 'logistic' ? frame.binary(name) : undefined
  const y = binary?.values ?? (kind === 'linear' ? frame.numbers(name) : countOutcome(report, frame, name))
  const offset = variables.offset
    ? frame.checkedNumbers(variables.offset, Number.isFinite, 'finite')
    : new Float64Array(frame.n)
  const net = kind === 'linear' ? plus(y, offset, -1) : y
  const [least, most] = extent(net)
  if (kind === 'poisson' ? most === 0 : least === most)
    throw new FitError(
      `${frame.label(name)} is the same in every row used, so there is nothing to explain. Check the column and the filter.`,
    )
  if (binary)
    report.notes.push(report.summary(`The model is of the odds that ${frame.label(name)} is ${binary.eventLevel}.`))
  return {
    kind,
    y,
    offset,
    scaling: kind === 'linear' ? { center: mean(net), scale: standardDeviation(net) } : unscaledColumn,
  }
}

function warnOfWeakTerms(report: Report, { parameters, design }: JointModel, coefficients: Coefficient[]): void {
  const unheld = parameters.filter((_, j) => hasNoFiniteEstimate(coefficients[j]))
  const ofOutcome = unheld.filter(({ equation }) => !equation).map(({ label }) => label)
  if (ofOutcome.length > 0)
    report.warn(
      'separation',
      `There is no finite estimate for ${listed(ofOutcome)}: some group's outcomes are all the same, or the known values do not ` +
        `determine the term. Merge levels, or take the covariate out.`,
      { isSummary: true, severity: 'serious' },
    )
  const equations = [...new Set(unheld.flatMap(({ equation }) => equation ?? []))]
  if (equations.length > 0)
    report.warn(
      'covariate-model-separation',
      `Some combination of values was never seen, so a coefficient is infinite in the model of ${listed(equations, 4)}. The fit ` +
        `takes that combination to be impossible among the missing values too. The finite estimates stand; merging sparse levels avoids it.`,
      { isSummary: true },
    )
  const leaning = parameters.filter((_, j) => j > 0 && j < design.p && Number(coefficients[j].missingInformation) > 0.5)
  if (leaning.length > 0 || Number(coefficients[0].missingInformation) > 0.5)
    report.warn(
      'high-missing-information',
      `Over half of the variance is due to the missing values for ${listed(leaning.map(({ label }) => label)) || 'the intercept'}, so ` +
        `the result leans on their being missing at random, and on the models of the covariates.`,
      { isSummary: true },
    )
}

function reportConvergence(
  { report, options }: EmContext,
  model: JointModel,
  { continuous }: IncompleteColumns,
  fit: EmFit,
): void {
  const { n, kind, y, outcomeScaling } = model
  const constant =
    n * Math.log(outcomeScaling.scale) +
    (continuous ? (n - continuous.missing) * Math.log(continuous.scaling.scale) : 0) +
    (kind === 'poisson' ? sum(y.map((count) => gammaln(count + 1))) : 0)
  const [logLikelihood, iterations] = [fit.value - constant, fit.trace.length - 1]
  report.addStatistics({ logLikelihood, iterations })
  report.tables.push(
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Log likelihood of the outcome and the incomplete covariates', logLikelihood, 'statistic'],
      [
        'Residual SD of the outcome',
        kind === 'linear' ? outcomeScaling.scale * Math.exp(fit.estimate[model.design.p]) : undefined,
      ],
      ['Iterations', iterations, 'count'],
    ]),
  )
  const points = { x: range(fit.trace.length), y: fit.trace.map((value) => value - constant), color: 0 }
  report.plots.push({
    kind: 'xy',
    id: 'em-trace',
    isSummary: true,
    title: 'Progress of the fit',
    caption: `The log likelihood rises and levels off. After ${plainEmSteps} EM steps, Newton's method takes over where it can.`,
    section: 'diagnostics',
    x: { label: 'Iteration' },
    y: { label: 'Log likelihood' },
    series: [
      { kind: 'curve', ...points },
      { kind: 'points', ...points },
    ],
  })
  const { quadraturePoints } = options
  const shift = quadratureShift(model, fit, quadraturePoints)
  if (shift > 0.01)
    report.warn(
      'coarse-quadrature',
      `With more than ${quadraturePoints} integration points the estimates would move by up to ${shift.toFixed(2)} standard errors.`,
      {
        isSummary: true,
        fix: quadraturePoints < 100 ? { label: 'Use 100 points', options: { quadraturePoints: 100 } } : undefined,
      },
    )
}

function describe(
  { variables, options, report }: EmContext,
  frame: Frame,
  design: Design,
  { all, categorical, continuous }: IncompleteColumns,
): void {
  const covariates = listed(
    design.covariates.map(({ name }) => covariateLabel(design, name)),
    30,
  )
  report.sentences.push(
    `We fitted a ${outcomeModels[options.model].name} regression of ${frame.label(variables.outcome)} on ${covariates}` +
      `${variables.offset ? `, with ${frame.label(variables.offset)} as an offset,` : ''} by maximum likelihood, with ${levelText(options.level)} Wald limits.`,
  )
  if (all.length === 0) return
  const gaps = listed(
    all.map(({ label, missing }) => `${label} (${counted(missing, 'row')})`),
    30,
  )
  const models = [
    categorical.length > 0 && 'logistic for categories',
    continuous && `normal for ${continuous.label}`,
  ].filter(Boolean)
  report.notes.push(
    report.summary(
      `Rows that lack ${listed(
        all.map(({ label }) => label),
        8,
        'or',
      )} stay in the analysis. The values are taken to be missing at random: ` +
        `given the outcome and what is known, being missing does not depend on the value itself.`,
    ),
  )
  report.sentences.push(
    `Missing values of ${gaps} were assumed to be missing at random, and were summed out by the EM algorithm (Ibrahim 1990) under a ` +
      `sequence of conditional models (${models.join('; ')}), with standard errors by the method of Louis (1982).`,
  )
}

export function fit(context: EmContext): void {
  const { variables, options, report, runner } = context
  const { level } = options
  const frame = context.frame({ keepMissing: ['covariates'] })
  const outcome = readOutcome(context, frame)
  const full = frame.design(variables.covariates, { intercept: true })
  const incomplete = incompleteColumns(frame, full)
  const design = withoutAliasedTerms(frame, full, incomplete)
  reportAliased(report, full, design)
  const model = jointModel(frame, design, incomplete, outcome)
  const completeRows = rowsWhere(frame.n, (row) => !incomplete.all.some(({ values }) => Number.isNaN(values[row])))
  const comparator = fitCompleteCases(frame, design, outcome, completeRows, level)
  const isAvailable = typeof comparator !== 'string'
  if (!isAvailable)
    report.warn('estimator-unavailable', `The complete-case analysis is not shown: ${comparator}.`, {
      isSummary: true,
      severity: 'note',
    })

  const em = fitByEm(model, isAvailable ? startFrom(model, comparator) : plainStart(model), options, runner)
  const { estimates, covariance } = estimatesAtTop(em.estimate, em.curvature, model.units, level)
  const ifComplete = diagonal(
    transformCovariance(model.units.map, curvatureOf({ ...em, information: em.complete }).inverse),
  )
  const coefficients = estimates.map((estimate, j) => ({
    term: model.parameters[j].term,
    ...estimate,
    missingInformation: estimate.se ? Math.max(0, 1 - ifComplete[j] / estimate.se ** 2) : null,
  }))
  warnOfWeakTerms(report, model, coefficients)

  const own = coefficients.slice(0, design.p)
  reportEffects(report, {
    measure: outcomeModels[options.model].measure,
    level,
    design,
    main: {
      label: 'Everybody',
      coefficients: own,
      covariance: own.some(hasNoFiniteEstimate) ? undefined : submatrix(covariance, range(design.p)),
    },
    comparators: isAvailable ? [{ ...comparator, prefix: 'complete-case' }] : [],
    further: [{ key: 'missingInformation', label: 'Missing information', format: 'percent' }],
    footnotes: [
      `Maximum likelihood on ${counted(frame.n, 'row')}, of which ${counted(completeRows.length, 'is', 'are')} complete. ` +
        `Missing information is the share of the variance that is due to the missing values.`,
    ],
  })
  report.addCoefficients(coefficients.slice(design.p))
  report.addStatistics({
    completeCases: completeRows.length,
    ...Object.fromEntries(incomplete.all.map(({ name, missing }) => [`missing/${name}`, missing])),
  })
  if (incomplete.all.length === 0)
    report.warn('nothing-missing', 'No covariate has a missing value, so this is the ordinary regression.', {
      isSummary: true,
      severity: 'note',
    })
  else {
    const first = model.parameters.findIndex(({ equation }) => equation)
    report.tables.push(
      patternsTable(incomplete, outcome, frame.label(variables.outcome)),
      covariateModelsTable(model.parameters.slice(first), coefficients.slice(first), level),
    )
    report.datasets.push(expectedValuesDataset(frame, incomplete, model, em.estimate, options.quadraturePoints))
  }
  if (incomplete.continuous) report.plots.push(seenValuesPlot(incomplete.continuous))
  reportConvergence(context, model, incomplete, em)
  describe(context, frame, design, incomplete)
}
