import { expect, test } from 'vitest'
import { defaultHouseStyle } from '@shared/house-style'
import { chartOf } from './chart'

const look = { theme: 'light', width: 700, style: defaultHouseStyle }

test('on a logarithmic axis, an interval is drawn as long as the logarithm of its ratio', () => {
  const rows = [
    { label: 'Narrow', estimate: 2, lower: 1, upper: 4 },
    { label: 'Wide', estimate: 2, lower: 0.5, upper: 8 },
  ]
  const { option } = chartOf({ kind: 'forest', id: 'forest', title: '', axis: { label: 'OR', log: true }, rows }, look)
  const lines = option.graphic.filter(({ type }) => type === 'line').map(({ shape }) => shape)
  const [narrow, wide] = lines.filter(({ y1, y2 }) => y1 === y2)
  const nullLine = lines.find(({ y1, y2 }) => y1 !== y2)
  expect(narrow.x1).toBeCloseTo(nullLine.x1)
  expect(narrow.x2 - narrow.x1).toBeGreaterThan(100)
  expect(wide.x2 - wide.x1).toBeCloseTo(2 * (narrow.x2 - narrow.x1))
})

test('steps are drawn through the estimates, and hold each until the next time', () => {
  const series = [{ kind: 'steps', x: [0, 2, 5], y: [1, 0.8, 0.5], lower: [1, 0.6, 0.3], upper: [1, 0.9, 0.7] }]
  const { option } = chartOf(
    { kind: 'xy', id: 'survival', title: '', x: { label: 'Years' }, y: { label: 'Alive' }, series },
    look,
  )
  expect(option.series[0].data.join(' ')).toBe('0,1 2,1 2,0.8 5,0.8 5,0.5')
})
