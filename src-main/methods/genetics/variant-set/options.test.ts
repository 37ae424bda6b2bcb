import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze } from '@main/testing/analyze'
import { rowLabels } from '@main/testing/cells'
import { example } from '@main/testing/examples'
import { temporaryFolder } from '@main/testing/families'
import { normals, withGaps } from '@main/testing/simulated'

const folder = temporaryFolder()
const people = range(100)
const columns = {
  trait: normals(new Random(1), 100),
  rare: people.map((i) => Number(i % 20 === 0)),
  common: people.map((i) => i % 2),
  gappy: withGaps(
    people.map((i) => Number(i % 15 === 0)),
    (row) => row < 80,
  ),
}

test.each([
  [{}, ['rare', 'common', 'gappy']],
  [{ maxMaf: 0.1 }, ['rare', 'gappy']],
  [{ maxMissing: 0.1 }, ['rare', 'common']],
])('with %j a set holds %j', async (options, kept) => {
  const variables = { outcome: 'trait', variants: ['rare', 'common', 'gappy'] }
  const result = await analyze({ method: 'variant-set', variables, options: { model: 'linear', ...options } }, columns)
  const scores = result.plots.find(({ id }) => id.startsWith('scores/'))
  expect(scores.series[0].labels).toEqual(kept)
})

test('a set outside the first ten is plotted when it is named', async () => {
  const variantSets = path.join(folder, 'sets.csv')
  const lines = range(12).map((k) => `set${k},r${15 + k}`)
  fs.writeFileSync(variantSets, ['set,variant', ...lines].join('\n'))
  const genes = example('variant-set', { files: { markers: undefined, variantSets }, options: { model: 'logistic' } })
  const plotted = ({ plots }) => plots.map(({ id }) => id)
  const usual = await genes()
  const last = rowLabels(usual, 'sets').at(-1)
  expect(plotted(usual)).not.toContain(`scores/${last}`)
  expect(plotted(await genes({ options: { plotSet: last } }))).toContain(`scores/${last}`)
})
