import { describe, expect, test } from 'vitest'
import type { Analysis } from '@shared/analysis'
import type { Step } from './catalog'
import { proposeLengthen } from './lengthen-proposal'
import { stepsNeeded, withStepsNeeded } from './needed'

describe('the grouping proposed for lengthen', () => {
  test('takes the roles of a matched set as the levels, the case first', () => {
    expect(
      proposeLengthen(['set', 'c1_est', 'c1_gall', 'case_est', 'case_gall', 'c2_est', 'c2_gall', 'date_seen'])[0],
    ).toEqual({
      step: 'lengthen',
      name: 'role',
      levels: ['case', 'c1', 'c2'],
      columns: { est: ['case_est', 'c1_est', 'c2_est'], gall: ['case_gall', 'c1_gall', 'c2_gall'] },
      rowName: 'set (long)',
    })
  })

  test.each([
    [['id', 'sbp10', 'sbp1', 'sbp2', 'dbp1', 'dbp2'], { sbp: ['sbp1', 'sbp2', 'sbp10'], dbp: ['dbp1', 'dbp2', null] }],
    [['Weight (baseline)', 'Weight (follow-up)'], { Weight: ['Weight (baseline)', 'Weight (follow-up)'] }],
    [
      ['Case age', 'Case smoker', 'Control age', 'Control smoker'],
      { age: ['Case age', 'Control age'], smoker: ['Case smoker', 'Control smoker'] },
    ],
    [['bmi_case', 'bmi_ctrl', 'bmi_unit'], { bmi: ['bmi_case', 'bmi_ctrl'] }],
  ])('of %j', (names, columns) => expect(proposeLengthen(names)[0].columns).toEqual(columns))

  test('is none where no names go together', () => expect(proposeLengthen(['age', 'sex', 'body mass'])).toEqual([]))
})

describe('the steps that an analysis needs', () => {
  const derive = (name: string, formula: string): Step => ({ step: 'derive', name, formula })
  const missing = (column: string): Step => ({ step: 'column', column, settings: { missing: [9] } })
  const cox = (steps: Step[], more: Partial<Analysis> = {}): Analysis =>
    withStepsNeeded({ method: 'cox', variables: { time: 't', event: 'e', covariates: ['a:bmi'] }, steps, ...more })

  test('are those behind its columns and its rows', () => {
    const needed = [
      missing('Height'),
      derive('bmi', 'weight / height^2'),
      missing('age'),
      { step: 'filter', formula: 'age > 18' } as const,
    ]
    const [first, second, third, fourth] = needed
    expect(cox([first, missing('x'), second, derive('z', 'bmi'), third, fourth, missing('height')]).steps).toEqual(
      needed,
    )
  })

  test.each<Partial<Analysis>>([{ filter: '[z] > 1' }, { subgroup: 'z' }, { columns: { z: { per: 5 } } }])(
    'include those behind %j',
    (more) => {
      expect(cox([derive('z', '1')], more).steps).toHaveLength(1)
    },
  )

  test('include a join only if it can bring a column that is used, or drops rows', () => {
    const join = (more: object): Step => ({ step: 'join', table: 'lab', by: ['id'], ...more })
    const tables = {
      lab: { data: 'lab.csv', steps: [missing('id'), missing('crp'), missing('hb')] },
      spare: { data: 'spare.csv' },
    }
    const stepsOfLab = (step: Step, column: string) =>
      stepsNeeded({ steps: [step], tables }, [column]).tables?.lab.steps
    expect(stepsNeeded({ steps: [join({ columns: ['crp'] })], tables }, ['age'])).toEqual({ steps: [] })
    expect(stepsOfLab(join({ columns: ['crp'], keep: 'matched' }), 'age')).toEqual([missing('id')])
    expect(stepsOfLab(join({}), 'hb (lab)')).toEqual([missing('id'), missing('hb')])
    expect(Object.keys(stepsNeeded({ steps: [join({})], tables }, ['hb']).tables ?? {})).toEqual(['lab'])
  })

  test('keep the column whose name made a joined one take another', () => {
    const steps: Step[] = [derive('hb', '1'), { step: 'join', table: 'lab', by: ['id'], columns: ['hb'] }]
    expect(stepsNeeded({ steps, tables: { lab: {} } }, ['hb (lab)']).steps).toEqual(steps)
  })

  test('are all those before a step that compares whole rows', () => {
    expect(cox([missing('x'), { step: 'distinct' }, missing('y')]).steps).toEqual([missing('x'), { step: 'distinct' }])
  })
})
