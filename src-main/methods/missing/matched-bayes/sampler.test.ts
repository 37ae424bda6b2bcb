import { expect, test } from 'vitest'
import { identity, range, scaled } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { condensed } from '@main/models/matched-exposure/data'
import { driftedQuantities, mobilityOf } from '@main/testing/joint-test'
import { simulateSets } from '@main/testing/matched-exposure'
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

function drawFromPrior(distribution, setEffect, isModified, random: Random) {
  const levels = range(distribution === 'multinomial' ? 2 : 1)
  const coefficient = () => random.normal(0, Math.sqrt(priors.priorVariance))
  const logSd =
    distribution === 'normal' ? [-Math.log(random.gamma(priors.varianceShape, priors.varianceScale)) / 2] : []
  const concentration = random.gamma(priors.concentrationShape, priors.concentrationRate)
  const setEffects: number[][] = []
  for (let set = 0; set < 6; set++) {
    const isNew = set === 0 || (setEffect !== 'constant' && random.bernoulli(concentration / (concentration + set)))
    setEffects.push(
      isNew
        ? levels.map(() => random.normal(priors.baseMean, Math.sqrt(priors.baseVariance)))
        : setEffects[random.integer(set)],
    )
  }
  const disease = range(1 + levels.length * (isModified ? 2 : 1)).map(coefficient)
  const parameters = Float64Array.of(...disease, ...levels.flatMap(() => [0, coefficient()]), ...logSd)
  return { parameters, setEffects, concentration }
}

function quantitiesOf({ parameters, likelihood, clusters }: Sampler) {
  const { xWidth } = likelihood.data
  const first = likelihood.effects.subarray(clusters.slotOfSet[0] * xWidth).subarray(0, xWidth)
  const named = (name, values) => Object.fromEntries(Array.from(values, (value, k) => [`${name} ${k}`, value]))
  return {
    ...named('parameter', parameters),
    ...named('effect', first),
    effectProduct: first[0] * first[xWidth - 1],
    clusters: clusters.count,
    concentration: clusters.concentration,
    both: clusters.count * clusters.concentration,
    fit: likelihood.evaluate(parameters, clusters.slotOfSet, parameters.slice()),
  }
}

test.each([
  ['binary', 'dirichlet-process', false],
  ['count', 'dirichlet-process', true],
  ['normal', 'dirichlet-process', false],
  ['normal', 'dirichlet-process', true],
  ['normal', 'constant', false],
  ['multinomial', 'dirichlet-process', false],
  ['multinomial', 'dirichlet-process', true],
  ['multinomial', 'constant', true],
])('the sampler keeps the joint distribution: %s exposure, %s, modifier %s', (distribution, setEffect, isModified) => {
  const random = new Random(7)
  const pairs = range(1200).map(() => {
    const state = drawFromPrior(distribution, setEffect, isModified, random)
    const data = condensed(simulateSets(distribution, state.parameters, state.setEffects, random, isModified))
    const root = scaled(identity(state.parameters.length), 0.2)
    const sampler = new Sampler(data, { ...priors, setEffect }, root, state, random)
    const before = quantitiesOf(sampler)
    for (let iteration = 0; iteration < 6; iteration++) sampler.advance(iteration, false)
    return { before, after: quantitiesOf(sampler) }
  })
  expect(driftedQuantities(pairs)).toEqual([])
  expect(Math.min(mobilityOf(pairs, 'parameter 1'), mobilityOf(pairs, 'effect 0'))).toBeGreaterThan(0.35)
})
