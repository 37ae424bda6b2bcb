import { expect, test } from 'vitest'
import { numericGradient, numericJacobian } from '@main/numerics/derivatives'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { expectClose } from '@main/testing/expect'
import { families, type FamilyName } from '@main/models/glm/families'
import { mainLikelihood, validationLikelihood } from './likelihood'
import { type Model, type Rows, slotCount } from './model'
import { Posterior } from './posterior'
import { semiparametricEquations } from './semiparametric'
import { stack } from './stack'
import { calibrationEquations, simexEquations } from './weighted-scores'

function rowsOf(n: number, given: Partial<Record<keyof Rows, number[]>>): Rows {
  const column = (name: keyof Rows, otherwise: number) => Float64Array.from(given[name] ?? range(n).fill(otherwise))
  return {
    n,
    predictors: column('predictors', 1),
    y: column('y', 0),
    reading: column('reading', 0),
    counts: column('counts', 1),
    sumsOfSquares: column('sumsOfSquares', 0),
    reported: column('reported', 0),
    x: column('x', 0),
    z: column('z', 0),
    isInformative: column('isInformative', 1),
  }
}

/** By slot: the outcome, the error, false negatives, false positives, the prevalence and the exposure. */
const values = {
  0: -0.3,
  1: 0.6,
  2: 0.5,
  4: 0.1,
  5: 0.9,
  7: -1,
  8: -1.5,
  12: -1.8,
  16: -0.2,
  20: 0.1,
  22: 0.4,
  23: -0.1,
}

function modelOf(family: FamilyName, bySlot: Record<number, number>, more: Partial<Model> = {}) {
  const blocks = Object.keys(bySlot).map((slot, start) => ({
    slot: Number(slot),
    start,
    width: 1,
    source: Number(slot) < 4 ? ('outcome' as const) : ('validation' as const),
  }))
  const model: Model = { family, hasZ: true, known: new Float64Array(slotCount), blocks, ...more }
  return { model, parameters: Float64Array.from(Object.values(bySlot)) }
}

const random = new Random(1)
const [reading, x] = [0, 1].map(() => range(8).map(() => random.normal()))
const bits = (period: number) => range(8).map((row) => Math.floor(row / period) % 2)
const rows = rowsOf(8, { y: bits(1), reported: bits(2), z: bits(4), reading, x })

test.each(['logistic', 'poisson', 'linear'] as const)('analytic derivatives of the %s equations', (family) => {
  const full = { ...values, 6: 0.2, 9: 0.15, 13: -0.1, ...(family === 'linear' && { 3: -0.5 }) }
  const cases = [
    [mainLikelihood, modelOf(family, full), true],
    [mainLikelihood, modelOf(family, { 0: -0.3, 1: 0.6, 2: 0.5, 5: 0.9, 7: -1, 8: -1.5 }, { range: [-1, 2] }), true],
    [validationLikelihood, modelOf(family, full), true],
    [calibrationEquations, modelOf(family, values), false],
    [
      (model: Model) => simexEquations(model, rows, { lambda: 1, addsMisclassification: true }),
      modelOf(family, values),
      false,
    ],
  ] as const
  for (const [equationsOf, { model, parameters }, isLikelihood] of cases) {
    const at = (point: Float64Array) =>
      stack(model, point, equationsOf(model, rows), { of: model.blocks, by: model.blocks })
    const { total, jacobian } = at(parameters)
    expectClose(
      jacobian,
      numericJacobian((point) => at(point).total, parameters),
      1e-6,
    )
    if (isLikelihood)
      expectClose(
        total,
        numericGradient((point) => at(point).value, parameters),
        1e-6,
      )
  }
})

test.each([
  ['logistic', 1, 5, 0, undefined],
  ['poisson', 0, 2, 0, undefined],
  ['poisson', 900, 2, 0, undefined],
  ['linear', 2, 2, -8, undefined],
  ['logistic', 0, 2, 0, [-3, -2.5]],
  ['poisson', 1, 2, 0, [-6, 6]],
  ['linear', 2, 2, -4, [-1, 1]],
] as const)('quadrature agrees with a fine grid: %s, y = %d, slope %d', (family, y, slope, logVariance, limits) => {
  const { model } = modelOf(family, {}, { range: limits && [...limits] })
  const slots = new Float64Array(slotCount)
  slots.set([0, slope, 0, logVariance, 0, 1, 0, Math.log(0.5)])
  const posterior = new Posterior(model, rowsOf(1, { y: [y], reading: [0.3] }))
  posterior.fill(0, slots, 0, true)
  const [low, high] = limits ?? [-6, 6]
  const grid = range(20_000).map((k) => low + ((high - low) * (k + 0.5)) / 20_000)
  const logs = grid.map(
    (at) => families[family].logDensity(y, slope * at, logVariance) - (at - 0.3) ** 2 - (limits ? 0 : (at * at) / 2),
  )
  const top = Math.max(...logs)
  const weights = logs.map((each) => Math.exp(each - top))
  const total = weights.reduce((a, b) => a + b)
  expectClose(posterior.mean, weights.reduce((sum, weight, k) => sum + weight * grid[k], 0) / total, 1e-6)
})

test.each(['logistic', 'poisson'] as const)('the %s semiparametric score has mean 0 at any true x and z', (family) => {
  const { model, parameters } = modelOf(family, values)
  const outcomes = range(family === 'logistic' ? 2 : 25)
  const cells = outcomes.flatMap((y) =>
    [0, 1].flatMap((reported) => range(61).map((k) => ({ y, reported, noise: (k - 30) / 4 }))),
  )
  for (const [trueX, z] of [
    [-1, 0],
    [1.5, 1],
  ]) {
    const readings = cells.map(({ noise }) => 0.1 + 0.9 * trueX + Math.exp(-0.5) * noise)
    const table = rowsOf(cells.length, {
      y: cells.map(({ y }) => y),
      reported: cells.map(({ reported }) => reported),
      reading: readings,
    })
    const equations = semiparametricEquations(model, table)
    const { byRow } = stack(model, parameters, equations, { of: model.blocks.slice(0, 3), by: [], keepsRows: true })
    const wrong = 1 / (1 + Math.exp(z ? 1.5 : 1.8))
    const probabilities = cells.map(({ y, reported, noise }) => {
      const factorial = range(y).reduce((product, k) => product * (k + 1), 1)
      const density = Math.exp(families[family].logDensity(y, -0.3 + 0.6 * trueX + 0.5 * z, 0) - (noise * noise) / 2)
      return (density / factorial) * (reported === z ? 1 - wrong : wrong)
    })
    for (const j of range(3)) {
      const terms = probabilities.map((probability, row) => probability * byRow[row * parameters.length + j])
      expect(terms.reduce((sum, term) => sum + Math.abs(term), 0)).toBeGreaterThan(0.1)
      expectClose(
        terms.reduce((a, b) => a + b),
        0,
        1e-7,
      )
    }
  }
})
