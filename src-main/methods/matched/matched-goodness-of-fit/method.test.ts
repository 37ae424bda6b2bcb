import { FitError } from '@shared/errors'
import { expect, test } from 'vitest'
import { Frame } from '@main/data/frame'
import { tableOf } from '@main/data/table-of'
import { chiSquareP } from '@main/numerics/chi-square'
import { range } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import { Report } from '@main/results/report'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import { fitFinite, matchedModel } from '@main/study/matched-model'
import { matchedSets } from '@main/study/matched-sets'
import { accumulate, overAllColumns } from './cumulative'
import { sumOfSquaresTail } from './power'
import { penalizedSpline } from './spline-plot'
import { directionsOf } from './spline-test'
import { wideModel } from './wide-model'

const random = new Random(1)
const set = range(240).map((row) => row >> 2)
const z = set.map(() => random.normal())
const x = set.map(() => random.bernoulli(0.4))
const cases = range(60).map(
  (k) => 4 * k + random.categorical(range(4).map((j) => Math.exp(x[4 * k + j] + 0.3 * z[4 * k + j] ** 2))),
)
const study = { set, x, z, y: set.map((k, row) => Number(cases[k] === row)), bend: z.map((value) => 0.2 * value ** 2) }
const roles = { outcome: 'y', set: 'set', covariates: ['x', 'z'] }

const check = (variables = {}, options = {}, columns: object = study) =>
  analyze(
    { method: 'matched-goodness-of-fit', variables: { ...roles, ...variables }, options: { draws: 50, ...options } },
    { ...columns },
  )

/** The score test for added columns, by conditional logistic regression with the fitted model as an offset. */
async function addedColumnsTest(added: Record<string, number[]>, columns = study) {
  const fitted = await analyze(
    { method: 'conditional-logistic', variables: roles, options: { refits: false } },
    columns,
  )
  const offset = set.map(
    (_, row) => coefficient(fitted, 'x').estimate * x[row] + coefficient(fitted, 'z').estimate * z[row],
  )
  const variables = { ...roles, covariates: ['x', 'z', ...Object.keys(added)], offset: 'offset' }
  const wide = await analyze(
    { method: 'conditional-logistic', variables, options: { refits: false } },
    { ...columns, ...added, offset },
  )
  return wide.statistics.scoreChiSquare
}

test.each([
  ['one case', study.y],
  ['more cases than controls', study.y.map((y, row) => (set[row] % 2 ? 1 - y : y))],
])('with %s a set, the polynomial and unpenalised tests are plain score tests', async (_, y) => {
  const result = await check({}, { knots: 1, df: 9 }, { ...study, y })
  const ascending = [...z].sort((a, b) => a - b)
  const powers = { square: z.map((value) => value ** 2), cube: z.map((value) => value ** 3) }
  const knot = z.map((value) => Math.max(0, value - (ascending[119] + ascending[120]) / 2) ** 3)
  expect(warningCodes(result)).toContain('df-adjusted')
  expectClose(result.statistics['polynomialChiSquare/z'], await addedColumnsTest(powers, { ...study, y }), 1e-7)
  expectClose(
    result.statistics['splineChiSquare/z'],
    await addedColumnsTest({ ...powers, knot }, { ...study, y }),
    1e-7,
  )
})

test('the tests ignore row order, units and origin', async () => {
  const given = await check({ departure: 'bend' })
  const moved = reordered({ ...study, z: z.map((value) => 5000 + 30 * value) }, new Random(2).permutation(240))
  const other = await check({ departure: 'bend' }, {}, moved)
  expect(Object.keys(other.statistics)).toEqual(Object.keys(given.statistics))
  expectClose(Object.values(other.statistics), Object.values(given.statistics), 1e-7)
})

test('a departure that the model can absorb has power equal to the level', async () => {
  const { statistics } = await check({ departure: 'z' }, { df: 2, level: 0.9, draws: 0 })
  expectClose(statistics['splinePower/z'], 0.1, 1e-7)
  expect(statistics['splineChiSquare/z']).toBeCloseTo(statistics['polynomialChiSquare/z'], 10)
})

test('the tail of a sum of squares matches its closed forms', () => {
  expectClose(sumOfSquaresTail(15, [0, 0, 0], [2, 2, 2]), chiSquareP(7.5, 3), 1e-7)
  for (const sd of [1, 0.02])
    expectClose(sumOfSquaresTail(4, [1.97], [sd * sd]), normalCdf(-0.03 / sd) + normalCdf(-3.97 / sd), 1e-7)
})

test('with no power left, the degrees of freedom stop at their limit', async () => {
  const [{ statistics }, nearby] = [await check({}, { degree: 1, df: 0.5 }), await check({}, { degree: 1, df: 2.5 })]
  expect(statistics['splineDf/z']).toBeGreaterThan(1)
  expect(statistics).not.toHaveProperty(['polynomialP/z'])
  expectClose(nearby.statistics['splineDf/z'], 2.5)
  const justAbove = await check({}, { degree: 1, df: statistics['splineDf/z'] + 1e-7 })
  expectClose(justAbove.statistics['splineP/z'], statistics['splineP/z'], 1e-5)
})

test('a saturated model gets no p-value from rounding error', async () => {
  const pairs = { set: range(80).map((row) => row >> 1), y: range(80).map((row) => row % 2), x: x.slice(0, 80) }
  const result = await check({ covariates: ['x'], tested: ['x', 'set'] }, {}, pairs)
  expect(warningCodes(result)).toContain('no-test')
  expect(Object.keys(result.statistics).filter((name) => /P(\/|$)/.test(name))).toEqual([])
})

test('sums over all columns equal the direct ones', () => {
  const rows = range(40).map((row) => [x[row], Math.round(2 * z[row]), Math.round(z[row + 40])])
  const terms = Float64Array.from(z.slice(100, 140))
  const distinct = [...new Map(rows.map((row) => [String(row), row])).values()]
  const direct = distinct.map((point) => sum(terms.filter((_, k) => rows[k].every((value, j) => value <= point[j]))))
  expectClose(
    accumulate(overAllColumns(Float64Array.from(rows.flat()), 3), terms).sort(),
    Float64Array.from(direct).sort(),
  )
})

test("the penalised spline's derivatives are right", () => {
  const [frame, report] = [new Frame(tableOf(study)), new Report()]
  const sets = matchedSets(report, frame, frame, { outcome: 'y', set: ['set'] })
  const wide = wideModel(fitFinite(sets, matchedModel(report, sets, roles)), frame.numbers('z'), {
    knots: 3,
    degree: 3,
  })
  const directions = directionsOf(conditionalLikelihood(wide.data)(wide.beta).information, wide)
  if (!directions) throw new Error('No directions')
  expectDerivatives(
    penalizedSpline(wide, directions, 0.01).objective,
    range(7).map((k) => 0.1 * k),
  )
})

test("the model's curve includes a square that came as its own column", async () => {
  const { plots } = await check({ covariates: ['x', 'z', 'bend'], tested: ['z'] })
  expect(plots[0].caption).toContain('made of z and bend.')
})

test('conditional logistic regression offers the check, unless the data are separated', async () => {
  const offers = async (columns: typeof study) =>
    (await analyze({ method: 'conditional-logistic', variables: roles }, columns)).actions.map(({ method }) => method)
  const separated = { ...study, x: x.map((value, row) => (study.y[row] ? value : 0)) }
  expect(await offers(study)).toContain('matched-goodness-of-fit')
  expect(await offers(separated)).not.toContain('matched-goodness-of-fit')
  await expect(check({}, {}, separated)).rejects.toThrow(FitError)
})
