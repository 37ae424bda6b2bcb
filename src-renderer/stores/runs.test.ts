import { createPinia, setActivePinia } from 'pinia'
import { afterEach, expect, test, vi } from 'vitest'
import { emptyProject, keyOf } from '@shared/project'
import { useProject } from './project'
import { useRuns } from './runs'

afterEach(() => vi.unstubAllGlobals())

test('a late message from an overtaken run is not shown as part of the new one', () => {
  vi.stubGlobal('window', { riskset: { call: () => new Promise(() => {}) } })
  setActivePinia(createPinia())
  const [store, runs] = [useProject(), useRuns()]
  const planned = (oddsRatio) => ({
    id: 'plan',
    title: 'Plan',
    method: 'matched-power',
    options: { controlExposure: 0.3, oddsRatio, power: 0.8 },
  })
  const keys = [2, 3].map((oddsRatio) => {
    store.load({ ...emptyProject(), entries: [planned(oddsRatio)] })
    void runs.run(planned(oddsRatio))
    return keyOf(store.project, planned(oddsRatio))
  })
  const progress = { label: 'Adding diagnostics', fraction: 0, early: { tables: [] } }
  runs.noteProgress({ entryId: 'plan', key: keys[0], progress })
  expect(runs.running.get('plan').early).toBeUndefined()
  runs.noteProgress({ entryId: 'plan', key: keys[1], progress })
  expect(runs.running.get('plan').early).toBe(progress.early)
})

test('a long run that ends during a save is still unsaved after it', async () => {
  vi.stubGlobal('window', { riskset: { call: async () => ({ value: 'study.riskset' }) } })
  setActivePinia(createPinia())
  const store = useProject()
  store.load(emptyProject(), true)
  const saving = store.save('save')
  store.noteUnsaved()
  await saving
  expect(store.isDirty).toBe(true)
  await store.save('save')
  expect(store.isDirty).toBe(false)
})
