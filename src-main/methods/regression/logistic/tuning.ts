import { shortNumber } from '@shared/format'
import type { Series } from '@shared/plot'
import { range, times } from '@main/numerics/matrix'
import { quantityTable } from '@main/results/tables'
import { termsOfDesign } from '@main/results/findings'
import { fitJeffreys } from '@main/models/glm/bias-reduction'
import { crossValidate, lambdaGrid } from './cross-validation'
import type { FittedLogistic, Study } from './estimate'

/** The estimates at further powers of the Jeffreys penalty. Each fit starts from that at the power below. */
export function reportPath(
  { context, design, model, rows }: Study,
  main: FittedLogistic,
  powers: readonly number[],
): void {
  const { report, runner } = context
  const terms = termsOfDesign(design)
  const ascending = [...new Set([...powers, main.tuning.penaltyPower])].sort((a, b) => a - b)
  let start = model.start
  const path = ascending.flatMap((power, k) => {
    runner.progress('Fitting the path', k / ascending.length)
    const fit = power === main.tuning.penaltyPower ? main.fit : fitJeffreys(model, power, start)
    if (!fit) {
      report.warn('estimator-unavailable', `The fit at power ${power} did not converge, and is left out of the path.`, {
        isSummary: true,
      })
      return []
    }
    start = fit.theta
    const beta = times(model.toReported, fit.theta)
    const coefficients = terms.map(({ name }, j) => ({ term: name, estimate: beta[j] }))
    if (powers.includes(power)) report.addCoefficients(coefficients, `penaltyPower=${power}`)
    return [{ power, beta }]
  })
  report.tables.push({
    id: 'path',
    isSummary: true,
    title: 'Coefficients by the power of the penalty',
    columns: [
      { key: 'label', label: 'Term', format: 'text' },
      ...path.map(({ power }) => ({
        key: `at${power}`,
        label: String(power),
        format: 'number' as const,
        group: 'Power',
      })),
    ],
    rows: terms.map(({ label }, j) => ({
      cells: { label, ...Object.fromEntries(path.map(({ power, beta }) => [`at${power}`, beta[j]])) },
    })),
  })
  const shown = range(model.p).slice(rows.hasIntercept && model.p > 1 ? 1 : 0)
  report.plots.push({
    kind: 'xy',
    id: 'path',
    isSummary: true,
    title: 'Coefficients by the power of the penalty',
    caption: 'A coefficient that keeps growing as the power falls owes its size to the penalty more than to the data.',
    x: { label: 'Power of the Jeffreys penalty', log: true },
    y: { label: 'Coefficient' },
    series: shown.map((j) => ({
      kind: 'curve',
      name: terms[j].label,
      x: path.map(({ power }) => power),
      y: path.map(({ beta }) => beta[j]),
    })),
    rules: [{ axis: 'x', value: 0.5, label: 'Jeffreys prior' }],
  })
}

function reportSearch(
  { context: { report } }: Study,
  { tuning: { lambda } }: FittedLogistic,
  search: Required<FittedLogistic>['search'],
): void {
  const positive = search.filter((each) => each.lambda > 0).reverse()
  const points = { x: positive.map((each) => each.lambda), y: positive.map(({ cvLogLoss }) => cvLogLoss), color: 0 }
  const series: Series[] = [
    { kind: 'curve', ...points },
    { kind: 'points', ...points },
  ]
  const unpenalized = search.find((each) => each.lambda === 0)
  report.plots.push({
    kind: 'xy',
    id: 'lambda',
    isSummary: true,
    title: 'Cross-validated loss by penalty',
    caption: 'The penalty with the least loss on the rows held out is the one used.',
    x: { label: 'Penalty (λ)', log: true },
    y: { label: 'Log loss' },
    series,
    rules: [
      ...(lambda > 0 ? [{ axis: 'x' as const, value: lambda, label: 'Chosen' }] : []),
      ...(unpenalized ? [{ axis: 'y' as const, value: unpenalized.cvLogLoss, label: 'No penalty' }] : []),
    ],
  })
  if (lambda === lambdaGrid[0])
    report.warn(
      'lambda-at-limit',
      `The best penalty, ${shortNumber(lambda)}, is the largest that was tried. A larger one may predict better still.`,
      { isSummary: true, severity: 'note' },
    )
}

export async function reportCrossValidation(study: Study, main: FittedLogistic): Promise<void> {
  const { report, runner } = study.context
  const { estimator: name, tuning, search } = main
  const folds = study.folds()
  const errors = search
    ? search.find(({ lambda }) => lambda === tuning.lambda)
    : (await crossValidate({ rows: study.rows, folds, name, tunings: [tuning] }, runner))[0]
  if (!errors) {
    report.warn(
      'cross-validation-failed',
      'There are no cross-validated errors: without one of the folds, the data are separated or the fit does not converge.',
      { isSummary: true },
    )
    return
  }
  const { cvError, cvLogLoss, cvBrier } = errors
  report.addStatistics({ cvError, cvLogLoss, cvBrier })
  const optimism = search ? ' The same folds chose the penalty, so these errors are a little optimistic.' : ''
  const footnotes = [
    `From ${folds.levels.length} folds. An event is predicted when its risk is above a half.${optimism}`,
  ]
  report.tables.push(
    quantityTable({ id: 'cross-validation', title: 'Cross-validated prediction', footnotes }, [
      ['Misclassified', cvError, 'percent'],
      ['Log loss', cvLogLoss],
      ['Brier score', cvBrier],
    ]),
  )
  report.sentences.push(
    `${search ? 'The penalty was chosen, and prediction error estimated,' : 'Prediction error was estimated'} by ${folds.levels.length}-fold cross-validation.`,
  )
  if (search) reportSearch(study, main, search)
}
