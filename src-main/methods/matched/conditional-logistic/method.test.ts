import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { conditionalData } from '@main/models/conditional/data'
import { penalizedLikelihood } from '@main/models/conditional/firth'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'

const fit = (columns, options = {}, covariates = ['x', 'z'], more = {}) =>
  analyze(
    { method: 'conditional-logistic', variables: { outcome: 'case', set: 'set', covariates }, options, ...more },
    columns,
  )

/** Sets of 2 to 6 with any number of cases. */
function study(seed, sets = 25) {
  const random = new Random(seed)
  const rows = range(sets).flatMap((set) => {
    const size = 2 + random.integer(5)
    const cases = 1 + random.integer(size - 1)
    return range(size).map((k) => ({
      set,
      case: Number(k < cases),
      x: random.normal(k < cases ? 0.5 : 0),
      z: random.bernoulli(0.4),
      group: 'abc'[random.integer(3)],
    }))
  })
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]))
}

function dataOf({ set, case: isCase, x, z }) {
  const starts = [...range(set.length).filter((row) => set[row] !== set[row - 1]), set.length]
  return conditionalData({
    x: Float64Array.from(x.flatMap((value, row) => [value, z[row]])),
    p: 2,
    isCase,
    rows: Int32Array.from(range(set.length)),
    starts: Int32Array.from(starts),
  })
}

function pairs(caseOnly, controlOnly, both = 3) {
  const x = [
    ...range(caseOnly).map(() => [1, 0]),
    ...range(controlOnly).map(() => [0, 1]),
    ...range(both).map(() => [1, 1]),
  ].flat()
  return { x, set: x.map((_, row) => row >> 1), case: x.map((_, row) => 1 - (row % 2)) }
}

const numbersOf = ({ coefficients }) =>
  coefficients.flatMap(({ estimate, se, lower, upper, p }) => [estimate, se, lower, upper, p])
const seeded = { seed: 1, numRuns: 8 }

describe('the likelihood', () => {
  test('equals the sum over every choice of cases', () => {
    const columns = study(1)
    const beta = [0.7, -0.4]
    const weight = (row) => Math.exp(beta[0] * columns.x[row] + beta[1] * columns.z[row])
    const overChoices = ([first, ...rest], cases) =>
      cases === 0
        ? 1
        : first === undefined
          ? 0
          : weight(first) * overChoices(rest, cases - 1) + overChoices(rest, cases)
    let want = 0
    for (const set of new Set(columns.set)) {
      const rows = range(columns.set.length).filter((row) => columns.set[row] === set)
      const cases = rows.filter((row) => columns.case[row])
      want += Math.log(overChoices(cases, cases.length) / overChoices(rows, cases.length))
    }
    const data = dataOf(columns)
    expectClose(conditionalLikelihood(data)(data.scales.map((scale, j) => scale * beta[j])).value, want, 1e-12)
  })

  test('and its penalty have the derivatives that differences give', () => {
    const data = dataOf(study(2))
    expectDerivatives(conditionalLikelihood(data), [0.6, -0.3])
    expectDerivatives(penalizedLikelihood(data), [0.6, -0.3], { information: false })
  })

  test('does not overflow in a set of 600 with 300 cases', async () => {
    const random = new Random(3)
    const isCase = range(600).map((row) => row % 2)
    const columns = { set: isCase.map(() => 1), case: isCase, x: isCase.map((each) => random.normal(1000 + 2 * each)) }
    const { estimate, se } = coefficient(await fit(columns, { refits: false }, ['x']), 'x')
    expect(Math.abs(estimate - 2)).toBeLessThan(3 * se)
  })
})

