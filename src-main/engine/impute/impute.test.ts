import { describe, expect, test } from 'vitest'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean, observed, quantiles, standardDeviation } from '@main/numerics/summaries'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, cellValue, shownTable } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { plotPoint, shownPlot } from '@main/testing/plot-points'
import { imputationsFor } from './impute'

const random = new Random(7)
const n = 160
const rows = range(n)
const z = rows.map(() => random.normal())
const fullX = z.map((each) => Math.exp(random.normal(0.4 * each, 0.6)))
const fullSmoker = z.map((each) => random.bernoulli(expit(each)))
const score = rows.map((i) => random.normal(Math.log(fullX[i]) + 0.5 * fullSmoker[i] + 0.5 * z[i]))
const gaps = (values, isGap) => values.map((value, i) => (isGap(i) ? null : value))
const data = {
  z,
  score,
  y: score.map((each) => Number(each > 0.3)),
  grade: score.map((each) => [-0.5, 0.3, 1].filter((cut) => each > cut).length),
  time: score.map((each) => random.exponential(Math.exp(each / 2))),
  set: rows.map((i) => i >> 2),
  site: rows.map((i) => (i % 2 ? 'north' : 'south')),
  x: gaps(fullX, (i) => i % 5 === 0),
  height: gaps(
    rows.map(() => random.normal(1.7, 0.1)),
    (i) => i % 7 === 3,
  ),
  smoker: gaps(
    fullSmoker.map((each) => (each ? 'yes' : 'no')),
    (i) => i % 8 === 1,
  ),
  early: gaps(
    score.map((each) => random.normal(each)),
    (i) => i % 11 === 2,
  ),
}
const brief = { imputations: 3, iterations: 3 }
const logistic = { method: 'logistic', variables: { outcome: 'y', covariates: ['x', 'smoker', 'z'] } }
const linear = { method: 'glm', variables: { outcome: 'score', covariates: ['x', 'smoker', 'z'] } }
const run = (analysis, settings = {}, columns = {}) =>
  analyze({ ...analysis, impute: { ...brief, ...settings } }, { ...data, ...columns })
const withRoles = (analysis, roles) => ({ ...analysis, variables: { ...analysis.variables, ...roles } })
const datasetOf = ({ datasets }) =>
  Object.fromEntries(
    datasets
      .find(({ id }) => id === 'imputations')
      .columns.map(({ name, values }) => [name, Array.from(values, (cell) => (cell === '' ? null : cell))]),
  )
const inCopy = (stack, name, copy) => stack[name].filter((_, i) => stack.imputation[i] === copy)
const pooledTerms = ({ coefficients }) => coefficients.filter(({ df }) => df !== undefined)

const regressions = {
  logistic,
  linear,
  poisson: { ...withRoles(logistic, { outcome: 'grade', time: 'time' }), method: 'glm', options: { model: 'poisson' } },
  risk: { ...logistic, method: 'glm', options: { model: 'modified-poisson' } },
  ordinal: { method: 'ordinal', variables: { outcome: 'grade', covariates: ['x', 'z'], nonParallel: ['smoker'] } },
  cox: {
    method: 'cox',
    variables: { time: 'time', event: 'y', strata: 'site', covariates: ['x', 'smoker', 'x:smoker'] },
  },
  matched: { ...withRoles(logistic, { set: 'set' }), method: 'conditional-logistic' },
}

