import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, rowLabels } from '@main/testing/cells'
import { example, warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoint } from '@main/testing/plot-points'
import { describe, expect, test } from 'vitest'

const typed = (pairs, options = {}, more = {}) => {
  const counts = pairs.map(([cases, total]) => ({ cases, total }))
  return analyze({
    method: 'proportions',
    options: { counts: counts.length > 1 ? counts : counts[0], ...options },
    ...more,
  })
}
const ofRows = (columns, options = {}, more = {}) =>
  analyze(
    { method: 'proportions', variables: { outcome: 'ill', ...('g' in columns && { group: 'g' }) }, options, ...more },
    columns,
  )
const limits = (result, term) => ['lower', 'upper'].map((limit) => coefficient(result, term)[limit])
const share = '% (95% CI)'

describe('shares', () => {
  test('Wilson and exact limits are those of Newcombe (1998), and exactly 0 or 1 at the ends', async () => {
    expect(cellText(await typed([[81, 263]]), 'proportions', 'Cases', share)).toBe('30.8% (25.5% to 36.6%)')
    const exact = await typed([[81, 263]], { interval: 'exact' })
    expect(cellText(exact, 'proportions', 'Cases', share)).toBe('30.8% (25.3% to 36.8%)')
    expect(exact.references).toEqual([expect.stringContaining('Clopper')])
    for (const interval of ['wilson', 'exact']) {
      expect(limits(await typed([[0, 29]], { interval }), 'proportion')[0]).toBe(0)
      expect(limits(await typed([[29, 29]], { interval }), 'proportion')[1]).toBe(1)
    }
    const none = await typed([[0, 20]], { interval: 'exact', level: 0.9 })
    expectClose(limits(none, 'proportion')[1], 1 - 0.05 ** (1 / 20))
  })

  test('per changes what is shown, and no value', async () => {
    const result = await typed([[12, 48000]], { per: 100000 })
    expect(cellText(result, 'proportions', 'Cases', 'Cases per 100,000 (95% CI)')).toBe('25.0 (14.3 to 43.7)')
    expect(cellText(result, 'proportions', 'Cases', 'Cases/total')).toBe('12/48,000')
    expectClose(plotPoint(result, 'proportions', { label: 'Cases' }).estimate, 25)
    expect(result.coefficients).toEqual((await typed([[12, 48000]])).coefficients)
  })

  test('a missing answer is no no, and a row with no group is in nothing', async () => {
    const result = await ofRows({ ill: [1, 0, null, 1, 1, null], g: ['a', 'a', 'a', 'b', null, 'c'] })
    expect(result.statistics).toMatchObject({
      n: 5,
      'n/ill': 3,
      'missing/ill': 2,
      'g=a/n': 3,
      'g=c/n/ill': 0,
      'pearsonDf/ill': 1,
    })
    expect(cellText(result, 'proportions', 'All', 'Cases/total')).toBe('2/3')
    expect(cellText(result, 'proportions', 'c', share)).toBe('—')
    expect(warningText(result, 'rows-dropped')).toContain('1 row of 6')
    expect(warningText(result, 'small-expected-counts')).toContain('below 5')
    expect(result.paragraph).toContain('no answer (2 people for ill)')
  })

  test('a column that is all no has limits and no test, also where its code for yes is absent', async () => {
    const result = await ofRows(
      { ill: [2, 2, 2, 2], g: [1, 1, 2, 2] },
      { trend: true },
      { columns: { ill: { event: 1 } } },
    )
    expect(cellText(result, 'proportions', 'All', share)).toBe('0.0% (0.0% to 49.0%)')
    expect(warningText(result, 'event-absent')).toContain('Every answer is "2"')
    expect(Object.keys(result.statistics).filter((name) => /pearson|trend/.test(name))).toEqual([])
  })

  test('a column with no answers is said to have none', async () => {
    const analysis = { method: 'proportions', variables: { outcome: ['a', 'b'] } }
    expect(warningText(await analyze(analysis, { a: [1, 0], b: [NaN, NaN] }), 'estimator-unavailable')).toContain(
      'in b,',
    )
    await expect(analyze(analysis, { a: [NaN], b: [NaN] })).rejects.toThrow('No row has a value')
  })
})

