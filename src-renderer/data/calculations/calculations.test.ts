import { expect, test } from 'vitest'
import type { ColumnType } from '@shared/preparation'
import type { Condition } from '@renderer/data/conditions/conditions'
import { type Definition, readDefinition, writeDefinition } from '@renderer/data/conditions/definition'
import { type CalculationKind, calculationOf, calculations, readCalculation, writeCalculation } from './calculations'

const typeOf = (name: string) => name.split(' ')[0] as ColumnType

test('every calculation is read back from its formula', () => {
  for (const kind of Object.keys(calculations) as CalculationKind[]) {
    const { inputs, many, ways } = calculationOf(kind)
    const columns = (many ? [0, 0, 0] : [...inputs.keys()]).map((input, k) => ({
      column: `${inputs[input].types[0]} ${k}`,
    }))
    const fixed = inputs[1]?.fixed ? [[columns[0], { value: kind === 'between' ? '2024-06-14 19:30' : -2.5 }]] : []
    for (const way of Object.keys(ways))
      for (const operands of [columns, ...fixed]) {
        const worked = { kind, way, operands }
        expect(readCalculation(writeCalculation(worked), typeOf)).toEqual(worked)
      }
  }
  expect(readCalculation('sqrt([number 1])', typeOf)).toBeUndefined()
})

test('every definition is read back as one that writes the same formula', () => {
  const conditions: Condition[] = [
    { column: 'category a', test: 'is', values: ['Yes'] },
    { column: 'category b', test: 'inCodes', values: ['I20-I25', 'I6'] },
    { column: 'date c', test: 'after', values: ['2024-06-14'] },
  ]
  const kinds: Definition['groups'] = [
    { conditions: conditions.slice(0, 1), least: 'all' },
    ...([1, 2, 'all'] as const).map((least) => ({ conditions, least })),
  ]
  for (const groups of kinds.flatMap((first) => [[first], ...kinds.map((second) => [first, second])]))
    for (const joiner of ['and', 'or'] as const)
      for (const isUnknownNo of [false, true]) {
        const formula = writeDefinition({ groups, joiner, isUnknownNo })
        const read = readDefinition(formula, typeOf)
        expect(read && writeDefinition(read).replace(/[()]/g, ''), formula).toBe(formula.replace(/[()]/g, ''))
      }
  expect(readDefinition('first([category a] == "Yes", 1)', typeOf)).toBeUndefined()
})
