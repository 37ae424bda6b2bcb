import { expect, test } from 'vitest'
import { numericJacobian } from '@main/numerics/derivatives'
import { logit } from '@main/numerics/logistic'
import { mirrorLower, range } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { mean, variance } from '@main/numerics/summaries'
import { expectClose } from '@main/testing/expect'
import { exactBands, probitBands } from './bands'
import { logRatioOfChoices } from './conditional-outcomes'
import { cumulativeLikelihood, cumulativeStart } from './cumulative'
import { Mode } from './mode'
import { multinomialLikelihood } from './multinomial'
import { featuresOf, Predictors } from './predictors'

const random = new Random(1)
const [n, p] = [43, 4]
const x = new Float64Array(n * p).map(() => random.normal())
const category = new Int32Array(n).map((_, row) => row % 4)

function expectDerivatives(likelihood, theta) {
  const at = (point) => {
    const [gradient, information] = [new Float64Array(point.length), new Float64Array(point.length ** 2)]
    return { value: likelihood(point, gradient, information), gradient, information: mirrorLower(information) }
  }
  expectClose(
    at(theta).gradient,
    numericJacobian((point) => Float64Array.of(at(point).value), theta),
    1e-6,
  )
  expectClose(
    at(theta).information,
    numericJacobian((point) => at(point).gradient.map((each) => -each), theta),
    1e-6,
  )
}

test.each(['logit', 'probit', 'cloglog'])('the cumulative %s likelihood has its own derivatives', (link) => {
  const withGap = category.map((level, row) => (row === 5 ? -1 : level))
  const model = { x, p, shared: [0, 3], own: [1], category: withGap, cuts: 3, readBand: exactBands(link) }
  expectDerivatives(
    cumulativeLikelihood(model),
    cumulativeStart(model, logit).map((each) => each + random.normal(0, 0.05)),
  )
})

test('the multinomial likelihood has its own derivatives', () => {
  const theta = new Float64Array(9).map(() => random.normal())
  expectDerivatives(multinomialLikelihood({ x, p, used: [0, 1, 3], category, levels: 4 }), theta)
})

test('the quick probit agrees with the exact one, in the tails too', () => {
  for (const low of [-Infinity, -30, -4.99, -1.2345, 0.001, 2.5, 4.7, 12])
    for (const high of [Math.max(low, -40) + 0.013, Math.max(low, -2) + 1.7, ...(low > -Infinity ? [Infinity] : [])]) {
      const [quick, exact] = [{}, {}]
      probitBands(low, high, quick)
      exactBands('probit')(low, high, exact)
      expect(Math.log(quick.chance) + quick.logScale).toBeCloseTo(exact.logScale, 5)
      expectClose([quick.upper, quick.lower], [exact.upper, exact.lower], 1e-5)
      if (Math.abs(low) < 3) expect(Math.exp(exact.logScale)).toBeCloseTo(normalCdf(high) - normalCdf(low), 12)
    }
})

test('the recursion for sets with several cases equals the sums over all choices, and does not overflow', () => {
  const etas = [0.3, -1, 2, 0.5, -0.2]
  const choices = (size, from = 0) =>
    size === 0
      ? 1
      : range(etas.length - from).reduce(
          (total, k) => total + Math.exp(etas[from + k]) * choices(size - 1, from + k + 1),
          0,
        )
  for (const cases of [1, 2, 4, 5])
    expect(logRatioOfChoices(etas, cases)).toBeCloseTo(Math.log(choices(cases - 1) / choices(cases)), 12)
  expect(logRatioOfChoices(new Array(3000).fill(800), 1000)).toBeCloseTo(Math.log(1000 / 2001) - 800, 8)
})

test('draws about the mode have the mean and variance of the normal approximation, also after the data change', () => {
  const outcomes = new Int32Array(2000).fill(1, 0, 500)
  const likelihood = multinomialLikelihood({
    x: new Float64Array(2000).fill(1),
    p: 1,
    used: [0],
    category: outcomes,
    levels: 2,
  })
  const mode = new Mode(Float64Array.of(0), Float64Array.of(1e-8), 0)
  mode.seek(likelihood)
  outcomes.fill(1, 0, 600)
  mode.seek(likelihood)
  const draws = range(4000).map(() => mode.draw(random)[0])
  expect(Math.abs(mean(draws) - logit(0.3))).toBeLessThan(0.005)
  expect(variance(draws) * 2000 * 0.21).toBeCloseTo(1, 1)
})

test('a member of a set is predicted by the mean of the others, which follows their new values', () => {
  const features = [featuresOf({ values: Float64Array.of(1, 0, NaN, NaN, 0, 1), levels: 2 })]
  const donors = [Int32Array.of(0, 1, 1, 1, 4, 5)]
  const predictors = new Predictors(features, donors, {
    rows: Int32Array.of(0, 1, 2, 3, 4, 5),
    starts: Int32Array.of(0, 4, 6),
  })
  expect(predictors.predictorsOf(0)).toEqual([1, 2])
  expect(predictors.batchesOf(0).map((rows) => [...rows])).toEqual([[2], [3]])
  donors[0][2] = 0
  predictors.update(0, Int32Array.of(2))
  predictors.renewMeans(0)
  expectClose(predictors.x.subarray(12, 16), [-0.5, 1 / 6, 1 / 18, 1], 1e-12)
})
