import path from 'node:path'
import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { analyze } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { sibships, temporaryFolder } from '@main/testing/families'
import { packedCalls, writePlink, writeSibKinship } from '@main/testing/genotype-files'

const folder = temporaryFolder()
const { columns, markerCopies } = sibships(folder, 40)
const sibs = (betweenSibs) => ({
  kinship: writeSibKinship(path.join(folder, `${betweenSibs}.csv`), columns.id, betweenSibs),
})
const sameInSibs = range(40).map((i) => Math.sin(7 * (i >> 2)) + 1e-4 * Math.cos(i * i))
const scanned = (files, pcs = 0, trait = columns.trait) =>
  analyze(
    {
      method: 'extreme-phenotype',
      variables: { id: 'id', outcome: 'trait', variants: ['g1'] },
      options: { model: 'linear-mixed', pcs },
      files,
    },
    { ...columns, trait },
  )

test('sibships of one size have no principal components of their own', async () => {
  expect(warningText(await scanned(sibs(0.5), 2), 'components-arbitrary')).toContain(
    'components 2 and 3 explain exactly as much',
  )
})

test('a kinship above 1 gives its negative eigenvalue', async () => {
  expect(warningText(await scanned(sibs(1.2)), 'kinship-indefinite')).toMatch(/smallest eigenvalue is [-−]0\.2\./)
})

test('few markers are counted', async () => {
  const markers = writePlink(path.join(folder, 'few'), columns.id, 60, (k) => packedCalls(markerCopies[k]))
  expect(warningText(await scanned({ markers }), 'few-markers')).toContain('only 60 markers')
})

test('a trait that is the same in sibs leaves no residual variance', async () => {
  expect(warningText(await scanned(sibs(0.5), 0, sameInSibs), 'variance-at-bound')).toContain(
    'For g1: The residual variance is estimated as almost 0',
  )
})
