import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { methods } from '@shared/methods/catalog'
import { emptyProject, projectSchema } from '@shared/project'
import { found } from '@renderer/common/search'
import { waysOf } from './drafts'
import type { ModelStart } from './task'
import { leadingTasks, tasks } from './tasks'

const idsFor = (search: string) => found(tasks, search).map(({ id }) => id)
const ways = (id: string, project = emptyProject()) =>
  waysOf(tasks.find((task) => task.id === id)?.start as ModelStart, project, [])
const methodsFor = (id: string, project?) =>
  ways(id, project).fresh.map(({ draft }) => draft.options?.model ?? draft.method)

describe('search', () => {
  test.each(
    Object.entries({
      interaction: 'interaction',
      subgroup: 'subgroups',
      'forest plot': 'subgroups',
      trend: 'trend',
      'Table 1': 'method-descriptive-table',
      'Table 2': 'table-2',
      'crude and adjusted': 'crude',
      'attack rate': 'outbreak',
      RERI: 'joint',
      'vaccine effectiveness': 'effectiveness',
      'E-value': 'e-value',
      evalues: 'e-value',
      ROC: 'roc',
      imputation: 'impute',
      'missing data': 'impute',
      propensity: 'propensity',
      'survey weights': 'survey',
      NHANES: 'survey',
      'standardised risk': 'standardize',
      'standardized risks': 'standardize',
      'attributable fraction': 'attributable-fraction',
      'etiological fraction': 'attributable-fraction',
      'epidemic curve': 'epidemic-curve',
      'models side by side': 'models-side-by-side',
      'sample size': 'method-study-size',
      'R script': 'r-script',
      spline: 'spline',
      'dose response': 'spline',
      recode: 'codes',
      quartiles: 'step-cut',
      'how do I categorize': 'step-cut',
      join: 'step-join',
      'merge files': 'step-join',
      'flow diagram': 'flow',
      flowchart: 'flow',
      manuscript: 'manuscript',
      'kaplan meier': 'method-kaplan-meier',
      '2 × 2': 'method-two-by-two',
      'case definition': 'compute-definition',
      'ICD codes': 'compute-definition',
      BMI: 'compute-bmi',
      'calculate age': 'compute-between',
      'incubation period': 'compute-between',
      'onset time': 'compute-moment',
      'log transform': 'compute-log',
      LOD: 'put-in',
      'data dictionary': 'codebook',
      'unmatched case control': 'regression',
      'univariate analysis': 'table-2',
      frequency: 'frequencies',
      cox: 'method-cox',
      logistic: 'method-logistic',
      'odds ratio': 'regression',
    }),
  )('"%s" leads with %s', (search, id) => expect(idsFor(search)[0]).toBe(id))

  test('a word with several meanings finds each, once', () => {
    expect(idsFor('merge').slice(0, 2)).toEqual(['step-merge', 'step-join'])
    expect(idsFor('sample size')).toContain('method-matched-power')
    expect(idsFor('colour')).toEqual(['house-style'])
    expect(idsFor('color')).toEqual(['house-style'])
    expect(idsFor('zzz')).toEqual([])
    expect(new Set(tasks.map(({ name }) => name)).size).toBe(tasks.length)
  })

  test('every method is first for its own name', () => {
    for (const { id, name } of methods) expect(idsFor(name)[0]).toBe(`method-${id}`)
  })
})

test('every task has its page of the manual, and none of the leading ones is lost', () => {
  expect(tasks.filter(({ help }) => !fs.existsSync(`docs/${help}.md`))).toEqual([])
  expect(leadingTasks).toHaveLength(12)
})

test('a task offers only the regressions that can do it', () => {
  expect(methodsFor('roc')).toEqual(['logistic', 'logistic'])
  expect(methodsFor('joint')).not.toContain('linear')
  expect(methodsFor('propensity')).toEqual(['cox', 'modified-poisson', 'logistic', 'poisson', 'linear'])
  for (const id of ['propensity', 'roc'])
    expect(methodsFor(id, { ...emptyProject(), survey: { weights: 'w' } })).toEqual([])
})

test('a case-control study gets an attributable fraction as one, and no risks', () => {
  expect(ways('attributable-fraction').fresh[0].draft.standardize?.design).toBe('case-control')
  expect(ways('standardize').fresh.filter(({ source }) => source.isCaseControl)).toEqual([])
})

test('whatever a task starts can be saved', () => {
  const drafts = tasks.flatMap(({ id, start }) => (start.kind === 'model' ? ways(id).fresh : []))
  const entries = drafts.map(({ draft }, k) => ({ ...draft, id: String(k) }))
  expect(entries.length).toBeGreaterThan(80)
  expect(projectSchema.safeParse({ ...emptyProject(), entries }).error).toBeUndefined()
})
