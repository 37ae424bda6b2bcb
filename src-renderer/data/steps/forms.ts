import { asList } from '@shared/as-list'
import type { ColumnType } from '@shared/preparation'
import { type Step, type StepOf, stepSchema } from '@shared/steps/catalog'
import AppendFields from './AppendFields.vue'
import { drawForm, splitForm } from './cohort-forms'
import CombineFields from './CombineFields.vue'
import CorrectFields from './CorrectFields.vue'
import CutFields from './CutFields.vue'
import DeriveFields from './DeriveFields.vue'
import DistinctFields from './DistinctFields.vue'
import FilterFields from './FilterFields.vue'
import FollowUpFields from './FollowUpFields.vue'
import IndicatorFields from './IndicatorFields.vue'
import JoinFields from './JoinFields.vue'
import LengthenFields from './LengthenFields.vue'
import MergeFields from './MergeFields.vue'
import type { StepForm, Surroundings } from './step-form'
import SummarizeFields from './SummarizeFields.vue'
import { suggestedName } from './suggested-names'
import WidenFields from './WidenFields.vue'

/** A selected column of the type, or else the table's first that is no id and has more than two values. */
const likely = ({ columns, selected }: Surroundings, wanted: ColumnType): string =>
  [...selected, ...columns.filter(({ isId, twoValues }) => !isId && !twoValues), ...columns].find(
    ({ type }) => type === wanted,
  )?.name ?? ''

const selectedNames = ({ selected }: Surroundings, least: number = 1): string[] =>
  selected.length < least ? [] : selected.map(({ name }) => name)

/** Where everybody is followed to the event or to the end of the study, there is no other date to tick. */
function endsOf({ to, until, eventDate }: StepOf<'follow-up'>): StepOf<'follow-up'>['to'] {
  const ends = asList(to)
  return ends.length === 0 && until?.trim() && eventDate ? eventDate : ends.length === 1 ? ends[0] : ends
}

/** In the order of the Prepare menu. A column's settings have the column panel in place of a dialog. */
export const stepForms: { [Kind in Step['step']]?: StepForm<StepOf<Kind>> } = {
  cut: {
    fields: CutFields,
    about: 'Makes a category from a number: quartiles, age bands, or classes of body-mass index.',
    menu: {
      group: 'Columns',
      start: (around) => ({ step: 'cut', column: likely(around, 'number'), name: '', at: 4, rounded: true }),
    },
    finish: (draft) =>
      draft.among === '' ? undefined : { ...draft, name: draft.name.trim() || suggestedName.cut(draft) },
  },
  merge: {
    fields: MergeFields,
    about: 'Makes several levels of a category one.',
    menu: {
      group: 'Columns',
      start: (around) => ({ step: 'merge', column: likely(around, 'category'), levels: [], into: '' }),
    },
    finish: (draft) => ({ ...draft, into: draft.into.trim() || suggestedName.merge(draft) }),
  },
  indicator: {
    fields: IndicatorFields,
    about: 'Makes a column that is 1 at the ticked levels and 0 at the others, such as death from one cause.',
    menu: {
      group: 'Columns',
      start: (around) => ({ step: 'indicator', column: likely(around, 'category'), name: '', levels: [] }),
    },
    finish: (draft) => ({ ...draft, name: draft.name.trim() || suggestedName.indicator(draft) }),
  },
  'follow-up': {
    fields: FollowUpFields,
    about: 'Makes the time at risk, and whether it ended in the event, from dates.',
    menu: {
      group: 'Columns',
      start: ({ columns }) => {
        const dates = columns.filter(({ type }) => type === 'date').map(({ name }) => name)
        // Among more dates the first two are often birth and entry, which would give age and no error.
        const [from = '', ...to] = dates.length === 2 ? dates : []
        return { step: 'follow-up', name: 'follow-up', from, to, unit: 'years' }
      },
    },
    finish: (draft) => ({
      ...draft,
      to: endsOf(draft),
      eventName: draft.eventDate && (draft.eventName?.trim() || 'event'),
    }),
  },
  combine: {
    fields: CombineFields,
    about: 'Makes one column that names each combination, such as sets matched on age and centre.',
    menu: {
      group: 'Columns',
      start: (around) => ({ step: 'combine', name: 'matched set', columns: selectedNames(around, 2) }),
    },
  },
  derive: {
    fields: DeriveFields,
    about: 'Computes a column from others, row by row.',
    menu: { group: 'Columns', start: () => ({ step: 'derive', name: 'computed', formula: '' }) },
  },
  filter: {
    fields: FilterFields,
    about: 'Excludes rows from every analysis. The flow diagram counts each exclusion.',
    menu: { group: 'Rows', start: () => ({ step: 'filter', formula: '' }) },
  },
  distinct: {
    fields: DistinctFields,
    about: 'Keeps one whole row of each person or key, such as the first admission, and leaves out the others.',
    menu: { group: 'Rows', start: () => ({ step: 'distinct', by: [] }) },
  },
  summarize: {
    fields: SummarizeFields,
    about: 'Sums up the rows of each person or group, such as the mean of their readings.',
    menu: { group: 'Rows', start: () => ({ step: 'summarize', by: [], columns: [{ name: '', statistic: 'count' }] }) },
    finish: (draft) => ({
      ...draft,
      columns: draft.columns.map((each) => ({ ...each, name: each.name.trim() || suggestedName.summary(each) })),
    }),
  },
  lengthen: {
    fields: LengthenFields,
    about: 'For a sheet with a case and her control, or several visits, on one line: gives each a row.',
    menu: { group: 'Rows', start: () => ({ step: 'lengthen', name: '', levels: [], columns: {} }) },
  },
  widen: {
    fields: WidenFields,
    about: 'For a sheet with a row for each visit or reading: sets them side by side.',
    menu: { group: 'Rows', start: () => ({ step: 'widen', by: [], from: '', columns: [] }) },
  },
  'split-follow-up': splitForm,
  'draw-controls': drawForm,
  join: {
    fields: JoinFields,
    about: 'Looks each row up in another table, such as laboratory results, by an id that both have.',
    menu: { group: 'Other tables', start: ({ otherTables: [table = ''] }) => ({ step: 'join', table, by: [] }) },
    finish: (draft) => (draft.columns?.length === 0 ? undefined : draft),
  },
  append: {
    fields: AppendFields,
    about: 'Puts the rows of another table below these, such as controls that were kept on a sheet of their own.',
    menu: { group: 'Other tables', start: ({ otherTables: [table = ''] }) => ({ step: 'append', table }) },
    finish: (draft) => (draft.name?.trim() === '' ? undefined : draft),
  },
  correct: { fields: CorrectFields, about: 'Changes one cell here. The file stays as it is.' },
}

export const formOfStep = ({ step }: Pick<Step, 'step'>): StepForm | undefined => stepForms[step]

/** Text that the user types, as against a column's name or a cell, where a space may count. */
const typedKeys = ['name', 'formula', 'reason', 'until', 'rowName', 'endName']

/** The step that a draft stands for, once it is complete. */
export function finishedStep(draft: Step): Step | undefined {
  const { finish = (given: Step): Step => given } = formOfStep(draft) ?? {}
  const entries = Object.entries(finish(draft) ?? {}).map(([key, value]) => [
    key,
    typedKeys.includes(key) && typeof value === 'string' ? value.trim() || undefined : value,
  ])
  return stepSchema.safeParse(Object.fromEntries(entries)).data
}
