import { expect, test } from 'vitest'
import { bucketOrder } from '@main/numerics/bucket-order'
import { numericGradient } from '@main/numerics/derivatives'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { concordanceOf } from './concordance'
import { penalizedLikelihood } from './firth'
import { scoreResiduals } from './residuals'
import { riskSetsOf } from './risk-sets'
import { highestAtRisk, sumAtRisk } from './sums'
import { coxLikelihood, type Ties } from './sweep'

/** Ties, strata, delayed entry, weights and an offset, all at once. */
function awkward(seed: number, ties: Ties) {
  const random = new Random(seed)
  const column = (draw: (row: number) => number, length = 50) => Float64Array.from(range(length), draw)
  const entry = column(() => random.integer(2) * random.integer(8))
  const sets = riskSetsOf({
    entry,
    time: column((row) => entry[row] + 1 + random.integer(6)),
    event: column(() => random.bernoulli(0.7)),
    strata: Int32Array.from(column(() => random.integer(2))),
  })
  const isAtRisk = (j: number, i: number) =>
    sets.strata?.[j] === sets.strata?.[i] && entry[j] < sets.time[i] && sets.time[i] <= sets.time[j]
  const weights = column(() => 0.5 + random.uniform())
  return {
    sets,
    ties,
    p: 3,
    x: column(() => random.normal(), 150),
    weights,
    offset: column(() => random.normal()),
    isAtRisk,
  }
}
const beta = Float64Array.of(0.4, -0.7, 0.2)

test.each(['efron', 'breslow'] as const)(
  'the %s likelihood is its definition, and has the right derivatives',
  (ties) => {
    const model = awkward(1, ties)
    const { sets, weights, isAtRisk } = model
    const { value, logRisk } = coxLikelihood(model)(beta)
    let direct = 0
    for (const i of sets.eventRows) {
      const tied = [...sets.eventRows].filter((j) => isAtRisk(j, i) && sets.time[j] === sets.time[i])
      const kept = (j: number) => (ties === 'efron' && tied.includes(j) ? 1 - tied.indexOf(i) / tied.length : 1)
      const total = range(sets.n).reduce(
        (sum, j) => sum + (isAtRisk(j, i) ? kept(j) * weights[j] * Math.exp(logRisk[j]) : 0),
        0,
      )
      direct += weights[i] * logRisk[i] - (tied.reduce((sum, j) => sum + weights[j], 0) / tied.length) * Math.log(total)
    }
    expectClose(value, direct, 1e-12)
    expectDerivatives(coxLikelihood(model), beta)
    expectDerivatives(penalizedLikelihood(model), beta, { information: false })
  },
)

test("a score residual is the derivative of the score in that row's weight", () => {
  const model = awkward(2, 'breslow')
  const scores = scoreResiduals(coxLikelihood(model)(beta))
  const slopes = numericGradient((weights) => coxLikelihood({ ...model, weights })(beta).gradient[1], model.weights)
  expectClose(
    scores.filter((_, at) => at % 3 === 1),
    slopes.map((slope, i) => slope * model.weights[i]),
    1e-7,
  )
})

test('a late entrant with a huge risk leaves no trace in earlier risk sets', () => {
  const sets = riskSetsOf({
    entry: Float64Array.of(0, 0, 2),
    time: Float64Array.of(1, 4, 3),
    event: Float64Array.of(1, 1, 1),
  })
  expect([...sumAtRisk(sets, Float64Array.of(0.25, 0.5, 1e30))]).toEqual([0.75, 1e30, 0.5])
})

test('times that differ in the last bit are tied', () => {
  const sets = riskSetsOf({ time: Float64Array.of(0.1 + 0.2, 0.3, 0.3 - 1e-16, 1), event: Float64Array.of(1, 1, 0, 1) })
  expect([...sets.counts]).toEqual([2, 1])
  expect([...sumAtRisk(sets, new Float64Array(4).fill(1))]).toEqual([4, 1])
})

test('the concordance and the highest at risk agree with a loop over all pairs', () => {
  const { sets, weights, offset, isAtRisk } = awkward(3, 'efron')
  const predictor = offset.map((value) => Math.round(2 * value))
  const highest = highestAtRisk(sets, offset)
  let [score, total] = [0, 0]
  for (const i of sets.eventRows) {
    const atRisk = range(sets.n).filter((j) => isAtRisk(j, i))
    expect(offset[highest[sets.to[i] - 1]]).toBe(Math.max(...atRisk.map((j) => offset[j])))
    for (const j of atRisk.filter((each) => !sets.event[each] || sets.time[each] > sets.time[i])) {
      total += weights[i] * weights[j]
      score += (weights[i] * weights[j] * (1 + Math.sign(predictor[i] - predictor[j]))) / 2
    }
  }
  expectClose(concordanceOf(sets, predictor, { weights }).concordance, score / total, 1e-12)
})

test('bucketOrder sorts values with ties and a far outlier', () => {
  const random = new Random(4)
  for (const outlier of [0, 1e12]) {
    const values = Float64Array.from(range(500), (i) => (i === 7 ? outlier : Math.round(100 * random.normal())))
    expect(Array.from(bucketOrder(values), (i) => values[i] + 0)).toEqual([...values.map((value) => value + 0).sort()])
  }
})
