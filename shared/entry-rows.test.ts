import { expect, test } from 'vitest'
import { startingRows, stepsOfEntry, withSteps } from './entry-rows'
import { methodOf } from './methods/catalog'
import { emptyProject, keyOf } from './project'

const split = { step: 'split-follow-up', to: 'years', event: 'died', bands: [{ name: 'band', at: [5] }] }
const draw = { step: 'draw-controls', event: 'died', from: 'start', to: 'stop' }
const onBand = { step: 'filter', formula: 'band == "<5"' }
const onPerson = { step: 'filter', formula: 'person > 3' }
const bmi = { step: 'derive', name: 'bmi', formula: 'kg / m^2' }
const ofEvent = { step: 'column', column: 'died', settings: { event: 1 } }
const steps = [split, onBand, ofEvent, draw, onPerson, bmi]

test('skipping a step skips what needs it, and nothing else', () => {
  expect(stepsOfEntry(steps, { skips: ['matchedSet'] })).toEqual([split, onBand, ofEvent, onPerson, bmi])
  expect(stepsOfEntry(steps, { skips: ['start'], steps: [split] })).toEqual([bmi, split])
})

test('adding a split or a draw leaves every result current, and removing it leaves no trace', () => {
  const entry = {
    id: 'a',
    title: 'Cox',
    method: 'cox',
    variables: { time: 'years', event: 'died', covariates: ['bmi'] },
  }
  const before = { ...emptyProject(), data: { id: 'f', name: 'f.csv' }, steps: [bmi], entries: [entry] }
  const after = { ...before, ...withSteps(before, [bmi, split, draw]) }
  expect(keyOf(after, after.entries[0])).toBe(keyOf(before, entry))
  expect(withSteps(after, [bmi]).entries).toEqual([entry])
})

test('a form opens on the rows that its method can use', () => {
  expect(['conditional-logistic', 'cox', 'glm', 'logistic'].map((id) => startingRows(steps, methodOf(id)))).toEqual([
    { variables: { outcome: 'isCase', set: ['matchedSet'] } },
    { variables: { entry: 'start', time: 'stop', event: 'died' }, skips: ['matchedSet'] },
    { variables: { outcome: 'died', time: 'personTime' }, options: { model: 'poisson' }, skips: ['matchedSet'] },
    { skips: ['start', 'matchedSet'] },
  ])
})
