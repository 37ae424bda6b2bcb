import fc from 'fast-check'
import { expect, test } from 'vitest'
import { groupsOfSpellings } from './groups'

const fold = (text) => text.trim().toLowerCase()

test('texts share a group exactly when they are equal but for letter case and spaces around them', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'A', 'k', 'K', '\u212a', 'é', 'É', ' ', '\u00a0', '1'),
    maxLength: 3,
  })
  const list = fc.uniqueArray(text, { selector: fold, maxLength: 25 })
  fc.assert(
    fc.property(list, list, (first, second) => {
      const keys = [...first, ...second].map(fold)
      const distinct = [...new Set(keys)]
      expect([...groupsOfSpellings([first, second]).codes]).toEqual(keys.map((key) => distinct.indexOf(key)))
    }),
    { seed: 1, numRuns: 300 },
  )
})