describe('the trend', () => {
  const dose = {
    ill: [1, 1, 0, 0, 0, 1, 0, 1, 1],
    g: ['high', 'high', 'low', 'low', 'low', 'medium', 'medium', 'high', 'low'],
  }

  test('words in sorted order are warned of, until they have an order or scores', async () => {
    expect(warningText(await ofRows(dose, { trend: true }), 'assumed-order')).toContain('high, low, medium')
    const columns = { g: { order: ['low', 'medium', 'high'], reference: 'high' } }
    const ordered = await ofRows(dose, { trend: true }, { columns })
    const scored = await ofRows(dose, { trend: true, scores: [3, 1, 2] })
    expect(rowLabels(ordered, 'proportions')).toEqual(['ill', 'low', 'medium', 'high', 'All'])
    expect(cellText(scored, 'proportions', 'high', 'Score')).toBe('3')
    expectClose(ordered.statistics['trendChiSquare/ill'], scored.statistics['trendChiSquare/ill'])
    expect([ordered, scored].flatMap(warningCodes)).not.toContain('assumed-order')
    expect(plotPoint(ordered, 'trend/ill', { x: 2, nth: 1 }).y).toBe(50)
  })

  test('it is N r², whatever the order of the rows or the unit of the scores', async () => {
    const random = new Random(3)
    const g = Array.from({ length: 80 }, () => [0, 1, 5][random.integer(3)])
    const ill = g.map((score) => random.bernoulli(0.2 + score / 10))
    const sums = (a, b) =>
      a.reduce((total, x, k) => total + x * b[k], 0) - (a.reduce((x, y) => x + y) * b.reduce((x, y) => x + y)) / 80
    const { statistics } = await ofRows({ ill, g }, { trend: true })
    expectClose(statistics['trendChiSquare/ill'], (80 * sums(g, ill) ** 2) / (sums(g, g) * sums(ill, ill)))
    const moved = await ofRows(reordered({ ill, g: g.map((score) => 2000 + 10 * score) }, [...g.keys()].reverse()), {
      trend: true,
    })
    expectClose(moved.statistics['trendChiSquare/ill'], statistics['trendChiSquare/ill'])
    expectClose(10 * moved.statistics['trendSlope/ill'], sums(g, ill) / sums(g, g))
  })

  test('a subgroup that lacks a group keeps the scores of the whole', async () => {
    const columns = { ...dose, sex: ['F', 'M', 'F', 'F', 'M', 'M', 'M', 'F', null] }
    const result = await ofRows(columns, { trend: true, scores: [3, 1, 2] }, { subgroup: 'sex' })
    expectClose(result.statistics['sex=F/trendSlope/ill'], 0.5)
    expect(result.statistics).toMatchObject({ 'sex=F/n': 4, 'sex=M/g=medium/cases/ill': 1 })
    expect(cellText(result, 'proportions', ['ill, in sex: M', 'All'], 'Cases/total')).toBe('2/4')
    expect(warningText(result, 'rows-dropped')).toContain('1 is in no subgroup')
  })
})

describe('under a survey design', () => {
  const survey = { weights: 'w', strata: 'h', cluster: 'psu' }

  test('the example reads as in R, and a subgroup is the domain that a filter gives', async () => {
    const result = await example('proportions')({ subgroup: 'race' })
    expect(cellText(result, 'proportions', ['High cholesterol', 'All'], 'Weighted % (95% CI)')).toBe(
      '11.2% (10.1% to 12.4%)',
    )
    expectClose(coefficient(result, 'race=other/age=60+/proportion/highChol').upper, 0.3172380894)
    expectClose(result.statistics['race=other/trendF/highChol'], 6.97699959)
    expect(result.paragraph).toContain('The design had 16 degrees of freedom for these participants')
    expect(warningText(result, 'few-design-df')).toContain('in race: other (Age: 60+)')
    expect(warningCodes(result)).not.toContain('small-expected-counts')
  })

  test('a share of 0, and a group in one unit, have no limits', async () => {
    const columns = {
      ill: [0, 0, 1, 0, 1, 0, 1, 0],
      g: ['a', 'a', 'b', 'b', 'c', 'c', 'c', 'c'],
      w: [1, 2, 3, 1, 1, 2, 1, 5],
      h: [1, 1, 1, 1, 2, 2, 2, 2],
      psu: [1, 2, 1, 1, 1, 1, 2, 2],
    }
    const result = await ofRows(columns, {}, { survey })
    expect(['a', 'b'].map((row) => cellText(result, 'proportions', row, 'Weighted % (95% CI)'))).toEqual([
      '0.0%',
      '75.0%',
    ])
    expect(warningText(result, 'zero-cell')).toContain('ill (g: a)')
    expect(warningText(result, 'few-design-df')).toContain('no limits for ill (g: b)')
  })

  test('other limits, and typed counts, are refused', async () => {
    await expect(example('proportions')({ options: { interval: 'exact' } })).rejects.toThrow('must be "logit"')
    await expect(typed([[1, 2]], {}, { survey })).rejects.toThrow('cannot go with a survey design')
  })
})

const two = [
  [1, 9],
  [2, 9],
]
test.each([
  [
    () =>
      typed([
        [12, 60],
        [43, 17],
      ]),
    /Group 2 has more cases \(43\) than people in all \(17\).*type 60/,
  ],
  [() => typed([[0, 0]]), 'a total of 0'],
  [() => typed([[1.5, 3]]), 'whole number'],
  [() => typed([[-1, 3]]), 'at least 0'],
  [() => typed([[1, 3]], { trend: true }), 'needs groups'],
  [() => typed([[1, 3]], { per: 50 }), '100, 1000, 10000 or 100000'],
  [() => typed([[1, 3]], { interval: 'logit' }), 'for a survey design'],
  [() => typed(two, { trend: true, scores: [1, 2, 3] }), /3 scores .* for 2 groups/],
  [() => typed(two, { trend: true, scores: [4, 4] }), 'all the same'],
  [() => typed(two, {}, { subgroup: 'sex' }), 'no columns'],
  [() => typed(two, {}, { crude: true }), '(crude) cannot go'],
  [() => ofRows({ ill: [0, 1] }, {}, { impute: true }), '(impute) cannot go'],
  [() => ofRows({ ill: [0, 1] }, { trend: true }), 'needs groups'],
  [() => ofRows({ ill: [1, 2] }), 'Say which value'],
  [() => ofRows({ ill: [1, 2, 9] }, {}, { columns: { ill: { event: 1 } } }), 'missing codes'],
  [
    () =>
      analyzeFile({ data: 'logistic-birthwt.csv', method: 'proportions', variables: { outcome: 'low', group: 'bwt' } }),
    'at most 100 groups',
  ],
])('refusal %#', (run, message) => expect(run()).rejects.toThrow(message))
