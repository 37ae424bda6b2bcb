import { expect, test } from 'vitest'
import { idsOf, isInTails, polygenicCohort, variantOf } from '../../../../bench/designs/two-populations'
import { rowsWhere } from '@main/data/table'
import { invertSymmetric } from '@main/numerics/cholesky'
import { numericGradient, numericInformation } from '@main/numerics/derivatives'
import { range } from '@main/numerics/matrix'
import { normalDensity } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { mean, sum } from '@main/numerics/summaries'
import { analyze, coefficient, reordered } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { sibships, temporaryFolder } from '@main/testing/families'
import { basisOf } from '@main/numerics/dense/basis'
import { spectrumOf } from '@main/numerics/dense/eigen'
import { fittedTrait } from './comparators'
import { typedWeights } from './em'
import { ancestryFrequencies, pooledFrequencies } from './frequencies'
import { beliefsOf, boundGradient, lowerBound, pointOf, settledBeliefs, tiltedWeights } from './likelihood'
import { unpacked } from './standard-errors'

const { columns: complete, markers } = sibships(temporaryFolder(), 120)
const columns = {
  ...complete,
  g1: complete.g1.map((count, i) => (Math.abs(complete.trait[i] - 1.4) > 0.7 ? count : null)),
}
const run = (options = {}, data = columns, files: object = { markers }, covariates = ['age']) =>
  analyze(
    {
      method: 'missing-genotype',
      variables: { id: 'id', outcome: 'trait', covariates, variants: ['g1'] },
      options,
      files,
    },
    data,
  )

test('the gradient of the likelihood agrees with differences, under both frequency models', () => {
  const n = 24
  const [y, age] = [columns.trait, columns.age].map((values) => Float64Array.from(values.slice(0, n)))
  const siblings = new Float64Array(n * n).map((_, at) =>
    at % (n + 1) === 0 ? 1 : Math.floor(at / n) >> 2 === (at % n) >> 2 ? 0.5 : 0,
  )
  const basis = basisOf(n, [age])
  const copies = Float64Array.from(range(n), (i) => (i % 2 ? NaN : i % 3))
  for (const frequencies of [pooledFrequencies([0, 1, 2], n), ancestryFrequencies(basis, 2)]) {
    const problem = {
      ...fittedTrait(y, basis, spectrumOf(siblings)),
      copies,
      untyped: rowsWhere(n, (i) => i % 2 === 1),
      frequencies,
    }
    const settle = (values) => {
      const point = pointOf(problem, unpacked(values, 3))
      const none = new Float64Array(n)
      return [
        point,
        settledBeliefs(
          problem,
          point,
          beliefsOf(problem, tiltedWeights(problem, point.logProbabilities, typedWeights(copies), none, none)),
        ),
      ] as const
    }
    const at = Float64Array.of(1, 0.2, 0.8, -0.1, 0.3, -0.4, 0.5)
    expectClose(
      boundGradient(problem, ...settle(at)),
      numericGradient((values) => lowerBound(...settle(values)), at),
      1e-7,
    )
  }
})

test('with no kinship, the estimate and its standard error are those of the normal mixture', async () => {
  const fit = coefficient(await run({}, columns, {}, []), 'g1')
  const logLikelihood = ([intercept, effect, variance, none, one]) =>
    sum(
      columns.trait.map((y, i) => {
        const terms = [none, one, 1 - none - one].map(
          (share, j) =>
            (share * normalDensity((y - intercept - j * effect) / Math.sqrt(variance))) / Math.sqrt(variance),
        )
        return Math.log(columns.g1[i] === null ? sum(terms) : terms[columns.g1[i]])
      }),
    )
  const intercept = mean(columns.trait) - fit.estimate * (fit.frequency1 + 2 * fit.frequency2)
  const at = Float64Array.of(intercept, fit.estimate, fit.residualVariance, fit.frequency0, fit.frequency1)
  expectClose(fit.logLikelihood, logLikelihood(at))
  expectClose(numericGradient(logLikelihood, at), [0, 0, 0, 0, 0], 1e-4)
  expectClose(
    fit.se,
    Math.sqrt(invertSymmetric(numericInformation((x) => numericGradient(logLikelihood, x), at, 1e-4))[6]),
    1e-5,
  )
})

test('no estimator depends on row order, units or the allele counted', async () => {
  const options = { compare: ['marginal', 'complete-case', 'mean-imputation'] }
  const changed = {
    ...columns,
    trait: columns.trait.map((value) => 1000 * value + 1e5),
    g1: columns.g1.map((count) => (count === null ? null : 2 - count)),
  }
  const [plain, other] = [await run(options), await run(options, reordered(changed, new Random(4).permutation(120)))]
  expect(plain.coefficients).toHaveLength(4)
  expectClose(
    other.coefficients.flatMap((row) => [-row.estimate / 1000, row.se / 1000, row.likelihoodRatioChiSquare]),
    plain.coefficients.flatMap((row) => [row.estimate, row.se, row.likelihoodRatioChiSquare]),
    1e-6,
  )
})

test('the fit to the typed is the fit to a study of them alone, and sampling confirms the bound', async () => {
  const typed = reordered(
    columns,
    range(120).filter((i) => columns.g1[i] !== null),
  )
  const beside = coefficient(await run({}, columns, {}), 'complete-case/g1')
  expectClose(beside.estimate, coefficient(await run({}, typed, {}), 'g1').estimate)
  const sampled = coefficient(await run({ draws: 1000 }), 'g1')
  expect(Math.abs(sampled.logLikelihoodSampled - sampled.logLikelihood)).toBeLessThan(0.1)
})

test('dosages and impossible genotypes are refused', async () => {
  await expect(run({}, { ...columns, g1: columns.g1.map((count, i) => (i === 3 ? 0.4 : count)) })).rejects.toThrow(
    /"g1" must be 0, 1, 2 or empty, but row 5/,
  )
  await expect(run({ frequencies: [0.5, 0.5, 0] }, columns, {})).rejects.toThrow(/2 copies/)
  await expect(run({ frequencies: [0.5, 0.4, 0] }, columns, {})).rejects.toThrow(/add up to 1/)
})

test('the rise of the likelihood towards no residual variance does not collapse the effect', async () => {
  const random = new Random(1, 0, 2)
  const { markers: file, trait: background } = polygenicCohort(temporaryFolder(), 200, 1000, random)
  const copies = variantOf(200, [0.2, 0.2], random)
  const trait = background.map((value, i) => value + 0.2 * copies[i])
  const isTyped = isInTails(trait, 0.2)
  const result = await analyze(
    {
      method: 'missing-genotype',
      variables: { id: 'id', outcome: 'trait', variants: ['g', 'all'] },
      files: { markers: file },
      options: { compare: [] },
    },
    { id: idsOf(200), trait, all: copies, g: copies.map((count, i) => (isTyped[i] ? count : null)) },
  )
  const [whole, tails] = ['all', 'g'].map((term) => coefficient(result, term))
  expect(whole.note).toBe('variance-at-bound')
  expect(tails.residualVariance).toBeGreaterThan(0.05)
  expect(tails.se).toBeGreaterThan(0.1)
})
