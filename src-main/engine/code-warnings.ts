import { type Analysis, asList } from '@shared/analysis'
import type { ColumnSettings } from '@shared/column-settings'
import { roles } from '@shared/methods/common'
import type { Role } from '@shared/methods/declaration'
import { formOf } from '@shared/methods/form'
import type { Warning } from '@shared/result'
import { columnsMade, columnsRead, type Step } from '@shared/steps/catalog'
import { counted, listed, quoted } from '@shared/text'
import { labelOf } from '@main/data/coding'
import { type SuspectCode, suspectCodes, twoCodesOf } from '@main/data/suspect-codes'
import { type Column, isMissing, type Table } from '@main/data/table'
import { type CheckedAnalysis, columnsByRole } from './check'
import { confoundersOf } from './propensity/inputs'

/** Beyond this many columns, one warning speaks of them all. */
const mostSeparateWarnings = 3

interface UsedColumn {
  column: Column
  roleName: string
  role: Role
  readAs: Role['accepts']
}

interface Suspicion {
  column: Column
  codes: SuspectCode[]
  /** What the analysis does with them, completing "They are…". */
  use: string
  /** An "unknown" level beside the others distorts no estimate, and is often meant. */
  isHarmless?: boolean
}

const columnIn = (table: Table, wanted: string): Column | undefined => table.columns.find(({ name }) => name === wanted)

/** A second table may hold columns of the main table's roles too, under the same names. */
function usedColumns(checked: CheckedAnalysis, table: Table, file?: string): UsedColumn[] {
  const form = formOf(checked.method, checked.analysis)
  const byName = new Map(table.columns.map((column) => [column.name, column]))
  const byRole = [...columnsByRole(checked, table), ...(file ? columnsByRole(checked, table, file) : [])]
  // The confounders of a propensity score are read as covariates are.
  const confounders: [string, string[]] = ['confounders', confoundersOf(checked.analysis, table)]
  const subgroups: [string, string[]] = ['subgroup', file ? [] : asList(checked.analysis.subgroup)]
  return [...byRole, confounders, subgroups].flatMap(([roleName, names]) => {
    const role: Role = checked.method.roles[roleName] ?? (roleName === 'subgroup' ? roles.strata : roles.covariates)
    const readAs = role.acceptsIn?.(form) ?? role.accepts
    return names.flatMap((name) => byName.get(name) ?? []).map((column) => ({ column, roleName, role, readAs }))
  })
}

function suspicionOf({ column, roleName, readAs }: UsedColumn): Suspicion {
  const codes = suspectCodes(column)
  if (roleName === 'outcome' && readAs === 'label') return { column, codes, use: 'taken as a level of the outcome' }
  if (roleName === 'subgroup') return { column, codes, use: 'taken as a subgroup, in any test of interaction too' }
  // A lone id beyond the others joins nobody.
  if (readAs === 'label') return { column, codes: codes.filter(({ count }) => count > 2), use: 'taken as one group' }
  if (readAs === 'binary')
    return {
      column,
      codes: codes.filter(({ value }) => String(value) !== String(column.event)),
      use: 'counted as not having the event',
    }
  if (column.type !== 'category' && readAs !== 'category') return { column, codes, use: 'taken as real values' }
  const reference = String(column.reference ?? (column.type === 'category' ? firstLevelOf(column) : ''))
  const isReference = readAs === 'terms' && codes.some(({ value }) => String(value) === reference)
  return isReference
    ? { column, codes, use: 'the reference, with which every other level is compared' }
    : { column, codes, use: 'a level of their own', isHarmless: true }
}

const firstLevelOf = ({ codes, levels }: Column & { type: 'category' }): string | undefined =>
  levels.find((_, level) => codes.includes(level))

function holdsCode(column: Column, row: number, { value }: SuspectCode): boolean {
  return column.type === 'category' ? column.levels[column.codes[row]] === value : column.values[row] === value
}

