import { labelsOf, rowsByLevel } from '@main/data/labels'
import type { Column, Table } from '@main/data/table'

/** A value that fewer rows hold than this may point at a person. */
const fewestRowsOfCommonValue = 5
/** A column with more values than this, and few rows to each, tells people apart. */
const mostLevelsOfGrouping = 20
const fewestRowsALevel = 10
/** The same for a column that is named like an id, however many rows each person has. */
const mostLevelsUnderIdName = 12

const idName = /id$|(^|[^a-z])id[^a-z]|name|patient|subject|participant|person/i
/** 9, 999, -1, 98, 99.9, and the words that stand in a column of numbers. */
const missingCode = /^-?([6-9])\1*[6-9]?(\.9+)?$|^-1$/
const wordAmongNumbers = /^(\D{0,12}|[<>≤≥]=?\s*[\d.,]+)$/

interface Tally {
  column: Column
  /** By level, in lower case. */
  counts: Map<string, number>
  rowsALevel: number
  isId: boolean
  tellsPeopleApart: boolean
}

const lower = (text: string): string => text.trim().toLowerCase()

/** The words of a text that have both a letter and a digit, as study ids do. */
function codesIn(text: string): string[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+(?:[-_/][\p{L}\p{N}]+)*/gu) ?? []
  return words.filter((word) => /\p{L}/u.test(word) && /\p{N}/u.test(word))
}

/** Judges, from a project's tables, which values could point at one person. What it has not seen, it takes to be private. */
export class Cells {
  /** By name in lower case: the column in each table that has it, as read and as prepared. */
  private readonly columns = new Map<string, Column[]>()
  private readonly personColumns = new Set<string>()
  private readonly tallies = new Map<Column, Tally>()
  private ids?: Set<string>

  constructor(tables: readonly Table[]) {
    for (const { columns, person } of tables) {
      if (person) this.personColumns.add(lower(person))
      for (const column of columns)
        this.columns.set(lower(column.name), [...new Set([...this.versionsOf(column.name), column])])
    }
  }

  private versionsOf(name: string): Column[] {
    return this.columns.get(lower(name)) ?? []
  }

  private tallyOf(column: Column): Tally {
    const known = this.tallies.get(column)
    if (known) return known
    const labels = labelsOf(column)
    const { starts } = rowsByLevel(labels)
    const counts = new Map(labels.levels.map((level, k) => [lower(level), starts[k + 1] - starts[k]]))
    const levelCount = labels.levels.length
    const rowsALevel = starts[levelCount] / levelCount
    const isId =
      this.personColumns.has(lower(column.name)) || (idName.test(column.name) && levelCount > mostLevelsUnderIdName)
    const isUniqueAsRead = levelCount > 2 && rowsALevel === 1 && column === this.versionsOf(column.name)[0]
    const tellsPeopleApart =
      isId || isUniqueAsRead || (levelCount > mostLevelsOfGrouping && rowsALevel < fewestRowsALevel)
    const tally = { column, counts, rowsALevel, isId, tellsPeopleApart }
    this.tallies.set(column, tally)
    return tally
  }

  has(name: string): boolean {
    return this.versionsOf(name).length > 0
  }

  /** Whether a list of the column's values would be a list of people. */
  tellsPeopleApart(name: string): boolean {
    return this.versionsOf(name).some((column) => this.tallyOf(column).tellsPeopleApart)
  }

  /** The same, where the column is a category as it is analysed. */
  hasPeopleAsLevels(name: string): boolean {
    const categories = this.versionsOf(name).filter(({ type }) => type === 'category')
    return categories.some((column) => this.tallyOf(column).tellsPeopleApart)
  }

  /** Whether a value, or with `isPart` the start or middle of one, can be named without pointing at anybody. */
  isCommon(name: string, value: unknown, isPart: boolean = false): boolean {
    if (!this.has(name)) return false
    if (!this.tellsPeopleApart(name)) return true
    const text = lower(String(value))
    const tallies = this.versionsOf(name).map((column) => this.tallyOf(column))
    if (tallies.some(({ isId }) => isId)) return false
    return tallies.some(({ column, counts, rowsALevel }) => {
      if (column.type === 'number' && (missingCode.test(text) || wordAmongNumbers.test(text))) return true
      let rows = isPart ? 0 : (counts.get(text) ?? 0)
      if (isPart) for (const [level, count] of counts) if (level.includes(text)) rows += count
      // Each person may have several rows.
      return rows >= Math.max(fewestRowsOfCommonValue, 3 * rowsALevel)
    })
  }

  /** A last check on what is otherwise allowed: whether any text in a value holds a code that one person has. */
  holdsId(value: unknown): boolean {
    if (typeof value === 'string') return codesIn(value).some((code) => this.idCodes().has(code))
    return typeof value === 'object' && value !== null && Object.values(value).some((each) => this.holdsId(each))
  }

  private idCodes(): Set<string> {
    if (this.ids) return this.ids
    const ids = new Set<string>()
    for (const column of [...this.columns.values()].flat()) {
      if (column.type !== 'category' || !this.tallyOf(column).tellsPeopleApart) continue
      const rowsByCode = new Map<string, number>()
      const { counts, isId, rowsALevel } = this.tallyOf(column)
      for (const [level, count] of counts)
        for (const code of codesIn(level)) rowsByCode.set(code, (rowsByCode.get(code) ?? 0) + count)
      const common = Math.max(fewestRowsOfCommonValue, 3 * rowsALevel)
      for (const [code, rows] of rowsByCode) if (isId || rows < common) ids.add(code)
    }
    for (const code of [...this.columns.keys()].flatMap(codesIn)) ids.delete(code)
    return (this.ids = ids)
  }
}
