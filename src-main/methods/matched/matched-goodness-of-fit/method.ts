import { counted, listed } from '@shared/text'
import { codingIn, termsOfCovariate } from '@main/data/design'
import { measures } from '@main/results/measures'
import { reportEffects } from '@main/results/effects'
import { fitFinite, type FiniteMatchedFit, inOwnUnits, matchedModel } from '@main/study/matched-model'
import { matchedSets } from '@main/study/matched-sets'
import { type Check, checksTable, type FitContext } from './checks'
import { residualChecks } from './residual-checks'
import { shapeChecks } from './shape-checks'

const fewestDistinctValues = 10
const fewestSets = 25
const mostTermsWithPower = 12

function continuousCovariates({ design, sets }: FiniteMatchedFit): string[] {
  return design.covariates
    .filter(({ name, columns }) => columns.length === 1 && termsOfCovariate(design, name).length > 0)
    .map(({ columns }) => columns[0])
    .filter(
      (name) =>
        codingIn(design, name).kind !== 'category' && new Set(sets.frame.numbers(name)).size >= fewestDistinctValues,
    )
}

function reportChecks(
  { report, options, variables }: FitContext,
  { sets, design }: FiniteMatchedFit,
  checks: Check[],
  tested: string[],
): void {
  const { statistics } = report
  const untestable = checks
    .filter(({ outcome }) => !outcome)
    .map(({ subject, test }) => `${test.toLowerCase()} (${subject})`)
  if (untestable.length > 0)
    report.warn(
      'no-test',
      `Left out, as there is nothing to test: ${untestable.join('; ')}. ` +
        'This happens when the model already fits every value exactly, or a number does not vary within the sets.',
      { severity: 'note' },
    )
  const splines = tested.filter((name) => `splineP/${name}` in statistics).map((name) => sets.frame.label(name))
  const hasInformation = 'informationP' in statistics
  const hasCumulative = checks.some(({ outcome }) => outcome && outcome.df === undefined)
  const footnotes = [
    hasCumulative &&
      `A cumulative residual statistic is the path's furthest point from 0. Its p comes from ${counted(options.draws, 'simulated path')}.`,
    hasInformation &&
      design.p > mostTermsWithPower &&
      `With ${design.p} terms the information matrix test has little power.`,
    variables.departure !== undefined &&
      splines.length > 0 &&
      `Power is against adding ${sets.frame.label(variables.departure)} to the fitted log odds.`,
  ]
  if (checks.length > 0)
    report.tables.push(
      checksTable(
        checks,
        options.level,
        footnotes.filter((note) => note !== false),
      ),
    )
  const used = [
    splines.length > 0 && `a penalised spline score test of the shape of ${listed(splines, 30)} (Sun 2010)`,
    hasInformation && 'an information matrix test',
    hasCumulative && `cumulative residual tests with ${counted(options.draws, 'simulated path')}`,
  ].filter((test) => test !== false)
  report.sentences.push(
    `We fitted a conditional logistic model to ${counted(sets.labels.length, 'matched set')} by maximum likelihood${used.length > 0 ? `, and checked it by ${listed(used)}` : ''}.`,
  )
}

export async function fit(context: FitContext): Promise<void> {
  const { report, variables, options, runner } = context
  const sets = matchedSets(report, context.frame(), context.allRows(), variables)
  const model = fitFinite(sets, matchedModel(report, sets, variables))
  if (sets.labels.length < fewestSets)
    report.warn(
      'few-sets',
      `With only ${counted(sets.labels.length, 'set')} the p-values are rough. The tests are meant for about ${fewestSets} or more.`,
      { isSummary: true },
    )
  const tested = context.lists('tested') ? variables.tested : continuousCovariates(model)
  if (tested.length === 0 && !context.lists('tested'))
    report.notes.push(
      report.summary(
        `No covariate is a number with ${fewestDistinctValues} or more distinct values, so no shape was tested.`,
      ),
    )
  if (tested.length === 0 && variables.departure !== undefined)
    report.warn('test-skipped', 'Power is found only for a spline test. Choose a number to test.', { isSummary: true })

  const checks = tested.flatMap((name, k) => {
    runner.progress('Testing shapes', k / tested.length)
    return shapeChecks(context, model, name)
  })
  if (sets.cases.every((cases) => cases === 1)) checks.push(...(await residualChecks(context, model, tested)))
  else
    report.warn(
      'one-case-only',
      'Some sets have several cases, so the information matrix and cumulative residual tests are left out.',
      { isSummary: true, severity: checks.length > 0 ? 'note' : 'caution' },
    )
  reportChecks(context, model, checks, tested)

  reportEffects(report, {
    measure: measures.oddsRatio,
    level: options.level,
    design: model.design,
    main: { label: 'Maximum likelihood', ...inOwnUnits(model, model.beta, model.inverse, options.level) },
    title: 'Odds ratios of the model that was checked',
    footnotes: ['Conditional logistic regression by maximum likelihood, with Wald limits.'],
  })
  // The tests are the answer, so a subgroup should show its own tests and not its odds ratios.
  report.effects = undefined
}