/** Codes that reach the analysis through a formula, a cut or a filter. A formula that names a code has dealt with it. */
function upstreamSuspicions(
  { steps = [], derive = [], filter }: Analysis,
  table: Table,
  used: Set<string>,
): Suspicion[] {
  const all: Step[] = [
    ...steps,
    ...derive.map((each): Step => ({ step: 'derive', ...each })),
    ...(filter?.trim() ? [{ step: 'filter' as const, formula: filter }] : []),
  ]
  const needed = new Set(used)
  return all.reverse().flatMap((step) => {
    if (step.step !== 'filter' && step.step !== 'derive' && step.step !== 'cut') return []
    const [made] = columnsMade(step).map((name) => columnIn(table, name))
    if (step.step !== 'filter' && !(made && needed.has(made.name))) return []
    const words = step.step === 'cut' ? [] : (step.formula.match(/"[^"]*"|\d+(\.\d+)?/g) ?? [])
    const named = words.map((word) => word.replaceAll('"', '').toLowerCase())
    const sources = columnsRead(step).flatMap((name) => (needed.has(name) ? [] : (columnIn(table, name) ?? [])))
    return sources.map((column): Suspicion => {
      needed.add(column.name)
      const getsThrough = (code: SuspectCode): boolean =>
        !named.includes(String(code.value).replace(/^-/, '').toLowerCase()) &&
        table.rowNumbers.some((_, row) => holdsCode(column, row, code) && !(made && isMissing(made, row)))
      const use = made ? `taken as real values in working out ${labelOf(made)}` : 'taken as real values by the filter'
      return { column, codes: suspectCodes(column).filter(getsThrough), use }
    })
  })
}

function suspectCodeWarning({ columns = {} }: Analysis, suspicions: Suspicion[], place: string): Warning {
  const shown = ({ value }: SuspectCode): string => (typeof value === 'string' ? quoted(value) : String(value))
  const findings = suspicions.map(
    ({ column, codes }) =>
      `${labelOf(column)} has ${listed(codes.map((code) => `${shown(code)} in ${counted(code.count, 'row')}`))}`,
  )
  const [{ codes, use }] = suspicions
  const isOne = suspicions.length === 1
  const settings = suspicions.map(({ column: { name }, codes: own }): [string, ColumnSettings] => [
    name,
    { missing: [...(columns[name]?.missing ?? []), ...own.map(({ value }) => value)] },
  ])
  return {
    code: 'suspect-code',
    message:
      `${place}${listed(findings)}. ${isOne && codes.length === 1 ? 'That looks like a code' : 'These look like codes'} for "missing", ` +
      `but such cells are now ${isOne ? use : 'analysed as they stand'}.`,
    severity: suspicions.every(({ isHarmless }) => isHarmless) ? 'note' : 'caution',
    fix: {
      label: `Treat ${isOne ? listed(codes.map(shown)) : 'them'} as missing`,
      columns: Object.fromEntries(settings),
    },
    otherFix: {
      label: isOne && codes.length === 1 ? `${shown(codes[0])} is a real value` : 'They are real values',
      columns: Object.fromEntries(
        suspicions.map(({ column: { name, notMissing = [] }, codes: own }) => [
          name,
          { notMissing: [...notMissing, ...own.map(({ value }) => value)] },
        ]),
      ),
    },
  }
}

type TwoCoded = UsedColumn & { codes: [number, number] }

function twoCodesWarning(found: TwoCoded[], place: string): Warning {
  const [{ column, readAs, codes }] = found
  const [low, high] = codes
  const base = { code: 'two-codes', severity: 'caution', isSummary: true } as const
  const findings = found.map((each) => `${labelOf(each.column)} holds only ${each.codes.join(' and ')}`)
  if (readAs === 'count')
    return {
      ...base,
      message: `${place}${findings[0]}, which are taken as numbers of events. If they mean no and yes, choose the one that is the event.`,
    }
  const reading =
    found.length > 1
      ? 'Each is taken as a number, so an effect is for going up from the lower code.'
      : `It is taken as a number, so its effect is ${high - low === 1 ? `of ${high} vs ${low}` : `for one unit, and not for ${high} vs ${low}`}.`
  const message = `${place}${listed(findings)}. ${reading} If ${found.length > 1 ? 'the lower code' : low} means yes, that is the wrong way round.`
  if (readAs === 'number') return { ...base, message: `${message} Compute a column that is 1 for yes and 0 for no.` }
  const settings = found.map((each): [string, ColumnSettings] => [
    each.column.name,
    { type: 'category', reference: each.codes[1] },
  ])
  return {
    ...base,
    message: `${message} Choose the reference of ${found.length > 1 ? 'each' : labelOf(column)} in the form.`,
    fix: {
      label: found.length > 1 ? 'Make the higher codes the references' : `Compare ${low} with ${high}`,
      columns: Object.fromEntries(settings),
    },
  }
}

/** Only where a column's own effect is shown, or it is counted, and the user has not said how to read it. */
function twoCoded(used: UsedColumn): TwoCoded[] {
  const { column, roleName, role, readAs } = used
  const hasEffect = role.hasUnit || (roleName === 'covariates' && readAs !== 'label')
  if (column.type !== 'number' || !(hasEffect || readAs === 'count')) return []
  const isSettled = column.isTypeChosen || (readAs === 'count' ? column.event : column.per) !== undefined
  const codes = isSettled ? undefined : twoCodesOf(column.values)
  return codes && (readAs !== 'count' || codes[0] > 0) ? [{ ...used, codes }] : []
}

function firstOfEachColumn<Item extends { column: Column }>(items: Item[]): Item[] {
  const seen = new Set<string>()
  return items.filter(({ column: { name } }) => !seen.has(name) && seen.add(name))
}

const inWarnings = <Item>(items: Item[]): Item[][] =>
  items.length > mostSeparateWarnings ? [items] : items.map((item) => [item])

/** Warnings of columns whose codes are about to be misread, in the prepared main table or in that of a file. */
export function codeWarnings(checked: CheckedAnalysis, table: Table, file?: string): Warning[] {
  const { method, analysis } = checked
  const place = file ? `In the file for ${quoted(method.files?.[file].label ?? file)}, ` : ''
  const used = usedColumns(checked, table, file)
  const names = new Set(used.map(({ column }) => column.name))
  const suspicions = [
    ...firstOfEachColumn(used).map(suspicionOf),
    ...(file ? [] : upstreamSuspicions(analysis, table, names)),
  ].filter(({ codes }) => codes.length > 0)
  // A column that both tables have is coded alike in both, so one warning is enough.
  const pairs = firstOfEachColumn(used.filter(({ role }) => role.file === file).flatMap(twoCoded))
  const kinds = [['count'], ['number'], ['terms', 'column']].map((kind) =>
    pairs.filter(({ readAs }) => kind.includes(readAs)),
  )
  return [
    ...inWarnings(suspicions).map((some) => suspectCodeWarning(analysis, some, place)),
    ...kinds.flatMap(inWarnings).map((some) => twoCodesWarning(some, place)),
  ]
}
