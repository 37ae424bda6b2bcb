import { type MethodsAccount, type NamedAdjustment, sentencesIn, type Topic } from './methods-section/account'
import { citationsOfMethod, cite } from './methods-section/citations'
import { repeatsOf, twinOf } from './methods-section/imputed'
import { methodSentence, modelSentence, type NamedModel, nameOfModel, termsSentence } from './methods-section/models'
import { incompleteOf, participantsOf } from './methods-section/participants'
import { interleaved, merged, placesText, type Said, type Told } from './methods-section/parts'
import { placesShowing, type ShownPart } from './methods-section/shown'
import type { Result } from './result'
import { listed, uncapitalized } from './text'

/** An analysis of the paper. Its result carries all that the section says of it. */
export interface MethodsEntry {
  title: string
  result: Pick<Result, 'method' | 'account' | 'paragraph' | 'references' | 'version'>
  /** Where the paper shows it, such as "Table 2" and "Figure 1". */
  shownIn?: readonly string[]
  /** What those show, where the paper has only some of the result. */
  parts?: readonly ShownPart[]
}

export interface MethodsSection {
  /** In a paper's order. `heading` is a run-in heading, such as "Participants"; a paragraph that goes on has none. */
  paragraphs: { heading?: string; text: string }[]
  /** Just the papers that the text cites, by author. */
  references: string[]
}

/** A result that was saved without its account has only its paragraph to go by. */
export function accountOf({ account, paragraph, references }: MethodsEntry['result']): MethodsAccount {
  if (account) return account
  const [, text = paragraph, seed] =
    /^(.*?) ?The analysis used Riskset \S+(?: with random seed (-?\d+))?\.$/s.exec(paragraph) ?? []
  const sentences = sentencesIn(text)
  return {
    statements: sentences.map((sentence) => ({ topic: 'model', text: sentence })),
    variables: [],
    citations: citationsOfMethod(references, sentences),
    seed: seed === undefined ? undefined : Number(seed),
  }
}

/** Each analysis once, though it may also stand in comparisons. */
function analysesOf(entries: readonly MethodsEntry[]): Told[] {
  const analyses = new Map<string, Told>()
  const add = (told: Told): void => {
    const key = JSON.stringify([told.title, told.account])
    const { places = [], isCompared = told.isCompared, parts } = analyses.get(key) ?? { parts: [] }
    const all = parts && told.parts && [...parts, ...told.parts]
    analyses.set(key, { ...told, places: [...places, ...told.places], parts: all, isCompared })
  }
  for (const { title, result, shownIn = [], parts } of entries) {
    const account = accountOf(result)
    for (const each of account.compared ?? []) add({ ...each, places: [...shownIn], parts: [], isCompared: true })
    add({ title, method: result.method, account, places: [...shownIn], parts })
  }
  return [...analyses.values()]
}

function saidOn(told: Told, topic: Topic): Said[] {
  return told.account.statements.flatMap((statement): Said[] => {
    const places = placesShowing(statement, told.parts)
    if (statement.topic !== topic || places?.length === 0) return []
    const isNarrower = places !== undefined && told.places.some((place) => !places.includes(place))
    return [{ text: statement.text, of: [isNarrower ? { ...told, places } : told] }]
  })
}

const leading = ([first, ...rest]: Said[]): Said[] => (first ? [{ ...first, leads: true }, ...rest] : [])

/** Beside its form, a result need not say what its events were. A paper must. */
function withOutcome([first, ...rest]: Said[], noun: 'event' | 'outcome'): Said[] {
  if (!first) return []
  const { outcome } = first.of[0].account
  return [
    first,
    ...(outcome && !first.text.includes(outcome) ? [{ text: `The ${noun} was ${outcome}.`, of: first.of }] : []),
    ...rest,
  ]
}

const hasTopic = (told: Told, topic: Topic): boolean => saidOn(told, topic).length > 0

