import type { StepOf } from './catalog'

/** The levels that studies use, and what a column of them would be called. */
const usualLevels: [pattern: RegExp, name: string][] = [
  [/^(cases?|ca|controls?|ctrl|ctl|cont?|co|c|referent)[ _.-]?\d*$/i, 'role'],
  [/^(left|right|l|r|od|os)$/i, 'side'],
  [/^(baseline|base|bl|follow-?up|fu|pre|post|before|after|first|second|third)\d*$/i, 'occasion'],
  [
    /^(visit|v|wave|w|week|wk|month|m|day|d|year|yr|y|time|t|reading|rep)?[ _.-]?\d+(d|w|m|y|h|mo|wk|yr)?$/i,
    'occasion',
  ],
]

const kindOf = (level: string): string | undefined => usualLevels.find(([pattern]) => pattern.test(level))?.[1]

/** Each way to part a name in two, between words or between a word and a number. */
function partings(name: string): [string, string][] {
  const joints = /[\s_.,:(-]+|(?<=\p{L})(?=\d)|(?<=\p{Ll})(?=\p{Lu})/gu
  return [...name.matchAll(joints)].flatMap(({ index, 0: joint }) => {
    const [head, tail] = [name.slice(0, index), name.slice(index + joint.length)]
    const closed = joint.includes('(') ? tail.replace(/\)$/, '') : tail
    return head && closed ? [[head, closed] as [string, string]] : []
  })
}

/** By stem, each level's column. Both in lower case, since "Case_BMI" and "control_bmi" belong together. */
type Stems = Map<string, { stem: string; columns: Map<string, { level: string; column: string }> }>

function stemsOf(names: readonly string[], isLevelFirst: boolean): Stems {
  const stems: Stems = new Map()
  for (const column of names)
    for (const [head, tail] of partings(column)) {
      const [level, stem] = isLevelFirst ? [head, tail] : [tail, head]
      const entry = stems.get(stem.toLowerCase()) ?? { stem, columns: new Map() }
      stems.set(stem.toLowerCase(), entry)
      entry.columns.set(level.toLowerCase(), { level, column })
    }
  return stems
}

const mostProposals = 5
const mostTried = 200

function unusedName(wanted: string, taken: readonly string[]): string {
  return taken.includes(wanted) ? unusedName(`${wanted} (long)`, taken) : wanted
}

function proposalOf(
  names: readonly string[],
  stems: Stems,
  given: string[],
): { step: StepOf<'lengthen'>; score: number } {
  const isCase = (level: string): number => Number(/^(cases?|ca)$/i.test(level))
  const areNumbered = new Set(given.map((level) => level.replace(/\d+/, '#'))).size === 1
  const levels = [...given].sort((a, b) =>
    areNumbered ? a.localeCompare(b, 'en', { numeric: true }) : isCase(b) - isCase(a),
  )
  const spent = new Set<string>()
  const groups = [...stems.values()].flatMap(({ stem, columns }) => {
    const sources = levels.map((level) => columns.get(level.toLowerCase())?.column ?? null)
    const found = sources.filter((source) => source !== null)
    if (found.length < 2 || found.some((source) => spent.has(source))) return []
    for (const source of found) spent.add(source)
    return [{ stem, sources }]
  })
  const taken = names.filter((name) => !spent.has(name))
  const take = (wanted: string): string => taken[taken.push(unusedName(wanted, taken)) - 1]
  const columns = Object.fromEntries(groups.map(({ stem, sources }) => [take(stem), sources]))
  const kinds = levels.map(kindOf)
  const kind = kinds.includes(undefined) ? undefined : kinds[0]
  const rowName = take(kind === 'role' ? 'set' : 'source row')
  // Levels that look like levels settle which part of a name is the variable; a gap speaks against a grouping.
  const gaps = groups.length * levels.length - spent.size
  const score = (spent.size - gaps / 2) * (kind === undefined ? 1 : kind === 'occasion' ? 3 : 4)
  return { step: { step: 'lengthen', name: take(kind ?? 'level'), levels, columns, rowName }, score }
}

/** Ways to group columns such as `case_bmi`, `control_bmi` or `sbp1`, `sbp2` for `lengthen`, the likeliest first. */
export function proposeLengthen(names: readonly string[]): StepOf<'lengthen'>[] {
  const proposals = [true, false].flatMap((isLevelFirst) => {
    const stems = stemsOf(names, isLevelFirst)
    const levelSets = [...stems.values()].flatMap(({ columns }) => {
      const levels = [...columns.values()].map(({ level }) => level)
      return [levels.filter(kindOf), levels].filter((some) => some.length > 1)
    })
    const distinct = new Map(
      levelSets.reverse().map((levels) => [
        levels
          .map((level) => level.toLowerCase())
          .sort()
          .join('\n'),
        levels,
      ]),
    )
    return [...distinct.values()].slice(-mostTried).map((levels) => proposalOf(names, stems, levels))
  })
  return proposals
    .sort((a, b) => b.score - a.score)
    .slice(0, mostProposals)
    .map(({ step }) => step)
}
