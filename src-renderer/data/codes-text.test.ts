import { expect, test } from 'vitest'
import { codesIn, textOfCodes } from './codes-text'

test('typed codes come back as they were typed', () => {
  expect(codesIn('9 999, not known, 007')).toEqual([9, 999, 'not known', '007'])
  for (const codes of [[9, 'DK'], ['99,9'], ['no, never', -1]]) expect(codesIn(textOfCodes(codes))).toEqual(codes)
})
