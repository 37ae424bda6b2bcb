import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { logSumExp } from '@main/numerics/logistic'
import { dot, range } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { findRootFrom } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { temporaryFolder } from '@main/testing/families'
import { packedCalls, vcfText, writePlink } from '@main/testing/genotype-files'
import { centered } from '@main/numerics/dense/basis'
import { cumulantsOf } from './cumulants'
import { saddlepointP } from './saddlepoint'

const folder = temporaryFolder()
const random = new Random(1)
const n = 301
const id = range(n).map((person) => `p${person}`)
const variants = range(40).map((k) =>
  id.map(() => (k % 3 === 0 && random.uniform() < 0.03 ? NaN : random.binomial(2, [0.015, 0.3, 0.6, 0.99][k % 4]))),
)
const x = id.map(() => random.normal())
const onset = id.map((_, i) => random.exponential(0.1 * Math.exp(0.5 * x[i] + 0.9 * variants[1][i])))
const columns = {
  id,
  x,
  time: onset.map((time) => Math.min(time, 1)),
  event: onset.map((time) => Number(time < 1)),
  ...Object.fromEntries(variants.map((copies, k) => [`v${k + 1}`, copies])),
}
const bed = writePlink(path.join(folder, 'calls'), id, variants.length, (k) => packedCalls(variants[k]))
const vcf = path.join(folder, 'calls.vcf')
fs.writeFileSync(vcf, vcfText(id, variants))

const roles = { id: 'id', time: 'time', event: 'event', covariates: ['x'] }
const names = variants.map((_, k) => `v${k + 1}`)
const scan = (files, options = {}, data = columns, more = {}) =>
  analyze(
    {
      method: 'survival-scan',
      variables: { ...roles, ...(!files.genotypes && { variants: names }), ...more },
      files,
      options,
    },
    data,
  )
const numbers = ({ coefficients }) =>
  coefficients.flatMap((row) => [row.estimate, row.se, Math.log(row.p), row.frequency, row.missingRate])

test('the tabulated saddlepoint p agrees with one worked out from the residuals', () => {
  const residuals = centered(
    new Float64Array(2000).map((_, i) => Number(i % 100 === 0) - 0.01 * random.exponential() ** 2),
  )
  const cumulants = cumulantsOf(residuals)
  const exactAt = (z) => {
    const value = logSumExp(residuals.map((r) => z * r))
    const weights = residuals.map((r) => Math.exp(z * r - value))
    const slope = dot(weights, residuals)
    return [
      value - Math.log(2000),
      slope,
      dot(
        weights,
        residuals.map((r) => (r - slope) ** 2),
      ),
    ]
  }
  for (const [carriers, score] of [
    [4, 0.9],
    [4, 3.2],
    [40, 0.1],
    [40, 6],
    [900, 12],
  ]) {
    const [values, counts] = [
      Float64Array.of(-carriers / 2000, 1 - carriers / 2000),
      Float64Array.of(2000 - carriers, carriers),
    ]
    const tails = [1, -1].map((sign) => {
      const total = (t, order) =>
        sum(values.map((a, k) => counts[k] * (sign * a) ** order * exactAt(sign * a * t)[order]))
      const t = findRootFrom((each) => total(each, 1) - score, 0, 1)
      if (t === null) return 0
      const w = Math.sqrt(2 * (t * score - total(t, 0)))
      return normalCdf(-(w + Math.log((t * Math.sqrt(total(t, 2))) / w) / w))
    })
    expectClose(
      saddlepointP(cumulants, { values, counts }, score, 0.01 * carriers).logP,
      Math.min(0, Math.log(sum(tails))),
      1e-5,
    )
  }
})

test.each(['additive', 'dominant', 'recessive'])(
  'columns, PLINK and VCF agree under %s coding, with people left out and split rows',
  async (coding) => {
    const rows = [...range(n).slice(20), ...range(n).slice(20, 120)]
    const split = reordered(columns, rows)
    const isEarly = (row) => row >= n - 20
    const data = {
      ...split,
      entry: rows.map((i, row) => (i < 120 && !isEarly(row) ? columns.time[i] / 2 : 0)),
      time: rows.map((i, row) => columns.time[i] / (isEarly(row) ? 2 : 1)),
      event: rows.map((i, row) => (isEarly(row) ? 0 : columns.event[i])),
    }
    const results = await Promise.all(
      [{}, { genotypes: bed }, { genotypes: vcf }].map((files) =>
        scan(files, { coding, normalWithin: 0.5, adjustBelow: 0.1 }, data, { entry: 'entry' }),
      ),
    )
    expect(results[0].statistics).toMatchObject({ n: 381, people: 281 })
    for (const result of results.slice(1)) expectClose(numbers(result), numbers(results[0]), 1e-6)
  },
)

