import { FitError } from '@shared/errors'
import { expect, test } from 'vitest'
import { numericGradient } from '@main/numerics/derivatives'
import { expit, logit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { changLiang, conditional, kalish, liangZeger, meanSquaredImbalance, pooled } from './compromises'

const typed = ([both, caseOnly, controlOnly, neither]: number[]) =>
  analyze({ method: 'matched-pairs', options: { counts: { both, caseOnly, controlOnly, neither } } })
const onRows = (variables: object, columns: object) =>
  analyze({ method: 'matched-pairs', variables: { outcome: 'y', set: 'pair', ...variables } }, { ...columns })

function pairRows(counts: number[]) {
  const cells = counts.flatMap((count, cell) => range(count).map(() => cell))
  return {
    pair: cells.flatMap((_, pair) => [pair, pair]),
    y: cells.flatMap(() => [1, 0]),
    x: cells.flatMap((cell) => [Number(cell < 2), 1 - (cell % 2)]),
  }
}

test('the gradients are the derivatives of the estimates', () => {
  const counts = Float64Array.of(12, 43, 7, 121)
  for (const estimator of [conditional, pooled, liangZeger])
    expectClose(
      estimator(counts).gradient,
      numericGradient((n) => estimator(n).beta, counts),
      1e-7,
    )
  const blends = [
    [kalish(counts), (beta: number) => beta, (mean: number) => mean],
    [changLiang(counts), expit, logit],
  ] as const
  for (const [{ weight, gradient }, to, from] of blends)
    expectClose(
      gradient,
      numericGradient((n) => from((1 - weight) * to(conditional(n).beta) + weight * to(pooled(n).beta)), counts),
      1e-7,
    )
})

test('the mean squared imbalance is that over all samples of six pairs', () => {
  const counts = Float64Array.of(1, 2, 1, 2)
  let mean = 0
  for (const sample of range(4 ** 6)) {
    const cells = range(6).map((pair) => (sample >> (2 * pair)) & 3)
    const [a, b, c, d] = range(4).map((cell) => cells.filter((each) => each === cell).length)
    mean +=
      cells.reduce((chance, cell) => (chance * counts[cell]) / 6, 1) * ((a + b) * (b + d) - 2 * (a + c) * (c + d)) ** 2
  }
  expectClose(meanSquaredImbalance(counts, 2), mean)
})

test('every small table gives usable figures, which recoding the exposure mirrors', async () => {
  for (const code of range(81)) {
    const [a, b, c, d] = range(4).map((cell) => [0, 1, 5][Math.floor(code / 3 ** cell) % 3])
    if (b + c === 0) continue
    const [given, recoded] = [await typed([a, b, c, d]), await typed([d, c, b, a])]
    for (const { term } of given.coefficients) {
      const [one, other] = [coefficient(given, term), coefficient(recoded, term)]
      expect(one.lower).toBeLessThan(one.upper)
      expectClose([one.estimate, one.lower, one.upper, one.p], [-other.estimate, -other.upper, -other.lower, other.p])
    }
  }
})

test('rows in any order give what their counts give, and what conditional logistic regression gives', async () => {
  const counts = [4, 11, 3, 9]
  const columns = reordered(pairRows(counts), new Random(1).permutation(54))
  const rows = await onRows({ exposure: 'x' }, columns)
  expect(rows.statistics).toMatchObject((await typed(counts)).statistics)
  const variables = { outcome: 'y', set: 'pair', covariates: ['x'] }
  const regression = await analyze(
    { method: 'conditional-logistic', variables, options: { estimator: 'firth' } },
    columns,
  )
  for (const field of ['estimate', 'se', 'lower', 'upper', 'p'] as const)
    expectClose(coefficient(rows, 'firth/x')[field], coefficient(regression, 'x')[field], 1e-7)
})

test('with covariates, the compromise ignores row order, origin and a common unit', async () => {
  const random = new Random(2)
  const rows = pairRows([10, 22, 8, 20])
  const z = rows.pair.map((pair, row) => (pair % 5) + random.normal(rows.y[row] / 2))
  const moved = { ...rows, x: rows.x.map((x) => 10 * x), z: z.map((value) => 1e6 + 10 * value) }
  const given = await onRows({ covariates: ['x', 'z'] }, { ...rows, z })
  const other = await onRows({ covariates: ['x', 'z'] }, reordered(moved, random.permutation(120)))
  expect(given.statistics.changLiangWeight).toBeGreaterThan(0)
  for (const { term } of given.coefficients)
    for (const field of ['estimate', 'se'] as const)
      expectClose(10 * coefficient(other, term)[field], coefficient(given, term)[field], 1e-7)
})

test('what is not a study of discordant pairs is refused', async () => {
  await expect(typed([5, 0, 0, 7])).rejects.toThrow(FitError)
  await expect(onRows({ covariates: ['x'] }, pairRows([2, 5, 0, 3]))).rejects.toThrow(FitError)
  await expect(
    onRows({ exposure: 'x' }, { pair: [1, 1, 2, 2, 2], y: [1, 0, 1, 0, 0], x: [1, 0, 0, 1, 1] }),
  ).rejects.toThrow('Set "2" of column "pair" is not a pair: it has 3 rows (4, 5 and 6)')
})
