import { FitError, InputError } from '@shared/errors'
import type { familyEm } from '@shared/methods/pedigrees/family-em'
import { counted, listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import { type Design, keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { rowsByLevel } from '@main/data/labels'
import { rowKeysOf, rowsWhere } from '@main/data/table'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import { reportAliased } from '@main/results/aliased'
import type { Context } from '@main/study/context'
import { columnScalings, type Scaling, standardized } from '@main/numerics/scaling'
import { type Pedigree, pedigreeOf } from './pedigree'

export interface Family {
  label: string
  weight: number
  stratum?: string
  rows: Int32Array
  /** The proband's row, where the likelihood is conditioned on them. */
  proband?: number
  pedigree?: Pedigree
  hasTypedCarrier: boolean
}

/** By row of the whole table. */
export interface People {
  /** Whether the phenotype enters the likelihood. */
  isUsed: Uint8Array
  /** Of age less the minimum age. */
  logTime: Vector
  logCurrentAge: Vector
  isAffected: Vector
  onsetUnknown: Vector
  carrier: Vector
  /** π: the probability of being a carrier, given the seen genotypes. */
  prior: Vector
  /** Standardized covariates. */
  z: Matrix
  width: number
}

export interface FamilyStudy {
  frame: Frame
  people: People
  families: Family[]
  /** Over the rows that are used, which `usedRows` lists. */
  design: Design
  usedRows: Int32Array
  scalings: Scaling[]
}

type FamilyContext = Context<typeof familyEm>

/** A value that belongs to the whole family. */
function sharedValue(frame: Frame, name: string, values: ArrayLike<number>, label: string, rows: Int32Array): number {
  const odd = rows.find((row) => !(values[row] >= 0) || values[row] !== values[rows[0]])
  if (odd === undefined) return values[rows[0]]
  throw new InputError(
    `Column ${quoted(name)} must be the same in all rows of a family, but in family ${quoted(label)} row ${frame.rowName(odd)} ` +
      `${values[odd] >= 0 ? `differs from row ${frame.rowName(rows[0])}` : 'is empty'}. Correct the cell.`,
  )
}

function onlyProband(
  { variables }: FamilyContext,
  frame: Frame,
  isProband: Vector,
  label: string,
  rows: Int32Array,
): number {
  const probands = rows.filter((row) => isProband[row] === 1)
  if (probands.length === 1) return probands[0]
  const ids = frame.labels(variables.id ?? [])
  const people = Array.from(
    probands,
    (row) => `${variables.id ? `person ${quoted(ids.levels[ids.codes[row]] ?? '')} in ` : ''}row ${frame.rowName(row)}`,
  )
  throw new InputError(
    `Family ${quoted(label)} has ${probands.length === 0 ? 'no proband' : `${probands.length} probands (${listed(people)})`}. ` +
      `Mark exactly one person a family in column ${quoted(variables.proband ?? '')}.`,
  )
}

function readFamilies(context: FamilyContext, frame: Frame, carrier: Vector): Family[] {
  const { variables, options } = context
  const labels = frame.labels(variables.family)
  if (labels.codes.includes(-1))
    throw new InputError(
      `Column ${quoted(variables.family)} is empty in row ${frame.rowName(labels.codes.indexOf(-1))}. Give everybody a family, or filter the row out.`,
    )
  const { rows: allRows, starts } = rowsByLevel(labels)
  const weights =
    variables.weights && frame.checkedNumbers(variables.weights, (weight) => weight > 0 && weight < Infinity, 'above 0')
  const strata = frame.labels(variables.strata ?? [])
  const isProband =
    options.ascertainment === 'proband' && variables.proband ? frame.binary(variables.proband).values : undefined
  const [id, father, mother] = [variables.id, variables.father, variables.mother].map((name) =>
    frame.labels(name ?? []),
  )
  return labels.levels.map((label, k) => {
    const rows = allRows.subarray(starts[k], starts[k + 1])
    return {
      label,
      rows,
      weight: variables.weights && weights ? sharedValue(frame, variables.weights, weights, label, rows) : 1,
      stratum: variables.strata && strata.levels[sharedValue(frame, variables.strata, strata.codes, label, rows)],
      pedigree: variables.carrierProbability
        ? undefined
        : pedigreeOf({ frame, id, father, mother, carrier }, label, rows, options),
      proband: isProband && onlyProband(context, frame, isProband, label, rows),
      hasTypedCarrier: rows.some((row) => carrier[row] === 1),
    }
  })
}

function priorProbabilities(
  { variables }: FamilyContext,
  frame: Frame,
  families: Family[],
  carrier: Vector,
  isUsed: Uint8Array,
): Vector {
  const name = variables.carrierProbability
  if (name === undefined) {
    const prior = carrier.slice()
    for (const { rows, pedigree } of families)
      pedigree?.posterior(() => 1).probabilities.forEach((probability, person) => (prior[rows[person]] = probability))
    return prior
  }
  const given = frame.checkedNumbers(
    name,
    (value, row) => !Number.isNaN(carrier[row]) || (value >= 0 && value <= 1),
    'from 0 to 1',
  )
  const prior = carrier.map((status, row) => (Number.isNaN(status) ? given[row] : status))
  const lacking = prior.findIndex((value, row) => isUsed[row] === 1 && Number.isNaN(value))
  if (lacking < 0) return prior
  throw new InputError(
    `Column ${quoted(name)} is empty in row ${frame.rowName(lacking)}, whose genotype is missing. Give every untyped person a probability.`,
  )
}

function reportExclusions(
  { report, options }: FamilyContext,
  frame: Frame,
  dropped: Family[],
  isUsed: Uint8Array,
): Frame {
  const isDropped = new Uint8Array(frame.n)
  for (const { rows } of dropped) for (const row of rows) isDropped[row] = 1
  const keptRows = rowsWhere(frame.n, (row) => !isDropped[row])
  const kept = frame.keep((row) => !isDropped[row], 'In a family whose proband cannot be used')
  const used = kept.keep(
    (row) => isUsed[keptRows[row]] === 1,
    'No usable age, disease status or covariate; kept in the pedigree',
  )
  report.useRows(used)
  if (dropped.length > 0)
    report.warn(
      'families-dropped',
      `${counted(dropped.length, 'family was', 'families were')} left out because the proband is untyped or unaffected, or lacks ` +
        `a usable age or a covariate: ${listed(dropped.map(({ label }) => label))}.`,
    )
  if (used.n < kept.n)
    report.warn(
      'phenotypes-unused',
      `The disease history of ${counted(kept.n - used.n, 'person', 'people')} is not used: an age, the disease status or a covariate ` +
        `is missing, or the age is not above ${options.minimumAge}. They stay in the pedigree, with any genotype.`,
      { isSummary: true, severity: 'note' },
    )
  return used
}

/** A family of weight 0 stands for nobody. One in which only some rows have 0 stays, to be refused by its row. */
function withoutWeightless({ variables }: FamilyContext, all: Frame): Frame {
  if (variables.weights === undefined) return all
  const [weights, { codes }] = [all.numbers(variables.weights), all.labels(variables.family)]
  const weighty = new Set(codes.filter((_, row) => weights[row] !== 0))
  return all.keep((row) => weighty.has(codes[row]), `In a family with 0 in ${all.label(variables.weights)}`)
}

export function familyStudy(context: FamilyContext): FamilyStudy {
  const { variables, options, report } = context
  const frame = withoutWeightless(context, context.allRows())
  if (frame.n === 0) throw new FitError('No rows are left to analyse. Check the filter.')
  const covariateColumns = [...frame.design(variables.covariates).codings.keys()]
  if (covariateColumns.includes(variables.carrier))
    throw new InputError(
      `The covariates may not involve the carrier column ${quoted(variables.carrier)}. Take it out of them.`,
    )
  const logAge = (name: string): Vector =>
    frame
      .checkedNumbers(name, (age) => age >= 0 && age < Infinity, 'an age, 0 or more')
      .map((age) => Math.log(age - options.minimumAge))
  const zeros = new Float64Array(frame.n)
  const logTime = logAge(variables.time)
  const logCurrentAge = variables.currentAge
    ? frame.numbers(variables.currentAge).map((age) => Math.log(age - options.minimumAge))
    : zeros
  const [event, carriers] = [frame.binary(variables.event), frame.binary(variables.carrier)]
  const carrier = carriers.values
  const onsetUnknown = variables.onsetUnknown
    ? frame.binary(variables.onsetUnknown).values.map((value) => value || 0)
    : zeros
  const isAffected = event.values.map((value, row) => Math.max(value, onsetUnknown[row]))
  const complete = new Set(rowKeysOf(frame.complete(covariateColumns).table))
  const isUsed = new Uint8Array(frame.n).map((_, row) =>
    Number(Number.isFinite(logTime[row] + isAffected[row]) && complete.has(frame.rowKey(row))),
  )

  const all = readFamilies(context, frame, carrier)
  const isKept = ({ proband: row }: Family): boolean =>
    row === undefined ||
    (isUsed[row] === 1 && isAffected[row] === 1 && Number.isFinite(carrier[row] + logCurrentAge[row]))
  const dropped = all.filter((family) => !isKept(family))
  for (const { rows } of dropped) for (const row of rows) isUsed[row] = 0
  const families = all.filter((family) => isKept(family) && family.rows.some((row) => isUsed[row]))
  if (families.length < 2)
    throw new FitError(
      `${families.length === 0 ? 'No' : 'Only one'} family can be used. Each needs a typed, affected proband whose ages are above the minimum age.`,
    )
  const used = reportExclusions(context, frame, dropped, isUsed)
  const usedRows = rowsWhere(frame.n, (row) => isUsed[row] === 1)
  const late = families.filter(({ proband: row }) => row !== undefined && logTime[row] > logCurrentAge[row])
  if (late.length > 0)
    report.warn(
      'onset-after-examination',
      `In ${counted(late.length, 'family', 'families')} (${listed(late.map(({ label }) => label))}) the proband's onset is later than the ` +
        `age at examination, by which the model takes them to be affected. Check the ages.`,
    )

  const full = used.design(variables.covariates, { intercept: true })
  const independent = withoutAliased(full)
  reportAliased(report, full, independent)
  const design = keepTerms(independent, range(independent.p).slice(1))
  const scalings = columnScalings(design.x, design.p)
  const [x, z] = [standardized(design.x, scalings), new Float64Array(frame.n * design.p)]
  usedRows.forEach((row, k) => z.set(x.subarray(k * design.p, (k + 1) * design.p), row * design.p))
  const prior = priorProbabilities(context, frame, families, carrier, isUsed)
  report.notes.push(
    report.summary(
      `The affected are the rows where ${frame.label(variables.event)} is ${event.eventLevel}, and carriers those where ${frame.label(variables.carrier)} is ${carriers.eventLevel}.`,
    ),
  )
  const people = { isUsed, logTime, logCurrentAge, isAffected, onsetUnknown, carrier, prior, z, width: design.p }
  return { frame, people, families, design, usedRows, scalings }
}