describe.each(Object.entries(regressions))('%s', (_, analysis) => {
  test('the result is Rubin’s rules on the ordinary fits of its copies, and reading those back gives it again', async () => {
    const result = await run(analysis)
    const stack = datasetOf(result)
    const fits = await Promise.all(
      [1, 2, 3].map((copy) => analyze({ ...analysis, filter: `imputation == ${copy}` }, stack)),
    )
    const each = fits.map((fit) => coefficient(fit, 'x'))
    const between = standardDeviation(each.map(({ estimate }) => estimate)) ** 2
    expect(between).toBeGreaterThan(0)
    expect(coefficient(result, 'x').estimate).toBeCloseTo(mean(each.map(({ estimate }) => estimate)), 9)
    expect(coefficient(result, 'x').se ** 2).toBeCloseTo(mean(each.map(({ se }) => se ** 2)) + (4 / 3) * between, 9)
    expect(pooledTerms(await analyze({ ...analysis, impute: { column: 'imputation' } }, stack))).toEqual(
      pooledTerms(result),
    )
    const ordinary = await analyze(analysis, data)
    expect(coefficient(result, 'complete-case/x').estimate).toBeCloseTo(coefficient(ordinary, 'x').estimate, 8)
    const { fix, otherFix } = ordinary.warnings.find(({ code }) => code === 'rows-dropped')
    expect(otherFix ?? fix).toMatchObject({ impute: true })
    expect(Object.keys(result.statistics).join()).not.toMatch(/likelihood|aic|ChiSquare|phP|parallel/i)
    expect(result.likelihood).toBeNull()
  })
})

test('the table, the plots and the paragraph say what was done', async () => {
  const result = await run(logistic)
  const { estimate, lower } = coefficient(result, 'x')
  expect(cellValue(result, 'effects', 'x', ['Imputed (n = 160)', 'OR (95% CI)'])).toMatchObject({
    estimate: Math.exp(estimate),
    lower: Math.exp(lower),
  })
  expect(plotPoint(result, 'forest', { label: 'x', series: 'Complete cases (n = 112)' }).estimate).toBe(
    Math.exp(coefficient(result, 'complete-case/x').estimate),
  )
  expect(cellText(result, 'missing', 'x', 'Share')).toBe('20.0%')
  expect(cellText(result, 'missing-patterns', 'x and smoker', 'Rows')).toBe('4')
  expect(cellValue(result, 'coefficients', 'x', 'FMI')).toBe(coefficient(result, 'x').fmi)
  expect(result.statistics).toMatchObject({
    n: 160,
    completeRows: 112,
    'imputed/x': 32,
    'imputed/smoker': 20,
    completeDf: 156,
  })
  expect(result.statistics['waldP/x']).toBeCloseTo(coefficient(result, 'x').p, 12)
  expect(result.paragraph).toContain(
    'Values were missing for x (20%) and smoker (13%). In all, 112 of 160 people were complete. Assuming that values were missing at random, we imputed them by fully conditional specification compatible with the analysis model (Bartlett et al. 2015). We made 3 imputations (3 cycles each, seed 1)',
  )
  expect(shownPlot(result, 'trace/mean/x').series[1].y[2]).toBeCloseTo(
    mean(inCopy(datasetOf(result), 'x', 2).filter((_, i) => i % 5 === 0)),
    12,
  )
})

test('more imputations keep the earlier ones, another seed does not, and units change nothing', async () => {
  const [three, four, other] = await Promise.all(
    [{}, { imputations: 4 }, { seed: 2 }].map((each) => run(logistic, each)),
  )
  expect(datasetOf(four).x.slice(0, 4 * n)).toEqual(datasetOf(three).x)
  expect(datasetOf(other).x).not.toEqual(datasetOf(three).x)
  const rescaled = await run(logistic, {}, { x: data.x.map((each) => each && 1000 * each + 5) })
  expect(1000 * coefficient(rescaled, 'x').estimate).toBeCloseTo(coefficient(three, 'x').estimate, 7)
})

test('the number of imputations follows the missing information', async () => {
  expect([0.05, 0.21, 0.5, 0.6].map(imputationsFor)).toEqual([20, 30, 50, 80])
  const settings = { imputations: undefined, iterations: 2 }
  const x = gaps(fullX, (i) => i % 5 < 3)
  const [first, all] = await Promise.all(
    [{ ...settings, imputations: 20 }, settings].map((each) => run(linear, each, { x })),
  )
  expect(all.statistics.imputations).toBe(imputationsFor(first.statistics.maxFmi))
  expect(all.statistics.imputations).toBeGreaterThan(20)
  expect(warningText(all, 'much-missing')).toContain('Over half of the values of x (60%) were missing.')
  expect(all.warnings.find(({ code }) => code === 'much-missing').fix.impute.delta.column).toBe('x')
})

