import { expect, test } from 'vitest'
import { sum } from '@main/numerics/summaries'
import { cellValue } from '@main/testing/cells'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoint } from '@main/testing/plot-points'

const families = example('family-em', { filter: 'family <= 200' })

test('ignoring that families were found through a patient overstates the risk', async () => {
  const risk = async (ascertainment) =>
    plotPoint(await families({ options: { ascertainment } }), 'penetrance', { series: 'Non-carriers', x: 70 }).y
  expect(await risk('none')).toBeGreaterThan(1.3 * (await risk('proband')))
})

test('the recommended probabilities give the number of families planned', async () => {
  const result = await families({ options: { designFamilies: 40 } })
  const table = 'Sampling probabilities for a study of 40 families'
  const drawn = ['high', 'low'].map((stratum) => {
    const [sampled, probability, recommended] = ['Families', 'Probability', 'Recommended'].map((heading) =>
      cellValue(result, table, stratum, heading),
    )
    return (sampled / probability) * recommended
  })
  expectClose(sum(drawn), 40, 1e-6)
})
