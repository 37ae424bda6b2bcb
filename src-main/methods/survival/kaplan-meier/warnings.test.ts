import { expect, test } from 'vitest'
import { analyze } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'

test('groups that are never at risk together at an event get no test', async () => {
  const result = await analyze(
    { method: 'kaplan-meier', variables: { time: 'time', event: 'died', group: 'arm' } },
    { time: [1, 2, 3, 4], died: [0, 0, 1, 1], arm: ['a', 'a', 'b', 'b'] },
  )
  expect(warningText(result, 'test-unavailable')).toContain('the groups cannot be compared')
  expect(result.paragraph).not.toContain('log-rank')
})
