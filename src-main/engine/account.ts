import { asList } from '@shared/analysis'
import { exposuresOf } from '@shared/exposure'
import { findEventLevel } from '@shared/levels'
import type { MethodDeclaration } from '@shared/methods/declaration'
import { formOf, holds } from '@shared/methods/form'
import { type MethodsAccount, type ModelAccount, sentencesIn, type Topic } from '@shared/methods-section/account'
import { citationsOfMethod, citationsOfUsed } from '@shared/methods-section/citations'
import { modelSentence } from '@shared/methods-section/models'
import type { ResultTable } from '@shared/result'
import { uncapitalized } from '@shared/text'
import { labelOf } from '@main/data/coding'
import { labelsOf, levelValuesOf } from '@main/data/labels'
import type { Column } from '@main/data/table'
import type { Report } from '@main/results/report'
import type { CheckedAnalysis } from './check'
import type { PreparationReport } from './preparation'

function eventLevelOf(column: Column): string | undefined {
  const { levels } = labelsOf(column)
  return levels[findEventLevel(levels, levelValuesOf(column, levels), column.event) ?? -1]
}

/** "Death", or "Vital status (dead)" where the event has a name of its own. */
export function outcomeOf(
  { method, analysis: { variables = {} } }: Pick<CheckedAnalysis, 'method' | 'analysis'>,
  { rows }: Pick<Report, 'rows'>,
): string | undefined {
  // Cases and controls in sets need no more said of them.
  if (asList(variables.set).length > 0) return undefined
  const [name] = asList(variables.outcome ?? variables.event)
  const column = rows?.columns.find((each) => each.name === name)
  if (!column) return undefined
  const event =
    column.type === 'category' && method.roles.outcome?.accepts !== 'category' ? eventLevelOf(column) : undefined
  return event && !/^(\d+|y|yes|true)$/i.test(event) ? `${labelOf(column)} (${event})` : labelOf(column)
}

/** Of competing risks, the column does not tell which event is meant; nor does `outcome` where there are two traits. */
const hasPlainOutcome = ({ id, roles, options }: MethodDeclaration): boolean =>
  id === 'two-by-two' || ('event' in roles && !('outcome' in roles) && !('cause' in options))

function subjectOf(checked: CheckedAnalysis, report: Report): Pick<MethodsAccount, 'outcome' | 'group'> {
  const { repeat, variables = {} } = checked.analysis
  if (repeat || report.model || !hasPlainOutcome(checked.method)) return {}
  const group = report.rows?.columns.find(({ name }) => asList(variables.group).includes(name))
  return { outcome: outcomeOf(checked, report), group: group && labelOf(group) }
}

function modelOf(checked: CheckedAnalysis, report: Report): ModelAccount | undefined {
  if (!report.model) return undefined
  const { covariates, ...model } = report.model
  const outcome = outcomeOf(checked, report)
  const named = exposuresOf(checked.analysis)
  const exposures = covariates.filter(({ name }) => named.includes(name))
  const labelled = (some: typeof covariates): string[] => some.map(({ label }) => label)
  if (exposures.length === 0) return { ...model, outcome, exposures: labelled(covariates) }
  const others = covariates.filter((each) => !exposures.includes(each))
  const products = others.filter(({ columns }) => columns.length > 1 && columns.some((name) => named.includes(name)))
  return {
    ...model,
    outcome,
    exposures: labelled(exposures),
    adjusters: labelled(others.filter((each) => !products.includes(each))),
    interactions: labelled(products),
  }
}

function adjustmentSetsOf({ analysis }: CheckedAnalysis, { rows }: Report): MethodsAccount['adjustmentSets'] {
  const labelled = (term: string): string => {
    const column = rows?.columns.find(({ name }) => name === term)
    return column ? labelOf(column) : term
  }
  return analysis.repeat?.models?.map(({ name, covariates = [] }) => ({
    name,
    adjusters: [...new Set([...asList(analysis.variables?.covariates), ...covariates])].map(labelled),
  }))
}

