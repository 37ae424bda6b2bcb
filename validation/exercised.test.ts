import { expect, test } from 'vitest'
import { warningsAndOptions } from './exercised'
import { releases } from './releases'

const { warnings, options } = warningsAndOptions()
const untested = (uses) => uses.filter(({ isExercised }) => !isExercised).map(({ name, where }) => `${where}: ${name}`)

test('every warning code is expected by a test or a reference case', () => {
  expect(warnings.length, 'the search of the source finds the warnings').toBeGreaterThan(100)
  const advice =
    'Raise each of these in a test beside its method (warnings.test.ts), and check its sentence against the data; or add {"warning": CODE} to a case of that method'
  expect(untested(warnings), advice).toEqual([])
})

test.each(releases)('every warning code of $version is still given', ({ warnings: released }) => {
  expect(released.filter((code) => !warnings.some(({ name }) => name === code))).toEqual([])
})

test('every option of every method is set by a test or a reference case', () => {
  const advice =
    'Set each of these in a test beside its method (options.test.ts) or in a case of it, and assert its effect'
  expect(untested(options), advice).toEqual([])
})
