import { expect, test } from 'vitest'
import type { Step } from '@shared/preparation'
import { settingsOf, withChangeOfCells, withMoreSettings, withSettings } from './settings'

const set = (column: string, settings: object) => ({ step: 'column', column, settings }) as Step
const join: Step = { step: 'join', table: 'Lab', by: ['id'] }
const derive: Step = { step: 'derive', name: 'bmi', formula: 'weight / height^2' }
const merge: Step = { step: 'merge', column: 'smoking', levels: ['a', 'b'], into: 'ever' }

test('a missing code stands before the first step that uses its column, and after the one that brings it', () => {
  expect(withSettings([join, derive], 'weight', { missing: [999] })).toEqual([
    join,
    set('weight', { missing: [999] }),
    derive,
  ])
  expect(withSettings([derive, join], 'bmi', { missing: [0] })).toEqual([derive, join, set('bmi', { missing: [0] })])
  expect(withSettings([{ step: 'distinct' }], 'x', { missing: [9] })[0]).toEqual(set('x', { missing: [9] }))
})

test('settings that stand after a use of the column do not take in a missing code', () => {
  const late = set('weight', { type: 'category' })
  expect(withSettings([derive, late], 'weight', { missing: [999] })).toEqual([
    set('weight', { missing: [999] }),
    derive,
    late,
  ])
})

test('a setting replaces its earlier value, and taking back the last one removes the step', () => {
  const steps = withMoreSettings([set('x', { missing: [9], label: 'X' })], 'x', { missing: ['9', 99] })
  expect(settingsOf(steps, 'x')).toEqual({ missing: ['9', 99], label: 'X' })
  expect(withSettings(steps, 'x', { missing: [], label: undefined })).toEqual([])
  expect(withSettings([set('x', { labels: { 1: 'Yes' }, reference: 1 })], 'x', { type: 'number' })).toEqual([
    set('x', { type: 'number' }),
  ])
})

test('a reference follows a merge, and a merge precedes the uses of its column', () => {
  const use: Step = { step: 'indicator', name: 'smoker', column: 'smoking', levels: ['a'] }
  expect(withSettings([set('smoking', { missing: [9] }), merge], 'smoking', { reference: 'ever' })).toHaveLength(3)
  expect(withChangeOfCells([join, use], merge)).toEqual([join, merge, use])
})

test('naming codes does not change what an earlier formula computes, and renaming them keeps their place', () => {
  const recode: Step = { step: 'derive', name: 'smoker', formula: '2 - smokes' }
  const later: Step = { step: 'filter', formula: 'smokes == "No"' }
  const named = withSettings([recode], 'smokes', { missing: [9], labels: { 1: 'Yes', 2: 'No' } })
  expect(named).toEqual([set('smokes', { missing: [9] }), recode, set('smokes', { labels: { 1: 'Yes', 2: 'No' } })])
  expect(withMoreSettings([...named, later], 'smokes', { labels: { 1: 'Daily' } }).slice(2)).toEqual([
    set('smokes', { labels: { 1: 'Daily', 2: 'No' } }),
    later,
  ])
})

test('people are counted from before the first exclusion that their id exists for', () => {
  const filter: Step = { step: 'filter', formula: 'age > 50' }
  const brings: Step = { ...join, columns: ['pid'] }
  expect(withSettings([derive, filter], 'pid', { person: true })).toEqual([
    derive,
    set('pid', { person: true }),
    filter,
  ])
  expect(withSettings([filter, brings, filter], 'pid', { person: true })[2]).toEqual(set('pid', { person: true }))
})