function comparatorSentences({ method, analysis }: CheckedAnalysis, { settled }: Report): string[] {
  const option = method.options.compare
  const form = formOf(method, analysis)
  if (option?.kind !== 'choices' || !holds(option.when ?? true, form)) return []
  const main = settled.estimator ?? form.option('estimator')
  const names = [...new Set((settled.compare ?? form.option('compare') ?? []) as string[])]
    .filter((name) => name !== main)
    .map((name) => option.choices[name])
    .map((label) => (/^(\w+'s|Jeffreys)\b/.test(label) ? label : uncapitalized(label)))
  if (names.length === 0) return []
  return [
    `For comparison, we also used ${names.length > 1 ? 'other estimators' : 'another estimator'} (${names.join('; ')}).`,
  ]
}

/** It has neither an exposure nor covariates to adjust for, or only lists the latter. */
const describes = ({ questions, roles }: MethodDeclaration): boolean =>
  !('exposure' in roles) &&
  (questions.includes('describe') || (questions.includes('survival') && !('covariates' in roles)))

/** Methods count rows. Where each is a person, a paper counts people. */
function inPeople(text: string): string {
  return text
    .replace(/(?<![\d,.])1 (?:row|observation)\b/g, '1 person')
    .replace(/(\d|the same|complete|validat(?:ed|ion)) (?:rows|observations)\b/g, '$1 people')
}

function areRowsPeople({ flow }: Pick<MethodsAccount, 'flow'>): boolean {
  const analysed = flow?.stages.at(-1)
  return analysed !== undefined && analysed.people === analysed.rows
}

/** Those of a paper, which count who is behind each estimate. */
const tablesOfCounts = ['effects', 'groups', 'subgroups']

/** Headings and footnotes give the size of the study as the paragraph does. Other rows may be those of the table. */
export function withSizeInPeople(table: ResultTable, account: MethodsAccount): ResultTable {
  if (!areRowsPeople(account)) return table
  const isRenamed = tablesOfCounts.includes(table.id) && !table.columns.some(({ label }) => label === 'People')
  const columns = table.columns.map((column) =>
    isRenamed && column.label === 'Rows' && column.format === 'count' ? { ...column, label: 'People' } : column,
  )
  const size = /events? in [\d,]+ (?:rows|observations)|(?<=; )[\d,]+ observations(?=\.)|on the same rows/g
  const footnotes = table.footnotes?.map((footnote) => footnote.replace(size, inPeople))
  return { ...table, columns, ...(footnotes && { footnotes }) }
}

/** What a result says of itself, from the method's report and those of what was ticked on top of it. */
export function accountOf(
  checked: CheckedAnalysis,
  report: Report,
  added: readonly Report[],
  prepared: PreparationReport,
): MethodsAccount {
  const { method, analysis } = checked
  const worded = areRowsPeople(prepared) ? inPeople : (text: string): string => text
  const told = modelOf(checked, report)
  const model = told && { ...told, size: worded(told.size) }
  const statementsOf = (
    part: Pick<Report, 'sentences'> & Partial<Pick<Report, 'topics' | 'shownBy'>>,
    usual: Topic,
  ): MethodsAccount['statements'] =>
    part.sentences.flatMap((sentence) =>
      sentencesIn(worded(sentence)).map((text) => ({
        topic: part.topics?.get(sentence) ?? usual,
        text,
        shownBy: part.shownBy?.get(sentence),
      })),
    )
  const own = statementsOf(
    { ...report, sentences: [...report.sentences, ...comparatorSentences(checked, report)] },
    describes(method) ? 'description' : 'model',
  )
  const further = added.map((part) => statementsOf(part, 'further'))
  const ofData = statementsOf(prepared, 'data')
  const textsOf = (statements: MethodsAccount['statements']): string[] => statements.map(({ text }) => text)
  const main = [...(model ? [modelSentence(model)] : []), ...textsOf(own)]
  const form = formOf(method, analysis)
  const hasSeed = !report.drewNothing && method.options.seed && holds(method.options.seed.when ?? true, form)
  return {
    model,
    ...subjectOf(checked, report),
    adjustmentSets: adjustmentSetsOf(checked, report),
    statements: [...own, ...further.flat(), ...ofData],
    variables: prepared.variables,
    flow: prepared.flow,
    citations: [
      ...citationsOfMethod(method.references, main),
      ...citationsOfUsed(report.references, [...main, ...textsOf(ofData)]),
      ...added.flatMap((part, k) => citationsOfUsed(part.references, textsOf(further[k]))),
    ],
    // With nothing missing, the tick has no effect.
    isImputed: Boolean(analysis.impute) && own.some(({ topic, text }) => topic === 'missing' && /imput/.test(text)),
    seed: hasSeed ? Number(form.option('seed')) : undefined,
  }
}
