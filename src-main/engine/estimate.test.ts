import { describe, expect, test } from 'vitest'
import { tableOf } from '@main/data/table-of'
import { numericGradient } from '@main/numerics/derivatives'
import { dot, range } from '@main/numerics/matrix'
import { fisherP } from '@main/numerics/student'
import { sum } from '@main/numerics/summaries'
import { coefficientsOf, infiniteTerms, positionsOf } from '@main/models/fitted/fitted-model'
import { influenceByUnit, withCovariance } from '@main/models/fitted/influence'
import { rowReader } from '@main/models/fitted/prediction'
import { designPivot } from '@main/models/inference/student-pivot'
import { waldTest } from '@main/results/contrasts'
import { likelihoodRatioOf } from '@main/results/likelihood-tests'
import { testStatistics } from '@main/results/tables'
import { reordered } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { regressionNames, regressionOn, simulatedStudy } from '@main/testing/regressions'
import { estimateAnalysis } from './estimate'

const study = simulatedStudy(120)
const covariates = ['x', 'e', 'year', 'e:year']
const fit = async (name, columns = study, imposed = {}, terms = covariates, more = {}) =>
  (await estimateAnalysis(regressionOn(name, terms, more), tableOf(columns), imposed)).model
const sampled = { samplingWeights: 'w' }
const weighted = regressionNames.filter((name) => name !== 'matched')
const withMore = {
  cox: { variables: { strata: 'sex', offset: 'w0' } },
  ordinal: { variables: { nonParallel: ['sex'] } },
}
const columns = { ...study, w0: study.w }

/** The derivative of a function of the fit in the logarithm of one row's weight. */
async function byWeight(name, row, of) {
  const step = 1e-4
  const [up, down] = await Promise.all(
    [step, -step].map(async (move) => {
      const w = study.w.map((weight, i) => (i === row ? weight * Math.exp(move) : weight))
      return of(await fit(name, { ...columns, w }, sampled, covariates, withMore[name]))
    }),
  )
  return Array.from(up, (value: number, j) => (value - down[j]) / (2 * step))
}

describe("a row's influence", () => {
  test.each(weighted)('is the derivative of the %s estimate in its weight', async (name) => {
    const model = await fit(name, columns, sampled, covariates, withMore[name])
    const [influence, p] = [influenceByUnit(model.influence()), model.terms.length]
    for (const row of [3, 50])
      expectClose(
        influence.subarray(row * p, (row + 1) * p),
        await byWeight(name, row, ({ estimate }) => estimate),
        1e-5,
      )
  })

  test('of a matched set is the mean of what a second copy adds and what leaving it out takes, in a large study', async () => {
    const large = simulatedStudy(2000)
    const model = await fit('matched', large, {}, ['x', 'e'])
    const own = influenceByUnit(model.influence(), model.frame.labels('set')).subarray(0, 2)
    const without = await fit('matched', reordered(large, range(2000).slice(4)), {}, ['x', 'e'])
    const copies = { ...reordered(large, [...range(2000), 0, 1, 2, 3]), set: [...large.set, -1, -1, -1, -1] }
    const twice = await fit('matched', copies, {}, ['x', 'e'])
    expectClose(
      own.map((value, j) => (twice.estimate[j] - without.estimate[j]) / 2 / value),
      [1, 1],
      1e-3,
    )
  })
})

test.each(weighted)(
  'sampling weights give %s robust errors, whatever their scale, and count nobody twice',
  async (name) => {
    const model = await fit(name, study, sampled)
    const scaled = await fit(name, { ...study, w: study.w.map((weight) => 5000 * weight) }, sampled)
    expectClose([...scaled.estimate, ...scaled.covariance], [...model.estimate, ...model.covariance], 1e-7)
    expect([model.variance, model.likelihood, sum(model.counts().people)]).toEqual(['sandwich', undefined, 120])
  },
)

