import { FitError, InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { GenotypeFile, GenotypeSource } from '@main/import/genotypes/source'
import type { Report } from '@main/results/report'

/** Any genetic file that lists people. */
export interface PeopleFile {
  /** Such as "genotype file". */
  label: string
  ids: readonly string[]
  /** People who are not in it stay in the analysis. */
  keepsAbsent?: boolean
}

export function refuseRepeatedPeople(frame: Frame, id: string): void {
  const { codes, levels } = frame.labels(id)
  const firstRow = new Int32Array(levels.length).fill(-1)
  codes.forEach((code, row) => {
    if (code < 0) return
    if (firstRow[code] >= 0)
      throw new InputError(
        `Column ${quoted(id)} has ${quoted(levels[code])} in both row ${frame.rowNumber(firstRow[code])} and row ` +
          `${frame.rowNumber(row)}. This method takes one row for each person.`,
      )
    firstRow[code] = row
  })
}

/** Each person's place in a file, or -1. */
export function placesIn(people: readonly string[], ids: readonly string[]): Int32Array {
  const placeOf = new Map(ids.map((each, place) => [each, place]))
  return Int32Array.from(people, (person) => placeOf.get(person) ?? -1)
}

/** Leaves out the rows of people whom a file lacks, and says who is in only one of the two. */
export function matchPeople(
  report: Report,
  frame: Frame,
  allRows: Frame,
  id: string,
  files: readonly PeopleFile[],
): Frame {
  const inData = new Set(allRows.labels(id).levels)
  return files.reduce((kept, { label, ids, keepsAbsent }) => {
    const { codes, levels } = kept.labels(id)
    const places = placesIn(levels, ids)
    const absent = levels.filter((_, person) => places[person] < 0)
    if (absent.length === levels.length)
      throw new InputError(
        `No id in column ${quoted(id)} (such as ${listed(levels.slice(0, 2).map(quoted))}) is in the ${label} ` +
          `(which has ${listed(ids.slice(0, 2).map(quoted))}). Ids are matched as text, to the second column of a .fam or the sample names of a VCF.`,
      )
    const extra = ids.filter((each) => !inData.has(each))
    const some = (people: string[]): string => `${counted(people.length, 'person', 'people')} (${listed(people, 3)})`
    const findings = [
      absent.length > 0 && !keepsAbsent && `The ${label} lacks ${some(absent)}, who had to be left out.`,
      extra.length > 0 && `The ${label} has ${some(extra)} with no row in the data.`,
    ].filter(Boolean)
    const severity = absent.length > 0 && !keepsAbsent ? 'caution' : 'note'
    if (findings.length > 0) report.warn('ids-unmatched', findings.join(' '), { severity })
    return keepsAbsent ? kept : kept.keep((row) => places[codes[row]] >= 0, `Not in the ${label}`)
  }, frame)
}

/** The distinct people of a frame, in the order of their first rows. Without an id, each row is a person. */
export interface People {
  count: number
  ids: string[]
  ofRow: Int32Array
}

export function peopleOf(frame: Frame, id: string | undefined): People {
  if (frame.n === 0) throw new FitError('Nobody is left to analyse.')
  if (id === undefined) return { count: frame.n, ids: [], ofRow: new Int32Array(frame.n).map((_, row) => row) }
  const { codes, levels } = frame.labels(id)
  const personOf = new Int32Array(levels.length).fill(-1)
  const ids: string[] = []
  const ofRow = codes.map((code) =>
    personOf[code] < 0 ? (personOf[code] = ids.push(levels[code]) - 1) : personOf[code],
  )
  return { count: ids.length, ids, ofRow }
}

function byPerson(frame: Frame, name: string, { count, ids, ofRow }: People): Float64Array {
  const values = frame.checkedNumbers(name, (value) => value >= 0 && value <= 2, 'a number of copies from 0 to 2')
  const copies = new Float64Array(count).fill(NaN)
  ofRow.forEach((person, row) => {
    if (Number.isNaN(copies[person])) copies[person] = values[row]
    else if (!Number.isNaN(values[row]) && values[row] !== copies[person])
      throw new InputError(
        `Column ${quoted(name)} has ${typedNumber(values[row])} in row ${frame.rowNumber(row)}, but ${typedNumber(copies[person])} ` +
          `in an earlier row of ${quoted(ids[person])}. Give all of a person's rows the same genotype.`,
      )
  })
  return copies
}

export function genotypesOf(frame: Frame, people: People, columns: string[], file?: GenotypeFile): GenotypeSource {
  if (file) return { ...file, places: placesIn(people.ids, file.ids) }
  return { kind: 'columns', names: columns, values: columns.map((name) => byPerson(frame, name, people)) }
}
