import { expect, test } from 'vitest'
import { selectionP } from '@main/models/sampling/selection'
import { chiSquareP } from '@main/numerics/chi-square'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, warningCodes } from '@main/testing/analyze'

test("with an intercept alone, the score test is Pearson's chi-square", () => {
  const cells = [
    [1, 1, 20],
    [1, 0, 30],
    [0, 0, 50],
  ].flatMap((cell) => new Array(cell[2]).fill(cell))
  const [isSelected, isCase] = [0, 1].map((k) => Float64Array.from(cells, (cell) => cell[k]))
  expect(selectionP(isSelected, new Float64Array(100).fill(1), isCase)).toBeCloseTo(chiSquareP(25, 1), 12)
})

test.each(['cox-validation', 'cox-missing-covariate'])('%s warns when every case was measured', async (method) => {
  const variables = { time: 'days', event: 'relapse', exposure: 'central', surrogate: 'local', covariates: ['age'] }
  const { warnings } = await analyzeFile({
    data: 'field-nwtco-case-cohort.csv',
    method,
    variables,
    options: { compare: [] },
  })
  expect(warnings[0]).toMatchObject({
    code: 'selection-on-outcome',
    severity: 'serious',
    message: expect.stringContaining('100.0% of the 571 rows with the event, and in 16.9% of the others'),
  })
})

test('a validation sample chosen by the surrogate leads to the method that allows it', async () => {
  const random = new Random(4)
  const x = Array.from({ length: 400 }, () => random.normal())
  const w = x.map((value) => random.normal(value))
  const outcome = { time: x.map((value) => random.exponential(Math.exp(value / 2))), event: x.map(() => 1) }
  const variables = { time: 'time', event: 'event', exposure: 'x', surrogate: 'w' }
  const run = (method, chanceOf) =>
    analyze(
      { method, variables },
      { ...outcome, w, x: x.map((value, row) => (random.bernoulli(chanceOf(w[row])) ? value : NaN)) },
    )
  const bySurrogate = (value) => (value > 0 ? 0.6 : 0.2)
  const { fix } = (await run('cox-validation', bySurrogate)).warnings.find(
    ({ code }) => code === 'selection-on-covariates',
  )
  for (const result of [await run(fix.method, bySurrogate), await run('cox-validation', () => 0.4)])
    expect(warningCodes(result).join()).not.toMatch(/selection/)
})
