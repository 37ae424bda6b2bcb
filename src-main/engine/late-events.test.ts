import { expect, test } from 'vitest'
import type { Analysis } from '@shared/analysis'
import type { Result } from '@shared/result'
import type { Step } from '@shared/steps/catalog'
import { prepareTable } from '@main/data/prepare'
import { tableOf } from '@main/data/table-of'
import { analyze } from '@main/testing/analyze'
import { cellText } from '@main/testing/cells'
import { cellsOf } from '@main/testing/data-files'

// The last two died after the study's end; one died on its last day.
const died = ['2001-06-01', '2002-06-01', '2003-06-01', null, null, '2004-12-31', '2006-01-01', '2005-01-01']
const data = {
  entered: died.map(() => '2000-01-01'),
  died,
  cause: ['I21', 'C50', 'I63', null, null, 'I25', 'I21', 'C34'],
  arm: ['a', 'b', 'b', 'a', 'b', 'a', 'b', 'a'],
}
const steps: Step[] = [
  ...['entered', 'died'].map((column): Step => ({ step: 'column', column, settings: { type: 'date' } })),
  {
    step: 'follow-up',
    name: 'years',
    from: 'entered',
    to: 'died',
    unit: 'years',
    until: '2004-12-31',
    eventName: 'death',
    eventDate: 'died',
  },
  { step: 'derive', name: 'CVD', formula: 'first(inCodes(cause, "I00-I99"), 0)' },
]
const cox = (event: string, rest: Partial<Analysis> = {}): Analysis => ({
  method: 'cox',
  steps,
  variables: { time: 'years', event, covariates: ['arm'] },
  exposure: 'arm',
  ...rest,
})
const lateIn = ({ warnings }: Result) => warnings.filter(({ code }) => code === 'events-after-end')

test('a cause of death after the end of the study is warned of, and the fix censors it', async () => {
  expect(lateIn(await analyze(cox('death'), data))).toEqual([])
  const [{ message, fix }] = lateIn(await analyze(cox('CVD'), data))
  expect(message).toMatch(/^CVD marks an event in 1 row whose follow-up was cut at the end of the study, 2004-12-31\./)
  const mended = await analyze(cox(String(fix?.variables?.event), { steps: [...steps, ...(fix?.steps ?? [])] }), data)
  expect(lateIn(mended)).toEqual([])
  expect(['a', 'b'].map((arm) => cellText(mended, 'Hazard ratios', arm, 'Events'))).toEqual(['2', '1'])
})

test('so is one among several outcomes', async () => {
  const repeat = { exposures: ['arm'], outcomes: ['death', 'CVD'] }
  const [{ fix }] = lateIn(await analyze({ method: 'cox', steps, variables: { time: 'years' }, repeat }, data))
  expect(fix?.repeat).toEqual({ outcomes: ['death', 'CVD by 2004-12-31'] })
})

test('and one in a rate, or in follow-up that is then split', async () => {
  const rates = (time: string, more: Step[]) =>
    analyze({ method: 'rates', steps: [...steps, ...more], variables: { time, event: 'CVD' } }, data)
  const split: Step = { step: 'split-follow-up', to: 'years', event: 'CVD', bands: [{ name: 'period', at: [2] }] }
  expect(lateIn(await rates('years', []))).toHaveLength(1)
  expect(lateIn(await rates('personTime', [split]))).toHaveLength(1)
})

test('the date of exit is the death or the end of the study, and can be split by calendar year', async () => {
  const withExit = steps.map((step): Step => (step.step === 'follow-up' ? { ...step, endName: 'exit' } : step))
  expect(cellsOf(prepareTable(tableOf(data), { steps: withExit }), 'exit')).toEqual([
    ...died.slice(0, 3),
    ...died.slice(3).map(() => '2004-12-31'),
  ])
  const bands = [{ name: 'period', at: [2003] }]
  const split: Step = { step: 'split-follow-up', from: 'entered', to: 'exit', event: 'CVD', bands }
  const variables = { time: 'personTime', event: 'CVD' }
  expect(lateIn(await analyze({ method: 'rates', steps: [...withExit, split], variables }, data))).toHaveLength(1)
})
