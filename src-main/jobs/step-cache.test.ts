import { expect, test } from 'vitest'
import type { Step } from '@shared/preparation'
import { prepareTable } from '@main/data/prepare'
import { applyStep } from '@main/data/steps/apply'
import { tableOf } from '@main/data/table-of'
import { cellsOf } from '@main/testing/data-files'
import { StepCache } from './step-cache'

const source = tableOf({ x: Array.from({ length: 1000 }, (_, k) => k) })
const above = (least: number): Step => ({ step: 'filter', formula: `x > ${least}` })
const early = Array.from({ length: 12 }, (_, k) => above(k))

function counting(mostBytes?: number) {
  const applied: Step[] = []
  const cache = new StepCache(mostBytes, (table, step, other) => (applied.push(step), applyStep(table, step, other)))
  return { cache, applied, replay: (steps: Step[]) => cache.replay(source, steps, () => undefined) }
}

test('editing the last step replays no other, even when few tables fit in memory', () => {
  const { cache, applied, replay } = counting(40_000)
  replay([...early, above(500)])
  applied.length = 0
  const edits = [600, 700, 800, 20, 30, 40, 50, 60].map(above)
  const last = edits.map((edit) => replay([...early, edit])).at(-1)
  expect(applied).toEqual(edits)
  expect([last?.table.rowCount, last?.summaries.length]).toEqual([939, 13])
  expect(cache.bytesKept).toBeLessThanOrEqual(40_000)
  expect(cellsOf(replay(early.slice(0, 2)).table, 'x')[0]).toBe(2)
})

test('a run takes up what the grid has worked out', () => {
  const { cache, applied, replay } = counting()
  replay(early)
  prepareTable(source, { steps: early, filter: 'x > 900', variables: { covariates: ['x:x'] } }, { apply: cache.apply })
  expect(applied).toEqual([...early, above(900)])
})

test('a step that fails leaves the table as it stood before it', () => {
  const { table, failedStep, summaries } = counting().replay([
    above(9),
    { step: 'filter', formula: 'y > 0' },
    above(99),
  ])
  expect([table.rowCount, summaries.length, failedStep?.index]).toEqual([990, 1, 1])
})
