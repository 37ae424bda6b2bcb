import { InputError } from '@shared/errors'
import type { IdSpelling } from '@shared/steps/rows'
import { quoted } from '@shared/text'
import { labelsOf, relabelled } from './labels'
import type { Column } from './table'

/** An id's runs of letters and of digits. They stay apart, so that 1-23 is never 12-3. */
export function bareId(id: string, spelling: Exclude<IdSpelling, 'exact'>): string {
  const runs = id.toLowerCase().match(spelling === 'digits' ? /\d+/g : /\d+|\p{L}+/gu)
  return runs?.map((run) => run.replace(/^0+(?=\d)/, '')).join(' ') ?? id
}

/** A key as it is compared. Two of its ids must not become one, since they may be two people. */
export function respelledKey(key: Column, spelling: IdSpelling = 'exact'): Column {
  if (spelling === 'exact' || key.type === 'date' || key.doubt) return key
  const labels = labelsOf(key)
  const bare = labels.levels.map((level) => bareId(level, spelling))
  const firsts = new Map<string, string>()
  labels.levels.forEach((level, code) => {
    const twin = firsts.get(bare[code])
    if (twin !== undefined)
      throw new InputError(
        `Column ${quoted(key.name)} has both ${quoted(twin)} and ${quoted(level)}, which would count as one id. ` +
          `Compare the ids more strictly or, if they are one person, correct one of them.`,
      )
    firsts.set(bare[code], level)
  })
  return { name: key.name, type: 'category', ...relabelled(labels, (_, code) => bare[code]) }
}