/** Grouped in the order in which each key first comes. */
function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item, k: number) => string): Item[][] {
  const groups = new Map<string, Item[]>()
  items.forEach((item, k) => groups.set(keyOf(item, k), [...(groups.get(keyOf(item, k)) ?? []), item]))
  return [...groups.values()]
}

function variablesOf(analyses: readonly Told[]): Said[] {
  const statements = analyses.flatMap(({ account }) => account.variables)
  return groupsOf(statements, ({ subject }) => subject).map((same) => {
    const isAgreed = same.every(({ text }) => text === same[0].text)
    const general = isAgreed ? undefined : same.find((each) => each.general)?.general
    return { text: general ?? same[0].text, of: [], isGeneral: true }
  })
}

/** Regressions of one method: the method once, and then the terms of each. `before` is what was said last. */
function regressionsOf(group: readonly Told[], known: readonly NamedAdjustment[], before: readonly Said[]): Said[] {
  const fitted = group.flatMap((told) => (told.account.model ? [{ told, model: told.account.model }] : []))
  // A model that serves several tables is told once, under the name that a comparison gives it.
  // Two that stand side by side both keep their names, though they differ only in a coding.
  const identityOf = ({ told, model }: (typeof fitted)[number], k: number): string => {
    const isTwin = (other: (typeof fitted)[number]): boolean =>
      Boolean(other.told.isCompared) && JSON.stringify(other.model) === JSON.stringify(model)
    return told.isCompared && fitted.slice(0, k).some(isTwin) ? String(k) : JSON.stringify(model)
  }
  const named = groupsOf(fitted, identityOf).map((same): NamedModel & { of: Told[] } => {
    const of = same.map(({ told }) => told)
    const title = (of.find(({ isCompared }) => isCompared) ?? of.find(({ places }) => places.length === 0))?.title
    return { of, model: same[0].model, title }
  })
  const [{ model }] = named
  const outcomes = new Set(named.map((each) => each.model.outcome))
  const outcome =
    outcomes.size === 1 && model.outcome ? [{ text: `The outcome was ${model.outcome}.`, of: [...group] }] : []
  // A table of many models has named the method already.
  const isSaid = before.some(({ text, leads }) => leads && text.endsWith(`using ${model.how}.`))
  if (named.length === 1 && !isSaid)
    return [{ text: modelSentence(model, known), of: [...group], leads: true }, ...outcome]
  if (named.length === 1) {
    const terms = termsSentence(named[0], undefined, false, known).replace(/^One model/, 'A further model')
    return [
      {
        text: `By the same method, ${terms.replace(/^(A|The) /, (article) => article.toLowerCase())}`,
        of: [...group],
        leads: true,
      },
      ...outcome,
    ]
  }
  return [
    {
      text: isSaid ? 'Further models used the same method.' : methodSentence(model),
      of: [...group],
      leads: true,
      isGeneral: isSaid && outcomes.size > 1,
    },
    ...outcome,
    ...named.map((each, k) => ({ text: termsSentence(each, named[k - 1], outcomes.size > 1, known), of: each.of })),
  ]
}

/** The named models of `told`, but for those whose name is also the title of an analysis. */
const adjustmentsIn = (told: readonly Told[], all: readonly Told[]): NamedAdjustment[] =>
  told
    .flatMap(({ account }) => account.adjustmentSets ?? [])
    .filter(({ name }) => all.every(({ title }) => title !== name))

/** `earlier` are the analyses that the section has told already. */
function modelsOf(analyses: readonly Told[], earlier: readonly Told[] = []): Said[] {
  const groups = groupsOf(analyses, ({ account: { model } }, k) => (model ? methodSentence(model) : String(k)))
  const said: Said[][] = []
  for (const [k, group] of groups.entries()) {
    const rest = group.flatMap((told) => saidOn(told, 'model'))
    const [{ account }] = group
    const known = adjustmentsIn([...earlier, ...groups.slice(0, k).flat()], [...earlier, ...analyses])
    const before = said.filter((sentences) => sentences.length > 0).at(-1) ?? []
    said.push(
      account.model
        ? [...regressionsOf(group, known, before), ...rest]
        : account.compared
          ? rest
          : leading(withOutcome(rest, 'outcome')),
    )
  }
  return said.flat()
}