describe('a prediction', () => {
  const target = { time: 5, above: 1 }
  const predicted = (model, row, gradient = new Float64Array(model.terms.length)) => ({
    ...model.predictor(target).at(rowReader(model.design, model.frame.table, new Map([['e', 1]]))(row), row, gradient),
    gradient,
  })

  test.each(weighted)('of %s moves with a weight as its gradient and the influences say', async (name) => {
    const model = await fit(name, columns, sampled, covariates, withMore[name])
    const [influence, p] = [influenceByUnit(model.influence()), model.terms.length]
    const { gradient, slope } = predicted(model, 9)
    const { baseline } = model.predictor(target)
    const earlyEvent = range(120).find(
      (row) => study.sex[row] === study.sex[9] && study.event[row] && study.time[row] < 4,
    )
    for (const row of [earlyEvent, 2, 4]) {
      const direct = baseline && baseline.strata[row] === baseline.strata[9] ? slope * baseline.influence()[row] : 0
      const total = dot(gradient, influence.subarray(row * p, (row + 1) * p)) + direct
      expectClose(100 * total, 100 * (await byWeight(name, row, (other) => [predicted(other, 9).value]))[0], 1e-5)
    }
  })

  test('in matched sets is a relative odds, with the gradient that differences give', async () => {
    const model = await fit('matched', study, {}, ['x', 'e'])
    const odds = ([slope, exposed]) => Math.exp(slope * study.x[9] + exposed)
    const { value, gradient } = predicted(model, 9)
    expectClose([value, ...gradient], [odds(model.estimate), ...numericGradient(odds, model.estimate)], 1e-6)
  })

  test('of a saturated model is the observed share, or rate', async () => {
    const exposed = range(120).filter((row) => study.e[row] === 1)
    const total = (values) => sum(exposed.map((row) => values[row]))
    const values = await Promise.all(
      ['logistic', 'linear', 'poisson'].map(async (name) => predicted(await fit(name, study, {}, ['e']), 0).value),
    )
    const { length } = exposed
    expectClose(values, [total(study.y) / length, total(study.level) / length, total(study.event) / total(study.time)])
  })
})

test.each(regressionNames)('%s keeps imposed codings on other rows', async (name) => {
  const table = tableOf(study)
  const withSpline = (given) => ({
    ...given,
    columns: given.columns.map((each) => (each.name === 'x' ? { ...each, spline: 3 } : each)),
  })
  const analysis = regressionOn(name, ['x', 'g'])
  const { design } = (await estimateAnalysis(analysis, withSpline(table))).model
  const half = withSpline(tableOf(reordered(study, range(80))))
  expect((await estimateAnalysis(analysis, half)).model.design.codings).not.toEqual(design.codings)
  const { model, report } = await estimateAnalysis(analysis, half, structuredClone({ codings: design.codings }))
  expect(model.design.codings).toEqual(design.codings)
  expect([report.tables, report.plots]).toEqual([[], []])
})

test.each(regressionNames.filter((name) => name !== 'linear'))(
  '%s tests an infinite term at its limit',
  async (name) => {
    const isLow = (row) => study.g[row] === 'c' && !study.isCase[row] && row % 3 === 0
    const lowered = (values) => values.map((value, row) => (isLow(row) ? 0 : value))
    const separated = {
      ...study,
      rare: range(120).map((row) => Number(isLow(row))),
      y: lowered(study.y),
      grade: lowered(study.grade),
      event: lowered(study.event),
    }
    const [model, smaller] = [await fit(name, separated, {}, ['x', 'rare']), await fit(name, separated, {}, ['x'])]
    expect(infiniteTerms(model)).toEqual(positionsOf(model, 'rare'))
    expect([model.separated.map(({ name }) => name), model.predictor]).toEqual([['rare'], undefined])
    expectClose(
      likelihoodRatioOf(model, positionsOf(model, 'rare')),
      2 * (model.likelihood.value - smaller.likelihood.value),
      1e-7,
    )
  },
)

test('counts are of people, events and person-time', async () => {
  const counts = study.x.map((_, row) => 1 + (row % 3))
  for (const name of ['poisson', 'cox']) {
    const model = await fit(name, { ...study, counts }, {}, ['e'], { variables: { weights: 'counts' } })
    const { people, events, personTime } = model.counts()
    expect([people, events, personTime].map(sum)).toEqual([240, dot(counts, study.event), dot(counts, study.time)])
  }
})

test('a covariance from elsewhere brings t limits and F tests on its degrees of freedom', async () => {
  const model = await fit('logistic', study, {}, ['g'], { options: { interval: 'profile' } })
  const designed = withCovariance(model, Float64Array.of(1, 0, 0, 0, 0.04, 0, 0, 0, 0.25), designPivot(0.95, 16))
  const coefficients = coefficientsOf(designed)
  const [, b, c] = model.estimate
  expectClose(coefficients[1].upper, b + 2.119905299 * 0.2)
  const f = ((b * b) / 0.04 + (c * c) / 0.25) * (15 / 32)
  const found = waldTest({ coefficients, covariance: designed.covariance }, ['g=b', 'g=c'], '', designed.pivot)
  const statistics = testStatistics({ ...found, name: 'wald' })
  expect(Object.keys(statistics)).toEqual(['waldF', 'waldDf', 'waldDenominatorDf', 'waldP'])
  expectClose(Object.values(statistics), [f, 2, 15, fisherP(f, 2, 15)])
})
