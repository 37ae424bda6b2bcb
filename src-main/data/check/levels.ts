import type { Mark } from '@shared/data-check'
import { counted, quoted } from '@shared/text'
import type { Column } from '@main/data/table'

/** More levels than this are names or ids, where a small difference is meant. */
const mostLevels = 300
const initials: Partial<Record<string, string>> = { y: 'yes', n: 'no', m: 'male', f: 'female' }

/** Without accents, and without the spaces and signs that stand between letters. "ER+" and "ER-" stay apart. */
const bareText = (level: string): string =>
  level
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/(?<=\p{L})[\s_.,'’/-]+(?=\p{L})/gu, '')
    .replace(/\s+/g, '')

/** One letter added, dropped, changed or swapped with the next, past the first. */
function isSlip(a: string, b: string): boolean {
  if (Math.min(a.length, b.length) < 4 || Math.max(a.length, b.length) < 5 || /\d|^[ivx]+$/.test(a + b)) return false
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  const rests = [
    [a.slice(at + 1), b.slice(at + 1)],
    [a.slice(at + 1), b.slice(at)],
    [a.slice(at), b.slice(at + 1)],
    [a.slice(at + 2) + a[at] + a[at + 1], b.slice(at + 2) + b[at + 1] + b[at]],
  ]
  return at > 0 && rests.some(([left, right]) => left === right)
}

/** Only one word differs, and by a slip: "Hepatitis B" and "Hepatitis C" are not alike. */
function isMistyped(a: readonly string[], b: readonly string[]): boolean {
  const differing = a.length === b.length ? a.flatMap((word, k) => (word === b[k] ? [] : [k])) : []
  return differing.length === 1 && isSlip(a[differing[0]], b[differing[0]])
}

export function levelMarks(column: Column): Mark[] {
  if (column.type !== 'category' || column.levelValues || column.levels.length > mostLevels) return []
  const counts = new Int32Array(column.levels.length)
  for (const code of column.codes) if (code >= 0) counts[code]++
  const levels = column.levels
    .map((level, code) => ({
      level,
      count: counts[code],
      bare: bareText(level),
      words: level.toLowerCase().split(/\s+/),
    }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
  return levels.flatMap((rare, k): Mark[] => {
    const common = levels.slice(0, k).find(({ level, count, bare, words }) => {
      // Levels that differ by letter case alone were kept apart on purpose.
      if (level.toLowerCase() === rare.level.toLowerCase()) return false
      if (bare === rare.bare || initials[bare] === rare.bare || initials[rare.bare] === bare) return true
      return count >= 4 * rare.count && isMistyped(words, rare.words)
    })
    if (!common) return []
    return [
      {
        kind: 'near-duplicate-level',
        column: column.name,
        message: `${quoted(rare.level)} (${counted(rare.count, 'row')}) may be the same as ${quoted(common.level)} (${counted(common.count, 'row')}).`,
        fixes: [
          {
            label: `Merge it into ${quoted(common.level)}`,
            step: { step: 'merge', column: column.name, levels: [rare.level, common.level], into: common.level },
          },
        ],
      },
    ]
  })
}
