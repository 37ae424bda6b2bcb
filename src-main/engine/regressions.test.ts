import { describe, expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { regressionNames, regressionOn, simulatedStudy } from '@main/testing/regressions'

const study = simulatedStudy()
const quick = {
  cox: { plots: false, refits: false },
  matched: { influence: false, refits: false },
  logistic: { refits: false },
}
const run = (name, covariates, more = {}, columns = study) =>
  analyze(regressionOn(name, covariates, { ...more, options: { ...quick[name], ...more.options } }), columns)
const tableOf = ({ tables }, wanted) => tables.find(({ id }) => id === wanted)
const cellsOf = (result, id, label) => tableOf(result, id).rows.find(({ cells }) => cells.label === label).cells
const shown = (name, value) => (name === 'linear' ? value : Math.exp(value))
const interval = (name, result, term) =>
  ['estimate', 'lower', 'upper'].map((part) => shown(name, coefficient(result, term)[part]))

describe.each(regressionNames)('%s', (name) => {
  test('with an interaction, "All" and "Adjusted" are the overall effect, and her own test stays', async () => {
    const covariates = ['e', 'x', 'sex', 'e:sex']
    const result = await run(name, covariates, { subgroup: 'sex', crude: true })
    const overall = interval(name, await run(name, ['e', 'x', 'sex']), 'e')
    expectClose(Object.values(cellsOf(result, 'subgroups', 'All').effect), overall, 1e-6)
    expectClose(Object.values(cellsOf(result, 'crude', 'e').effect1), overall, 1e-6)
    expectClose(cellsOf(result, 'effects', 'e (at sex = F)').effect.estimate, interval(name, result, 'e')[0])
    expect(result.statistics['interactionP/e:sex']).toBe((await run(name, covariates)).statistics['interactionP/e:sex'])
    expect(cellsOf(result, 'subgroups', 'e').interactionP).toBe(result.statistics['subgroups/interactionP/e:sex'])
  })

  test.skipIf(name === 'linear')('the test of interaction is that of the separate estimates', async () => {
    const more = { subgroup: 'sex', options: name === 'ordinal' ? { information: 'observed' } : {} }
    const result = await run(name, ['e', 'x'], more)
    const [women, men] = ['F', 'M'].map((sex) => coefficient(result, `sex=${sex}/e`))
    const chiSquare = (women.estimate - men.estimate) ** 2 / (women.se ** 2 + men.se ** 2)
    expectClose(result.statistics['interactionChiSquare/e:sex'], chiSquare, 1e-6)
  })

  test('an adjuster that is constant in a subgroup is left out there, even if its reference is absent', async () => {
    const g = study.g.map((level, row) => (study.sex[row] === 'F' ? 'b' : level))
    const year = study.year.map((value, row) => (study.sex[row] === 'F' ? 2004 : value))
    const columns = { g: { reference: 'a' }, year: { spline: 3 } }
    const result = await run(name, ['e', 'g', 'year'], { subgroup: 'sex', columns }, { ...study, g, year })
    const women = await run(name, ['e'], { filter: 'sex == "F"' })
    expectClose(coefficient(result, 'sex=F/e').estimate, coefficient(women, 'e').estimate, 1e-7)
    expect(warningText(result, 'aliased')).toContain('Subgroup "sex: F"')
    expect(warningCodes(result)).not.toContain('refit-failed')
    expect(result.statistics['interactionP/e:sex']).toBeGreaterThan(0)
  })

  test('an aliased term is left out, and named', async () => {
    const result = await run(name, ['x', 'twice', 'e'], {}, { ...study, twice: study.x.map((value) => 2 * value) })
    expectClose(coefficient(result, 'e').se, coefficient(await run(name, ['x', 'e']), 'e').se)
    expect(warningText(result, 'aliased')).toContain('(twice)')
    expect(result.paragraph).toContain('for x and e from')
  })

  test('an effect that changes with the year is shown at the median year', async () => {
    const options = name === 'linear' || name === 'poisson' ? {} : { interval: 'profile' }
    const result = await run(name, ['e', 'year', 'e:year'], { options })
    const centred = await run(
      name,
      ['e', 'year', 'e:year'],
      { options },
      { ...study, year: study.year.map((each) => each - 2004) },
    )
    expectClose(
      Object.values(cellsOf(result, 'effects', 'e (at year = 2004)').effect),
      interval(name, centred, 'e'),
      1e-6,
    )
  })

  test("a spline in an interaction has each level's curve, and tests that no reference changes", async () => {
    const [first, second] = await Promise.all(
      ['a', 'c'].map((reference) => run(name, ['x', 'g', 'x:g'], { columns: { x: { spline: 3 }, g: { reference } } })),
    )
    const numbers = ({ statistics, plots }) => {
      const curves = plots.find(({ id }) => id === 'dose-response/x').series.filter(({ kind }) => kind === 'curve')
      expect(curves.map((curve) => curve.name)).toEqual(['g: a', 'g: b', 'g: c'])
      expect([statistics['associationDf/x'], statistics['nonLinearityDf/x']]).toEqual([6, 3])
      return [
        statistics['associationP/x'],
        statistics['nonLinearityP/x'],
        ...curves.flatMap(({ y, upper }) => [y[5], upper[90]]),
      ]
    }
    expectClose(numbers(first), numbers(second), 1e-6)
  })

  test('a product without one of its parts is warned of, and the fix adds it', async () => {
    const { warnings } = await run(name, ['e', 'e:x'])
    expect(warnings.find(({ code }) => code === 'main-effect-missing').fix.variables.covariates).toEqual([
      'e',
      'e:x',
      'x',
    ])
    expect(warningCodes(await run(name, ['e', 'x', 'x:e']))).not.toContain('main-effect-missing')
  })

  test('robust errors have one policy', async () => {
    const clustered = (cluster, covariates = ['e'], options = {}, columns = study) =>
      run(name, covariates, { variables: { cluster }, options }, columns)
    const sound = await clustered('site')
    expect([warningCodes(sound), sound.statistics.clusters]).toEqual([[], 40])
    expect(sound.paragraph).toContain('robust standard errors, clustered by site (40 clusters)')
    const rare = { ...study, rare: study.e.map((exposed, row) => exposed * Number(study.site[row] < 5)) }
    expect(warningCodes(await clustered('site', ['rare'], {}, rare))).toContain('sparse-term')
    const few = await clustered('site', ['e'], {}, { ...study, site: study.site.map((site) => site % 12) })
    expect(warningCodes(few)).toEqual([few.method === 'glm' ? 'sandwich-unreliable' : 'few-clusters'])
    expect(warningText(await clustered('site', ['e'], { variance: 'model' }), 'setting-ignored')).toContain(
      'ignore the clusters',
    )
    await expect(clustered('site', ['e'], {}, { ...study, site: study.site.map(() => 1) })).rejects.toThrow(
      /one cluster/,
    )
    if (few.method !== 'glm')
      expect(warningCodes(await clustered('site', ['e'], { interval: 'profile' }))).toEqual(['limits-not-robust'])
  })
})

describe('subgroups', () => {
  test('count only analysed rows as being in none', async () => {
    const sex = study.sex.map((level, row) => (row < 5 ? null : level))
    const result = await run(
      'logistic',
      ['x'],
      { subgroup: 'sex' },
      { ...study, sex, x: study.x.map((x, row) => (row < 3 ? null : x)) },
    )
    expect(result.warnings.map(({ message }) => message)).toContain(
      'Of the rows analysed, 2 are in no subgroup, for lack of sex.',
    )
  })

  test('that were not matched on lead to an interaction', async () => {
    const { warnings } = await run('matched', ['e'], { subgroup: 'g' })
    expect(warnings.find(({ code }) => code === 'subgroup-not-matched').fix.variables.covariates).toEqual([
      'e',
      'g',
      'e:g',
    ])
    expect(warningCodes(await run('matched', ['e', 'e:sex'], { subgroup: 'sex' }))).toEqual([])
  })

  test('that lack the reference level say what they compare with', async () => {
    const g = study.g.map((level, row) => (study.sex[row] === 'F' && level === 'a' ? 'b' : level))
    const result = await run('logistic', ['g'], { subgroup: 'sex' }, { ...study, g })
    expect(warningText(result, 'subgroup-reference')).toContain('compared with "b"')
    expect(cellsOf(result, 'subgroups', 'sex: F').effect.estimate).toBeNull()
    expectClose(
      cellsOf(result, 'sex=F/effects', 'c').effect.estimate,
      Math.exp(coefficient(result, 'sex=F/g=c').estimate),
    )
  })

  test('keep a covariate that was typed only in a product with them', async () => {
    const [product, plain] = await Promise.all(
      [['sex', 'e:sex'], ['e']].map((terms) => run('logistic', terms, { subgroup: 'sex' })),
    )
    expect(coefficient(product, 'sex=M/e')).toEqual(coefficient(plain, 'sex=M/e'))
  })

  test('are compared by their own estimates if one lacks a level of an ordered outcome', async () => {
    const grade = study.grade.map((level, row) => (study.sex[row] === 'F' && level === 1 ? 2 : level))
    const result = await run('ordinal', ['e'], { subgroup: 'sex' }, { ...study, grade })
    const [women, men] = ['F', 'M'].map((sex) => coefficient(result, `sex=${sex}/e`))
    expectClose(
      result.statistics['interactionChiSquare/e:sex'],
      (women.estimate - men.estimate) ** 2 / (women.se ** 2 + men.se ** 2),
    )
  })

  test('claim no test that was not made', async () => {
    const y = study.y.map((value, row) => (study.sex[row] === 'F' && study.e[row] ? 1 : value))
    const result = await run('logistic', ['e', 'x'], { subgroup: 'sex' }, { ...study, y })
    expect(result.paragraph).toContain('interaction with x was assessed by a Wald test.')
    expect(tableOf(result, 'subgroups').footnotes[0]).toContain('There is no test for e')
  })
})

describe('clusters', () => {
  // From R's ordinal with sandwich, and from survival.
  test('agree with R in ordinal and conditional regression', async () => {
    const wine = await analyzeFile({
      data: 'ordinal-wine.csv',
      method: 'ordinal',
      variables: { outcome: 'rating', covariates: ['temp', 'contact'], cluster: 'judge' },
    })
    const infert = await analyzeFile({
      data: 'infert.csv',
      method: 'conditional-logistic',
      variables: { outcome: 'case', set: 'stratum', covariates: ['spontaneous', 'induced'], cluster: 'age' },
    })
    const found = [coefficient(wine, 'temp=warm'), coefficient(infert, 'spontaneous')]
    expectClose(
      found.flatMap(({ estimate, se }) => [estimate, se]),
      [2.503102, 0.353902, 1.985876, 0.40297],
      1e-6,
    )
  })

  test.each(['ml', 'firth'])('of one set each give the sandwich of the sets, under %s', async (estimator) => {
    const [clustered, robust] = [
      await run('matched', ['e', 'x'], { variables: { cluster: 'set' }, options: { estimator } }),
      await run('matched', ['e', 'x'], { options: { estimator, variance: 'sandwich' } }),
    ]
    expectClose(coefficient(clustered, 'e').se, coefficient(robust, 'e').se)
  })

  test.each(['logistic', 'ordinal'])('of %s count a weighted row as its people', async (name) => {
    const counts = range(240).map((row) => 1 + (row % 3))
    const repeated = reordered(
      study,
      counts.flatMap((count, row) => Array(count).fill(row)),
    )
    for (const variables of [{}, { cluster: 'site' }]) {
      const options = { variance: 'sandwich' }
      const weighted = await run(
        name,
        ['e'],
        { variables: { ...variables, weights: 'counts' }, options },
        { ...study, counts },
      )
      expectClose(
        coefficient(weighted, 'e').se,
        coefficient(await run(name, ['e'], { variables, options }, repeated), 'e').se,
      )
    }
  })

  test('refuse what they cannot do', async () => {
    const variables = { cluster: 'site' }
    await expect(run('matched', ['e'], { variables: { cluster: 'g' } })).rejects.toThrow(
      /Set \d+ lies in more than one cluster of "g": row \d+/,
    )
    await expect(run('matched', ['e'], { variables, options: { estimator: 'jackknife' } })).rejects.toThrow(
      /cannot allow for clusters/,
    )
    for (const name of ['logistic', 'ordinal'])
      await expect(run(name, ['e'], { variables, options: { compare: ['firth'] } })).rejects.toThrow(
        /"firth" has no robust/,
      )
  })
})

test.each([
  ['field-firth-year-slow.csv', 'cox', { time: 't', event: 'e', strata: 'sg', covariates: ['yr', 'lab', 'f', 'yr:f'] }],
  [
    'field-firth-year-lost-limit.csv',
    'conditional-logistic',
    { outcome: 'c', set: 'set', covariates: ['yr', 'u', 'yr:u'] },
  ],
])("Firth's limits in %s do not depend on where the years begin", async (data, method, variables) => {
  const analysis = { data, method, variables, options: { estimator: 'firth', refits: false } }
  const centred = { ...variables, covariates: variables.covariates.map((term) => term.replace('yr', 'since')) }
  const results = [
    await analyzeFile(analysis),
    await analyzeFile({ ...analysis, variables: centred, derive: [{ name: 'since', formula: 'yr - 2004' }] }),
  ]
  const limits = ({ coefficients }) =>
    coefficients.filter(({ term }) => /^(yr|since)/.test(term)).flatMap(({ lower, upper, p }) => [lower, upper, p])
  expect(results[0].coefficients.flatMap(({ lower, upper }) => [lower, upper]).every(Number.isFinite)).toBe(true)
  expectClose(limits(results[0]), limits(results[1]), 1e-6)
})

test('a covariate that differs hugely between strata changes no number, the baseline hazard apart', async () => {
  const more = { variables: { strata: 'sex' }, options: { times: [5] } }
  const moved = { ...study, x: study.x.map((value, row) => value + (study.sex[row] === 'M' ? 9000 : 0)) }
  const numbers = (result) => [
    coefficient(result, 'x').se,
    ...['phP/x', 'concordance', 'sex=F/baselineCumulativeHazard@5'].map((key) => result.statistics[key]),
  ]
  expectClose(numbers(await run('cox', ['x', 'e'], more, moved)), numbers(await run('cox', ['x', 'e'], more)), 1e-7)
})

test('an extra that is left out for its cost is said to be, unless she turned it off', async () => {
  const large = simulatedStudy(24_000)
  const notesWith = async (refits) =>
    (await analyze(regressionOn('logistic', ['x', 'e', 'g', 'year'], { options: { refits } }), large)).notes
  expect((await notesWith(undefined)).join()).toContain('Profile curves were left out, since the study is large.')
  expect((await notesWith(false)).join()).not.toContain('left out')
})

test('a method with no fitted model still gets crude and overall estimates, and a test of interaction', async () => {
  const clustered = (covariates, more = {}) =>
    analyze(
      { method: 'pairwise-likelihood', variables: { outcome: 'level', cluster: 'set', covariates }, ...more },
      study,
    )
  const result = await clustered(['e', 'sex', 'e:sex'], { crude: true, subgroup: 'sex' })
  expectClose(coefficient(result, 'crude/e').estimate, coefficient(await clustered(['e']), 'e').estimate)
  const overall = coefficient(await clustered(['e', 'sex']), 'e').estimate
  expectClose(
    [cellsOf(result, 'subgroups', 'All').effect.estimate, cellsOf(result, 'crude', 'e').effect1.estimate],
    [overall, overall],
  )
  expectClose(cellsOf(result, 'subgroups', 'e').interactionP, result.statistics['interactionP/e:sex'])
})
