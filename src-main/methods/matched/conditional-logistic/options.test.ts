import { expect, test } from 'vitest'
import { cellText } from '@main/testing/cells'
import { example } from '@main/testing/examples'

test('the influence of sets can be left out, and changes no estimate', async () => {
  const fitted = (influence) => example('conditional-logistic')({ options: { influence, refits: false } })
  const [shown, hidden] = [await fitted(true), await fitted(false)]
  expect(cellText(shown, 'influence', '39', 'Deviance')).toBe('8.23')
  expect([...hidden.tables, ...hidden.plots].map(({ id }) => id)).not.toContain('influence')
  expect(hidden.coefficients).toEqual(shown.coefficients)
})