test('dominant coding is the additive test of a carrier column', async () => {
  const carrier = await scan({}, {}, { ...columns, v2: variants[1].map((count) => Number(count >= 1)) })
  expectClose(
    Math.log(coefficient(await scan({ genotypes: bed }, { coding: 'dominant' }), 'v2').p),
    Math.log(coefficient(carrier, 'v2').p),
    1e-7,
  )
})

test.each([bed, vcf].map((file) => [path.extname(file), file]))(
  'the parts of a %s together equal the whole',
  async (_, genotypes) => {
    const results = path.join(folder, 'results.csv')
    const saved = async (options) => {
      await scan({ genotypes, results }, { top: 2, ...options })
      return fs.readFileSync(results, 'utf8').trimEnd().split('\n')
    }
    const whole = await saved({})
    expect(whole).toHaveLength(41)
    const joined = [whole[0]]
    for (const part of [1, 2, 3, 4, 5, 6, 7]) joined.push(...(await saved({ part, parts: 7 })).slice(1))
    expect(joined).toEqual(whole)
  },
)

test('the result keeps the top variants, and no input is ever overwritten', async () => {
  const result = await scan({ genotypes: bed }, { top: 1, plotVariant: 'v30' })
  expect(result.coefficients.map(({ term }) => term)).toEqual(['v2'])
  expect(warningCodes(result)).toContain('variants-not-saved')
  expect(result.plots.map((plot) => plot.id)).toEqual(
    expect.arrayContaining(['manhattan', 'qq', 'survival/30', 'survival/2']),
  )
  for (const results of [bed, bed.replace(/bed$/, 'fam'), vcf]) {
    const before = fs.readFileSync(results)
    await expect(scan({ genotypes: bed, results })).rejects.toThrow(/left as it is/)
    expect(fs.readFileSync(results)).toEqual(before)
  }
  fs.writeFileSync(`${bed}.csv`, '', { mode: 0o444 })
  await expect(scan({ genotypes: bed, results: `${bed}.csv` })).rejects.toThrow(/read-only/)
  await expect(scan({ genotypes: bed }, { part: 3, parts: 2 })).rejects.toThrow(/only 2/)
})

test.each(['saddlepoint', 'score', 'wald', 'firth'])(
  'the %s test does not depend on row order, units or the allele counted',
  async (test) => {
    const more = { variants: ['v2', 'v4'] }
    const changed = {
      ...columns,
      time: columns.time.map((time) => 365 * time),
      x: x.map((value) => 100 * value + 7),
      v2: variants[1].map((count) => 2 - count),
    }
    const [plain, other] = [
      await scan({}, { test }, columns, more),
      await scan({}, { test }, reordered(changed, random.permutation(n)), more),
    ]
    expectClose(
      other.coefficients.map(({ p }) => Math.log(p)),
      plain.coefficients.map(({ p }) => Math.log(p)),
      1e-6,
    )
    expectClose(coefficient(other, 'v2').estimate, -coefficient(plain, 'v2').estimate, 1e-6)
  },
)

test('carriers without events give an infinite Wald estimate, and no covariate is needed', async () => {
  const v1 = columns.event.map((event, i) => Number(!event && i % 20 === 0))
  const result = await scan({}, { test: 'wald' }, { ...columns, v1 }, { variants: ['v1'], covariates: [] })
  expect(coefficient(result, 'v1')).toMatchObject({ estimate: -Infinity, fit: 'ml' })
  expect(warningCodes(result)).toContain('monotone-likelihood')
  await expect(scan({}, {}, { ...columns, v1: v1.map((count) => 3 * count) })).rejects.toThrow(
    /"v1" must be a number of copies from 0 to 2/,
  )
})
