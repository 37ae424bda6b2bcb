import { expect, test } from 'vitest'
import { ref } from 'vue'
import { useListSelection } from './list-selection'
import { partsOfName } from './long-names'

const none = { shiftKey: false, ctrlKey: false, metaKey: false }
const key = (name: string, held = {}) => ({ key: name, ...none, ...held, preventDefault() {} }) as KeyboardEvent

test('Shift takes a range from the last plain choice, and Ctrl adds to it', () => {
  const selected = ref<string[]>([])
  const list = useListSelection(() => [...'abcdefg'], selected)
  list.click(3, none)
  list.click(5, { ...none, shiftKey: true })
  expect(selected.value).toEqual([...'def'])
  list.click(2, { ...none, shiftKey: true })
  expect(selected.value).toEqual([...'cd'])
  list.click(5, { ...none, ctrlKey: true })
  list.press(key('ArrowDown', { shiftKey: true, ctrlKey: true }))
  expect(selected.value).toEqual([...'cdfg'])
  list.press(key('Home'))
  expect(selected.value).toEqual(['a'])
})

test('in a list of ticks, moving selects nothing and nothing is lost to a click', () => {
  const selected = ref(['g'])
  const list = useListSelection(() => [...'abcdefg'], selected, { ticks: true })
  for (const pressed of [key('ArrowDown'), key(' '), key('ArrowDown', { shiftKey: true })]) list.press(pressed)
  list.click(4, none)
  expect(selected.value).toEqual([...'gbce'])
})

test('a long name is split where it begins to differ from the others', () => {
  const among = [
    ...[1, 2, 10].map((item) => `How often did you eat food item number ${item}`),
    'systolic_blood_pressure_baseline',
    'systolic_blood_pressure_visit_two',
    'Serum oestrone (pg/mL)',
  ].map((name) => ({ name }))
  expect(among.map(({ name }) => partsOfName(name, among)[1])).toEqual([
    'number 1',
    'number 2',
    'number 10',
    'baseline',
    'visit_two',
    'Serum oestrone (pg/mL)',
  ])
})
