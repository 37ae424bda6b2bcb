import { belowLimitWords, type CellValue, type ColumnSettings } from '@shared/column-settings'
import type { Proposal } from '@shared/data-view'
import { InputError } from '@shared/errors'
import { counted, grouped, listed } from '@shared/text'
import { cellMatcher, labelOfCode, rowCountOf } from '@main/data/cells'
import { cellsNoted } from '@main/data/column-notes'
import { applyColumnSettings, asCategory } from '@main/data/column-settings'
import { suspectCodes } from '@main/data/suspect-codes'
import { type Column, type ColumnNote, rowsWhere } from '@main/data/table'
import { codesOf, mostCodes, rangeText } from './codes'

const cellsWith = (column: Column, value: CellValue): number =>
  rowsWhere(rowCountOf(column), cellMatcher(column, value)).length

/** One code is 9 months in one column and "unknown" in the next, so each column is judged by its own values. */
function missingProposals(column: Column, codes: readonly CellValue[], isOneOfMany: boolean): Proposal[] {
  const held = codes.map((code) => ({ code, count: cellsWith(column, code) })).filter(({ count }) => count > 0)
  if (held.length === 0) return []
  const hasWords = column.type === 'category' && !column.levelValues
  const asNumbers =
    column.type === 'category' && !hasWords ? applyColumnSettings(asCategory(column), { type: 'number' }) : column
  const suspects = suspectCodes(asNumbers).map(({ value }) => String(value))
  const mayBeReal = ({ code }: (typeof held)[number]): boolean =>
    isOneOfMany && typeof code === 'number' && !suspects.includes(String(code))
  const proposalOf = (some: typeof held, doubt?: string): Proposal => ({
    column: column.name,
    settings: { missing: some.map(({ code }) => code) },
    effect: `${listed(some.map(({ code, count }) => `${code} (${counted(count, 'cell')})`))} ${some.length > 1 ? 'become' : 'becomes'} missing.`,
    doubt,
  })
  const sure = held.filter((each) => !mayBeReal(each))
  const others = rangeText(asNumbers, (value) => codes.includes(value))
  return [
    ...(sure.length > 0 ? [proposalOf(sure)] : []),
    ...held
      .filter(mayBeReal)
      .map((each) => proposalOf([each], `It may be a real value${others && `: the others run from ${others}`}.`)),
  ]
}

function labelProposals(
  column: Column,
  { labels = {}, missing = [] }: ColumnSettings,
  isOneOfMany: boolean,
): Proposal[] {
  const codes =
    codesOf(column, isOneOfMany ? mostCodes : Infinity)?.filter(({ code }) => !missing.map(String).includes(code)) ?? []
  const named = codes.filter(({ code }) => labelOfCode(labels, code) !== undefined)
  if (named.length === 0) return []
  const unnamed = codes.filter((each) => !named.includes(each) && each.name === undefined).map(({ code }) => code)
  const renamed = named.filter(({ code, name }) => name !== undefined && name !== labelOfCode(labels, code))
  const doubts = [
    ...(renamed.length > 0
      ? [`It has names already: ${renamed.map(({ code, name }) => `${code} = ${name}`).join(', ')}.`]
      : []),
    ...(unnamed.length > 0 ? [`It also holds ${listed(unnamed)}, which would have no name.`] : []),
  ]
  // In the order of the codes "yes" often comes first, and would be the reference.
  const reference = named.find(
    ({ code }) =>
      column.reference === undefined && /^(no|false|never|none|controls?)$/i.test(labelOfCode(labels, code) ?? ''),
  )
  const names = named.map(({ code, count }) => `${code} = ${labelOfCode(labels, code)} (${grouped(count)})`).join(', ')
  return [
    {
      column: column.name,
      settings: { labels, ...(reference && { reference: reference.code }) },
      effect: `${names}${reference ? `; ${labelOfCode(labels, reference.code)} is the reference` : ''}.`,
      doubt: (isOneOfMany && doubts.join(' ')) || undefined,
    },
  ]
}

function valueProposals(column: Column, { replace, belowLimit }: ColumnSettings, isOneOfMany: boolean): Proposal[] {
  const settings = replace ? { replace } : { belowLimit }
  const noted = ({ notes = [] }: Column, kind: ColumnNote['kind']): number =>
    notes.reduce((total, note) => total + (note.kind === kind && !note.isInherited ? cellsNoted(note) : 0), 0)
  let after: Column
  try {
    after = applyColumnSettings(column, settings)
  } catch (error) {
    if (isOneOfMany && error instanceof InputError) return []
    throw error
  }
  const effects: [ColumnNote['kind'], string][] = [
    ['replaced', `: ${listed(Object.values(replace ?? {}).map(String))} is put in.`],
    ['below-limit', ` below a limit: ${belowLimitWords[belowLimit ?? 'limit']} is put in.`],
    ['above-limit', ' above a limit: the limit is put in.'],
  ]
  const effect = effects.flatMap(([kind, words]) => {
    const count = noted(after, kind) - noted(column, kind)
    return count > 0 ? [counted(count, 'cell') + words] : []
  })
  return effect.length > 0 ? [{ column: column.name, settings, effect: effect.join(' ') }] : []
}

/**
 * An item with the same answers as those that hold the codes may hold them in the next export, so it gets them too. It
 * is not just any column: 9 may be a real value there by then.
 */
function siblingProposals(columns: readonly Column[], found: readonly Proposal[]): Proposal[] {
  const answersOf = (column: Column, missing: readonly CellValue[] = []): string | undefined =>
    codesOf(column)
      ?.flatMap(({ code }) => (missing.some((each) => String(each).toLowerCase() === code.toLowerCase()) ? [] : code))
      .join('\n')
  const sureCodes = new Map(
    found.flatMap(({ column, settings: { missing }, doubt }) =>
      missing && !doubt ? [[column, missing] as const] : [],
    ),
  )
  const codesByAnswers = new Map(
    columns.flatMap((column) => {
      const missing = sureCodes.get(column.name)
      const answers = missing && answersOf(column, missing)
      return missing && answers ? [[answers, missing] as const] : []
    }),
  )
  return columns.flatMap((column) => {
    const missing = codesByAnswers.get(answersOf(column) ?? '')
    const isDeclared = missing?.every((code) => column.applied?.missing?.includes(code))
    return missing && !isDeclared && !sureCodes.has(column.name)
      ? [
          {
            column: column.name,
            settings: { missing },
            effect: `No cell holds ${listed(missing.map(String), 8, 'or')} now; one that does later will be missing.`,
          },
        ]
      : []
  })
}

/** What settings would do to each of the columns. A column that they would leave as it is has no proposal. */
export function proposalsFor(columns: readonly Column[], settings: ColumnSettings): Proposal[] {
  const isOneOfMany = columns.length > 1
  const found = columns.flatMap((column) => [
    ...(settings.labels && Object.keys(settings.labels).length > 0
      ? labelProposals(column, settings, isOneOfMany)
      : []),
    ...missingProposals(column, settings.missing ?? [], isOneOfMany),
    ...(settings.replace || settings.belowLimit ? valueProposals(column, settings, isOneOfMany) : []),
  ])
  const places = new Map(columns.map(({ name }, k) => [name, k]))
  const placeOf = ({ column }: Proposal): number => places.get(column) ?? 0
  return [...found, ...siblingProposals(columns, found)].sort((a, b) => placeOf(a) - placeOf(b))
}
