import type { CurveSeries, XyPlot } from '@shared/plot'
import { counted, grouped } from '@shared/text'
import { pickNumbers } from '@main/data/table'
import { chiSquareP } from '@main/numerics/chi-square'
import { pickMatrixRows, range, times, type Vector } from '@main/numerics/matrix'
import { thinned } from '@main/results/plots'
import type { FiniteMatchedFit } from '@main/study/matched-model'
import { type Check, type FitContext, wholeModel } from './checks'
import {
  accumulate,
  type Accumulation,
  alongValues,
  cumulativeTests,
  overAllColumns,
  residualTerms,
  simulatedTerms,
} from './cumulative'
import { informationTest, isInformationTestFeasible } from './information-test'
import { type Residuals, residualsOf } from './residuals'

const mostRowsOverall = 2000
const pathsDrawn = 20
const pointsInPath = 300

interface Ordering extends Check {
  name: string
  accumulation: Accumulation
  /** For an ordering along one number, which can be drawn. */
  axis?: { label: string; values: Vector }
}

function orderingsOf({ sets, design, data, beta }: FiniteMatchedFit, tested: readonly string[]): Ordering[] {
  const along = (label: string, values: Vector): Pick<Ordering, 'accumulation' | 'axis'> => ({
    accumulation: alongValues(values),
    axis: { label, values },
  })
  const x = pickMatrixRows(design.x, design.p, data.rows)
  const predictor = times(
    x,
    beta.map((value, j) => value / data.scales[j]),
  )
  const general = { subject: wholeModel, alarm: 'The model seems wrong' }
  const orderings: Ordering[] = tested.map((name) => ({
    name,
    subject: sets.frame.label(name),
    test: 'Cumulative residuals',
    alarm: 'The shape seems wrong',
    ...along(sets.frame.label(name), pickNumbers(sets.frame.numbers(name), data.rows)),
  }))
  orderings.push({
    ...general,
    name: '(Link)',
    test: 'Cumulative residuals, by linear predictor',
    ...along('Linear predictor', predictor),
  })
  if (design.n <= mostRowsOverall)
    orderings.push({
      ...general,
      name: '(Overall)',
      test: 'Cumulative residuals, by all covariates',
      accumulation: overAllColumns(x, design.p),
    })
  return orderings
}

function pathsPlot(
  { name, accumulation }: Ordering,
  { label, values }: NonNullable<Ordering['axis']>,
  observed: Vector,
  simulated: Vector[],
): XyPlot {
  const { rows, starts } = accumulation
  const path = (terms: Vector): CurveSeries => {
    const sums = accumulate(accumulation, terms)
    const peak = sums.reduce((best, sum, point) => (Math.abs(sum) > Math.abs(sums[best]) ? point : best), 0)
    const points = [...new Set([...thinned(sums.length, pointsInPath), peak])].sort((a, b) => a - b)
    return {
      kind: 'steps',
      x: points.map((point) => values[rows[starts[point]]]),
      y: points.map((point) => sums[point]),
    }
  }
  return {
    kind: 'xy',
    id: `cumulative/${name}`,
    title: `Cumulative residuals: ${label}`,
    caption:
      'If the model fits, the observed path strays no further from 0 than the simulated ones. Where it climbs, there are more cases than the model expects.',
    group: { title: 'Cumulative residuals', label },
    x: { label },
    y: { label: 'Cumulative residual' },
    series: [
      ...simulated.map((terms): CurveSeries => ({ ...path(terms), name: 'Simulated', color: 'muted', thin: true })),
      { ...path(observed), name: 'Observed', color: 0 },
    ],
    rules: [{ axis: 'y', value: 0 }],
  }
}

function informationChecks({ report }: FitContext, residuals: Residuals): Check[] {
  if (!isInformationTestFeasible(residuals.probabilities.length, residuals.p)) {
    report.warn(
      'test-skipped',
      `The information matrix test is left out: with ${counted(residuals.p, 'term')} it would be slow, and have almost no power.`,
      { isSummary: true, severity: 'note' },
    )
    return []
  }
  const check = { subject: wholeModel, test: 'Information matrix', alarm: 'The model seems wrong' }
  const { chiSquare, df } = informationTest(residuals)
  const p = chiSquareP(chiSquare, df)
  if (Number.isNaN(p)) return [check]
  report.addStatistics({ informationChiSquare: chiSquare, informationDf: df, informationP: p })
  return [{ ...check, outcome: { statistic: chiSquare, df, p } }]
}

/** The tests that need one case in every set, with their statistics and plots. */
export async function residualChecks(
  context: FitContext,
  model: FiniteMatchedFit,
  tested: readonly string[],
): Promise<Check[]> {
  const { report, runner } = context
  const { draws, seed } = context.options
  const residuals = residualsOf(model)
  const checks = informationChecks(context, residuals)
  if (draws === 0) return checks
  if (model.design.n > mostRowsOverall)
    report.warn(
      'test-skipped',
      `The cumulative residual test by all covariates is left out above ${grouped(mostRowsOverall)} rows.`,
      { isSummary: true, severity: 'note' },
    )
  const orderings = orderingsOf(model, tested)
  const outcomes = await cumulativeTests(
    { residuals, seed, accumulations: orderings.map(({ accumulation }) => accumulation) },
    draws,
    runner,
  )
  const simulated = range(pathsDrawn).map((draw) => simulatedTerms(residuals, seed, draw))
  orderings.forEach((ordering, k) => {
    const [outcome, { name, subject, test, alarm, axis }] = [outcomes[k], ordering]
    checks.push({ subject, test, alarm, outcome: outcome && { statistic: outcome.max, p: outcome.p } })
    report.addStatistics({ [`cumulativeMax/${name}`]: outcome?.max, [`cumulativeP/${name}`]: outcome?.p })
    if (outcome && axis) report.plots.push(pathsPlot(ordering, axis, residualTerms(residuals), simulated))
  })
  return checks
}
