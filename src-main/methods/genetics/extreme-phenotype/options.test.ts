import { expect, test } from 'vitest'
import { analyze, coefficient } from '@main/testing/analyze'
import { rowLabels } from '@main/testing/cells'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { sibships, temporaryFolder } from '@main/testing/families'

const bmi = example('extreme-phenotype', { files: { markers: undefined }, options: { model: 'logistic' } })
const { columns, markers } = sibships(temporaryFolder(), 40)
const tested = async (options) => rowLabels(await bmi({ options }), 'variants').sort()

test('variants are skipped by their frequency and their missing calls', async () => {
  // "uncommon" has a frequency of 1.3%, and "gappy" lacks 10% of its calls.
  expect(await tested({ minMaf: 0.02 })).toEqual(['causal', 'gappy', 'null', 'stratified'])
  expect(await tested({ maxMissing: 0.05 })).toEqual(['causal', 'null', 'stratified', 'uncommon'])
})

test('the top variants are those with the smallest p, and the parts hold each variant once', async () => {
  const all = rowLabels(await bmi(), 'variants')
  expect(await tested({ top: 2 })).toEqual(all.slice(0, 2).sort())
  expect([...(await tested({ parts: 2, part: 1 })), ...(await tested({ parts: 2, part: 2 }))].sort()).toEqual(
    all.sort(),
  )
})

test.each([
  ['dominant', 'causal >= 1'],
  ['recessive', 'causal == 2'],
])('%s coding is the test of %s', async (coding, formula) => {
  const [coded, derived] = [
    await bmi({ options: { coding } }),
    await bmi({ derive: [{ name: 'made', formula }], variables: { variants: ['made'] } }),
  ]
  expectClose(coefficient(coded, 'causal').estimate, coefficient(derived, 'made').estimate)
})

test('the prevalence reaches the liability model', async () => {
  const pAt = async (prevalence) => {
    const options = { model: 'liability', tails: 0.4, heritability: 0.4, pcs: 0, prevalence }
    const analysis = {
      method: 'extreme-phenotype',
      variables: { id: 'id', outcome: 'trait', variants: ['g1'] },
      options,
      files: { markers },
    }
    return coefficient(await analyze(analysis, columns), 'g1').p
  }
  expect(await pAt(0.01)).not.toBeCloseTo(await pAt(0.4), 6)
})
