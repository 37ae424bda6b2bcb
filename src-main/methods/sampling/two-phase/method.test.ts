import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { normalCdf } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { standardDesign } from '@main/models/sampling/standardize'
import { eligibility, twoPhaseLikelihood } from './likelihood'
import { tailModels } from './tail-models'

const random = new Random(1)
const n = 600
const x = range(n).map(() => random.normal())
const z = x.map(() => random.normal())
const y = x.map((value, row) => 1 - 0.8 * value + 0.3 * z[row] + random.normal())
const cohort = {
  name: x.map((_, row) => `=P${row}`),
  y: y.map((value, row) => (row === 599 ? NaN : value)),
  x: x.map((value, row) => (row < 100 ? value : NaN)),
  z,
  sample: x.map((_, row) => (row < 100 ? 'Random' : null)),
}
const run = (options, columns = cohort) =>
  analyze(
    { method: 'two-phase', variables: { outcome: 'y', exposure: 'x', covariates: ['z'], sample: 'sample' }, options },
    columns,
  )
const tableOf = (result, id) =>
  Object.fromEntries(result.datasets.find((each) => each.id === id).columns.map(({ name, values }) => [name, values]))
const numbers = (result) => [coefficient(result, 'x').estimate, coefficient(result, 'x').se]

async function measured(options) {
  const selection = await run({ ...options, task: 'select', sizes: [30, 20] })
  const sample = tableOf(selection, 'cohort').sample.map((name) => name || null)
  return { selection, columns: { ...cohort, sample, x: x.map((value, row) => (sample[row] ? value : NaN)) } }
}

test('the derivatives are right, and the masses add up to 1 and to each share', () => {
  const rows = range(80)
  const tails = [-1, 1].map((direction) => ({
    size: 12 + 3 * direction,
    halfLines: rows.map((row) => ({ direction, threshold: row === 0 ? Infinity : 1 + direction + z[row] })),
  }))
  const likelihood = twoPhaseLikelihood({
    x: Float64Array.from(rows.flatMap((row) => [1, x[row]])),
    p: 2,
    y: Float64Array.from(y.slice(0, 80)),
    tails,
  })
  expectDerivatives(likelihood, [0.8, -0.5, 0.2, -1, -1.5])
  const [a, b, logSd, ...logShares] = maximize(likelihood, Float64Array.of(1, 0, 0, -1, -1)).estimate
  const chances = tails.map(({ halfLines }) =>
    rows.map((row) => normalCdf(eligibility(halfLines[row], a + b * x[row], Math.exp(logSd)))),
  )
  const masses = rows.map(
    (row) => 1 / (56 + sum(tails.map(({ size }, k) => (size * chances[k][row]) / Math.exp(logShares[k])))),
  )
  expectClose(
    [sum(masses), ...chances.map((own) => sum(own.map((chance, row) => chance * masses[row])))],
    [1, ...logShares.map(Math.exp)],
  )
})

test.each(['logistic', 'linear', 'kernel'])(
  'under the %s model, the probability meets the cutoff at the threshold',
  (name) => {
    const design = standardDesign({ x: Float64Array.from(y.flatMap((value, row) => [1, value, z[row]])), p: 3 })
    const data = {
      design,
      randomRows: Int32Array.from(range(100)),
      exposures: Float64Array.from(x.slice(0, 100)),
      cuts: [-1, 0.7],
      bandwidth: 0.5,
    }
    const model = tailModels[name](data)
    for (const tail of [0, 1]) {
      const { direction, threshold } = model.halfLine(tail, 200, 0.3)
      expect(direction).toBe(1 - 2 * tail)
      const moved = design.x.map((value, at) => (at === 601 ? threshold : value))
      expectClose(tailModels[name]({ ...data, design: { ...design, x: moved } }).probabilities[tail][200], 0.3)
    }
  },
)

test.each([{}, { tailModel: 'linear' }, { tailModel: 'kernel' }, { design: 'outcome' }])(
  'a selection can be analysed, in any order and units, and by its frozen rule without the cohort: %o',
  async (options) => {
    const { selection, columns } = await measured(options)
    const whole = await run(options, columns)
    expect(whole.statistics.n).toBe(150)
    const sampled = range(n).filter((row) => columns.sample[row])
    const frozen = await run(selection.actions[0].options, reordered(columns, sampled))
    expectClose(numbers(frozen), numbers(whole))
    expect(warningCodes(frozen)).not.toContain('setting-ignored')
    const rescaled = { ...columns, y: columns.y.map((value) => 5000 + 100 * value), z: z.map((value) => 1e5 - value) }
    expectClose(
      numbers(await run(options, reordered(rescaled, random.permutation(n)))),
      numbers(whole).map((value) => 100 * value),
      1e-7,
    )
  },
)

test('the exports keep every row and column, and list exactly those who were drawn', async () => {
  const { selection } = await measured({})
  const [all, list] = [tableOf(selection, 'cohort'), tableOf(selection, 'selected')]
  expect(all.name).toEqual(cohort.name)
  expect([all.sample[599], all['Probability low'][599]]).toEqual(['', NaN])
  expect(list.name).toEqual(cohort.name.filter((_, row) => ['low', 'high'].includes(all.sample[row])))
  expect(
    list.sample.filter((name, row) => name === 'low' && list['Probability low'][row] >= selection.statistics.cutoffLow),
  ).toHaveLength(30)
  expect(tableOf((await measured({ seed: 2 })).selection, 'selected').name).not.toEqual(list.name)
})

test('trouble is reported', async () => {
  const greedy = await run({ task: 'select', sizes: [400, 400], percentile: 0.3 })
  expect(warningCodes(greedy)).toEqual(expect.arrayContaining(['too-few-eligible', 'overlapping-tails']))
  expect(greedy.statistics.selectedLow + greedy.statistics.selectedHigh).toBe(499)
  const { columns } = await measured({})
  await expect(run({ percentile: 0.99 }, columns)).rejects.toThrow(/Row \d+ is marked "(low|high)".*not eligible/)
  await expect(run({}, { ...columns, x: cohort.x })).rejects.toThrow(/Row \d+ .* no value in column "x"/)
  await expect(run({}, reordered(columns, range(100)))).rejects.toThrow(/no unsampled rows/)
  await expect(run({ cuts: [-9, 1] }, columns)).rejects.toThrow(/beyond the low cut.*linear/)
  await expect(run({}, { ...columns, sample: columns.sample.map((name) => name ?? 'no') })).rejects.toThrow(
    /row \d+ has "no"/,
  )
})
