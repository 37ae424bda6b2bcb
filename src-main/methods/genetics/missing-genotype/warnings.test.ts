import path from 'node:path'
import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { analyze, coefficient } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'
import { sibships, temporaryFolder } from '@main/testing/families'
import { writeSibKinship } from '@main/testing/genotype-files'
import { withGaps } from '@main/testing/simulated'

const folder = temporaryFolder()
const { columns, markers } = sibships(folder, 40)
const sibs = (betweenSibs) => ({
  kinship: writeSibKinship(path.join(folder, `${betweenSibs}.csv`), columns.id, betweenSibs),
})
const sameInSibs = range(40).map((i) => Math.sin(7 * (i >> 2)) + 1e-4 * Math.cos(i * i))
const fitted = (changed, files = {}, options = {}) =>
  analyze(
    { method: 'missing-genotype', variables: { id: 'id', outcome: 'trait', variants: ['g1'] }, options, files },
    { ...columns, ...changed },
  )

test('sibs who are no more alike than strangers give a genetic variance of 0', async () => {
  const result = await fitted({ trait: range(40).map((i) => [1, -1, 2, -2][i % 4] + Math.sin(i) / 10) }, sibs(0.5), {
    pcs: 0,
  })
  expect(warningText(result, 'variance-at-zero')).toContain('For g1: The genetic variance is estimated as 0')
  expect(coefficient(result, 'g1').geneticVariance).toBe(0)
})

test('a trait that kinship explains wholly gives no estimate', async () => {
  const result = await fitted({ trait: sameInSibs, g1: withGaps(columns.g1, (row) => row % 3 > 0) }, sibs(0.5), {
    pcs: 0,
  })
  expect(warningText(result, 'no-residual-variance')).toContain('For g1, kinship explains all of the trait')
  expect(coefficient(result, 'g1').estimate).toBeNull()
})

test('one typed carrier, told apart by ancestry, gives no estimate', async () => {
  const g1 = withGaps(
    range(40).map((i) => Number(i === 0)),
    (row) => row % 4 === 0,
  )
  const result = await fitted({ g1 }, { markers }, { pcs: 2 })
  expect(warningText(result, 'frequency-separated')).toContain('For g1, the principal components tell')
  expect(coefficient(result, 'g1').estimate).toBeNull()
})

test('two typed people are too few for their own fit', async () => {
  const result = await fitted({ g1: withGaps(range(40), (row) => row < 2) })
  expect(warningText(result, 'estimator-unavailable')).toContain('For g1, an estimator is left out')
})

test('the fit to the typed extremes says that it exaggerates, and does', async () => {
  const mice = example('missing-genotype', { variables: { variants: ['D6Mit273'] } })
  const result = await mice({ options: { estimator: 'complete-case' } })
  expect(warningText(result, 'biased-estimator')).toContain('exaggerates the effect')
  expect(coefficient(result, 'D6Mit273').estimate).toBeGreaterThan(2 * coefficient(await mice(), 'D6Mit273').estimate)
})
