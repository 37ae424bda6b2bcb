import { expect, test } from 'vitest'
import { analyzeFile, coefficient } from '@main/testing/analyze'

const wilms = ({ variables, ...rest } = {}) =>
  analyzeFile({
    data: 'cohort-wilms.csv',
    method: 'cox',
    variables: {
      time: 'days',
      event: 'relapse',
      subcohort: 'subcohort',
      covariates: ['unfavourable', 'stage', 'ageYears'],
      ...variables,
    },
    ...rest,
  })
const linYing = { weighting: 'lin-ying' }
const sampleOnly = 'relapse == 1 or subcohort == 1'

test("Prentice's weights agree with coxph, and nothing that needs a likelihood is shown", async () => {
  const result = await wilms()
  expect(coefficient(result, 'unfavourable').estimate).toBeCloseTo(1.4980668, 6)
  expect(coefficient(result, 'unfavourable').se).toBeCloseTo(0.1624611, 6)
  expect([result.warnings, result.likelihood]).toEqual([[], null])
  expect(
    Object.keys(result.statistics)
      .filter((name) => !name.startsWith('wald'))
      .sort(),
  ).toEqual(['df', 'events', 'n', 'subcohort'])
  expect(result.paragraph).toContain('571 cases and a subcohort of 668 (85 in both) out of a cohort of 4,028')
})

test('crude and subgroup fits have the weights of their own cohort', async () => {
  const alone = { variables: { covariates: ['unfavourable'] }, options: linYing }
  const { estimate, se } = coefficient(await wilms(alone), 'unfavourable')
  const crude = coefficient(await wilms({ options: linYing, crude: true }), 'crude/unfavourable')
  expect([crude.estimate, crude.se]).toEqual([estimate, se])
  const given = await wilms({ ...alone, filter: sampleOnly, options: { ...linYing, cohortSize: 4028 } })
  expect(coefficient(given, 'unfavourable')).toMatchObject({ estimate, se })
  const within = coefficient(await wilms({ ...alone, subgroup: 'stage' }), 'stage=II/unfavourable')
  expect(coefficient(await wilms({ ...alone, filter: 'stage == "II"' }), 'unfavourable').se).toBeCloseTo(within.se, 10)
})

test.each([
  [{ options: { estimator: 'firth' } }, '"firth"'],
  [{ options: { compare: ['firth'] } }, '"firth"'],
  [{ options: { interval: 'profile' } }, '"profile"'],
  [{ options: { variance: 'model' } }, '"variance"'],
  [{ variables: { weights: 'ageYears' } }, '"weights"'],
  [{ variables: { cluster: 'stage' } }, '"cluster"'],
  [{ options: linYing, filter: sampleOnly }, 'options.cohortSize'],
  [{ options: { ...linYing, cohortSize: 2000 } }, 'the data have 4,028 rows'],
  [{ options: { ...linYing, cohortSize: 5000 }, subgroup: 'stage' }, "each subgroup's own cohort"],
  [{ filter: 'relapse == 1' }, 'no member who is not a case'],
])('refuses %j', (changes, message) => expect(wilms(changes)).rejects.toThrow(message))
