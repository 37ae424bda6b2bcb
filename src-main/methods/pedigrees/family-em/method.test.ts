import { expect, test } from 'vitest'
import { Frame } from '@main/data/frame'
import { tableOf } from '@main/data/table-of'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { familyRoles, simulateFamilies } from '../../../../bench/designs/families'
import { optimalProbabilities } from './design'
import { observedLikelihood } from './likelihood'
import { pedigreeOf } from './pedigree'

/** Cousins 7 and 8 have a child together. */
const inbred = {
  id: [1, 2, 3, 4, 5, 6, 7, 8, 9],
  father: [0, 0, 1, 1, 0, 0, 3, 6, 7],
  mother: [0, 0, 2, 2, 0, 0, 5, 4, 8],
  carrier: [NaN, NaN, NaN, NaN, 0, NaN, NaN, NaN, 1],
}

function pedigree(changes = {}, inheritance = 'dominant') {
  const frame = new Frame(tableOf({ ...inbred, ...changes }))
  const [id, father, mother] = ['id', 'father', 'mother'].map((name) => frame.labels(name))
  const columns = { frame, id, father, mother, carrier: frame.numbers('carrier') }
  return pedigreeOf(columns, 'A', Int32Array.from(range(frame.n)), { alleleFrequency: 0.05, inheritance })
}

// The values come from an independent implementation.
test.each([
  ['dominant', [0.387376, 0.521854, 0.525839, 0.408295, 0.412804, 0.760927]],
  ['recessive', [0.038729, 0.069601, 0.06947, 0.013215, 0.074278, 0.077442]],
])('peeling is exact in a pedigree with a loop: %s', (inheritance, want) => {
  const { probabilities } = pedigree({}, inheritance).posterior(() => 1)
  expectClose(
    [0, 2, 3, 5, 6, 7].map((person) => probabilities[person]),
    want,
    1e-6,
  )
})

test('parents who have no row are added', () => {
  const withoutFounders = Object.fromEntries(Object.entries(inbred).map(([name, values]) => [name, values.slice(2)]))
  expectClose(
    pedigree(withoutFounders).posterior(() => 1).probabilities,
    pedigree()
      .posterior(() => 1)
      .probabilities.slice(2),
  )
})

test('a broken pedigree is refused, naming the family and the person', () => {
  expect(() => pedigree({ father: [7, 0, 1, 1, 0, 0, 3, 6, 7] })).toThrow(/family "A", person "[137]".* own ancestor/)
  expect(() => pedigree({ carrier: [0, 0, 1, 0, 0, 0, 0, 0, 0] })).toThrow(
    /family "A", person "3".* cannot be a carrier/,
  )
  expect(() => pedigree({ id: [1, 2, 3, 4, 5, 6, 7, 8, 8] })).toThrow(/family "A", person "8".* same id/)
  expect(() => pedigree({ mother: [0, 0, 2, 2, 0, 0, 5, 3, 8] })).toThrow(/family "A", person "3".* father .* mother/)
})

test.each(['individual', 'family'])('the derivatives are right under the %s E-step', (eStep) => {
  const [random, own] = [new Random(1), pedigree()]
  const byPerson = (value) => Float64Array.from(range(9), value)
  const people = {
    isUsed: Uint8Array.from(range(9), (person) => Number(person !== 5)),
    logTime: byPerson(() => random.normal(3.5, 0.3)),
    logCurrentAge: byPerson(() => 4),
    isAffected: byPerson((person) => Number(person % 2 === 0)),
    onsetUnknown: byPerson((person) => Number(person === 2)),
    carrier: Float64Array.from(inbred.carrier),
    prior: own.posterior(() => 1).probabilities,
    z: byPerson(() => random.normal()),
    width: 1,
  }
  const families = [
    { label: 'A', weight: 2, rows: Int32Array.from(range(9)), proband: 8, pedigree: own, hasTypedCarrier: true },
  ]
  expectDerivatives((theta) => observedLikelihood({ people, families, eStep }, theta), [-4, 0.8, 1.2, 0.3])
})

test('no sampling probability exceeds 1', () => {
  const strata = [
    { population: 10, meanSquare: 100 },
    { population: 100, meanSquare: 1 },
    { population: 100, meanSquare: 4 },
  ]
  expectClose(optimalProbabilities(strata, 70), [1, 0.2, 0.4])
})

