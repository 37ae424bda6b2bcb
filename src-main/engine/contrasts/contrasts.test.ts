import { describe, expect, test } from 'vitest'
import { resultAsText } from '@main/export/text'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, rowLabels, shownTable } from '@main/testing/cells'
import { example, warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoint, plotPoints } from '@main/testing/plot-points'

const random = new Random(17)
const n = 600
const draw = (make) => range(n).map(make)
const study = {
  x: draw(() => Math.round(50 + 10 * random.normal())),
  a: draw(() => random.bernoulli(0.5)),
  b: draw(() => random.bernoulli(0.4)),
  z: draw(() => random.normal()),
  sex: draw((row) => (row % 2 ? 'F' : 'M')),
  word: draw((row) => ['low', 'medium', 'high'][row % 3]),
  years: draw(() => 1 + Math.round(40 * random.uniform()) / 10),
  y: [],
}
study.y = draw((row) =>
  random.bernoulli(0.1 + 0.12 * study.a[row] + 0.15 * study.b[row] + 0.15 * Number(study.x[row] > 50)),
)
const cut = { step: 'cut', column: 'x', name: 'band', at: [45, 50, 55] }

function run(covariates, contrasts, more = {}, columns = study) {
  const variables = { outcome: 'y', covariates, ...more.variables }
  return analyze({ method: 'logistic', steps: [cut], contrasts, ...more, variables }, columns)
}
const trend = [{ column: 'band' }]
const product = ['a', 'b', 'a:b']
const joint = { columns: ['a', 'b'] }
const limitsOf = (result, term) => ['estimate', 'lower', 'upper'].map((part) => coefficient(result, term)[part])
const rowsWhere = (isKept) => reordered(study, range(n).filter(isKept))

describe('trend', () => {
  const byRank = [{ name: 'rank', formula: '1 + (x >= 45) + (x >= 50) + (x >= 55)' }]

  test.each([
    ['logistic', { estimator: 'firth' }, {}],
    ['glm', { model: 'linear' }, {}],
    ['glm', { model: 'modified-poisson' }, {}],
    ['cox', {}, { outcome: undefined, time: 'years', event: 'y' }],
  ])('in %s %j it is the model of the scores, crude too, whatever the reference', async (method, options, roles) => {
    const settings = { method, options, crude: true, derive: byRank, columns: { band: { reference: '50 to <55' } } }
    const variables = (first) => JSON.parse(JSON.stringify({ outcome: 'y', ...roles, covariates: [first, 'z'] }))
    const result = await analyze(
      { ...settings, steps: [cut], variables: variables('band'), contrasts: { trend } },
      study,
    )
    const plain = await analyze({ ...settings, steps: [cut], variables: variables('rank') }, study)
    expectClose(limitsOf(result, 'trend/band'), limitsOf(plain, 'rank'))
    expectClose(limitsOf(result, 'crude/trend/band'), limitsOf(plain, 'crude/rank'))
    expectClose(result.statistics['trendP/band'], coefficient(plain, 'rank').p)
  })

  test('frequency weights count in the medians, and subgroups keep the scores of the whole study', async () => {
    const w = draw((row) => 1 + 2 * Number(study.x[row] % 2 === 0))
    const contrasts = { trend: [{ column: 'band', scores: 'medians', among: 'y == 0' }] }
    const weighted = await run(['band'], contrasts, { variables: { weights: 'w' }, subgroup: 'sex' }, { ...study, w })
    const written = await run(
      ['band'],
      contrasts,
      {},
      reordered(
        study,
        range(n).flatMap((row) => Array(w[row]).fill(row)),
      ),
    )
    expectClose(limitsOf(weighted, 'trend/band'), limitsOf(written, 'trend/band'))
    for (const level of ['<45', '≥55'])
      expect(weighted.statistics[`sex=F/trendScore/band=${level}`]).toBe(written.statistics[`trendScore/band=${level}`])
    expect(rowLabels(weighted, 'trend')).toEqual(
      ['All', 'sex: F', 'sex: M'].flatMap((name) => [name, 'band, per unit of x']),
    )
    expect(weighted.paragraph).toContain('scored by their medians of x among the controls')
  })

  test('an order survives merging neighbours, and comes from codes or a full list', async () => {
    const merged = (levels) => ({ steps: [cut, { step: 'merge', column: 'band', levels, into: 'both' }] })
    expect(
      (await run(['band'], { trend }, merged(['45 to <50', '50 to <55']))).statistics['trendScore/band=both'],
    ).toBe(2)
    await expect(run(['band'], { trend }, merged(['<45', '≥55']))).rejects.toThrow(/"band".*order/)
    const ordered = await run(
      ['word'],
      { trend: [{ column: 'word' }] },
      { columns: { word: { order: ['low', 'medium', 'high'] } } },
    )
    expect(shownTable(ordered, 'trend').footnotes[0]).toContain('their ranks (low: 1; medium: 2; high: 3)')
    const coded = { derive: byRank, columns: { rank: { labels: { 1: 'd', 2: 'a', 3: 'c', 4: 'b' }, order: ['c'] } } }
    expect((await run(['rank'], { trend: [{ column: 'rank' }] }, coded)).statistics['trendScore/rank=c']).toBe(3)
  })
})

