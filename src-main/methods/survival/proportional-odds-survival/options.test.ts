import { test } from 'vitest'
import { cellValue } from '@main/testing/cells'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoint } from '@main/testing/plot-points'

test('curves are drawn for the person described', async () => {
  const drawnAt = (term) => example('proportional-odds-survival')({ options: { curvesAt: { [term]: 1 }, compare: [] } })
  const results = [await drawnAt('celltype=large'), await drawnAt('celltype=adeno')]
  const [large, adeno] = results.map((result) => {
    const { y } = plotPoint(result, 'survival-by-exposure', { x: 100, nth: 0 })
    return (1 - y) / y
  })
  expectClose(adeno / large, cellValue(results[0], 'effects', 'adeno', 'OR (95% CI)').estimate)
})
