import type { Analysis } from '@shared/analysis'
import { columnsInFormula } from '@shared/formula'
import { methodOf } from '@shared/methods/catalog'
import { formOf, holds } from '@shared/methods/form'
import { changesRows, columnsAltered, columnsMade, columnsRead, definitionOf, type Step, tableRead } from './catalog'
import { joinedName } from './rows'

/** Column names in lower case, since an analysis may spell one in another case than its file; or every column. */
type Needs = Set<string> | 'all'

type Tables<Table> = Record<string, Table & { steps?: readonly Step[] }>

const lower = (name: string): string => name.toLowerCase()

/** Walks back from the last step. `onSource` hears what each step that is kept needs of a further table. */
function walkBack(steps: readonly Step[], wanted: Needs, onSource: (table: string, needs: Needs) => void): Step[] {
  let needs: Needs = wanted === 'all' ? wanted : new Set(wanted)
  const kept: Step[] = []
  for (const step of [...steps].reverse()) {
    const definition = definitionOf(step)
    const source = definition.source?.(step)
    // A joined column may have been renamed because another had its name, and then both count.
    const suffix = lower(joinedName('', source?.table ?? ''))
    const renamed =
      source && needs !== 'all'
        ? [...needs].flatMap((name) => (name.endsWith(suffix) ? [name.slice(0, -suffix.length)] : []))
        : []
    const isWanted = (name: string): boolean =>
      needs === 'all' || needs.has(lower(name)) || renamed.includes(lower(name))
    const mayBring = source !== undefined && (source.columns?.some(isWanted) ?? true)
    const countsPeople = step.step === 'column' && step.settings.person !== undefined
    if (!(
      changesRows(step) ||
      countsPeople ||
      mayBring ||
      [...columnsMade(step), ...columnsAltered(step)].some(isWanted)
    ))
      continue
    const columns = source?.columns?.filter(isWanted)
    kept.unshift(step.step === 'join' && columns ? { ...step, columns } : step)
    if (source) {
      const brought = columns ?? (needs === 'all' ? undefined : [...needs, ...renamed])
      onSource(source.table, brought ? new Set([...source.keys, ...brought].map(lower)) : 'all')
    }
    if (definition.readsAll?.(step)) needs = 'all'
    if (needs !== 'all') for (const name of [...columnsRead(step), ...renamed]) needs.add(lower(name))
  }
  return kept
}

/**
 * Only the steps, and further tables, that the given columns and the choice of rows depend on. Without `columns`, those
 * that any column does. A join that does not list its `columns` could bring any, so it is always kept.
 */
export function stepsNeeded<Table extends object>(
  { steps = [], tables = {} }: { steps?: readonly Step[]; tables?: Tables<Table> },
  columns?: readonly string[],
): { steps: Step[]; tables?: Record<string, Table & { steps: Step[] }> } {
  const needsOf = new Map<string, Needs>()
  const require = (name: string, more: Needs): void => {
    const earlier = needsOf.get(name)
    if (!Object.hasOwn(tables, name) || earlier === 'all') return
    if (earlier && more !== 'all' && [...more].every((column) => earlier.has(column))) return
    const needs = more === 'all' ? more : new Set([...(earlier ?? []), ...more])
    needsOf.set(name, needs)
    walkBack(tables[name].steps ?? [], needs, require)
  }
  const kept = walkBack(steps, columns ? new Set(columns.map(lower)) : 'all', require)
  const reduced = [...needsOf].map(([name, needs]) => [
    name,
    { ...tables[name], steps: walkBack(tables[name].steps ?? [], needs, () => {}) },
  ])
  return { steps: kept, ...(kept.some(tableRead) && reduced.length > 0 && { tables: Object.fromEntries(reduced) }) }
}

/** Every text in a value, keys included. */
function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value]
  if (typeof value !== 'object' || value === null) return []
  return Array.isArray(value)
    ? value.flatMap(textsIn)
    : Object.entries(value).flatMap(([key, each]) => [key, ...textsIn(each)])
}

/** The names in `a:b:c`, where a name may itself hold a colon. */
function namesInTerm(term: string): string[] {
  const pieces = term.split(':')
  return pieces.flatMap((_, start) =>
    pieces.slice(start).flatMap((__, count) => {
      const name = pieces.slice(start, start + count + 1).join(':')
      return [name, name.trim()]
    }),
  )
}

/**
 * The names that an analysis could mean as columns; undefined if its method reads them all. It errs toward too many: any
 * text in a setting counts, so that a new kind of setting cannot be overlooked.
 */
export function columnsUsedBy(analysis: Analysis): string[] | undefined {
  const method = methodOf(analysis.method)
  if (holds(method.keepsAllColumns, formOf(method, analysis))) return undefined
  const {
    title,
    notes,
    data,
    read,
    readFiles,
    files,
    tables,
    steps,
    method: id,
    variables,
    options,
    columns,
    ...rest
  } = analysis
  const values = [variables, options, rest].flatMap((part) => Object.values(part ?? {}))
  const texts = [...textsIn(values), ...Object.keys(columns ?? {})]
  const formulas = textsIn(Object.values(rest)).flatMap(columnsInFormula)
  return [...new Set([...texts.flatMap(namesInTerm), ...formulas])]
}

/** The analysis without the steps and tables that make no difference to it, so that changing those leaves it current. */
export function withStepsNeeded(analysis: Analysis): Analysis {
  if (!analysis.steps) return analysis
  return { ...analysis, tables: undefined, ...stepsNeeded(analysis, columnsUsedBy(analysis)) }
}