describe('derived columns', () => {
  const steps = [
    { step: 'derive', name: 'ratio', formula: 'x / height ^ 2' },
    { step: 'cut', column: 'ratio', name: 'band', at: 3 },
    { step: 'combine', name: 'group', columns: ['smoker', 'site'] },
    { step: 'merge', column: 'group', levels: ['no, north', 'no, south'], into: 'never' },
    { step: 'filter', formula: 'z > -1.5' },
  ]

  test('follow their imputed sources, with cut points and SDs from the observed values', async () => {
    const analysis = {
      ...withRoles(linear, { covariates: ['band', 'group', 'height'] }),
      steps,
      columns: { height: { per: 'sd' } },
    }
    const result = await run(analysis)
    const stack = datasetOf(result)
    const ratios = Float64Array.from(rows, (i) => (data.x[i] ?? NaN) / (data.height[i] ?? NaN) ** 2)
    const points = quantiles(observed(ratios), [1 / 3, 2 / 3])
    for (let i = result.statistics.n; i < stack.row.length; i++) {
      expect(stack.ratio[i]).toBeCloseTo(stack.x[i] / stack.height[i] ** 2, 12)
      expect(stack.band[i][0] === '<').toBe(stack.ratio[i] < points[0] - 1e-12)
      expect(stack.group[i]).toBe(stack.smoker[i] === 'no' ? 'never' : `yes, ${stack.site[i]}`)
    }
    expect(
      Object.keys(result.statistics)
        .filter((name) => name.startsWith('imputed/'))
        .sort(),
    ).toEqual(['imputed/height', 'imputed/smoker', 'imputed/x'])
    expect(result.statistics['unitSd/height']).toBeCloseTo(
      standardDeviation(observed(Float64Array.from(inCopy(stack, 'height', 0)))),
      12,
    )
  })

  test('never take a value for which their formula has none', async () => {
    const columns = {
      top: gaps(
        fullX.map((each, i) => each + 0.2 + (i % 3)),
        (i) => i % 4 === 1,
      ),
    }
    for (const formula of ['log(top - x)', 'if(log(top - x) > 0, 1, 0)']) {
      const stack = datasetOf(
        await run({ ...withRoles(linear, { covariates: ['gap'] }), derive: [{ name: 'gap', formula }] }, {}, columns),
      )
      expect(stack.top.slice(n).every((top, i) => top > stack.x[n + i])).toBe(true)
    }
  })

  test('are sources if their formula makes gaps, and a missing code is never a donor', async () => {
    const analysis = {
      ...withRoles(linear, { covariates: ['low', 'coded'] }),
      derive: [{ name: 'low', formula: 'if(x < 3, x, NA)' }],
    }
    const coded = fullSmoker.map((each, i) => (i % 6 === 0 ? 9 : each + 1))
    const result = await run(
      { ...analysis, columns: { coded: { missing: [9], labels: { 1: 'No', 2: 'Yes' } } } },
      {},
      { coded },
    )
    expect(result.statistics['imputed/low']).toBe(data.x.filter((each) => each === null || each >= 3).length)
    expect(new Set(datasetOf(result).coded.slice(n))).toEqual(new Set(['No', 'Yes']))
  })
})