function missingDataOf(analyses: readonly Told[], imputedBeside: readonly Told[]): Said[] {
  const incomplete = incompleteOf(analyses)
  const rule = 'Unless stated otherwise, each analysis was of those with complete data on its variables.'
  const others = analyses.filter((told) => !imputedBeside.includes(told))
  const [first, ...rest] = modelsOf(imputedBeside.filter((told) => !twinOf(told, others)))
  return [
    ...(incomplete.length > 0 ? [{ text: rule, of: [], isGeneral: true }] : []),
    ...incomplete,
    ...interleaved(others.map((told) => saidOn(told, 'missing'))),
    ...repeatsOf(imputedBeside, others),
    ...interleaved(imputedBeside.map((told) => saidOn(told, 'missing'))),
    ...(first ? [{ ...first, text: `With the missing values imputed, ${uncapitalized(first.text)}` }, ...rest] : []),
  ]
}

/** Where all analyses start from the same people, their number and their linked tables are facts of the study. */
function dataOf(analyses: readonly Told[], sentences: readonly Said[]): Said[] {
  const starts = analyses.flatMap(({ account: { flow } }) =>
    flow ? JSON.stringify(flow.stages.slice(0, flow.prepared).map(({ label, rows }) => [label, rows])) : [],
  )
  const isShared = new Set(starts).size === 1
  const isCount = ({ text }: Said): boolean => text.startsWith('There were ')
  const hasOneCount = new Set(sentences.filter(isCount).map(({ text }) => text)).size === 1
  return [...sentences.filter(isCount), ...sentences.filter((said) => !isCount(said))].map((said) => ({
    ...said,
    isGeneral: isShared && (isCount(said) ? hasOneCount : said.text.startsWith('Data from ')),
  }))
}

function softwareOf(entries: readonly MethodsEntry[], analyses: readonly Told[]): Said[] {
  const versions = [...new Set(entries.map(({ result }) => result.version))]
  const seeds = [...new Set(analyses.flatMap(({ account }) => account.seed ?? []))]
  const seeded = seeds.length > 0 ? `, with random seed${seeds.length > 1 ? 's' : ''} ${listed(seeds, Infinity)}` : ''
  return [{ text: `The analyses used Riskset ${listed(versions)}${seeded}.`, of: [], isGeneral: true }]
}

/** The sentences under each heading. The main analysis is by the method of the paper's first model. */
function outlineOf(
  entries: readonly MethodsEntry[],
  analyses: readonly Told[],
): [heading: string, sentences: Said[]][] {
  const on = (topic: Topic): Said[] => analyses.flatMap((told) => saidOn(told, topic))
  const models = analyses.filter((told) => told.account.model || hasTopic(told, 'model'))
  // Imputation is a sensitivity analysis, unless the paper begins with it.
  const imputedBeside = models.filter(({ account }) => account.isImputed && !models[0].account.isImputed)
  const rest = models.filter((told) => !imputedBeside.includes(told))
  const isMain = ({ method, account }: Told): boolean =>
    account.compared ? account.compared.some((each) => each.method === rest[0].method) : method === rest[0].method
  return [
    ['Participants', [...participantsOf(analyses), ...dataOf(analyses, on('data'))]],
    ['Variables', variablesOf(analyses)],
    ['Descriptive analysis', analyses.flatMap((told) => leading(withOutcome(saidOn(told, 'description'), 'event')))],
    ['Main analysis', modelsOf(rest.filter(isMain))],
    ['Missing data', missingDataOf(analyses, imputedBeside)],
    [
      'Further analyses',
      [
        ...on('further'),
        ...modelsOf(
          rest.filter((told) => !isMain(told)),
          rest.filter(isMain),
        ),
      ],
    ],
    ['Software', softwareOf(entries, analyses)],
  ]
}

