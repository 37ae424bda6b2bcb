import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, cellValue } from '@main/testing/cells'
import { example, warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { columnsOf, simulateSets } from '@main/testing/matched-exposure'
import { plotPoint } from '@main/testing/plot-points'

const dose = example('matched-dose')
const variables = { outcome: 'd', set: 'set', exposure: 'x', covariates: ['z', 'x:z'], exposureCovariates: ['z', 'w'] }
const simulated = (distribution) =>
  columnsOf(
    simulateSets(
      distribution,
      [0.5, 0.6, -0.2, 0.4, 0.1, 0.3, -0.1, 0.2, 0.3],
      new Array(60).fill(0),
      new Random(1),
      true,
    ),
  )
const run = (columns, changes = {}, more = {}) =>
  analyze({ method: 'matched-missing-exposure', variables: { ...variables, ...changes }, ...more }, columns)
const estimatesOf = (result, ...terms) => terms.map((term) => coefficient(result, term).estimate)

test('with no covariates each dose has its crude odds ratio, beside its counts', async () => {
  const result = await dose({ variables: { covariates: [], exposureCovariates: [] } })
  const row = (level) => ['Dose of oestrogen', level]
  const [a, b, c, d] = ['3', '0'].flatMap((level) =>
    ['Cases', 'Controls'].map((group) => cellValue(result, 'effects', row(level), group)),
  )
  expect([a, b, c, d]).toEqual([16, 19, 12, 143])
  expectClose(cellValue(result, 'effects', row('3'), 'OR (95% CI)').estimate, (a * d) / (b * c), 1e-7)
  expectClose(coefficient(result, 'cest=3').se, Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d), 1e-7)
  expectClose(
    cellValue(result, 'exposure-model', '3 vs 0, Intercept', 'Coefficient (95% CI)').estimate,
    Math.log(b / d),
    1e-7,
  )
  expectClose(
    plotPoint(result, 'forest', { label: 'Dose of oestrogen: 3 vs 0', series: 'Everybody' }).estimate,
    (a * d) / (b * c),
    1e-7,
  )
})

test("an odds ratio within a modifier's level is the main effect with that level as the reference", async () => {
  const flipped = await dose({ columns: { hyp: { type: 'category', reference: '1', label: 'Hypertension' } } })
  const result = await dose()
  expect(cellText(result, 'within-levels', ['Dose of oestrogen: 2 vs 0', 'Hypertension: 1'], 'OR (95% CI)')).toBe(
    cellText(flipped, 'effects', ['Dose of oestrogen (at Hypertension = 1)', '2'], 'OR (95% CI)'),
  )
  expect(result.statistics).toMatchObject({
    n: 315,
    missingExposures: 8,
    likelihoodRatioDf: 6,
    'interactionDf/cest:hyp': 3,
  })
  expect(result.paragraph).toContain('The odds ratio of Dose of oestrogen was allowed to differ by Hypertension.')
})

test('the reference level, the order of the rows and the order of a product do not matter', async () => {
  const columns = simulated('multinomial')
  const plain = await run(columns)
  const other = await run(
    reordered(columns, new Random(2).permutation(300)),
    { covariates: ['z:x', 'z'] },
    { columns: { x: { reference: 'c' } } },
  )
  const [b, c, z, bz, cz] = estimatesOf(plain, 'x=b', 'x=c', 'z', 'x=b:z', 'x=c:z')
  expectClose(estimatesOf(other, 'x=a', 'x=b', 'z', 'z:x=a', 'z:x=b'), [-c, b - c, z + cz, -cz, bz - cz], 1e-6)
  for (const name of ['logLikelihood', 'heterogeneityZ', 'likelihoodRatioChiSquare'])
    expectClose(other.statistics[name], plain.statistics[name], 1e-6)
})

test.each(['binary', 'normal'])(
  'the origin and unit of a %s exposure and its modifier move the plain terms exactly',
  async (distribution) => {
    const columns = simulated(distribution)
    const [x, z, product] = estimatesOf(await run(columns), 'x', 'z', 'x:z')
    const changed = { ...columns, x: columns.x.map((each) => 3 + 20 * each), z: columns.z.map((each) => 40 + each) }
    const moved = await run(changed, {}, { columns: { x: { per: 10 } } })
    expectClose(estimatesOf(moved, 'x', 'z', 'x:z'), [(x - 40 * product) / 2, z - 0.15 * product, product / 2], 1e-6)
  },
)

test('a modifier whose own term another covariate stands for is still converted back', async () => {
  const columns = simulated('normal')
  const shifted = { ...columns, x: columns.x.map((x) => x + 9), twice: columns.z.map((z) => 2 * z) }
  const [z, product] = estimatesOf(await run(shifted), 'z', 'x:z')
  const result = await run(shifted, { covariates: ['twice', 'z', 'x:z', 'z:x'] })
  expectClose(estimatesOf(result, 'twice', 'x:z'), [z / 2, product], 1e-6)
  expect(warningText(result, 'aliased')).toContain('(z and z × x)')
})

test('two modifiers, one of them a category, span the same model as its indicators', async () => {
  const columns = simulated('multinomial')
  const group = columns.set.map((set) => 'pqr'[set % 3])
  const more = {
    ...columns,
    group,
    q: group.map((each) => Number(each === 'q')),
    r: group.map((each) => Number(each === 'r')),
  }
  const fitted = (...terms) => run(more, { covariates: ['z', 'x:z', ...terms], exposureCovariates: undefined })
  expectClose(
    estimatesOf(await fitted('group:x'), 'x=b', 'x=c:z', 'group=q:x=c', 'group=r:x=b', 'exposure=c/group=r'),
    estimatesOf(await fitted('x:q', 'x:r'), 'x=b', 'x=c:z', 'x=c:q', 'x=b:r', 'exposure=c/r'),
    1e-6,
  )
})

test('on two levels, several levels are two values', async () => {
  const columns = simulated('binary')
  const words = { ...columns, x: columns.x.map((x) => ['no', 'yes'][x] ?? null) }
  const result = await run(words, {}, { options: { distribution: 'multinomial' } })
  expectClose(estimatesOf(result, 'x=yes', 'exposure/w'), estimatesOf(await run(columns), 'x', 'exposure/w'))
})

test('a level that no case has is infinite, and the others stand', async () => {
  const result = await dose({ filter: 'not (d == 1 and cest == 1)', variables: { covariates: ['gall'] } })
  expect(warningText(result, 'separation')).toMatch(/Dose of oestrogen: 1 vs 0.*Merge rare levels/)
  expect(coefficient(result, 'cest=1').estimate).toBe(-Infinity)
  expect(coefficient(result, 'cest=2').se).toBeLessThan(1)
})

test('no dose occurs without oestrogen, so that interaction has no estimate and adds no degree of freedom', async () => {
  const result = await dose({ variables: { covariates: ['est', 'cest:est'], exposureCovariates: undefined } })
  expect(warningCodes(result)).toContain('separation')
  expect(coefficient(result, 'cest=2:est')).toMatchObject({ se: null, p: null })
  expect(result.statistics.likelihoodRatioDf).toBe(3)
})

test('a modifier that is not among the predictors is named, and the fix adds it', async () => {
  const result = await dose({ variables: { covariates: ['gall', 'cest:age3'], exposureCovariates: ['gall'] } })
  const { message, fix } = result.warnings.find(({ code }) => code === 'exposure-not-adjusted')
  expect(message).toBe(
    'Since the predictors of the exposure lack age3, any link with Dose of oestrogen shows as a false interaction.',
  )
  expect(fix.variables).toEqual({ exposureCovariates: ['gall', 'age3'] })
})
