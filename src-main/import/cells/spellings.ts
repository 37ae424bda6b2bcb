import type { Decision } from '@shared/decision'
import { counted, listed, quoted } from '@shared/text'
import { relabelled, sortedLabels } from '@main/data/labels'
import type { Labels } from '@main/data/table'
import { narrowed } from '@main/import/names'
import type { ColumnContext } from './column-context'

const choices = [
  { value: true, label: 'One level' },
  { value: false, label: 'Separate levels' },
]

function spellingKey(level: string): string {
  const key = narrowed(level).toLowerCase()
  return key.endsWith('.') && /\p{L}\.$/u.test(key) ? key.slice(0, -1) : key
}

/** The codes of each set of levels that differ only by letter case, letter width or a closing full stop. */
function variantsIn(levels: readonly string[]): number[][] {
  // Sorted levels that differ by case are neighbours, so a long list of plain ids needs no map.
  let previous = ''
  const mayVary = (level: string): boolean => {
    const before = previous
    previous = level.toLowerCase()
    return before === previous || /[！-～]|\.$/.test(level)
  }
  if (!levels.some(mayVary)) return []
  const byKey = new Map<string, number[]>()
  levels.forEach((level, code) => byKey.get(spellingKey(level))?.push(code) ?? byKey.set(spellingKey(level), [code]))
  return [...byKey.values()].filter((codes) => codes.length > 1)
}

const isMost = (levels: readonly string[], pattern: RegExp): boolean =>
  levels.filter((level) => pattern.test(level)).length >= 0.75 * levels.length

const nameOfReadCodes = /read.?(code|v?[23])|^read$|ctv.?3/i
/** A Read code without its padding, or an ICD code with a stray capital. */
const mayBeReadCode = /^[A-Za-z]\d\d[A-Za-z][A-Za-z\d]?$/

/** Read codes have five characters, or seven with a term code, and are padded with full stops. Their case matters. */
function areReadCodes(levels: readonly string[]): boolean {
  return (
    isMost(levels, /^[A-Za-z\d][A-Za-z\d.]{4}(\d\d)?$/) &&
    isMost(levels, /\d|\.\.|^[Xx]\w{4}$/) &&
    levels.some((level) => /^\w{1,4}\.+(\d\d)?$|^\w+\d\w*[a-z]|^\w+[a-z]\w*[A-Z\d]/.test(level))
  )
}

/** As in Aa and CcDee, where the case of each letter names an allele. */
function mayBeGenotypes(spellings: readonly string[]): boolean {
  const isPaired = /^(?:(\p{L})[/|]?\1)+$/iu.test(spellings[0])
  const mixed = spellings.filter((text) =>
    (isPaired ? /\p{Lu}[/|]?\p{Ll}|\p{Ll}[/|]?\p{Lu}/u : /\p{Ll}\p{Lu}/u).test(text),
  )
  return mixed.length >= (isPaired ? 1 : 2)
}

function merged(labels: Labels, variants: readonly number[][]): Labels {
  const { levels } = labels
  const counts = new Int32Array(levels.length)
  for (const code of labels.codes) counts[code]++
  const names = [...levels]
  for (const codes of variants) {
    // A tie goes to the later in code order, the lower-case one, so that the order of the rows does not matter.
    const isBetter = (code: number, best: number): boolean =>
      counts[code] > counts[best] || (counts[code] === counts[best] && levels[code] >= levels[best])
    const commonest = codes.reduce((best, code) => (isBetter(code, best) ? code : best))
    for (const code of codes) names[code] = levels[commonest]
  }
  return sortedLabels(relabelled(labels, (_, code) => names[code]))
}

/**
 * Makes one level of each set of spellings, under the commonest, unless they are codes or the analysis tells them
 * apart. `isTyped` is for the file of a statistics program, which compares text exactly.
 */
export function withSpellingsSettled(
  labels: Labels,
  context: ColumnContext,
  isTyped: boolean,
): Labels & { doubt?: string } {
  const { levels } = labels
  const variants = variantsIn(levels)
  if (variants.length === 0) return labels
  const { name, reading, use } = context
  const spellingsOf = (codes: readonly number[]): string[] => codes.map((code) => levels[code])
  const examples = (sets: readonly number[][]): string =>
    listed(
      sets.map((codes) => spellingsOf(codes).map(quoted).join(' / ')),
      3,
    )
  const differ = `${examples(variants)} differ only by letter case, width or a full stop`
  const record = (
    sets: readonly number[][],
    value: boolean | undefined,
    evidence: string,
    status?: Decision['status'],
  ): void => {
    const spellings = counted(sets.flat().length, 'spelling')
    const summary = value
      ? `${spellings} were merged into ${counted(sets.length, 'level')}.`
      : `${spellings} ${value === false ? 'were kept as separate levels' : 'may or may not be separate levels'}.`
    context.decide(
      { kind: 'spellings', summary, evidence, ...(status && { status }) },
      { key: 'mergeSpellings', label: 'Merge the spellings', value, ...(status === 'open' && { choices }) },
    )
  }
  if (reading.mergeSpellings !== undefined) {
    record(variants, reading.mergeSpellings, `${differ}.`)
    return reading.mergeSpellings ? merged(labels, variants) : labels
  }
  const areIds = isTyped && (use.isLabel || isMost(levels, /^\S*\d\d\S*$/))
  if (areIds || areReadCodes(levels) || (nameOfReadCodes.test(name) && isMost(levels, /^\S*[\d.]\S*$/))) {
    record(
      variants,
      false,
      `${differ}, but are ${areIds ? 'labels that the file tells apart' : 'like Read codes, whose case matters'}.`,
    )
    return labels
  }
  const leavesOne = variants[0].length === levels.length
  const isEven = (codes: readonly number[]): boolean =>
    leavesOne || mayBeGenotypes(spellingsOf(codes)) || mayBeReadCode.test(levels[codes[0]])
  const isNamed = (codes: readonly number[]): boolean =>
    spellingsOf(codes).filter((text) => use.named.includes(text)).length >= (isEven(codes) ? 1 : 2)
  const [named, rest] = [variants.filter(isNamed), variants.filter((codes) => !isNamed(codes))]
  const isToldApart = named.some(isEven)
  if (rest.some(isEven) && !isToldApart) {
    record(
      variants,
      undefined,
      `${differ}, ${leavesOne ? 'and merging would leave one level' : 'as genotypes and some codes do'}.`,
      'open',
    )
    const doubt = `In column ${quoted(name)}, ${differ}. Say whether they are one level or several, in how the file is read (columns.${name}.mergeSpellings: true or false).`
    return { ...labels, doubt }
  }
  if (isToldApart || rest.length === 0) {
    record(variants, false, `The column's settings name ${examples(named)}.`, 'chosen')
    return labels
  }
  // Slips of the hand are few. A01 to A20 beside a01 to a20 may well be two series.
  const mayBeSeries = rest.length >= 5 && rest.flat().length >= 0.75 * levels.length && isMost(levels, /^\S*\d\S*$/)
  const evidence = `${examples(rest)} differ only by letter case, width or a full stop${mayBeSeries ? ', but are most of its codes' : ''}.`
  record(rest, true, evidence, mayBeSeries ? 'doubtful' : undefined)
  return merged(labels, rest)
}