describe('a missing outcome', () => {
  const lost = (name) => ({ [name]: gaps(data[name], (i) => i % 4 === 2) })

  test('drops its row, unless other columns predict it', async () => {
    const dropped = await run(logistic, {}, lost('y'))
    expect([dropped.statistics.n, dropped.statistics['imputed/y']]).toEqual([120, undefined])
    expect(warningText(dropped, 'rows-dropped')).toContain(
      'A row that lacks the outcome says nothing about the effects, unless',
    )
    for (const [analysis, name] of [
      [logistic, 'y'],
      [regressions.risk, 'y'],
      [regressions.ordinal, 'grade'],
      [linear, 'score'],
    ]) {
      const result = await run(analysis, { auxiliary: ['early'] }, lost(name))
      expect(result.statistics).toMatchObject({ n: 160, [`imputed/${name}`]: 40, 'imputed/early': 15 })
      expect(result.paragraph).toContain(`Missing values of the outcome, ${name}, were imputed too.`)
      if (name === 'y') expect(result.statistics.events).toBeCloseTo(mean(datasetOf(result).y.slice(n)) * n, 9)
    }
  })

  test('is shifted where the formula holds, and the plot marks where a limit crosses no effect', async () => {
    const delta = { column: 'score', values: [-4, 4], where: 'site == "south"' }
    const result = await run(withRoles(linear, { covariates: ['site'] }), { delta }, lost('score'))
    // Half of the south is imputed, and nobody in the north.
    expect(coefficient(result, 'delta=4/site=south').estimate - coefficient(result, 'site=south').estimate).toBeCloseTo(
      2,
      10,
    )
    const [at, to] = ['site=south', 'delta=4/site=south'].map((term) => coefficient(result, term).lower)
    const plot = result.plots.find(({ id }) => id.startsWith('delta/'))
    expect(plot.rules.at(-1).value).toBeCloseTo((4 * at) / (at - to), 10)
    expect(shownTable(result, 'delta').footnotes.at(-1)).toContain(
      'the imputed values of score, in the rows where site == "south"',
    )
  })
})

test('a shift of two values acts on the log odds of the level that is not the reference', async () => {
  const delta = { column: 'smoker', values: [1e-12, 50] }
  for (const [reference, other] of [
    ['no', 'yes'],
    ['yes', 'no'],
  ]) {
    const analysis = { ...withRoles(linear, { covariates: ['smoker'] }), columns: { smoker: { reference } } }
    const result = await run(analysis, { delta })
    const filled = await analyze(analysis, { ...data, smoker: data.smoker.map((each) => each ?? other) })
    const term = `smoker=${other}`
    expect(coefficient(result, `delta=1e-12/${term}`).estimate).toBe(coefficient(result, term).estimate)
    expect(coefficient(result, `delta=50/${term}`).estimate).toBeCloseTo(coefficient(filled, term).estimate, 10)
  }
})

test('a shift that leaves a formula with no value is said to, and the rest stands', async () => {
  const analysis = { ...withRoles(linear, { covariates: ['logX'] }), derive: [{ name: 'logX', formula: 'log(x)' }] }
  const result = await run(analysis, { delta: { column: 'x', values: [-50, 1] } })
  expect(warningText(result, 'refit-failed')).toContain(
    'The shift of -50 is not shown. The shift leaves "logX" with no value in row 2',
  )
  expect(coefficient(result, 'delta=1/logX').estimate).not.toBe(coefficient(result, 'logX').estimate)
})

test('crude models use the same copies, and each subgroup is imputed on its own', async () => {
  const result = await run({ ...logistic, crude: true, subgroup: 'site' })
  expect(coefficient(result, 'x')).toEqual(coefficient(await run(logistic), 'x'))
  const alone = await analyze(
    { ...withRoles(logistic, { covariates: ['x'] }), impute: { column: 'imputation' } },
    datasetOf(result),
  )
  expect(coefficient(result, 'crude/x').se).toBeCloseTo(coefficient(alone, 'x').se, 10)
  const north = await run({ ...logistic, filter: 'site == "north"' })
  expect(coefficient(result, 'site=north/x').se).toBe(coefficient(north, 'x').se)
  expect(result.statistics['site=north/completeDf']).toBe(76)
  expect(result.statistics['interactionDenominatorDf/x:site']).toBeGreaterThan(1)
})

test('a row that lacks the subgroup is in none, though the main model imputes it', async () => {
  const result = await run({ ...logistic, subgroup: 'smoker' })
  expect(result.statistics['smoker=no/n'] + result.statistics['smoker=yes/n']).toBe(140)
  expect(result.statistics.n).toBe(160)
})