describe('joint effects', () => {
  test('imputed, they stand beside those of the complete cases', async () => {
    const gappy = { ...study, z: study.z.map((value, row) => (row % 4 ? value : null)) }
    const plain = await run([...product, 'z'], { joint }, {}, gappy)
    const imputed = await run([...product, 'z'], { joint }, { impute: { imputations: 3 } }, gappy)
    const reriIn = (result, id, heading) => cellText(result, id, 'RERI (95% CI)', heading)
    expect(reriIn(imputed, 'joint-complete-cases', 'Complete cases (n = 450)')).toBe(reriIn(plain, 'joint', '1 vs 0'))
    expect(reriIn(imputed, 'joint-complete-cases', 'Imputed (n = 600)')).toBe(reriIn(imputed, 'joint', '1 vs 0'))
  })

  test('the matched study gives the table of Knol and VanderWeele, from columns coded 1 and 2', async () => {
    const result = await example('contrasts')({
      variables: { covariates: ['Oestrogen use', 'Gallbladder disease', 'Gallbladder disease:Oestrogen use'] },
      contrasts: { joint: { columns: ['Oestrogen use', 'Gallbladder disease'] } },
    })
    const cell = (row, level, heading = 'OR (95% CI)') =>
      cellText(result, 'joint', [`Oestrogen use: ${row}`, heading], ['Gallbladder disease', level])
    // As survival::clogit gives them.
    expect([cell('no', 'no'), cell('yes', 'no'), cell('no', 'yes'), cell('yes', 'yes')]).toEqual([
      'Reference',
      expect.stringMatching(/^14\.88 \(/),
      expect.stringMatching(/^18\.07 \(/),
      expect.stringMatching(/^34\.53 \(/),
    ])
    expect([cell('no', 'no', 'Cases/controls'), cell('yes', 'yes', 'Cases/controls')]).toEqual(['3/117', '13/16'])
    expect(cell('yes vs no', 'yes')).toMatch(/^1\.91 \(/)
    expect(cell('yes', 'yes vs no')).toMatch(/^2\.32 \(/)
    expect(cellText(result, 'joint', 'RERI (95% CI)', 'yes vs no')).toMatch(/^2\.5\d \(−/)
    expect(shownTable(result, 'joint').footnotes.join(' ')).toContain('hold only if the outcome is rare')
    expect(plotPoints(result, 'joint').map(({ estimate }) => estimate && Math.round(estimate))).toEqual([
      undefined,
      15,
      18,
      35,
    ])
  })

  test('the lowest risk undoes any coding, and as coded only RERI is given', async () => {
    const straight = await run(product, { joint })
    for (const flipped of [['a'], ['b'], ['a', 'b']]) {
      const columns = {
        ...study,
        ...Object.fromEntries(flipped.map((name) => [name, study[name].map((value) => 1 - value)])),
      }
      const asCoded = await run(product, { joint }, {}, columns)
      const { fix } = asCoded.warnings.find(({ code }) => code === 'preventive-exposure')
      expect(asCoded.coefficients.filter(({ term }) => /reri|attrib|synergy/.test(term))).toHaveLength(1)
      const recoded = await run(product, fix.contrasts, {}, columns)
      for (const name of ['multiplicative', 'reri', 'attributableProportion', 'synergyIndex'])
        expectClose(limitsOf(recoded, `joint/${name}`), limitsOf(straight, `joint/${name}`), 1e-7)
      expect(recoded.warnings.find(({ code }) => code === 'preventive-exposure').severity).toBe('note')
      expect(shownTable(recoded, 'joint').rows[4].cells).toEqual(shownTable(straight, 'joint').rows[4].cells)
    }
  })

  test('an empty group shows no ratio that belongs to another', async () => {
    const result = await run(
      product,
      { joint },
      {},
      rowsWhere((row) => !(study.a[row] === 1 && study.b[row] === 0)),
    )
    expect(result.coefficients.map(({ term }) => term).filter((term) => term.includes('/'))).toEqual([
      'joint/a=0:b=1',
      'within/a=0/b',
    ])
    expect(warningText(result, 'contrast-unavailable')).toContain('Nobody is in the group "a: 1, b: 0"')
  })

  test("an infinite coefficient leaves out what needs it, and Firth's correction brings it back", async () => {
    const columns = { ...study, y: study.y.map((value, row) => (study.a[row] * study.b[row] ? 1 : value)) }
    const contrasts = { joint, differences: [{ term: 'a:b', versus: 'a' }], roc: true, collinearity: true }
    const result = await run(product, contrasts, {}, columns)
    const warnings = result.warnings.filter(({ code }) => code === 'contrast-unavailable')
    expect(warnings.map(({ fix }) => fix.options)).toEqual(Array(4).fill({ estimator: 'firth' }))
    expect(resultAsText(result)).not.toMatch(/RERI|AUC|NaN/)
    const mended = await run(product, contrasts, { options: { estimator: 'firth' } }, columns)
    expect(warningCodes(mended)).not.toContain('contrast-unavailable')
    expect(shownTable(mended, 'joint').footnotes[1]).toContain('not profile ones')
  })

  test('a Cox model counts events and person-time', async () => {
    const variables = { time: 'years', event: 'y', covariates: product }
    const result = await analyze(
      { method: 'cox', variables, columns: { years: { unit: 'years' } }, contrasts: { joint } },
      study,
    )
    const { y, years } = rowsWhere((row) => study.a[row] + study.b[row] === 2)
    const [events, time] = [y, years].map((values) => Math.round(values.reduce((a, b) => a + b)))
    expect(cellText(result, 'joint', ['a: 1', 'Events/person-years'], '1')).toBe(`${events}/${time}`)
  })
})

describe('effectiveness and E-values', () => {
  const counts = { exposedCases: 10, exposedNoncases: 190, unexposedCases: 40, unexposedNoncases: 160 }
  const table = (contrasts, options = {}) =>
    analyze({ method: 'two-by-two', options: { counts, ...options }, contrasts })

  test('a two-by-two table gives them for its risk ratio', async () => {
    const result = await table({ effectiveness: true, eValues: true })
    const se = Math.sqrt(1 / 10 - 1 / 200 + 1 / 40 - 1 / 200)
    expectClose(result.statistics['crude/effectivenessLower/riskRatio'], 100 - 25 * Math.exp(1.959963985 * se))
    expectClose(result.statistics['crude/eValue/riskRatio'], 4 + Math.sqrt(12))
    expect(result.statistics).not.toHaveProperty('crude/eValue/oddsRatio')
    expect(cellText(result, 'effectiveness', 'Crude', 'Effectiveness, % (95% CI)')).toBe('75.0 (51.4 to 87.1)')
    expectClose(plotPoint(result, 'effectiveness', { label: 'Crude' }).estimate, 75)
  })

  test('a case-control table must say whether the outcome is rare, and no cases give 100%', async () => {
    await expect(table({ eValues: true }, { design: 'case-control' })).rejects.toThrow('contrasts.rareOutcome')
    const common = await table({ eValues: true, rareOutcome: false }, { design: 'case-control' })
    const ratio = Math.sqrt((190 * 40) / (10 * 160))
    expectClose(common.statistics['crude/eValue/oddsRatio'], ratio + Math.sqrt(ratio * (ratio - 1)))
    const perfect = await table({ effectiveness: true }, { counts: { ...counts, exposedCases: 0 } })
    expect(perfect.statistics['crude/effectiveness/riskRatio']).toBe(100)
    await expect(table({ roc: true })).rejects.toThrow('needs logistic regression')
  })

  test('each subgroup has what its own analysis gives, and its own column is passed over', async () => {
    const contrasts = { effectiveness: ['a', 'sex'], eValues: ['a'], rareOutcome: true, collinearity: true, roc: true }
    const result = await run(
      ['a', 'z', 'sex'],
      { ...contrasts, differences: [{ term: 'a', versus: 'sex=M' }] },
      { subgroup: 'sex' },
    )
    const women = await run(['a', 'z'], { ...contrasts, effectiveness: ['a'] }, { filter: 'sex == "F"' })
    for (const name of ['effectivenessLower/a', 'eValue/a', 'vif/z', 'auc'])
      expectClose(result.statistics[`sex=F/${name}`], women.statistics[name])
    expect(cellText(result, 'e-values', ['sex: F', 'a'], 'For the estimate')).toBe(
      cellText(women, 'e-values', 'a', 'For the estimate'),
    )
    expect(warningCodes(result)).not.toContain('contrast-unavailable')
    for (const items of [result.tables, result.plots])
      expect(new Set(items.map(({ id }) => id)).size).toBe(items.length)
  })

  test('a number names its unit, and a common event that was called rare is warned of', async () => {
    const variables = { time: 'years', event: 'y', covariates: ['x'] }
    const contrasts = { eValues: true, rareOutcome: true }
    const result = await analyze(
      { method: 'cox', variables, exposure: 'x', columns: { x: { per: 10 } }, contrasts },
      study,
    )
    expect(result.paragraph).toContain('E-values for x (per 10')
    const share = ((100 * study.y.filter(Boolean).length) / n).toFixed(1)
    expect(warningText(result, 'common-event')).toContain(`${share}% of those followed had the event`)
  })
})

describe('collinearity', () => {
  test('in a linear model it is 1/(1 − R²), and it warns only outside an interaction', async () => {
    const columns = { ...study, twin: study.x.map((value, row) => value + study.z[row]) }
    const linear = { method: 'glm', options: { model: 'linear' } }
    const result = await run(['x', 'twin'], { collinearity: true }, linear, columns)
    const between = await run(['x'], undefined, { ...linear, variables: { outcome: 'twin' } }, columns)
    expectClose(result.statistics['vif/x'], 1 / (1 - between.statistics.rSquared), 1e-7)
    expect(warningText(result, 'collinear')).toMatch(/for x \(\d+.*no reason to drop a confounder/)
    const multiplied = await run(['x', 'a', 'x:a'], { collinearity: true })
    expect(multiplied.statistics['scaledVif/a']).toBeGreaterThan(10)
    expect(warningCodes(multiplied)).not.toContain('collinear')
  })

  test('it needs two covariates and an intercept', async () => {
    expect(warningText(await run(['band'], { collinearity: true }), 'setting-ignored')).toContain('two covariates')
    const bare = await run(['a', 'z'], { collinearity: true }, { options: { intercept: false } })
    expect(warningText(bare, 'setting-ignored')).toContain('an intercept')
  })
})

describe('ROC curve', () => {
  const contrasts = { roc: true, cutoffs: [0.3] }
  const names = ['auc', 'aucSe', 'brier', 'hosmerLemeshowChiSquare', 'sensitivity@0.3', 'negativePredictiveValue@0.3']
  const valuesOf = ({ statistics }) => names.map((name) => statistics[name])

  test('counts of people give what their rows give, in any order', async () => {
    const rows = await run(['band', 'a', 'b'], contrasts)
    const shuffled = await run(['band', 'a', 'b'], contrasts, {}, reordered(study, new Random(1).permutation(n)))
    const byPattern = new Map()
    for (const row of range(n)) {
      const key = [study.x[row], study.a[row], study.b[row]].join()
      const [first, events, trials] = byPattern.get(key) ?? [row, 0, 0]
      byPattern.set(key, [first, events + study.y[row], trials + 1])
    }
    const [firsts, y, trials] = [0, 1, 2].map((k) => [...byPattern.values()].map((each) => each[k]))
    const counted = await run(
      ['band', 'a', 'b'],
      contrasts,
      { variables: { trials: 'trials' } },
      { ...reordered(study, firsts), y, trials },
    )
    expectClose(valuesOf(shuffled), valuesOf(rows))
    expectClose(valuesOf(counted), valuesOf(rows))
    const curve = plotPoints(rows, 'roc').slice(2)
    const area = curve.slice(1).reduce((total, { x, y }, k) => total + ((x - curve[k].x) * (y + curve[k].y)) / 2, 0)
    expectClose(area, rows.statistics.auc)
    expect(rows.actions.find(({ beside }) => beside === 'roc').options).toEqual({ crossValidate: true })
  })

  test('a high AUC in a small study says that its limits are too narrow, and they stop at 1', async () => {
    const columns = { x: range(40), y: range(40).map((row) => Number(row > 20 !== [19, 22].includes(row))) }
    const result = await run(['x'], contrasts, {}, columns)
    expect(result.statistics.aucUpper).toBe(1)
    expect(shownTable(result, 'roc').footnotes[0]).toContain('too narrow')
  })

  test('one yes/no covariate has no test, clusters have no limits, and the lasso has a curve', async () => {
    const single = await run(['a'], contrasts)
    const share = (outcome) =>
      study.a.filter((value, row) => value && study.y[row] === outcome).length /
      study.y.filter((y) => y === outcome).length
    expectClose(single.statistics.auc, (1 + share(1) - share(0)) / 2)
    expect(single.statistics).not.toHaveProperty('hosmerLemeshowP')
    const clustered = await run(['a', 'z'], contrasts, { variables: { cluster: 'x' } })
    expect(clustered.statistics).not.toHaveProperty('aucLower')
    const flat = await run(['a', 'z'], contrasts, {
      options: { estimator: 'lasso', lambda: 1000, crossValidate: true },
    })
    expect(flat.statistics).toMatchObject({ auc: 0.5, cvAuc: expect.any(Number) })
    expect(resultAsText(flat)).not.toMatch(/NaN|undefined/)
  })
})

test('with gaps that Riskset fills in, a derived band keeps the medians and the counts of observed values', async () => {
  const columns = {
    ...study,
    x: study.x.map((value, row) => (row % 7 ? value : null)),
    a: study.a.map((value, row) => (row % 11 ? value : null)),
  }
  const contrasts = { trend: [{ column: 'band', scores: 'medians' }], joint }
  const result = await run(
    ['band', ...product],
    contrasts,
    { impute: { imputations: 3, iterations: 3 }, crude: true },
    columns,
  )
  const observed = await run(['band'], { trend: contrasts.trend }, {}, columns)
  expect(result.statistics['trendScore/band=≥55']).toBe(observed.statistics['trendScore/band=≥55'])
  expect(coefficient(result, 'trend/band').fmi).toBeGreaterThan(0)
  expect(coefficient(result, 'crude/trend/band').fmi).toBeGreaterThan(0)
  expect(result.statistics['joint/count/a=1:b=1']).toBe(columns.a.filter((value, row) => value && study.b[row]).length)
})

test('no question changes the main fit', async () => {
  const covariates = ['band', ...product]
  const plain = await run(covariates, undefined)
  const asked = await run(covariates, { trend, joint, effectiveness: ['band'], collinearity: true, roc: true })
  expect(asked.coefficients.slice(0, plain.coefficients.length)).toEqual(plain.coefficients)
  expect(asked.tables.slice(0, 2)).toEqual([shownTable(asked, 'joint'), plain.tables[0]])
})

const linear = { method: 'glm', options: { model: 'linear' } }
test.each([
  [['a'], { trend }, {}, /"band", which is not a covariate/],
  [['x'], { trend: [{ column: 'x' }] }, {}, /"x" is a number/],
  [['sex'], { trend: [{ column: 'sex' }] }, {}, /at least three levels/],
  [['word'], { trend: [{ column: 'word' }] }, { columns: { word: { order: ['low'] } } }, /"word".*order/],
  [['band', 'a', 'band:a'], { trend }, {}, /"band" is part of an interaction/],
  [['band'], { trend: [{ column: 'band', scores: [1, 2] }] }, {}, /2 scores for 4 levels/],
  [['band'], { trend: [{ column: 'band', scores: [1, 2, 2, 3] }] }, {}, /must rise, or fall/],
  [['band'], { trend: [{ column: 'band', scores: 'medians', among: 'x > 46' }] }, {}, /"<45".*no median/],
  [
    ['word'],
    { trend: [{ column: 'word', scores: 'medians' }] },
    { columns: { word: { order: ['low', 'medium', 'high'] } } },
    /"source"/,
  ],
  [
    ['band'],
    { differences: [{ term: 'band=>55', versus: 'band=<45' }] },
    {},
    /no term "band=>55".*Did you mean "band=/,
  ],
  [['band'], { differences: [{ term: '(Intercept)', versus: 'band=<45' }] }, {}, /no term "\(Intercept\)"/],
  [['a', 'b'], { joint }, {}, /Add the interaction "a:b"/],
  [[...product, 'z', 'a:z'], { joint }, {}, /"a" is part of another interaction/],
  [['a', 'band', 'a:band'], { joint: { columns: ['a', 'band'] } }, {}, /"band" has 4 levels/],
  [
    ['a', 'c', 'a:c'],
    { joint: { columns: ['a', 'c'] } },
    { derive: [{ name: 'c', formula: '2 - b' }] },
    /codes 1 and 2.*category/,
  ],
  [product, { joint }, linear, /needs a ratio/],
  [['a'], { effectiveness: ['a'] }, { options: { link: 'probit' } }, /needs a ratio/],
  [['a'], { effectiveness: true }, {}, /names no exposure/],
  [['a'], { eValues: ['a'] }, {}, /fewer than 15%.*rareOutcome/],
  [product, { eValues: ['a'], rareOutcome: true }, {}, /part of an interaction/],
  [['x'], { eValues: ['x'], rareOutcome: true }, { columns: { x: { spline: 3 } } }, /is a spline/],
  [['a', 'z'], { collinearity: true }, { options: { estimator: 'ridge', lambda: 1 } }, /ridge penalty/],
  [['a'], { roc: true }, linear, /needs logistic regression/],
  [['a'], { roc: true }, { impute: true }, /one fitted risk for each person/],
])('%j with %j is refused', async (covariates, contrasts, more, message) => {
  await expect(run(covariates, contrasts, more)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  })
})

test('a cutoff in per cent is refused', async () => {
  const analysis = { data: 'tables-colon.csv', method: 'logistic', contrasts: { roc: true, cutoffs: [30] } }
  await expect(analyzeFile(analysis)).rejects.toThrow('0.3 for 30%')
})

test('under propensity weights the crude effectiveness is unweighted, and the footnote names what was balanced', async () => {
  const propensity = { exposure: 'a', covariates: ['z', 'b'] }
  const result = await run(['a', 'band'], { effectiveness: ['a'], trend }, { propensity, crude: true })
  const alone = await run(['a'], { effectiveness: ['a'] })
  expectClose(result.statistics['crude/effectiveness/a'], alone.statistics['effectiveness/a'])
  expectClose(result.statistics['effectivenessUpper/a'], -100 * Math.expm1(coefficient(result, 'a').lower))
  const scored = await run(['a', 'rank'], undefined, {
    propensity,
    derive: [{ name: 'rank', formula: '(x >= 45) + (x >= 50) + (x >= 55)' }],
  })
  expectClose(limitsOf(result, 'trend/band'), limitsOf(scored, 'rank'))
  expect(shownTable(result, 'effectiveness').footnotes[1]).toContain('Adjusted for band. Weighted to balance z and b.')
})

test('a trend does not disturb the propensity score of a column that is in both models', async () => {
  const propensity = { exposure: 'a', covariates: ['band'] }
  const result = await run(['a', 'band'], { trend }, { propensity })
  const scored = await run(['a', 'rank'], undefined, {
    propensity,
    derive: [{ name: 'rank', formula: '(x >= 45) + (x >= 50) + (x >= 55)' }],
  })
  expectClose(limitsOf(result, 'trend/band'), limitsOf(scored, 'rank'))
})

test('adjusted risks and further questions stand side by side', async () => {
  const standardize = { exposure: 'a' }
  const both = await run(['a', 'band'], { trend }, { standardize })
  const parts = [await run(['a', 'band'], undefined, { standardize }), await run(['a', 'band'], { trend })]
  for (const part of parts) expect(both.coefficients).toEqual(expect.arrayContaining(part.coefficients))
})

test('a joint effect of a column coded 1 and 2 is refused with a button that mends it', async () => {
  const rows = Array.from({ length: 48 }, (_, k) => k)
  const columns = {
    y: rows.map((k) => Number(k % 5 < 1 + (k % 4))),
    a: rows.map((k) => k % 2),
    b: rows.map((k) => (k >> 1) % 2),
  }
  const analysis = {
    method: 'logistic',
    variables: { outcome: 'y', covariates: ['a', 'b', 'a:b'] },
    contrasts: { joint: { columns: ['a', 'b'] } },
  }
  const coded = { ...columns, a: columns.a.map((value) => value + 1) }
  const { fix } = await analyze(analysis, coded).catch((error) => error)
  expect(fix.label).toBe('a is unexposed at 1')
  const [mended, plain] = [
    await analyze({ ...analysis, columns: fix.columns }, coded),
    await analyze(analysis, columns),
  ]
  expectClose(coefficient(mended, 'joint/reri').estimate, coefficient(plain, 'joint/reri').estimate, 1e-7)
})

test('a subgroup that lacks a level says so of its comparison', async () => {
  const rows = Array.from({ length: 60 }, (_, k) => k)
  const result = await analyze(
    {
      method: 'logistic',
      variables: { outcome: 'y', covariates: ['dose'] },
      subgroup: 'site',
      contrasts: { differences: [{ term: 'dose=c', versus: 'dose=b' }] },
    },
    {
      y: rows.map((k) => Number(k % 5 < 2)),
      dose: rows.map((k) => 'abc'[k % (k < 30 ? 3 : 2)]),
      site: rows.map((k) => (k < 30 ? 'north' : 'south')),
    },
  )
  expect(result.warnings.find(({ code }) => code === 'contrast-unavailable').message).toContain('has no rows')
})
