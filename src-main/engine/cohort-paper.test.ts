import { expect, test } from 'vitest'
import { skipKeyOf } from '@shared/entry-rows'
import { sharedSteps } from '@shared/manuscript/items'
import { methodsSection } from '@shared/methods-section'
import { analyze } from '@main/testing/analyze'
import { cellText, rowLabels, shownTable } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { shownPlot } from '@main/testing/plot-points'
import { analyzeStudy } from '@main/testing/studies'

// The numbers are those of validation/scripts/cohort-study.R.

const [quartile, kappa] = ['Kappa quartile', 'Kappa FLC (mg/dL)']
const adjusters = ['Age at baseline', 'Sex', 'Smoking', 'Diabetes']
const cox = (exposure, further = {}) =>
  analyzeStudy('cohort', {
    method: 'cox',
    exposure,
    variables: { time: 'Follow-up', event: 'Vital status', covariates: [exposure, ...adjusters] },
    options: { plots: false, refits: false },
    ...further,
  })

test("the exposure's changing ratio is warned of before an adjuster's", async () => {
  // Their p-values are 0.002 and 0.00001.
  expect(warningText(await cox(quartile), 'non-proportional-hazards')).toContain(
    'the hazard ratio of Kappa quartile changes with time. Its ratio in the table',
  )
})

test("the long tail of a spline's exposure does not coarsen its median", async () => {
  const result = await cox(kappa, { columns: { [kappa]: { spline: 4 } } })
  expect(rowLabels(result, 'effects').slice(3, 5)).toEqual(['1.27', '1.68'])
  expect(cellText(result, 'effects', '1.27', 'HR (95% CI)')).toBe('Reference')
})

test('competing risks keep the exposure apart, and use her name for the event', async () => {
  const result = await analyzeStudy('cohort', {
    method: 'competing-risks',
    exposure: 'Diabetic',
    steps: [{ step: 'indicator', name: 'Diabetic', column: 'Diabetes', levels: ['Yes'] }],
    variables: { time: 'Follow-up', event: 'Cause of death', group: 'Sex', covariates: ['Sex', 'Diabetic'] },
    options: { cause: 'Circulatory', blank: 'censored', eventName: 'circulatory death' },
  })
  expect(rowLabels(result, 'effects')).toEqual(['Diabetic', '0', '1'])
  expect(['0', '1'].map((row) => cellText(result, 'effects', row, 'Events'))).toEqual(['567', '65'])
  expect(shownTable(result, 'effects').footnotes[0]).toBe('Adjusted for Sex.')
  expect(rowLabels(result, 'incidence')).toContain('By 10 years')
  expect(shownPlot(result, 'incidence')).toMatchObject({
    title: 'Cumulative incidence of circulatory death by Sex',
    x: { label: 'Follow-up (years)' },
  })
  expect(result.paragraph).toContain('For Diabetic, adjusted for Sex, we estimated cause-specific')
  expect(result.paragraph).toContain('Diabetic was defined by Diabetes (Yes).')
})

test('a model that a table of many has named is told by that name, and the method once', async () => {
  const table = await analyzeStudy('cohort', {
    method: 'cox',
    variables: { time: 'Follow-up', event: 'Vital status' },
    repeat: { exposures: [quartile], models: [{ name: 'Model 3', covariates: adjusters }] },
  })
  const spline = await cox(kappa, { columns: { [kappa]: { spline: 4 } } })
  const textOf = (...results) =>
    methodsSection(results.map((result, k) => ({ title: `Part ${k}`, result, shownIn: [`Table ${k + 1}`] })))
      .paragraphs.map(({ text }) => text)
      .join(' ')
  const text = textOf(table, spline)
  expect(text.match(/using Cox regression/g)).toHaveLength(1)
  expect(text).toContain('Kappa FLC (mg/dL) was adjusted as in Model 3')
  expect(textOf(spline, table)).not.toContain('as in Model 3')
  expect(shownPlot(spline, `dose-response/${kappa}`)).toMatchObject({ test: { p: expect.closeTo(0.0052, 4) } })
})

test('a subgroup with no events is counted, though it has no estimate', async () => {
  const rows = Array.from({ length: 30 }, (_, k) => k)
  const result = await analyze(
    { method: 'cox', exposure: 'x', subgroup: 'site', variables: { time: 't', event: 'e', covariates: ['x'] } },
    {
      t: rows.map((k) => k + 1),
      e: rows.map((k) => Number(k % 3 > 0 && k % 4 > 0)),
      x: rows.map((k) => (k * 7) % 11),
      site: rows.map((k) => 'ABC'[k % 3]),
    },
  )
  expect(['People', 'Events'].map((heading) => cellText(result, 'subgroups', 'A', heading))).toEqual(['10', '0'])
  expect(shownPlot(result, 'subgroups').caption).toContain('The effect of x is for an increase of one unit.')
})

test("controls drawn for one analysis stay out of the paper's flow diagram", () => {
  const steps = [
    { step: 'filter', formula: 'MGUS == 0' },
    { step: 'draw-controls', event: 'died', to: 'years' },
  ]
  const skips = [skipKeyOf(steps[1])]
  expect(sharedSteps({ steps, entries: [{ skips }, {}] })).toEqual(steps.slice(0, 1))
  expect(sharedSteps({ steps, entries: [{}] })).toEqual(steps)
})
