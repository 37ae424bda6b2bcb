import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'

test('few clusters are counted, and profile limits say that they ignore them', async () => {
  // From 60 on, the patients have 21 different ages.
  const result = await example('cox')({
    filter: 'age >= 60',
    variables: { cluster: 'age', covariates: ['sex'] },
    options: { interval: 'profile' },
  })
  expect(warningText(result, 'few-clusters')).toContain('21 clusters')
  expect(warningText(result, 'limits-not-robust')).toContain('take the rows as independent')
})

test('proportional hazards are always tested, and the warning names the covariate that breaks them', async () => {
  const result = await analyzeFile({
    data: 'cox-veteran.csv',
    method: 'cox',
    variables: { time: 'time', event: 'status', covariates: ['treatment', 'karno'] },
    options: { checks: false, refits: false },
  })
  expect(warningText(result, 'non-proportional-hazards')).toContain('most clearly that of karno')
  expect(result.statistics).not.toHaveProperty('concordance')
})

test('with few events a term, proportional hazards are seldom said to fail when they hold', async () => {
  const random = new Random(2)
  const covariates = range(10).map((j) => `x${j}`)
  let [significant, warned] = [0, 0]
  for (let run = 0; run < 100; run++) {
    const columns = Object.fromEntries(covariates.map((name) => [name, range(50).map(() => random.normal())]))
    const { statistics, warnings } = await analyze(
      {
        method: 'cox',
        variables: { time: 'time', event: 'event', covariates },
        options: { refits: false, plots: false },
      },
      {
        ...columns,
        time: range(50).map(() => random.exponential()),
        event: range(50).map((row) => Number(row % 5 > 0)),
      },
    )
    significant += Number(statistics.phP < 0.05)
    warned += Number(warnings.some(({ code }) => code === 'non-proportional-hazards'))
  }
  expect(significant).toBeGreaterThan(15)
  expect(warned).toBeLessThanOrEqual(10)
})
