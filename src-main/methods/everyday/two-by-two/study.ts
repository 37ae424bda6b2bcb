import { FitError, InputError } from '@shared/errors'
import type { twoByTwo } from '@shared/methods/everyday/two-by-two'
import { listed } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import type { Context } from '@main/study/context'
import { type ExposureNames, exposureOf, typedExposure } from '@main/study/binary-exposure'
import { hasBothExposures, hasBothOutcomes } from './crude'
import type { Cells } from '@main/models/exact-tables'

export interface Stratum {
  label: string
  cells: Cells
}

export interface Study {
  /** Summed over all strata. */
  cells: Cells
  /** Absent in a crude analysis. */
  stratified?: { by: string; strata: Stratum[] }
  exposure: ExposureNames
  /** The headings of the outcome's two columns, and what stands above them. */
  outcome: { label?: string; cases: string; others: string }
  hasRisks: boolean
  level: number
}

export const plainOutcome = (hasRisks: boolean): Study['outcome'] => ({
  cases: 'Cases',
  others: hasRisks ? 'Non-cases' : 'Controls',
})

type Source = Pick<Study, 'exposure' | 'outcome'> & { strata: Stratum[]; by?: string }

function fromRows({ variables, frame: readFrame, report }: Context<typeof twoByTwo>): Source {
  if (variables.outcome === undefined || variables.exposure === undefined)
    throw new InputError('Choose an outcome and an exposure, or type the counts.')
  const frame = readFrame()
  const { values: isCase, eventLevel, otherLevels } = frame.binary(variables.outcome)
  const exposure = exposureOf(frame, variables.exposure)
  const { codes, levels } = frame.labels(variables.strata)
  const counts = new Float64Array(4 * levels.length)
  for (let row = 0; row < frame.n; row++) counts[4 * codes[row] + 3 - 2 * exposure.values[row] - isCase[row]]++
  const label = frame.label(variables.outcome)
  report.notes.push(
    report.summary(
      `Cases are the rows where ${label} is ${eventLevel}, and the exposed those where ${exposure.label} is ${exposure.exposed}.`,
    ),
  )
  return {
    exposure,
    outcome: { label, cases: eventLevel, others: otherLevels[0] },
    by: variables.strata.length > 0 ? listed(variables.strata.map((name) => frame.label(name))) : undefined,
    strata: levels.map((level, k) => ({
      label: level,
      cells: [counts[4 * k], counts[4 * k + 1], counts[4 * k + 2], counts[4 * k + 3]],
    })),
  }
}

export function studyOf(context: Context<typeof twoByTwo>): Study {
  const { counts, design, level } = context.options
  const hasRisks = design === 'cohort'
  const { strata, by, ...names }: Source = counts
    ? {
        exposure: typedExposure,
        outcome: plainOutcome(hasRisks),
        by: Array.isArray(counts) ? 'stratum' : undefined,
        strata: [counts].flat().map((each, k) => ({
          label: `Stratum ${k + 1}`,
          cells: [each.exposedCases, each.exposedNoncases, each.unexposedCases, each.unexposedNoncases],
        })),
      }
    : fromRows(context)
  const total = (cell: number): number => sum(strata.map(({ cells }) => cells[cell]))
  const cells: Cells = [total(0), total(1), total(2), total(3)]
  if (!hasBothExposures(cells) || !hasBothOutcomes(cells)) {
    const [a, b, c] = cells
    const lacking = hasBothExposures(cells)
      ? a + c === 0
        ? 'cases'
        : 'non-cases'
      : `${a + b === 0 ? '' : 'un'}exposed people`
    throw new FitError(
      `The table has no ${lacking}, so nothing can be compared. Check the ${counts ? 'counts' : 'columns and the filter'}.`,
    )
  }
  return { ...names, cells, stratified: by === undefined ? undefined : { by, strata }, hasRisks, level }
}
