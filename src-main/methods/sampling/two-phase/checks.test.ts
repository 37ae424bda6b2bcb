import { expect, test } from 'vitest'
import { twoPhaseCohort } from '../../../../bench/designs/special-samples'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, warningCodes } from '@main/testing/analyze'

const method = 'two-phase'

test("skewed errors are warned of, and the fix has limits that hold the whole cohort's slope", async () => {
  const variables = { outcome: 'lambda', exposure: 'x', sample: 's', covariates: ['age', 'sex'] }
  const run = (options) =>
    analyzeFile({
      data: 'field-flchain-two-phase.csv',
      method,
      variables,
      options: { design: 'outcome', cuts: [1.07, 2.29], ...options },
    })
  const [{ code, message, fix }] = (await run({})).warnings
  expect([code, message]).toEqual(['non-normal-errors', expect.stringMatching(/skewed|heavy-tailed/)])
  const fixed = await run(fix.options)
  const { lower, upper } = coefficient(fixed, 'x')
  expect([lower < 0.951, upper > 0.951, warningCodes(fixed).includes(code)]).toEqual([true, true, false])
})

test('a first phase that was not drawn at random is noticed', async () => {
  const random = new Random(1)
  const columns = twoPhaseCohort(random, { cohort: 2000, cut: 1, drawZ: () => random.bernoulli(0.5) })
  const variables = { outcome: 'y', exposure: 'x', sample: 'sample', covariates: ['z'] }
  const run = (sample) =>
    analyze({ method, variables, options: { design: 'outcome', cuts: [0.75, 0.76] } }, { ...columns, sample })
  expect(warningCodes(await run(columns.sample))).not.toContain('selection-on-outcome')
  const mostlyHigh = columns.sample.map((name) => (name === 'high' ? 'random' : name))
  expect(warningCodes(await run(mostlyHigh))).toContain('selection-on-outcome')
})

test('normal errors that grow with the mean are noticed', async () => {
  const random = new Random(1)
  const drawError = (x) => random.normal() * Math.exp(x / 4)
  const columns = twoPhaseCohort(random, { cohort: 8000, cut: 1.5, drawZ: () => random.bernoulli(0.1), drawError })
  const variables = { outcome: 'y', exposure: 'x', sample: 'sample', covariates: ['z'] }
  const { warnings } = await analyze({ method, variables, options: { design: 'outcome', cutSd: 1.5 } }, columns)
  expect(warnings[0].message).toContain('larger where its mean is higher')
})
