import { methods } from '@shared/methods/catalog'
import { type MethodDeclaration, questions } from '@shared/methods/declaration'
import { comparisonId, comparisonName } from '@shared/project'
import { dataTasks } from './data-tasks'
import { modelTasks } from './model-tasks'
import type { Task } from './task'

export const taskOfMethod = ({ id, name, summary, keywords, questions: own }: MethodDeclaration): Task => ({
  id: `method-${id}`,
  name,
  summary,
  keywords: [...keywords, ...own.map((question) => questions[question])],
  start: { kind: 'method', method: id },
  help: `methods/${id}`,
})

const presets: readonly Task[] = [
  {
    id: comparisonId,
    name: comparisonName,
    summary: 'Several of your analyses in one table and one forest plot, with tests of nested models.',
    keywords: ['compare models', 'sensitivity analysis', 'likelihood ratio test', 'AIC', 'forest plot'],
    start: { kind: 'comparison' },
    help: 'reports',
  },
  {
    id: 'outbreak',
    name: 'Outbreak table: attack rates',
    title: 'Attack rates',
    summary: 'Attack rates and risk ratios for many foods or other exposures, each among those who answered.',
    keywords: ['food-specific', 'foodborne', 'food poisoning', 'line list', 'retrospective cohort'],
    start: { kind: 'method', method: 'two-by-two', settings: { repeat: { exposures: [] } } },
    help: 'studies/outbreak',
  },
  {
    id: 'epidemic-curve',
    name: 'Epidemic curve',
    title: 'Epidemic curve',
    summary: 'Cases by the hour, day or week of onset.',
    keywords: ['epi curve', 'outbreak', 'surveillance'],
    start: { kind: 'method', method: 'explore', settings: { options: { plot: 'epidemic-curve' } } },
    help: 'methods/explore',
  },
  {
    id: 'frequencies',
    name: 'Frequencies, means and medians',
    title: 'Frequencies',
    summary: 'How many gave each answer, with percentages, overall or by group.',
    keywords: ['how many', 'counts', 'percentages', 'compare two groups', 'summary statistics'],
    start: { kind: 'method', method: 'descriptive-table', settings: {} },
    help: 'methods/descriptive-table',
  },
  {
    id: 'case-cohort',
    name: 'Case-cohort study',
    summary: 'Hazard ratios, where the exposure was measured in a random subcohort and in all the cases.',
    keywords: ['subcohort', 'Prentice weights'],
    start: { kind: 'method', method: 'cox' },
    guide: {
      text: 'Fill in the model. Its ratios are wrong until you say who is in the subcohort.',
      column: { label: 'Subcohort', use: ({ variables }, subcohort) => ({ variables: { ...variables, subcohort } }) },
    },
    help: 'methods/cox',
  },
  {
    id: 'missing-plot',
    name: 'See what is missing',
    title: 'Missing values',
    summary: 'How much each column lacks, and which one costs a model the most people.',
    keywords: ['missing data', 'missing values', 'missing patterns', 'completeness'],
    start: { kind: 'method', method: 'explore', settings: { options: { plot: 'missing' } } },
    help: 'methods/explore',
  },
]

/** Among equal matches of a search, the earlier comes first. */
export const tasks: readonly Task[] = [...modelTasks, ...presets, ...dataTasks, ...methods.map(taskOfMethod)]

const withIds = (...ids: string[]): Task[] => ids.flatMap((id) => tasks.filter((task) => task.id === id))

/** What most studies need, in the order of a paper. */
export const leadingTasks: readonly Task[] = withIds(
  ...['method-descriptive-table', 'regression', 'table-2', comparisonId, 'subgroups', 'method-explore'],
  ...['method-kaplan-meier', 'method-rates', 'method-two-by-two', 'outbreak', 'epidemic-curve', 'impute'],
)

export const furtherTasks: readonly Task[] = modelTasks.filter((task) => !leadingTasks.includes(task))
