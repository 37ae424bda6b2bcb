import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'
import { normals, withGaps } from '@main/testing/simulated'

const creatinine = example('two-phase')
const variables = { outcome: 'y', exposure: 'x', sample: 'sample' }
const randomUpTo = (count, n) => range(n).map((row) => (row < count ? 'random' : null))

test('least squares on a selected sample says that it is biased', async () => {
  const result = await creatinine({ options: { estimator: 'naive', compare: [] } })
  expect(warningText(result, 'ignores-sampling')).toContain('is biased')
})

test('a new selection counts the old marks, and names a term that predicts nothing new', async () => {
  const result = await creatinine({
    derive: [{ name: 'twin', formula: '2 * male' }],
    variables: { covariates: ['male', 'twin'] },
    options: { task: 'select', sizes: [10, 10] },
  })
  expect(warningText(result, 'selection-replaced')).toContain('200 rows were already marked')
  expect(warningText(result, 'aliased')).toContain('leaves out 1 term (twin')
})

test('no second phase, exposures outside the samples and an unrelated outcome are each said', async () => {
  const random = new Random(1)
  const [x, y] = [normals(random, 80), normals(random, 80)]
  const result = await analyze(
    { method: 'two-phase', variables },
    { x: withGaps(x, (row) => row < 43), y, sample: randomUpTo(40, 80) },
  )
  expect(warningText(result, 'no-second-phase')).toContain('No row is marked "low" or "high" in column "sample"')
  expect(warningText(result, 'exposures-unused')).toContain('3 rows have an exposure but no sample')
  expect(warningText(result, 'weak-tail-model')).toContain('The outcome says little about the exposure')
  expect(result.statistics.n).toBe(40)
})

test('people unlike anybody who was sampled are counted as left out of the weighting', async () => {
  const y = range(60).map((row) => (row < 50 ? Math.sin(row) : 5 + row / 100))
  const x = withGaps(
    y.map((value, row) => value + Math.cos(3 * row)),
    (row) => row < 30,
  )
  const result = await analyze(
    { method: 'two-phase', variables, options: { estimator: 'ipw', compare: [] } },
    { x, y, sample: randomUpTo(30, 60) },
  )
  expect(warningText(result, 'unrepresented')).toContain('leave out 10 people')
})
