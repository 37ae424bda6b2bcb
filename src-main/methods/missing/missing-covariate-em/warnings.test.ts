import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { normals, withGaps } from '@main/testing/simulated'

test('a covariate that is mostly missing is named, and a coarse integral says how far it is off', async () => {
  const random = new Random(4)
  const x = normals(random, 80)
  const columns = {
    x: withGaps(x, (row) => row % 4 === 0),
    y: x.map((value) => Number(2 * value + random.normal() > 0)),
  }
  const fitted = (quadraturePoints) =>
    analyze(
      { method: 'missing-covariate-em', variables: { outcome: 'y', covariates: ['x'] }, options: { quadraturePoints } },
      columns,
    )
  const [coarse, fine] = [await fitted(5), await fitted(100)]
  expect(warningText(coarse, 'high-missing-information')).toContain('due to the missing values for x,')
  expect(coefficient(coarse, 'x').missingInformation).toBeGreaterThan(0.5)
  const said = Number(
    /than 5 integration points .* up to ([\d.]+) standard/.exec(warningText(coarse, 'coarse-quadrature'))[1],
  )
  const shifts = coarse.coefficients.map(
    ({ estimate, se }, j) => Math.abs(estimate - fine.coefficients[j].estimate) / se,
  )
  expectClose(said, Math.max(...shifts), 0.05)
  expect(warningCodes(fine)).not.toContain('coarse-quadrature')
})

test('with two complete rows there is no complete-case analysis', async () => {
  const rows = range(40)
  const result = await analyze(
    {
      method: 'missing-covariate-em',
      variables: { outcome: 'y', covariates: ['a', 'b'] },
      options: { model: 'linear' },
    },
    {
      y: normals(new Random(1), 40),
      a: withGaps(
        rows.map((i) => Number(i % 3 > 0)),
        (row) => row % 2 === 0,
      ),
      b: withGaps(
        rows.map((i) => Number(i % 5 > 1)),
        (row) => row % 2 === 1 || row < 3,
      ),
    },
  )
  expect(warningText(result, 'estimator-unavailable')).toContain('too few rows are complete')
  expect(result.tables.map(({ id }) => id)).not.toContain('estimators')
})
