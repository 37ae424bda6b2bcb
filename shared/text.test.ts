import { expect, test } from 'vitest'
import { suggestion } from './text'

test('a name is suggested only if it is near the one that was typed', () => {
  const roles = ['outcome', 'set', 'covariates']
  expect(suggestion('covarites', roles)).toBe(' Did you mean "covariates"?')
  expect(suggestion('matchedSet', roles)).toBe(' Did you mean "set"?')
  expect(suggestion('time', roles)).toBe(' Choose from "outcome", "set" and "covariates".')
})
