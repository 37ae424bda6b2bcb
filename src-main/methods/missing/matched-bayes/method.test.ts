import { expect, test } from 'vitest'
import { identity, range, scaled } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean, standardDeviation } from '@main/numerics/summaries'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { columnsOf, simulateSets } from '@main/testing/matched-exposure'
import { condensed } from '@main/models/matched-exposure/data'
import type { Priors } from './priors'
import { Sampler } from './sampler'

const priors: Priors = {
  setEffect: 'dirichlet-process',
  priorVariance: 0.3,
  baseMean: -0.3,
  baseVariance: 0.7,
  concentrationShape: 3,
  concentrationRate: 2,
  varianceShape: 5,
  varianceScale: 4,
}

function drawFromPrior(distribution, setEffect, random: Random) {
  const coefficient = () => random.normal(0, Math.sqrt(priors.priorVariance))
  const logSd =
    distribution === 'normal' ? [-Math.log(random.gamma(priors.varianceShape, priors.varianceScale)) / 2] : []
  const concentration = random.gamma(priors.concentrationShape, priors.concentrationRate)
  const setEffects: number[] = []
  for (let set = 0; set < 6; set++) {
    const isNew = set === 0 || (setEffect !== 'constant' && random.bernoulli(concentration / (concentration + set)))
    setEffects.push(
      isNew ? random.normal(priors.baseMean, Math.sqrt(priors.baseVariance)) : setEffects[random.integer(set)],
    )
  }
  return {
    parameters: Float64Array.of(coefficient(), coefficient(), 0, coefficient(), ...logSd),
    setEffects,
    concentration,
  }
}

function featuresOf({ parameters, likelihood, clusters }: Sampler) {
  const first = likelihood.effects[clusters.slotOfSet[0]]
  const fit = likelihood.evaluate(parameters, clusters.slotOfSet, parameters.slice())
  const plain = [...parameters, first, clusters.count, clusters.concentration]
  return [...plain, ...plain.map((value) => value * value), clusters.count * clusters.concentration, fit]
}

// Geweke's (2004) joint test, on independent pairs. Parameters from the prior are a draw from the posterior of the data
// that they generate, so a correct sampler leaves the joint distribution of the two as it was.
test.each([
  ['binary', 'dirichlet-process'],
  ['count', 'dirichlet-process'],
  ['normal', 'dirichlet-process'],
  ['normal', 'constant'],
])('the sampler keeps the joint distribution: %s exposure, %s', (distribution, setEffect) => {
  const random = new Random(7)
  const changes = range(1500).map(() => {
    const state = drawFromPrior(distribution, setEffect, random)
    const data = condensed(simulateSets(distribution, state.parameters, state.setEffects, random))
    const root = scaled(identity(state.parameters.length), 0.2)
    const sampler = new Sampler(data, { ...priors, setEffect }, root, state, random)
    const before = featuresOf(sampler)
    for (let iteration = 0; iteration < 6; iteration++) sampler.advance(iteration, false)
    return featuresOf(sampler).map((value, k) => value - before[k])
  })
  const byFeature = changes[0].map((_, k) => changes.map((change) => change[k]))
  // A sampler that never moved would pass too.
  expect(standardDeviation(byFeature[1])).toBeGreaterThan(0.2)
  const scores = byFeature.map((values) => (mean(values) * Math.sqrt(values.length)) / standardDeviation(values) || 0)
  expect(scores.filter((z) => Math.abs(z) > 3.5)).toEqual([])
})

const variables = { outcome: 'd', set: 'set', exposure: 'x', covariates: ['z'], exposureCovariates: ['w'] }
const studyOf = (distribution) =>
  columnsOf(simulateSets(distribution, [0.5, 0.6, 0, 0.4, 0], new Array(20).fill(0), new Random(1)))
const run = (columns, options = {}) =>
  analyze({ method: 'matched-bayes', variables, options: { warmup: 100, iterations: 200, ...options } }, columns)

test("a chain's draws depend on the seed and its number alone", async () => {
  const drawsOf = async (options) => (await run(studyOf('binary'), options)).datasets[0].columns[2].values.slice(0, 400)
  expect(await drawsOf({ chains: 3 })).toEqual(await drawsOf({ chains: 2 }))
  expect(await drawsOf({ chains: 2, seed: 2 })).not.toEqual(await drawsOf({ chains: 2 }))
})

test('with standardised priors the units do not matter', async () => {
  const columns = studyOf('normal')
  const options = { setEffect: 'constant', warmup: 0 }
  const plain = await run(columns, options)
  const other = await run({ ...columns, x: columns.x.map((x) => 50 + 8 * x), w: columns.w.map((w) => 4 * w) }, options)
  expectClose(8 * coefficient(other, 'x').estimate, coefficient(plain, 'x').estimate, 1e-5)
  expectClose(
    coefficient(other, 'exposure/(Intercept)').lower,
    50 + 8 * coefficient(plain, 'exposure/(Intercept)').lower,
    1e-5,
  )
})

test('a run that is too short says so first', async () => {
  const result = await run(studyOf('binary'), { warmup: 0, iterations: 20 })
  expect(result.warnings[0]).toMatchObject({ code: 'not-converged', severity: 'serious' })
  expect(warningCodes(result)).toContain('low-effective-size')
  expect(result.paragraph).toContain('had not converged')
})

test('separated data give a finite estimate that is said to rest on the prior', async () => {
  const columns = studyOf('binary')
  const result = await run({ ...columns, x: columns.x.map((x, row) => (columns.d[row] ? 1 : x)) }, { priorVariance: 4 })
  expect(coefficient(result, 'x').lower).toBeGreaterThan(0)
  expect(warningCodes(await run(columns, { priorVariance: 0.05 }))).toContain('prior-sensitive')
})

test('priors that do not suit the units are flagged', async () => {
  const columns = studyOf('normal')
  const inPounds = { ...columns, x: columns.x.map((x) => 130 + 30 * x) }
  expect(warningCodes(await run(inPounds, { standardize: false }))).toContain('prior-conflict')
  expect(warningCodes(await run(inPounds))).not.toContain('prior-conflict')
})

test('the constant model warns when sets differ', async () => {
  const columns = studyOf('normal')
  const shifted = { ...columns, x: columns.x.map((x, row) => x + 4 * (Number(columns.set[row]) % 2)) }
  expect(warningCodes(await run(shifted, { setEffect: 'constant' }))).toContain('set-heterogeneity')
  expect(warningCodes(await run(shifted))).not.toContain('set-heterogeneity')
})
