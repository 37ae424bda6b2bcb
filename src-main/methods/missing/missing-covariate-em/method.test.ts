import { expect, test } from 'vitest'
import { Frame } from '@main/data/frame'
import { tableOf } from '@main/data/table-of'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { normalRule } from '@main/numerics/quadrature'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { unscaledColumn } from '@main/numerics/scaling'
import { incompleteColumns } from './incomplete-columns'
import { evaluateLouis } from './louis'
import { jointModel } from './model'
import { shareDone } from './maximize'

function simulated(n = 300) {
  const random = new Random(3)
  const age = range(n).map(() => random.normal(50, 10))
  const stage = range(n).map(() => 'abc'[random.integer(3)])
  const smoker = range(n).map(() => random.bernoulli(0.4))
  const marker = smoker.map((each) => random.normal(5 + each, 2))
  const y = range(n).map((i) => random.bernoulli(expit(0.3 * (marker[i] - 5) + smoker[i] - Number(stage[i] === 'b'))))
  const withGaps = (values) => values.map((value) => (random.bernoulli(0.2) ? null : value))
  return { y, age, stage: withGaps(stage), smoker: withGaps(smoker), marker: withGaps(marker) }
}

const covariates = ['age', 'stage', 'smoker', 'marker']
const run = (columns, options = {}, terms = covariates) =>
  analyze({ method: 'missing-covariate-em', variables: { outcome: 'y', covariates: terms }, options }, columns)

test.each(['logistic', 'poisson', 'linear'])("Louis's information is minus the Hessian at any point: %s", (kind) => {
  const frame = new Frame(tableOf(simulated(40)))
  const design = frame.design([...covariates, 'smoker:marker'], { intercept: true })
  const outcome = { kind, y: frame.numbers('y'), offset: new Float64Array(40).fill(-0.2), scaling: unscaledColumn }
  const model = jointModel(frame, design, incompleteColumns(frame, design), outcome)
  const [rule, random] = [normalRule(30), new Random(1)]
  expectDerivatives(
    (at) => evaluateLouis(model, at, rule),
    model.parameters.map(() => random.normal(0, 0.2)),
  )
})

test('row order, units and the reference level do not matter', async () => {
  const columns = simulated()
  const changed = {
    ...columns,
    marker: columns.marker.map((value) => value && 1e5 + 1000 * value),
    stage: columns.stage.map((level) => (level === 'a' ? 'z' : level)),
  }
  const [plain, other] = [await run(columns), await run(reordered(changed, new Random(2).permutation(300)))]
  expectClose(1000 * coefficient(other, 'marker').se, coefficient(plain, 'marker').se, 1e-6)
  expectClose(coefficient(other, 'stage=z').estimate, -coefficient(plain, 'stage=b').estimate, 1e-6)
})

test('a saturated model of one binary covariate has its closed form', async () => {
  // Missing depends on the outcome alone, so the odds ratio is that of the complete rows.
  const cells = [
    [1, 1, 30],
    [1, 0, 10],
    [1, null, 40],
    [0, 1, 20],
    [0, 0, 40],
    [0, null, 5],
  ]
  const rows = cells.flatMap((cell) => new Array(cell[2]).fill(cell))
  const result = await run({ y: rows.map(([y]) => y), x: rows.map(([, x]) => x) }, {}, ['x'])
  const { estimate, se } = coefficient(result, 'x')
  expectClose([estimate, se], [Math.log(6), Math.sqrt(1 / 30 + 1 / 10 + 1 / 20 + 1 / 40)], 1e-7)
  expectClose(result.datasets[0].columns[2].values[40], 0.75, 1e-7)
})

test('few integration points still converge, close to the answer', async () => {
  const analysis = {
    data: 'missing-pbc.csv',
    method: 'missing-covariate-em',
    variables: { outcome: 'died', covariates: ['age', 'copper'], offset: 'logYears' },
  }
  const [coarse, fine] = await Promise.all(
    [5, 50].map((quadraturePoints) => analyzeFile({ ...analysis, options: { model: 'poisson', quadraturePoints } })),
  )
  expectClose(coefficient(coarse, 'copper').estimate, coefficient(fine, 'copper').estimate, 2e-3)
})

test('an empty cell in a covariate model leaves the effects finite', async () => {
  const columns = simulated()
  const result = await run({
    ...columns,
    smoker: columns.smoker.map((value, i) => (value !== null && (columns.stage[i] ?? 'a') === 'a' ? 0 : value)),
  })
  expect(warningCodes(result)).toContain('covariate-model-separation')
  expect(warningCodes(result)).not.toContain('separation')
  expect(coefficient(result, 'smoker/(Intercept)').estimate).toBe(-Infinity)
  expect(coefficient(result, 'smoker').se).toBeLessThan(1)
})

test('a level with no events has an infinite estimate', async () => {
  const columns = { ...simulated(), site: range(300).map((i) => Number(i < 20)) }
  const result = await run({ ...columns, y: columns.y.map((y, i) => (i < 20 ? 0 : y)) }, {}, [...covariates, 'site'])
  expect(result.warnings[0]).toMatchObject({ code: 'separation', severity: 'serious' })
  expect(coefficient(result, 'site')).toMatchObject({ estimate: -Infinity, p: null })
})

test('a copy of a column is left out', async () => {
  const columns = simulated()
  const result = await run({ ...columns, months: columns.age.map((age) => 12 * age) }, {}, [...covariates, 'months'])
  expect(warningCodes(result)).toContain('aliased')
  expectClose(coefficient(result, 'age').se, coefficient(await run(columns), 'age').se)
})

test('what cannot be fitted is refused', async () => {
  const columns = simulated()
  await expect(run({ ...columns, age: [null, ...columns.age.slice(1)] })).rejects.toThrow(/"age" and "marker"/)
  await expect(run({ ...columns, smoker: columns.smoker.map(() => null) })).rejects.toThrow(
    /"smoker" is missing in every row/,
  )
  await expect(run(columns, { maxIterations: 2 })).rejects.toThrow(/did not converge in 2 iterations/)
})

test('the progress of a slow EM follows the distance left, not the number of steps', () => {
  const trace = Array.from({ length: 1500 }, (_, step) => -100 * 0.99 ** step)
  const shares = [2, 400, 800, 1500].map((steps) => shareDone(trace.slice(0, steps)))
  expect(shares.map((share) => share.toFixed(2))).toEqual(['0.00', '0.25', '0.50', '0.93'])
})
