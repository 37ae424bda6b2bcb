import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean, sum } from '@main/numerics/summaries'
import { expectClose } from '@main/testing/expect'
import { driftedQuantities, mobilityOf } from '@main/testing/joint-test'
import { Flow } from './flow'
import { CurveSampler } from './sampler'
import { roughness } from './spline'
import { middleOf } from './vague-priors'

// The model is written out afresh here, as a way to draw from it.

const support = { low: -4, high: 4 }
const counts = [3, 2, 1, 2, 3, 1, 2, 2, 4, 2]
const rowOfReading = Int32Array.from(counts.flatMap((count, row) => range(count).map(() => row)))
const priors = {
  constantVariance: { shape: 5, scale: 2 },
  varianceSmoothing: { shape: 5, scale: 0.5 },
  curvePrecision: 0.1,
  logVariancePrecision: 4,
}
const shape = { splineIntervals: 5, smoothingShape: 4, smoothingScale: 2, concentration: 1.5 }
const knownVariance = 0.3

const inverseGamma = (random, a, b) => 1 / random.gamma(a, b)

function drawCoefficients(coefficients, smoothing, precision, random) {
  const [middle] = middleOf(coefficients)
  const bend = () => random.normal(0, Math.sqrt(smoothing))
  coefficients[middle] = random.normal(0, precision ** -0.5)
  coefficients[middle + 1] = random.normal(0, precision ** -0.5)
  for (let j = middle + 2; j < coefficients.length; j++)
    coefficients[j] = 2 * coefficients[j - 1] - coefficients[j - 2] + bend()
  for (let j = middle - 1; j >= 0; j--) coefficients[j] = 2 * coefficients[j + 1] - coefficients[j + 2] + bend()
}

function drawSticks(size, random) {
  let left = 1
  return range(size).map((k) => {
    const weight = k === size - 1 ? left : left * random.beta(1, shape.concentration)
    left -= weight
    return weight
  })
}

/** The support cuts the joint distribution off, so the mixture is drawn again with the exposures. */
function drawExposures(sampler, random) {
  const { weights, means, variances, size } = sampler.exposureMixture
  const { labels } = sampler.exposure.values
  do {
    weights.set(drawSticks(size, random))
    for (let k = 0; k < size; k++) {
      variances[k] = inverseGamma(random, 3, 0.5)
      means[k] = random.normal(0, Math.sqrt(variances[k] / 0.2))
    }
    labels.set(counts.map(() => random.categorical(weights)))
    sampler.x.set(Array.from(labels, (label: number) => random.normal(means[label], Math.sqrt(variances[label]))))
  } while (sampler.x.some((x) => x <= support.low || x >= support.high))
  sampler.exposureMixture.tabulate(support.low, support.high)
}

/** Returns an error for each value of the block. */
function drawErrors(block, x, random) {
  const { variance, pairs, kind } = block
  const { mixture, labels, rowOf } = block.errors
  if (kind === 'normal')
    variance.spline.coefficients.fill(
      inverseGamma(random, priors.constantVariance.shape, priors.constantVariance.scale),
    )
  if (kind === 'flexible') {
    variance.smoothing = inverseGamma(random, priors.varianceSmoothing.shape, priors.varianceSmoothing.scale)
    drawCoefficients(variance.logCoefficients, variance.smoothing, priors.logVariancePrecision, random)
    variance.spline.coefficients.set(variance.logCoefficients.map(Math.exp))
    // The directions of a guided walk are part of its state.
    variance.directions.set(variance.directions.map(() => 2 * random.bernoulli(0.5) - 1))
    drawSticks(5, random).forEach((weight, pair) => {
      const p = (pairs.shares[pair] = random.uniform())
      const separation = (pairs.separations[pair] = random.normal(0, 2)) / Math.hypot(p, 1 - p)
      mixture.weights.set([weight * p, weight * (1 - p)], 2 * pair)
      mixture.means.set([(1 - p) * separation, -p * separation], 2 * pair)
      mixture.variances.set([inverseGamma(random, 2, 1), inverseGamma(random, 2, 1)], 2 * pair)
    })
    block.tabulate()
  }
  const variances = variance.spline.evaluate(x)
  return Array.from(rowOf, (row: number, at) => {
    const label = (labels[at] = random.categorical(mixture.weights))
    return Math.sqrt(variances[row]) * random.normal(mixture.means[label], Math.sqrt(mixture.variances[label]))
  })
}

function drawStudy({ isVarianceKnown = false, ...model }, random) {
  const data = {
    y: new Float64Array(counts.length),
    readings: new Float64Array(rowOfReading.length),
    rowOfReading,
    rowMeans: new Float64Array(counts.length),
    counts: Float64Array.from(counts),
    errorVariance: knownVariance,
    isVarianceKnown,
    support,
  }
  const sampler = new CurveSampler(
    data,
    { ...shape, curve: 'spline', estimator: 'semiparametric', ...model },
    random,
    priors,
  )
  const { x, curve } = sampler
  drawExposures(sampler, random)
  curve['smoothing'] = model.curve === 'linear' ? 0 : inverseGamma(random, shape.smoothingShape, shape.smoothingScale)
  drawCoefficients(curve.spline.coefficients, curve['smoothing'], priors.curvePrecision, random)
  const means = curve.spline.evaluate(x)
  data.y.set(drawErrors(sampler.outcomeError, x, random).map((error, row) => means[row] + error))
  data.readings.set(drawErrors(sampler.readingError, x, random).map((error, at) => x[rowOfReading[at]] + error))
  sampler['held'].hold(x)
  return { sampler, data }
}

