import { example } from '@main/testing/examples'
import { pointsOf } from '@main/testing/plot-points'
import { isInterval } from '@shared/format'
import { methods } from '@shared/methods/catalog'
import { expect, test } from 'vitest'

/** What makes the slow examples quick. */
const lighter = {
  'bayes-measurement-error': {
    filter: 'y > 0.4',
    options: { at: [0.5], totalIterations: 120, warmup: 20, thin: 1, chains: 1 },
  },
  'cox-changepoint': { filter: 'age > 75', options: { threshold: 140, thresholdRange: undefined } },
  'cox-missing-covariate': { filter: 'age > 55' },
  'cox-validation': { filter: 'ageYears < 2' },
  'extreme-phenotype': { files: { markers: undefined }, options: { model: 'logistic' } },
  'family-em': { filter: 'family <= 120' },
  'log-f-shrinkage': { variables: { variants: ['v01', 'v02', 'v18'] } },
  'matched-bayes': { options: { chains: 1, warmup: 50, iterations: 400 } },
  'matched-goodness-of-fit': { options: { draws: 0 } },
  'mixed-error': {
    filter: 'xs < -1 and w == 1 or xs > 4',
    options: { estimator: 'regression-calibration', compare: [] },
  },
  'pairwise-likelihood': { filter: 'patient < 500', variables: { covariates: ['treated'] } },
  'secondary-phenotype': { options: { refits: false } },
  'secondary-quantile': {
    filter: 'age < 62',
    options: { quantiles: [0.25, 0.5], bootstrap: 20, draws: 2, gridPoints: 19 },
  },
  'survival-scan': { options: { minMaf: 0.2 } },
  'variant-set': { files: { markers: undefined }, options: { model: 'logistic' } },
}

/** The widths of the intervals in each table and plot. */
function widthsOf({ tables, plots }) {
  const intervals = [
    ...tables.map(({ id, rows }) => [
      `table ${id}`,
      rows.flatMap(({ cells }) => Object.values(cells).filter(isInterval)),
    ]),
    ...plots.map((plot) => [`plot ${plot.id}`, pointsOf(plot)]),
  ]
  return new Map(intervals.map(([id, each]) => [id, each.map(({ lower, upper }) => (upper ?? NaN) - (lower ?? NaN))]))
}

for (const { id } of methods.filter(({ options }) => 'level' in options))
  test(`${id}: at a level of 80%, every interval is narrower and none is called 95%`, async () => {
    const run = example(id, lighter[id])
    const [usual, result] = [widthsOf(await run()), await run({ options: { level: 0.8 } })]
    const pairs = [...widthsOf(result)].flatMap(([where, widths]) =>
      widths
        .map((width, k) => ({ where, width, before: usual.get(where)?.[k] }))
        .filter(({ before }) => before > 1e-9 && before < Infinity),
    )
    expect(pairs.length).toBeGreaterThan(0)
    expect(pairs.filter(({ width, before }) => !(width < before))).toEqual([])
    const words = JSON.stringify([result.tables, result.plots, result.notes, result.paragraph])
    expect(words).toContain('80%')
    expect(words.match(/95% (CI|CrI|([\w-]+ ){0,4}(limits|intervals?|band))/g)).toBeNull()
  })