const columns = simulateFamilies({ families: 80, alleleFrequency: 0.02, missing: 0.4, lowRiskShare: 1 }, new Random(1))
const run = (given, variables = {}, options = {}) =>
  analyze(
    {
      method: 'family-em',
      variables: { ...familyRoles, ...variables },
      options: { minimumAge: 20, alleleFrequency: 0.02, ...options },
    },
    given,
  )

test('row order, the scale of the weights and the origin of a covariate do not matter', async () => {
  const year = columns.id.map((id, row) => (7 * row) % 11)
  const variables = { covariates: ['year'], weights: 'weight' }
  const plain = await run({ ...columns, year }, variables, { penetranceAt: { year: 5 } })
  const changed = { ...columns, year: year.map((value) => 1950 + value), weight: columns.weight.map(() => 1e4) }
  const other = await run(reordered(changed, new Random(2).permutation(year.length)), variables, {
    penetranceAt: { year: 1955 },
  })
  expectClose(coefficient(other, 'carrier').se, coefficient(plain, 'carrier').se, 1e-6)
  expectClose(other.statistics['carrier/penetranceUpper@70'], plain.statistics['carrier/penetranceUpper@70'], 1e-6)
})

test('with everybody typed the two E-steps agree with the complete-case fit', async () => {
  const typed = simulateFamilies({ families: 60, alleleFrequency: 0.02, missing: 0, lowRiskShare: 1 }, new Random(2))
  const result = await run(typed, {}, { eStep: 'family' })
  const [own, plain] = ['carrier', 'complete-case/carrier'].map((term) => coefficient(result, term))
  expectClose([own.estimate, own.se], [plain.estimate, plain.se], 1e-6)
})

test('probands are checked', async () => {
  const first = columns.proband.indexOf(1)
  const withProband = (row, value) => ({
    ...columns,
    proband: columns.proband.map((each, at) => (at === row ? value : each)),
  })
  await expect(run(withProband(first, 0))).rejects.toThrow(/Family "1" has no proband/)
  await expect(run(withProband(0, 1))).rejects.toThrow(/Family "1" has 2 probands \(person "1"/)
  const result = await run({ ...columns, carrier: columns.carrier.map((each, row) => (row === first ? NaN : each)) })
  expect(warningCodes(result)).toContain('families-dropped')
  expect(result.statistics.families).toBe(79)
})

test('weights that differ within a family, and data with no affected relative, are refused', async () => {
  await expect(run({ ...columns, weight: [2, ...columns.weight.slice(1)] }, { weights: 'weight' })).rejects.toThrow(
    /family "1" row 3/,
  )
  await expect(run({ ...columns, event: columns.proband })).rejects.toThrow(/could not be fitted/)
})

test('unequal weights that leave few carrier families are flagged', async () => {
  const design = { families: 300, alleleFrequency: 0.01, missing: 0, lowRiskShare: 1 }
  const columns = simulateFamilies(design, new Random(3))
  const carrierFamily = columns.family[columns.carrier.indexOf(1)]
  const otherFamily = columns.family.find(
    (each) => !columns.family.some((family, row) => family === each && columns.carrier[row] === 1),
  )
  const codesWith = async (heaviest, heavyFamily = carrierFamily) => {
    const weight = columns.family.map((family) => (family === heavyFamily ? heaviest : 1))
    const variables = { ...familyRoles, weights: 'weight' }
    return warningCodes(
      await analyze({ method: 'family-em', variables, options: { minimumAge: 20 } }, { ...columns, weight }),
    )
  }
  expect(await codesWith(1)).not.toContain('few-carrier-families')
  expect(await codesWith(20)).toContain('few-carrier-families')
  expect(await codesWith(20, otherFamily)).toContain('few-carrier-families')
})

test('a family of weight 0 is left out and counted', async () => {
  const isFirst = (row: number) => columns.family[row] === columns.family[0]
  const weight = columns.weight.map((value, row) => (isFirst(row) ? 0 : value))
  const { sample } = await run({ ...columns, weight }, { weights: 'weight' })
  const rows = weight.filter((value) => value === 0).length
  expect(sample?.exclusions[0]).toMatchObject({ reason: 'In a family with 0 in weight', rows })
})
