import { FitError, InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { phenotypeEstimators, type secondaryPhenotype } from '@shared/methods/sampling/secondary-phenotype'
import type { Coefficient, TableColumn } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { extent } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import { type JointEstimates, waldTest } from '@main/results/contrasts'
import type { Estimates } from '@main/results/effects'
import { reportAliased } from '@main/results/aliased'
import { listedCovariates } from '@main/results/findings'
import type { Report } from '@main/results/report'
import { coefficientTable, reportTests } from '@main/results/tables'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { meanAndSd, standardized, unscaledColumn } from '@main/numerics/scaling'
import { reportCompared } from '@main/results/compared-effects'
import { standardDesign } from '@main/models/sampling/standardize'
import { studentPivot } from '@main/models/inference/student-pivot'
import { type Estimation, type EstimatorName, estimators } from './estimators'
import { sensitivityPlots } from './sensitivity'
import { checkedPrevalences, countsOf, groupSizes, type Study } from './study'

type PhenotypeContext = Context<typeof secondaryPhenotype>

const descriptions: Record<EstimatorName, string> = {
  mglreg: 'the two-stage multigroup regression of Zhou et al. (2019)',
  slee: 'the locally efficient estimator of Zhou et al. (2019)',
  ipw: 'regression with inverse probability weights',
  naive: 'ordinary regression that ignores the sampling',
  'group-adjusted': 'ordinary regression adjusted for the group',
}

/** Rows times squared parameters, up to which the sensitivity grid takes about a second. */
const mostSensitivityWork = 2e6

function studyOf({ variables, options, report }: PhenotypeContext, frame: Frame, design: Design): Study {
  const groups = frame.category(variables.group)
  if (groups.levels.length < 2)
    throw new InputError(
      `Column ${quoted(variables.group)} has only the group ${quoted(groups.levels[0])}; two or more are needed.`,
    )
  const isBinary = options.model === 'logistic'
  const binary = isBinary ? frame.binary(variables.outcome) : undefined
  const values = binary?.values ?? frame.numbers(variables.outcome)
  const [least, most] = extent(values)
  if (least === most) throw new FitError(`Column ${quoted(variables.outcome)} has the same value in every row.`)
  report.notes.push(
    report.summary(
      binary
        ? `Modelled: the odds that ${frame.label(variables.outcome)} is ${binary.eventLevel}.`
        : `Modelled: the mean of ${frame.label(variables.outcome)}.`,
    ),
  )
  const response = isBinary ? unscaledColumn : meanAndSd(values)
  const phases = frame.labels(variables.phase ?? [])
  return {
    design: standardDesign(design),
    termLabels: design.terms.map((term) => termLabel(design, term)),
    y: standardized(values, [response]),
    response,
    isBinary,
    groups,
    phases,
    counts: countsOf(phases, groups),
    prevalences: options.prevalence && checkedPrevalences(frame, variables.group, groups.levels, options.prevalence),
    variance: options.variance,
  }
}

function reportGroups(report: Report, study: Study): void {
  const { groups, phases, counts, prevalences, design, y } = study
  const sizes = groupSizes(study)
  const small = groups.levels.flatMap((level, group) =>
    sizes[group] < 10 * design.p ? [`${quoted(level)} (${counted(sizes[group], 'row')})`] : [],
  )
  if (small.length > 0)
    report.warn(
      'small-group',
      `There are fewer than 10 rows a coefficient in ${listed(small)}, so the intervals may be too narrow. Use fewer covariates, or merge groups.`,
      { isSummary: true },
    )
  const byPhase = phases.levels.length > 1 ? phases.levels : []
  report.tables.push({
    id: 'groups',
    isSummary: true,
    title: 'The groups in the sample and in the population',
    columns: [
      { key: 'label', label: 'Group', format: 'text' },
      ...byPhase.map((label, m): TableColumn => ({ key: `phase${m}`, label, format: 'count', group: 'Rows by phase' })),
      { key: 'rows', label: 'Rows', format: 'count' },
      { key: 'sample', label: 'Share of the sample', format: 'percent' },
      ...(prevalences ? [{ key: 'population', label: 'Share of the population', format: 'percent' } as const] : []),
    ],
    rows: groups.levels.map((label, group) => ({
      cells: {
        label,
        ...Object.fromEntries(byPhase.map((_, m) => [`phase${m}`, counts[m][group]])),
        rows: sizes[group],
        sample: sizes[group] / y.length,
        population: prevalences?.[group],
      },
    })),
  })
}

/** The names and labels of the parameters that follow β. */
function furtherTerms(name: EstimatorName, study: Study, terms: string[], column: string): [string, string][] {
  const [reference, ...others] = study.groups.levels
  if (name === 'group-adjusted') return others.map((level) => [`${column}=${level}`, `${level} vs ${reference}`])
  if (name !== 'mglreg' && name !== 'slee') return []
  return ['difference', 'risk'].flatMap((part) =>
    others.flatMap((level) =>
      terms.map((term, j): [string, string] => [
        `${column}=${level}/${part}/${term}`,
        `${level} vs ${reference}: ${study.termLabels[j]}`,
      ]),
    ),
  )
}

function reportFurther(
  context: PhenotypeContext,
  study: Study,
  main: JointEstimates,
  labels: Map<string, string>,
): void {
  const { report, options } = context
  const further = main.coefficients.slice(study.design.p)
  const addTable = (id: string, title: string, coefficients: Coefficient[], footnotes?: string[]): number =>
    report.tables.push(
      coefficientTable({
        id,
        title,
        coefficients,
        labelOf: (term) => labels.get(term) ?? term,
        level: options.level,
        footnotes,
      }),
    )
  if (further.length === 0) return
  const scale = study.isBinary ? 'log odds' : 'mean'
  if (options.estimator === 'group-adjusted') {
    addTable('group-terms', `Differences between the groups in the trait's ${scale}`, further)
    return
  }
  const differences = further.slice(0, further.length / 2)
  addTable('differences', `Differences between the groups in the trait's ${scale}`, differences, [
    'The intercept is the difference where all covariates are 0 or at their reference; the other terms change it.',
  ])
  const test = waldTest(
    main,
    differences.map(({ term }) => term),
    'No difference between the groups',
  )
  const footnotes = [
    'If the trait does not differ between the groups, given the covariates, ordinary regression is unbiased.',
  ]
  reportTests(report, { id: 'difference-test', title: 'Does the sampling matter?', footnotes }, [
    test && { ...test, name: 'difference' },
  ])
  const among = study.isBinary ? ', among people without the trait' : ''
  addTable('risk', `Log odds of each group in the population${among}`, further.slice(further.length / 2))
}

export async function fit(context: PhenotypeContext): Promise<void> {
  const { variables, options, report, runner } = context
  const { estimator, level } = options
  const frame = context.frame()
  const full = frame.design(variables.covariates, { intercept: true })
  if (full.codings.has(variables.group))
    throw new InputError(
      `Column ${quoted(variables.group)} is the group, so it cannot be a covariate too. For effects within groups, use the estimator "group-adjusted".`,
    )
  const design = withoutAliased(full)
  reportAliased(report, full, design)
  const study = studyOf(context, frame, design)
  const terms = design.terms.map(({ name }) => name)
  const further = (name: EstimatorName): [string, string][] => furtherTerms(name, study, terms, variables.group)
  const estimatesOf = (name: EstimatorName, fitted: Estimation): Estimates & JointEstimates => {
    const names = [...terms, ...further(name).map(([term]) => term)]
    const { covariance } = fitted
    const coefficients = waldCoefficients(names, fitted.estimate, covariance, studentPivot(level, fitted.residualDf))
    return { label: phenotypeEstimators[name], coefficients, covariance }
  }

  const fitted = estimators[estimator](study)
  const main = estimatesOf(estimator, fitted)
  const measure = study.isBinary ? measures.oddsRatio : measures.meanDifference
  const usesPrevalence = estimator !== 'naive' && estimator !== 'group-adjusted'
  const shares = study.groups.levels.map(
    (name, group) => `${shortNumber(100 * (study.prevalences?.[group] ?? 0))}% (${name})`,
  )
  const how =
    descriptions[estimator] +
    (usesPrevalence
      ? `, with ${options.variance === 'stratified' ? 'stratified ' : ''}sandwich standard errors and population prevalences of ${listed(shares, 20)}`
      : '')
  const size = `${counted(frame.n, 'person', 'people')} sampled from ${study.groups.levels.length} groups${study.counts.length > 1 ? ` in ${study.counts.length} phases` : ''}`
  report.sentences.push(
    `We related ${frame.label(variables.outcome)} to ${listedCovariates(design)} in ${size}, by ${how}${study.isBinary ? ', on the logistic scale' : ''}.`,
  )
  await reportCompared(
    report,
    { measure, level, pivot: studentPivot(level, fitted.residualDf), design, main, footnotes: [`By ${how}; ${size}.`] },
    { ...options, labels: phenotypeEstimators, estimate: (name) => estimatesOf(name, estimators[name](study)) },
  )
  reportGroups(report, study)
  reportFurther(context, study, main, new Map(further(estimator)))

  if (!usesPrevalence) {
    report.warn(
      'ignores-sampling',
      estimator === 'naive'
        ? 'Ordinary regression ignores that the groups were sampled at different rates. It is biased if the trait differs between them.'
        : 'Adjusting for the group gives effects within groups, which are not the effects in the population.',
      { isSummary: true, fix: { label: 'Allow for the sampling', options: { estimator: 'mglreg' } } },
    )
    return
  }
  report.notes.push(
    report.summary(
      'The effects are those in the population. They rest on the prevalences given, and on each group being a random sample of its members.',
    ),
  )
  const refits = options.refits ?? frame.n * fitted.estimate.length ** 2 <= mostSensitivityWork
  report.settled.refits = refits
  const refit = (variant: Study): Estimation => estimators[estimator](variant, fitted.risk)
  if (refits) report.plots.push(...sensitivityPlots({ study, terms, refit, measure, level, runner }))
  else report.actions.push({ label: 'Vary the prevalences', options: { refits: true } })
}
