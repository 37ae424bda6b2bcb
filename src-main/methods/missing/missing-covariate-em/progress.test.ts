import { expect, test } from 'vitest'
import { tableOf } from '@main/data/table-of'
import { prepareInputs } from '@main/engine/inputs'
import { runAnalysis } from '@main/engine/run'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { inlineRunner } from '@main/models/task'
import { normals, withGaps } from '@main/testing/simulated'

const answers = range(6).map((k) => `q${k}`)
const measures = range(20).map((k) => `m${k}`)

/** Wide enough for its information to be summed in several pieces. */
function fitWith(runner) {
  const random = new Random(9)
  const trait = normals(random, 800)
  const columns = {
    y: trait.map((value) => random.normal(value)),
    ...Object.fromEntries(measures.map((name) => [name, normals(random, 800)])),
    ...Object.fromEntries(
      answers.map((name) => [
        name,
        withGaps(
          trait.map((value) => Number(random.normal(value / 2) > 0)),
          (row) => row % 5 > 0,
        ),
      ]),
    ),
  }
  const analysis = {
    method: 'missing-covariate-em',
    variables: { outcome: 'y', covariates: [...measures, ...answers] },
    options: { model: 'linear' },
  }
  return runAnalysis(analysis, prepareInputs(analysis, { table: tableOf(columns) }), runner)
}

test('the bar rises steadily, and pieces that other threads take give the same digits', async () => {
  const fractions = []
  let pieces = 0
  const shared = await fitWith({
    progress: (label, fraction) => label === 'Fitting the model' && fractions.push(fraction),
    map: async (task, input, count) => {
      pieces = Math.max(pieces, count)
      const backwards = range(count).reverse()
      return backwards.map((index) => structuredClone(task.prepare(structuredClone(input))(index))).reverse()
    },
  })
  expect(pieces).toBeGreaterThan(1)
  expect(shared.coefficients).toEqual((await fitWith(inlineRunner)).coefficients)
  expect(fractions).toEqual([...fractions].sort((a, b) => a - b))
  fractions.forEach((fraction, k) => expect(Math.abs(fraction - k / (fractions.length - 1))).toBeLessThan(0.25))
})
