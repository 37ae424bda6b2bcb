import { expect, test } from 'vitest'
import { Frame } from '@main/data/frame'
import { tableOf } from '@main/data/table-of'
import { invertSymmetric } from '@main/numerics/cholesky'
import { invert } from '@main/numerics/decompositions'
import { numericGradient, numericInformation } from '@main/numerics/derivatives'
import { range, submatrix, times } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { unscaledColumn } from '@main/numerics/scaling'
import { riskSetsOf } from '@main/models/cox/risk-sets'
import { inlineRunner } from '@main/models/task'
import { expectClose } from '@main/testing/expect'
import { eStep } from './e-step'
import { expand, planExpansion } from './expansion'
import { incompleteColumns } from './incomplete-columns'
import { louisInformation } from './louis'
import { jointModel } from './model'

const n = 24

function modelOf(kind, covariates) {
  const random = new Random(3)
  const gappy = (draw) => range(n).map((row) => (row === 0 || random.bernoulli(0.25) ? null : draw()))
  const frame = new Frame(
    tableOf({
      age: range(n).map(() => random.normal(50, 10)),
      stage: gappy(() => 'abc'[random.integer(3)]),
      a: gappy(() => random.normal(1, 2)),
      b: gappy(() => random.normal()),
      c: gappy(() => random.normal()),
    }),
  )
  const y = Float64Array.from(range(n), () => random.bernoulli(0.5))
  const sets = riskSetsOf({
    event: y,
    time: y.map(() => 2 + random.integer(5)),
    entry: y.map((_, row) => (row % 4 === 1 ? 1 : 0)),
    strata: Int32Array.from(y, (_, row) => row % 2),
  })
  const design = frame.design(covariates, { intercept: kind !== 'cox' })
  const followUp = kind === 'cox' ? { sets, strata: [] } : undefined
  const outcome = { kind, y, offset: new Float64Array(n).fill(-0.2), scaling: unscaledColumn, followUp }
  return jointModel(frame, design, incompleteColumns(frame, design), outcome)
}

const straight = ['age', 'stage', 'a', 'b', 'c']

test.each([
  ['logistic', [...straight, 'stage:a']],
  ['poisson', [...straight, 'age:b']],
  ['linear', [...straight, 'a:b']],
  ['linear', [...straight, 'a:a', 'b:b']],
  ['cox', [...straight, 'stage:c']],
])("the score and Louis's information are the likelihood's derivatives at any point: %s, %j", async (kind, terms) => {
  const model = modelOf(kind, terms)
  const size = model.parameters.length
  const random = new Random(1)
  const point = Float64Array.from(range(size + (model.sets?.counts.length ?? 0)), (j) =>
    random.normal(j < size ? 0 : -2, 0.15),
  )
  const plan = planExpansion(model, { quadraturePoints: kind === 'linear' ? 5 : 60, draws: 16, seed: 1 })
  const expansion = expand(model, plan, point, 'final')
  const at = eStep(model, expansion, point)
  expectClose(
    at.gradient,
    numericGradient((x) => eStep(model, expansion, x).value, point),
    1e-6,
  )

  const numeric = numericInformation((x) => eStep(model, expansion, x).gradient, point)
  const { observed } = await louisInformation(model, expansion, at, inlineRunner, '')
  if (kind !== 'cox') return expectClose(observed.matrix, numeric, 1e-6)
  expectClose(observed.matrix, invert(submatrix(invert(numeric), range(size))), 1e-5)
  const step = observed.extend(times(invert(observed.matrix), observed.reduce(at.gradient)), at.gradient)
  expectClose(times(numeric, step), at.gradient, 1e-4)
})

test('with no effect of the open numbers, the information is still the curvature', async () => {
  const model = modelOf('logistic', straight)
  const point = new Float64Array(model.parameters.length)
  const expansion = expand(model, planExpansion(model, { quadraturePoints: 25, seed: 1 }), point, 'final')
  const { observed, complete } = await louisInformation(
    model,
    expansion,
    eStep(model, expansion, point),
    inlineRunner,
    '',
  )
  expectClose(
    observed.matrix,
    numericInformation((x) => eStep(model, expansion, x).gradient, point),
    1e-6,
  )
  expect(invertSymmetric(submatrix(complete.matrix, range(model.design.p)))).not.toBeNull()
})