describe('pairs with one binary exposure', () => {
  test('give the closed forms', async () => {
    const result = await fit(pairs(9, 4), { compare: ['firth'] }, ['x'])
    expectClose(
      [coefficient(result, 'x').estimate, coefficient(result, 'x').se],
      [Math.log(9 / 4), Math.sqrt(1 / 9 + 1 / 4)],
    )
    expectClose(coefficient(result, 'firth/x').estimate, Math.log(9.5 / 4.5))
    expectClose([result.statistics.scoreChiSquare, result.statistics.mantelHaenszelOddsRatio], [25 / 13, 9 / 4])
    expect(result.statistics.concordantSets).toBe(3)
  })

  test('are separated when no control alone is exposed', async () => {
    const result = await fit(pairs(6, 0), { compare: ['firth', 'jackknife'] }, ['x'])
    const { estimate, lower, upper } = coefficient(result, 'x')
    expect([estimate, upper]).toEqual([Infinity, Infinity])
    // The likelihood is expit(β)⁶, and its supremum 1.
    expectClose(12 * Math.log1p(Math.exp(-lower)), 3.841458820694124, 1e-7)
    expectClose(coefficient(result, 'firth/x').estimate, Math.log(6.5 / 0.5))
    expect(warningCodes(result)).toEqual(['separation', 'estimator-unavailable'])
    await expect(fit(pairs(6, 0), { estimator: 'greenland' }, ['x'])).rejects.toThrow(/Firth/)
  })
})

describe('every estimator', () => {
  const all = { interval: 'profile', compare: ['firth', 'jackknife', 'greenland'], refits: false }

  test('ignores the order of rows and the labels of sets', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const columns = study(seed)
        const other = reordered(
          { ...columns, set: columns.set.map((set) => `s${99 - set}`) },
          new Random(seed).permutation(columns.set.length),
        )
        expectClose(numbersOf(await fit(other, all)), numbersOf(await fit(columns, all)), 1e-6)
      }),
      seeded,
    ))

  test('follows the units and origin of a covariate, and a swap of cases and controls', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(1e-6, 12, 1e6), async (seed, unit) => {
        const columns = study(seed)
        const other = {
          ...columns,
          x: columns.x.map((x) => unit * (x + 1000)),
          case: columns.case.map((each) => 1 - each),
        }
        const estimates = async (given, factor) =>
          (await fit(given, all)).coefficients
            .filter(({ term }) => term.endsWith('x'))
            .map(({ estimate }) => factor * estimate)
        expectClose(await estimates(other, -unit), await estimates(columns, 1), 1e-6)
      }),
      seeded,
    ))

  test('gives the same contrasts under another reference level', async () => {
    const columns = study(4)
    const [first, last] = await Promise.all(
      ['a', 'c'].map((reference) => fit(columns, all, ['group'], { columns: { group: { reference } } })),
    )
    for (const prefix of ['', 'firth/', 'jackknife/', 'greenland/'])
      expectClose(
        coefficient(last, `${prefix}group=a`).estimate,
        -coefficient(first, `${prefix}group=c`).estimate,
        1e-7,
      )
  })
})

test('counts follow the levels, with or without an aliased column beside them', async () => {
  const columns = study(6)
  const cases = (level) => columns.group.filter((each, row) => each === level && columns.case[row]).length
  for (const covariates of [['group'], ['pair', 'group']]) {
    const { tables } = await fit({ ...columns, pair: columns.set }, {}, covariates)
    expect(tables[0].rows.slice(1).map(({ cells }) => cells.count0)).toEqual([...'abc'].map(cases))
  }
})

test('every row is accounted for', async () => {
  const columns = study(5)
  const lost = columns.set.flatMap((set, row) => (set === 0 && columns.case[row] ? row : []))
  for (const row of lost) columns.x[row] = null
  const { sample, statistics } = await fit(columns)
  const size = columns.set.filter((set) => set === 0).length
  expect(sample.exclusions.map(({ rows }) => rows)).toEqual([lost.length, size - lost.length])
  expect([sample.rowsRead, statistics.n, statistics.droppedSets]).toEqual([
    columns.set.length,
    columns.set.length - size,
    1,
  ])
})
