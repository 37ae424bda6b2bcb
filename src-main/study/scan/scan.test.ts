import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { expectClose } from '@main/testing/expect'
import { temporaryFolder } from '@main/testing/families'
import { logTwoSidedP } from '@main/numerics/log-tails'
import { Manhattan } from './manhattan'
import { PValues } from './p-values'
import { ResultsFile } from './results-file'

const folder = temporaryFolder()
const count = 200_000
const evenP = (k) => (((k * 7919) % count) + 0.5) / count

test('evenly spread p-values lie on the diagonal, however many they are', () => {
  const pValues = new PValues()
  for (let k = 0; k < count; k++) pValues.add(-Math.log10(evenP(k)))
  const { x, y } = pValues.series()
  expect(x.length).toBeLessThan(1000)
  expectClose(y, x, 1e-3)
  expectClose(pValues.inflation(), 1, 1e-3)
})

test('a thinned Manhattan plot keeps its peak and every chromosome', () => {
  const manhattan = new Manhattan()
  for (let index = 0; index < count; index++) {
    const variant = {
      name: `v${index}`,
      chromosome: String(1 + Math.floor(index / 10_000)),
      position: 1 + 5000 * (index % 10_000),
    }
    manhattan.add({ index, variant, row: { minusLog10P: index === 777 ? 400 : -Math.log10(evenP(index)) } })
  }
  const { series, x } = manhattan.plot()
  expect(series.flatMap((each) => each.y).length).toBeLessThanOrEqual(6000)
  expect(series[0].y[series[0].labels.indexOf('v777')]).toBe(400)
  expect(x.ticks).toHaveLength(20)
})

test('log p goes on where p underflows', () => {
  // The first terms of the asymptotic series.
  expectClose(logTwoSidedP(50), Math.log(2 / 50) - 1250 - Math.log(2 * Math.PI) / 2 - 1 / 2500, 1e-9)
})

test("a variant's name stays text in the saved file, and an abandoned scan leaves nothing", async () => {
  const name = path.join(folder, 'rows.csv')
  new ResultsFile(name, []).abandon()
  expect(fs.readdirSync(folder)).toEqual([])
  const file = new ResultsFile(name, [])
  file.add([
    {
      index: 0,
      variant: { name: '=SUM(1,2)' },
      row: { frequency: 0.5, missingRate: 0, estimate: -1, minusLog10P: null },
    },
  ])
  await file.finish()
  expect(fs.readFileSync(name, 'utf8').split('\n')[1]).toBe(`"'=SUM(1,2)",,,,,0.5,0,-1,,,,,,`)
})
