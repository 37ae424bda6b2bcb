import { expect, test } from 'vitest'
import { proseOf } from './prose'

const covariates = [
  'Age at baseline',
  'Sex',
  'Charlson index',
  'Kappa FLC',
  'Weight',
  'Day',
  'Case',
  'Stage',
  'Body Mass Index',
  'Differentiation',
  'Positive nodes',
  'Zion score',
]
const inProse = proseOf({ steps: [], entries: [{ title: 'Heart', variables: { covariates } }] })

test('ordinary words lose their capital within a sentence', () => {
  expect(inProse('Adjusted for Age at baseline, Sex, Charlson index and Kappa FLC (missing Weight).')).toBe(
    'Adjusted for age at baseline, sex, Charlson index and kappa FLC (missing weight).',
  )
})

test('so do words with an ordinary ending', () => {
  expect(inProse('Adjusted for Differentiation, Positive nodes and Zion score.')).toBe(
    'Adjusted for differentiation, positive nodes and Zion score.',
  )
})

test.each([
  'It ended. Age was grouped by Cox and Gray (Table 2).',
  'The model "With Age and Sex" was adjusted for Body Mass Index and Systolic Blood Pressure.',
  'We followed Breslow and Day (1980), Lee and Case 2001, and Stage et al. 1999.',
  'It was scored by the Framingham and Heart scales, and tested as by Fine and Gray, Cox or Wald.',
  'It held SEX, Age2, Age_group and Vital Status (Death), with Group = Cancer.',
])('sentences, titles, names and levels keep theirs: %s', (text) => expect(inProse(text)).toBe(text))
