import { type MethodsSection, methodsSection } from '@shared/methods-section'
import type { Statement } from '@shared/methods-section/account'
import { nameOfModel } from '@shared/methods-section/models'
import type { ShownPart } from '@shared/methods-section/shown'
import type { Project } from '@shared/project'
import type { Result } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { entriesBehind, entriesUsed, type ShownItem, shownItems, type Sources } from './items'
import { isTable, type Part } from './lines'
import { proseOf } from './prose'

export interface ShownMethods extends MethodsSection {
  /** As Riskset writes it now, in one text with its references. */
  written: string
  /** She has replaced it, and it has changed since. */
  hasChanged: boolean
}

function keysOf(part: Part | undefined): string[] {
  if (part && isTable(part)) return part.columns.map(({ key }) => key)
  const plots = part?.kind === 'panels' ? part.panels : [part]
  return plots.some((plot) => plot?.kind === 'xy' && plot.test) ? ['test'] : []
}

const shownPartOf = ({ label, item, part }: ShownItem): ShownPart => ({
  place: label,
  id: item.partId,
  keys: keysOf(part),
})

/** The section knows a model by its name in the analysis, which in her table may even be another model's. */
function withHerHeadings(result: Result, own: readonly ShownItem[]): Result {
  if (!result.account) return result
  const { adjustmentSets = [], compared = [], statements } = result.account
  const names = [...adjustmentSets.map(({ name }) => name), ...compared.map(({ title }) => title)]
  const renamings = own.flatMap(({ label, edits }): Statement[] => {
    const clauses = names.flatMap((name) => {
      const now = edits?.fateOfHeading(name)
      return now && !now.startsWith(name) ? `${nameOfModel(name)} is headed ${quoted(now)}` : []
    })
    return clauses.length > 0 ? [{ topic: 'model', text: `In ${label}, ${listed(clauses, Infinity)}.` }] : []
  })
  return { ...result, account: { ...result.account, statements: [...statements, ...renamings] } }
}

/** The methods section of the analyses that the manuscript uses. There is none while one of them is out of date. */
export function shownMethods(
  project: Project,
  sources: Sources,
  items: readonly ShownItem[] = shownItems(project, sources),
): ShownMethods | undefined {
  const analyses = []
  for (const entry of entriesUsed(project)) {
    const result = sources.resultOf(entry)
    if (!result) return undefined
    const resting = items.filter(({ item }) => entriesBehind(project, item).includes(entry))
    // A flow diagram shows no estimate, so it is the place only of an analysis that has no other.
    const ofEstimates = resting.filter(({ item }) => item.partId !== 'flow')
    const shown = ofEstimates.length > 0 ? ofEstimates : resting
    const own = shown.filter(({ item }) => item.entryId === entry.id)
    analyses.push({
      title: entry.title,
      result: withHerHeadings(result, own),
      shownIn: shown.map(({ label }) => label),
      parts: own.map(shownPartOf),
    })
  }
  const { references, ...section } = methodsSection(analyses)
  const inProse = proseOf(project)
  const paragraphs = section.paragraphs.map((paragraph) => ({ ...paragraph, text: inProse(paragraph.text) }))
  const written = [
    ...paragraphs.map(({ heading, text }) => (heading ? `# ${heading}\n${text}` : text)),
    ...(references.length > 0 ? [['# References', ...references].join('\n')] : []),
  ].join('\n\n')
  const own = project.manuscript?.ownMethods
  if (!own) return { paragraphs, references, written, hasChanged: false }
  return { ...sectionIn(own.text), written, hasChanged: own.replaces !== written }
}

/** Each line is a paragraph, or after "# " the heading of the next. Those under "# References" are the references. */
function sectionIn(text: string): MethodsSection {
  const [body, ...cited] = text.split(/^# References\s*$/im)
  const found = [...body.matchAll(/^(?:# (.*)\n+)?(.*\S.*)$/gm)]
  return {
    paragraphs: found.map(([, heading, line]) => ({ heading, text: line.trim() })),
    references: cited
      .join('')
      .split('\n')
      .flatMap((line) => line.trim() || []),
  }
}
