import type { Shape } from '@shared/methods/threshold-fields'
import { remembered } from '@main/numerics/remembered'
import { searchBend } from './bend-search'
import { corneredBend } from './profile'
import { type Range, type Search, searchableRange, type SearchSettings } from './search'
import { shapes } from './shapes'
import { searchStep } from './step-search'
import type { Trials } from './trial'
import { searchTwoBends } from './two-bends'

/** The search for each shape in an exposure without error, made once. Undefined where the range has no room for it. */
export type Searches = (shape: Shape) => Promise<Search | undefined>

export function searchesOf(trials: Trials, wanted: Range, given: Omit<SearchSettings, 'range'>): Searches {
  const searchFor: Searches = remembered(async (shape: Shape) => {
    const range = searchableRange(wanted, given.distinct, shape === 'step')
    if (!range) return undefined
    const settings = { ...given, range }
    if (shape === 'step') return searchStep(trials, settings)
    if (shape === 'two-bends') {
      const single = await searchFor('bend')
      return single && searchTwoBends(trials, single, settings)
    }
    const { basis, changes, withoutThreshold } = shapes[shape]
    const bend = corneredBend(trials, (threshold) => basis([threshold]), changes[0])
    return searchBend(bend, trials.fit(withoutThreshold).value, settings)
  })
  return searchFor
}
