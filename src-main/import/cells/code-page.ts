import { quoted } from '@shared/text'
import type { Column } from '@main/data/table'
import type { ColumnContext } from './column-context'

/** A file's text was not UTF-8, and nothing said what it was. */
export interface GuessedCodePage {
  /** It has whole words of accented letters, as another script has when it is read as Western. */
  isForeign: boolean
  /** Those columns whose levels are then garbled are refused, and not only warned of. */
  refuses: boolean
}

/** Central European letters become signs inside words: Łódź is £ódŸ. */
const signInWord = /\p{L}[£¥¹³¿¯¾¼¶±¦¡]+\p{L}|[£¥¯¦]\p{L}{2}|\p{Ll}{2}[¹¿¾¶±Ÿ]/u
const isPlain = (text: string): boolean => !/[^ -~]/.test(text)

export const isGarbled = (levels: readonly string[], codePage: GuessedCodePage | undefined): boolean =>
  codePage?.isForeign === true && !levels.every(isPlain)

/** The column, with a decision if any of its text depends on the code page. */
export function withCodePageDecided(
  column: Column,
  { isForeign, refuses }: GuessedCodePage,
  context: ColumnContext,
): Column {
  const levels = column.type === 'category' ? column.levels : []
  const accented = [...levels, column.name, column.label ?? ''].filter((text) => !isPlain(text))
  if (accented.length === 0) return column
  const odd = isForeign ? accented[0] : accented.find((text) => signInWord.test(text))
  const isOpen = refuses && isForeign && !levels.every(isPlain)
  context.decisions.push({
    kind: 'encoding',
    column: column.name,
    status: isOpen ? 'open' : odd ? 'doubtful' : 'guessed',
    summary: `Its text was read as Western European (Windows-1252)${odd ? ', and looks garbled' : ''}.`,
    evidence: `The file does not name its code page. Check the letters of ${quoted(odd ?? accented[0])}.`,
    setting: { path: ['encoding'], label: 'Encoding', value: isOpen ? undefined : 'windows-1252' },
  })
  const doubt = `The text in column ${quoted(column.name)} is in a code page that cannot be detected. Choose the encoding (read.encoding), such as windows-1251, gbk or shift_jis.`
  return isOpen ? { ...column, doubt } : column
}
