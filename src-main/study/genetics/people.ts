import { FitError, InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { GenotypeFile, GenotypeSource } from '@main/import/genotypes/source'
import type { Roster } from '@main/import/genotypes/variant'
import type { Report } from '@main/results/report'

/** Any genetic file that lists people. */
export interface PeopleFile extends Roster {
  /** Such as "genotype file". */
  label: string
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
        `Column ${quoted(id)} has ${quoted(levels[code])} in both row ${frame.rowName(firstRow[code])} and row ` +
          `${frame.rowName(row)}. This method takes one row for each person.`,
      )
    firstRow[code] = row
  })
}

const [notInFile, inSeveralFamilies] = [-1, -2]

/** A member of a family is also found as "family, id", which combining two columns gives, or by an id that is hers alone. */
function placeFinder({ ids, members = [] }: Roster): (person: string) => number {
  const placeOf = new Map<string, number>()
  members.forEach(({ person }, place) => placeOf.set(person, placeOf.has(person) ? inSeveralFamilies : place))
  members.forEach(({ family, person }, place) => placeOf.set(`${family}, ${person}`, place))
  ids.forEach((each, place) => placeOf.set(each, placeOf.has(each) && members.length > 0 ? inSeveralFamilies : place))
  return (person) => placeOf.get(person) ?? notInFile
}

/** Each person's place in a file, or -1. */
export function placesIn(people: readonly string[], roster: Roster): Int32Array {
  const places = Int32Array.from(people, placeFinder(roster))
  const unsure = people[places.indexOf(inSeveralFamilies)]
  if (unsure !== undefined)
    throw new InputError(
      `The id ${quoted(unsure)} belongs to people of several families in the .fam file. Combine the family's column and the ` +
        `person's, in that order, and use the new column as the id; or give ids such as ${quoted(roster.ids[0])}.`,
    )
  return places
}

/** Leaves out the rows of people whom a file lacks, and says who is in only one of the two. */
export function matchPeople(
  report: Report,
  frame: Frame,
  allRows: Frame,
  id: string,
  files: readonly PeopleFile[],
): Frame {
  return files.reduce((kept, file) => {
    const { label, ids, keepsAbsent } = file
    const { codes, levels } = kept.labels(id)
    const places = placesIn(levels, file)
    const absent = levels.filter((_, person) => places[person] < 0)
    if (absent.length === levels.length)
      throw new InputError(
        `No id in column ${quoted(id)} (such as ${listed(levels.slice(0, 2).map(quoted))}) is in the ${label} ` +
          `(which has ${listed(ids.slice(0, 2).map(quoted))}). Ids are matched as text, to the second column of a .fam or the sample names of a VCF.`,
      )
    const inData = new Set(allRows.labels(id).levels.map(placeFinder(file)))
    const extra = ids.filter((_, place) => !inData.has(place))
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
        `Column ${quoted(name)} has ${typedNumber(values[row])} in row ${frame.rowName(row)}, but ${typedNumber(copies[person])} ` +
          `in an earlier row of ${quoted(ids[person])}. Give all of a person's rows the same genotype.`,
      )
  })
  return copies
}

export function genotypesOf(frame: Frame, people: People, columns: string[], file?: GenotypeFile): GenotypeSource {
  if (file) return { ...file, places: placesIn(people.ids, file) }
  return { kind: 'columns', names: columns, values: columns.map((name) => byPerson(frame, name, people)) }
}