/** Bounded, so that no few wild states decide the test. */
const squashed = (value) => value / Math.sqrt(4 + value * value)

function labelFit({ labels, mixture }, values) {
  return mean(
    values.map((value, at) => squashed((value - mixture.means[labels[at]]) ** 2 / mixture.variances[labels[at]])),
  )
}

function quantitiesOf({ sampler, data }) {
  const { x, curve, exposureMixture } = sampler
  const means = curve.spline.evaluate(x)
  const ofBlock = (name, { errors, variance, kind }, residuals) => {
    const variances = variance.spline.evaluate(x)
    const { weights, means: centers, variances: spreads } = errors.mixture
    const standardized = residuals.map((residual, at) => residual / Math.sqrt(variances[errors.rowOf[at]]))
    const own = {
      variance: Math.log(variances[0]),
      fit: labelFit(errors, standardized),
      size: mean(standardized.map((value) => squashed(value * value))),
      ...(kind === 'flexible' && {
        smoothing: Math.log(variance.smoothing),
        roughness: Math.log(roughness(variance.logCoefficients) / variance.smoothing),
        weight: weights[0],
        center: centers[0],
        spread: Math.log(spreads[errors.labels[0]]),
        labels: mean(errors.labels),
      }),
    }
    return Object.entries(kind === 'known' ? { fit: own.fit } : own).map(([key, value]) => [`${name} ${key}`, value])
  }
  return {
    exposure: x[0],
    curve: means[0],
    exposureFit: labelFit(sampler.exposure.values, x),
    exposureCenter: exposureMixture.means[0],
    exposureSpread: Math.log(exposureMixture.variances[0]),
    ...(exposureMixture.size > 1 && { exposureWeight: exposureMixture.weights[0] }),
    ...(curve.kind === 'spline' && {
      smoothing: Math.log(curve.smoothing),
      roughness: Math.log(roughness(curve.spline.coefficients) / curve.smoothing),
    }),
    ...Object.fromEntries([
      ...ofBlock(
        'outcome',
        sampler.outcomeError,
        data.y.map((y, row) => y - means[row]),
      ),
      ...ofBlock(
        'reading',
        sampler.readingError,
        data.readings.map((w, at) => w - x[rowOfReading[at]]),
      ),
    ]),
  }
}

function pairsOf(model, count, run) {
  const random = new Random(3)
  return range(count).map(() => {
    const study = drawStudy(model, random)
    const before = quantitiesOf(study)
    run(study.sampler)
    return { before, after: quantitiesOf(study) }
  })
}

test.each([
  ['mixtures', {}, 1200],
  ['a line and a known error variance', { curve: 'linear', isVarianceKnown: true }, 500],
  ['all normal', { estimator: 'normal' }, 500],
])('the sampler keeps the joint distribution: %s', (_, model, count) => {
  const pairs = pairsOf(model, count, (sampler) => range(4).forEach((sweep) => sampler.advance(sweep, false)))
  expect(driftedQuantities(pairs)).toEqual([])
  expect(Math.min(mobilityOf(pairs, 'exposure'), mobilityOf(pairs, 'outcome variance'))).toBeGreaterThan(0.1)
})

test('the joint moves keep it on their own', () => {
  const pairs = pairsOf({}, 1600, ({ jointMoves }) => {
    // Untuned steps are too short to show a fault.
    for (const { steps } of jointMoves) steps.set(steps.map((step) => 3 * step))
    range(9).forEach(() => jointMoves.forEach((move) => move.advance(false)))
  })
  expect(driftedQuantities(pairs)).toEqual([])
  expect(mobilityOf(pairs, 'exposure')).toBeGreaterThan(0.05)
})

test('a flow is undone by the opposite field, and its Jacobian is its slope', () => {
  const speeds = [0, 3, 1.5, 1.5, 0.2, -2, -4, 0]
  const follow = (start, sign = 1) => {
    const flow = new Flow()
    flow.follow({ speedAt: (node) => sign * speeds[node] }, start, Math.floor(start))
    return flow
  }
  const starts = [0.01, 0.9, 2.5, 4.05, 4.6, 6.8]
  expect(sum(starts.map((start) => Math.abs(follow(start).position - start)))).toBeGreaterThan(5)
  for (const start of starts) {
    const { position, logJacobian } = follow(start)
    expectClose(follow(position, -1).position, start, 1e-10)
    expectClose(Math.exp(logJacobian), (follow(start + 1e-6).position - follow(start - 1e-6).position) / 2e-6, 1e-6)
  }
})