const areSame = (a: readonly Told[], b: readonly Told[]): boolean =>
  a.length === b.length && a.every((told) => b.includes(told))

/** Which analyses a sentence is about: their tables and figures or, where they have none, their titles. */
function whereOf({ of, text }: Said, analyses: readonly Told[]): string {
  const singles = analyses.filter(({ account }) => !account.compared)
  // A table of several models does not tell which of them is meant.
  const needsTitle = ({ places, isCompared }: Told): boolean =>
    places.length === 0
      ? !singles.every((other) => of.includes(other))
      : Boolean(isCompared) &&
        singles.some(
          (other) => !of.includes(other) && other.isCompared && other.places.some((each) => places.includes(each)),
        )
  const titled = of.filter((told) => singles.includes(told) && needsTitle(told) && !text.includes(told.title))
  const placesOf = (some: readonly Told[]): string[] => some.flatMap(({ places }) => places)
  const titles = listed(
    titled.map(({ title }) => nameOfModel(title)),
    Infinity,
  )
  // A title goes with its own table, and not with those of the other analyses.
  const others = placesOf(of).filter((place) => !placesOf(titled).includes(place))
  return [placesText(others), [titles, placesText(placesOf(titled))].filter(Boolean).join(', ')]
    .filter(Boolean)
    .join('; ')
}

/** It joins the size of a model, but never a citation: there it would point into the cited paper. */
function withAside(sentence: string, aside: string): string {
  if (!aside || sentence.startsWith(`In ${aside}, `)) return sentence
  if (/^(We|Assuming) .* \d{4}\)\.$/.test(sentence)) return `For ${aside}, ${uncapitalized(sentence)}`
  return /\([\d,]+ (?:event|case|people|observation)[^()]*\)\.$/.test(sentence)
    ? `${sentence.slice(0, -2)}; ${aside}).`
    : `${sentence.replace(/\.$/, '')} (${aside}).`
}

/** In characters. A longer paragraph ends before the next analysis. */
const longParagraph = 600

/** One methods section for all the analyses of a paper. */
export function methodsSection(entries: readonly MethodsEntry[]): MethodsSection {
  if (entries.length === 0) return { paragraphs: [], references: [] }
  const analyses = analysesOf(entries)
  const withData = analyses.filter(({ account }) => account.flow)
  const outline = outlineOf(entries, analyses)
  const sentences = merged(outline.flatMap(([heading, own]) => own.map((said) => ({ ...said, heading }))))
  const { texts, references } = cite(
    sentences.map(({ text, of }) => ({ text, citations: of.flatMap(({ account }) => account.citations) })),
  )
  const paragraphs: MethodsSection['paragraphs'] = []
  let lastWhere = ''
  let lead: Said | undefined
  sentences.forEach((said, k) => {
    const opens = said.heading !== sentences[k - 1]?.heading
    const isGeneral = said.isGeneral || (said.heading === 'Participants' && areSame(said.of, withData))
    const where = isGeneral ? '' : whereOf(said, analyses)
    // A sentence that names no table goes on about the last that was named, or about all the models of a method.
    const isOfGroup = !said.leads && lead !== undefined && said.of.length > 1 && areSame(said.of, lead.of)
    const text = withAside(texts[k], opens || said.leads || (where !== lastWhere && !isOfGroup) ? where : '')
    lastWhere = where
    if (opens || said.leads) lead = said.leads ? said : undefined
    const last = paragraphs[paragraphs.length - 1]
    if (opens) paragraphs.push({ heading: said.heading, text })
    else if (said.leads && last.text.length > longParagraph) paragraphs.push({ text })
    else last.text += ` ${text}`
  })
  return { paragraphs, references: references.sort((a, b) => a.localeCompare(b, 'en')) }
}
