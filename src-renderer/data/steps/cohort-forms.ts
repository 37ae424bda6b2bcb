import { asList } from '@shared/as-list'
import type { ColumnInfo } from '@shared/data-view'
import { drawDefaults, type DrawStep, pieceNamesOf, setNamesOf, type SplitStep } from '@shared/steps/cohort'
import DrawControlsFields from './DrawControlsFields.vue'
import SplitFollowUpFields from './SplitFollowUpFields.vue'
import type { StepForm, Surroundings } from './step-form'
import { freeName } from './suggested-names'

/** Other names for those of a step's own columns whose usual names are taken. */
export function namesApart(usual: Record<string, string>, columns: ColumnInfo[]): Record<string, string> | undefined {
  const taken = columns.flatMap(({ name, isPerson }) => (isPerson && name === 'person' ? [] : name))
  const others = Object.keys(usual).flatMap((key) => (taken.includes(key) ? [[key, freeName(key, taken)]] : []))
  return others.length > 0 ? Object.fromEntries(others) : undefined
}

/** After a split, follow-up goes on from its pieces. */
function followUpSoFar({ steps }: Surroundings): { from?: string; to?: string; event: string[] } {
  const split = steps.filter((step) => step.step === 'split-follow-up').at(-1)
  if (!split) return { event: [] }
  const { start, stop } = pieceNamesOf(split)
  return { from: start, to: stop, event: asList(split.event) }
}

export const splitForm: StepForm<SplitStep> = {
  fields: SplitFollowUpFields,
  about:
    'Gives each person a row for each age band, period or stretch of exposure, so that every day counts where it belongs.',
  menu: {
    group: 'Cohorts',
    start: (around) => {
      const dated = around.steps.filter((step) => step.step === 'follow-up').at(-1)
      const soFar = followUpSoFar(around)
      const {
        from,
        to = '',
        event,
      } = !soFar.to && dated?.endName ? { from: dated.from, to: dated.endName, event: asList(dated.eventName) } : soFar
      return { step: 'split-follow-up', from, to, event, names: namesApart(pieceNamesOf({}), around.columns) }
    },
  },
  finish: (draft) => {
    const { bands = [], changes = [] } = draft
    const events = asList(draft.event)
    if (bands.length + changes.length === 0) return undefined
    return {
      ...draft,
      event: events.length === 1 ? events[0] : events,
      bands: bands.length > 0 ? bands : undefined,
      changes: changes.length > 0 ? changes : undefined,
    }
  },
}

export const drawForm: StepForm<DrawStep> = {
  fields: DrawControlsFields,
  about: 'Makes matched sets: controls drawn at random for each case, from a cohort or from a pool of non-cases.',
  menu: {
    group: 'Cohorts',
    start: (around) => {
      const followUp = around.steps.filter((step) => step.step === 'follow-up').at(-1)
      const { from, to = followUp?.name, event } = followUpSoFar(around)
      const names = namesApart(setNamesOf({}), around.columns)
      return {
        step: 'draw-controls',
        sampling: to ? 'risk-set' : undefined,
        event: event[0] ?? '',
        from,
        to,
        controls: drawDefaults.controls,
        names,
      }
    },
  },
  finish: (draft) => (draft.sampling === 'non-cases' || draft.to ? draft : undefined),
}