test('other estimators are pooled alike, with Wald limits', async () => {
  const result = await run({ ...logistic, options: { estimator: 'firth', interval: 'profile' } })
  expect(coefficient(result, 'ml/x').estimate).toBeCloseTo(coefficient(await run(logistic), 'x').estimate, 9)
  expect(warningText(result, 'setting-ignored')).toContain('"Profile likelihood limits" had no effect')
  expect(result.notes.join()).toContain('In sparse data they are rough.')
})

test('a term that is infinite in a copy has no result, and the others are pooled', async () => {
  const rare = rows.map((i) => Number(data.y[i] === 1 && i % 9 === 0))
  const result = await run(withRoles(logistic, { covariates: ['x', 'rare'] }), {}, { rare })
  expect(coefficient(result, 'rare')).toMatchObject({ estimate: null, se: null, lower: null, p: null })
  expect(coefficient(result, 'x').fmi).toBeGreaterThan(0)
  expect(warningText(result, 'separation')).toMatch(/^In all 3 imputations: .*Firth/)
})

test.each([
  ['another method', { method: 'kaplan-meier', variables: { time: 'time', event: 'y' } }, {}, {}, /cannot fill in/],
  ['the lasso', { ...logistic, options: { estimator: 'lasso' } }, {}, {}, /lasso/],
  ['weights', withRoles(logistic, { weights: 'w' }), {}, { w: rows.map(() => 2) }, /weights.*impute\.column/],
  [
    'a column of the cluster',
    withRoles(logistic, { cluster: 'set' }),
    {},
    { x: gaps(data.set, (i) => i < 9) },
    /"x" is the same.*impute\.column/,
  ],
  ['nine values', logistic, {}, { x: gaps(fullX, (i) => i > 8) }, /"x" has 9 values/],
  ['one value', logistic, {}, { smoker: data.smoker.map((each) => each && 'yes') }, /"smoker" has only one value/],
  [
    'many levels',
    logistic,
    {},
    { smoker: data.smoker.map((each, i) => each && `s${i % 21}`) },
    /"smoker" has 21 levels/,
  ],
  ['an id', logistic, { auxiliary: ['serial'] }, { serial: rows }, /"serial" is an id/],
  ['the outcome', logistic, { auxiliary: ['y'] }, {}, /"y" is the outcome/],
  [
    'a copy of the outcome',
    { ...logistic, derive: [{ name: 'd', formula: '2 * y' }] },
    { auxiliary: ['d'] },
    {},
    /"d" is made from the outcome/,
  ],
  [
    'a shift of a complete column',
    logistic,
    { delta: { column: 'z', values: [1] } },
    {},
    /"z".*Choose "x" or "smoker"/,
  ],
  [
    'a shift of three levels',
    logistic,
    { delta: { column: 'x', values: [1] } },
    { x: data.x.map((each, i) => each && 'abc'[i % 3]) },
    /more than two levels/,
  ],
  ['a file of imputations with counts', logistic, { column: 'set' }, {}, /"imputations" has nothing to act on/],
])('%s is refused', async (_, analysis, settings, columns, message) => {
  await expect(run(analysis, settings, columns)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  })
})

test('a misspelt or impossible setting is named', async () => {
  const given = (impute) => analyzeFile({ ...logistic, data: 'infert.csv', impute })
  await expect(given({ imputation: 5 })).rejects.toThrow(/Did you mean "imputations"/)
  await expect(given({ imputations: 1 })).rejects.toThrow(/imputations.*from 2 to 1000/)
})

