import { narrowed } from '@main/import/names'

export type DecimalMark = '.' | ','

const patternFor = (mark: string, groups: string): RegExp =>
  new RegExp(
    `^([+-]?)[$€£]?([1-9]\\d{0,2}(?:(${groups})\\d{3})(?:\\3\\d{3})*|\\d*)(?:${mark}(\\d*))?(e[+-]?\\d+)? ?([%€])?$`,
    'i',
  )

const patterns = { '.': patternFor('\\.', "[, '’]"), ',': patternFor(',', "[. '’]") }

/** A number as people write it, with thousands separators or a percent sign (12% is 0.12); NaN if it is none. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (text.length > 300 || /^[A-Za-z]/.test(text)) return NaN
  if (/^\d+$/.test(text)) return Number(text)
  const match = patterns[mark].exec(narrowed(text).replace(/^[−–]/, '-').replace(/^'/, ''))
  if (!match) return NaN
  const [, sign, whole, , fraction = '', exponent = 'e0', unit] = match
  if (whole + fraction === '') return NaN
  const value = Number(
    `${sign}${whole.replace(/\D/g, '')}.${fraction}e${Number(exponent.slice(1)) - (unit === '%' ? 2 : 0)}`,
  )
  return Number.isFinite(value) ? value : NaN
}

/** How many cells can be read with only a point, with only a comma, or with either but differently (1,234). */
export interface MarkEvidence {
  '.': number
  ',': number
  ambiguous?: string
}

export function markEvidence(texts: readonly string[], counts?: ArrayLike<number>): MarkEvidence {
  const evidence: MarkEvidence = { '.': 0, ',': 0 }
  texts.forEach((text, code) => {
    const count = counts?.[code] ?? 1
    if (count === 0 || !/[.,]/.test(text)) return
    const [point, comma] = [parseNumber(text, '.'), parseNumber(text, ',')].map((value) => !Number.isNaN(value))
    if (point && comma) evidence.ambiguous ??= text
    else if (point || comma) evidence[point ? '.' : ','] += count
  })
  return evidence
}
