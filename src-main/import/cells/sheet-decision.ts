import type { Decision } from '@shared/decision'
import type { ReadSettings } from '@shared/preparation'
import { counted, quoted } from '@shared/text'

/** On record if there were others to choose from, and no setting chose. */
export function sheetDecisions(name: string, sheetCount: number, settings: ReadSettings): Decision[] {
  if (settings.sheet !== undefined || sheetCount < 2) return []
  return [
    {
      kind: 'sheet',
      status: 'guessed',
      summary: `Of ${counted(sheetCount, 'sheet')}, ${quoted(name)} was read.`,
      evidence: 'It is the first that holds a table.',
      setting: { path: ['sheet'], label: 'Sheet', value: name },
    },
  ]
}