describe('warnings', () => {
  test('with nothing to fill in, the result is the ordinary one', async () => {
    const analysis = withRoles(logistic, { covariates: ['z'] })
    const result = await run(analysis)
    expect(result.coefficients).toEqual((await analyze(analysis, data)).coefficients)
    expect(warningText(result, 'setting-ignored')).toContain('nothing was filled in')
  })

  test('of clusters, and of a helper that the model has', async () => {
    const result = await run(withRoles(logistic, { cluster: 'set' }), { auxiliary: ['z'] })
    expect(warningText(result, 'clusters-ignored')).toContain('no regard to set')
    expect(warningText(result, 'setting-ignored')).toContain('The model has z already')
    expect(result.statistics.completeDf).toBe(39)
  })

  test('of a square or a product that came with the file', async () => {
    const made = (value) =>
      run(
        withRoles(linear, { covariates: ['x', 'smoker', 'made'] }),
        {},
        { made: data.x.map((each, i) => each && value(each, i)) },
      )
    expect(warningText(await made((each) => each ** 2), 'derived-in-file')).toContain(
      'made seems to be the square of x',
    )
    expect(warningText(await made((each, i) => each * fullSmoker[i]), 'derived-in-file')).toContain(
      'the product of x and smoker',
    )
    expect(warningCodes(await made((each, i) => each + z[i]))).not.toContain('derived-in-file')
  })

  test('of a curve in a number with many gaps', async () => {
    expect(warningText(await run({ ...linear, columns: { x: { spline: 3 } } }), 'imputed-curve')).toContain(
      'No value of x',
    )
    expect(warningCodes(await run({ ...linear, columns: { z: { spline: 3 } } }))).not.toContain('imputed-curve')
  })

  test('of too few imputations, and of too few cycles', async () => {
    expect(
      warningText(await run(linear, { imputations: 4 }, { x: gaps(fullX, (i) => i % 2) }), 'few-imputations'),
    ).toMatch(/^With 4 imputations.* Use \d+0\.$/)
    const x = gaps(
      score.map((each, i) => each + 0.3 * fullX[i]),
      (i) => score[i] > 0,
    )
    expect(warningText(await run(linear, { imputations: 20, iterations: 2 }, { x }), 'not-converged')).toContain(
      'still drifting',
    )
  })
})

describe('imputations made elsewhere', async () => {
  const stack = datasetOf(await run(logistic))
  const analysis = { ...logistic, impute: { column: 'imputation' } }
  const only = (isKept) => reordered(stack, range(4 * n).filter(isKept))

  test('may stand in any order, and need not have the data as observed', async () => {
    const whole = await analyze(analysis, stack)
    const shuffled = await analyze(analysis, reordered(stack, new Random(1).permutation(4 * n)))
    expect(coefficient(shuffled, 'x').se).toBeCloseTo(coefficient(whole, 'x').se, 9)
    const without = await analyze(
      analysis,
      only((i) => i >= n),
    )
    expect(without.coefficients).toEqual(pooledTerms(whole))
    expect(without.statistics.completeRows).toBeUndefined()
    expect(warningText(without, 'imputed-elsewhere')).toContain('knew the outcome')
  })

  test('are refused if there is one, if their sizes differ, or if they hold only the incomplete rows', async () => {
    await expect(
      analyze(
        analysis,
        only((i) => i < 2 * n),
      ),
    ).rejects.toThrow(/numbers 1 imputation/)
    await expect(
      analyze(
        analysis,
        only((i) => i !== n),
      ),
    ).rejects.toThrow(/159, 160 and 160/)
    await expect(
      analyze(
        analysis,
        only((i) => i < n || i % 5 === 0),
      ),
    ).rejects.toThrow(/flong/)
    expect(warningText(await analyze({ ...analysis, subgroup: 'smoker' }, stack), 'refit-failed')).toContain(
      'different numbers of rows',
    )
  })

  test('are noticed when they are analysed as one table', async () => {
    const { warnings } = await analyze(logistic, stack)
    expect(warnings[0]).toMatchObject({
      code: 'stacked-imputations',
      severity: 'serious',
      fix: { impute: { column: 'imputation' } },
    })
    expect(warningCodes(await analyze({ ...logistic, filter: 'imputation == 1' }, stack))).not.toContain(
      'stacked-imputations',
    )
  })
})
