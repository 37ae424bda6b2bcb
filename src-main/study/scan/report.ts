import path from 'node:path'
import { shownInterval, withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { Coefficient, Dataset, Measure, ResultTable, TableColumn, TableRow, Warning } from '@shared/result'
import { counted, grouped, quoted } from '@shared/text'
import type { Report } from '@main/results/report'
import type { Quantity } from '@main/results/tables'
import { reportSkipped } from './findings'
import { qqPlot } from './p-values'
import { commonFields } from './results-file'
import type { TestedVariant, VariantRow } from './rows'
import type { Scan } from './scan'

export const variantsShown = 50
/** With fewer variants, an inflation factor is only noise, and is not shown. */
const manyVariants = 100

/** The warning for each code that a row's note can hold. It is given the variants' names. */
export type NoteWarnings = Record<string, (variants: string) => Omit<Warning, 'code'>>

export const notConverged: NoteWarnings = {
  'not-converged': (variants) => ({
    message: `The fit did not converge for ${variants}, so no estimate or p-value is given.`,
  }),
}

export interface VariantTableSpec {
  measure: Measure
  level: number
  /** Fields of the rows to show after p. */
  further?: readonly TableColumn[]
  /** Cells in place of a row's own fields. */
  cellsOf?: (row: VariantRow) => TableRow['cells']
  footnotes: readonly string[]
}

export function variantTable({ top, tested }: Scan, spec: VariantTableSpec): ResultTable {
  const { measure, level, further = [], footnotes } = spec
  const shown = top.slice(0, variantsShown)
  const hasAlleles = shown.some(({ variant }) => variant.countedAllele !== undefined)
  const table: ResultTable = {
    id: 'variants',
    isSummary: true,
    title:
      shown.length < tested
        ? `The ${shown.length} variants with the smallest p-values, of ${grouped(tested)}`
        : 'Variants, from the smallest p-value',
    columns: [
      { key: 'label', label: 'Variant', format: 'text' },
      { key: 'place', label: 'Position', format: 'text' },
      { key: 'alleles', label: 'Alleles', format: 'text' },
      { key: 'frequency', label: 'Frequency', format: 'number' },
      { key: 'missingRate', label: 'Missing', format: 'percent' },
      {
        key: 'effect',
        label: `${measure.abbreviation} (${levelText(level)} CI)`,
        format: measure.scale === 'ratio' ? 'ratio' : 'number',
      },
      { key: 'p', label: 'p', format: 'small-p' },
      ...further,
    ],
    rows: shown.map(({ variant, row }) => ({
      cells: {
        ...Object.fromEntries(
          ['frequency', 'missingRate', 'p', ...further.map(({ key }) => key)].map((key) => [key, row[key]]),
        ),
        label: variant.name,
        place: variant.position ? `${variant.chromosome}:${variant.position}` : null,
        alleles: hasAlleles ? `${variant.countedAllele}/${variant.otherAllele}` : null,
        effect: row.estimate === null ? null : shownInterval(row, measure),
        ...spec.cellsOf?.(row),
      },
    })),
    footnotes: [
      ...footnotes,
      `${hasAlleles ? 'The counted allele is written first. ' : ''}No p-value is corrected for the number of variants.`,
    ],
  }
  return shown.length === 0 ? table : withoutEmptyColumns(table)
}

/** A field such as `firth/estimate` belongs to a comparator, which gets a coefficient of its own. */
function coefficientsOf({ variant: { name, ...place }, row }: TestedVariant): Coefficient[] {
  const byPrefix = new Map<string, Coefficient>([['', { term: name, estimate: null, ...place }]])
  for (const [key, value] of Object.entries(row)) {
    const split = key.indexOf('/') + 1
    const prefix = key.slice(0, split)
    const coefficient = byPrefix.get(prefix) ?? { term: prefix + name, estimate: null }
    if (value !== undefined) coefficient[key.slice(split)] = value
    byPrefix.set(prefix, coefficient)
  }
  return [...byPrefix.values()]
}

function datasetOf({ top, tested, fields }: Scan): Dataset {
  const column = (name: string, valueOf: (entry: TestedVariant) => unknown): Dataset['columns'] => {
    const values = top.map((entry) => valueOf(entry) ?? undefined)
    if (values.every((value) => value === undefined)) return []
    const isText = values.some((value) => typeof value === 'string')
    return [{ name, values: isText ? values.map((value) => String(value ?? '')) : Float64Array.from(values, Number) }]
  }
  return {
    id: 'variants',
    title: top.length < tested ? 'Top variants' : 'Every variant tested',
    columns: [
      ...column('variant', ({ variant }) => variant.name),
      ...(['chromosome', 'position', 'countedAllele', 'otherAllele'] as const).flatMap((name) =>
        column(name, ({ variant }) => variant[name]),
      ),
      ...[...commonFields, ...fields, 'note'].flatMap((name) => column(name, ({ row }) => row[name])),
    ],
  }
}

function inflationRemark({ pValues }: Scan): string {
  return pValues.count < manyVariants ? '' : `The inflation factor is ${pValues.inflation().toFixed(3)}.`
}

/** Adds a scan's coefficients, statistics, warnings and plots, and returns its lines for the table of the study. */
export function reportScan(
  report: Report,
  scan: Scan,
  noteWarnings: NoteWarnings,
  withPlots: boolean = true,
): Quantity[] {
  const { tested, top, skipped, notes, pValues, savedTo, part } = scan
  report.addCoefficients([...top].sort((a, b) => a.index - b.index).flatMap(coefficientsOf))
  report.addStatistics({ variantsTested: tested, inflation: pValues.inflation() })
  reportSkipped(report, skipped)
  for (const code of notes.kinds()) {
    const { message, ...details } = noteWarnings[code](notes.names(code))
    report.warn(code, message, details)
  }
  if (part)
    report.notes.push(`This is ${part} of the scan. The counts, plots and inflation factor are of this part alone.`)
  if (savedTo !== undefined)
    report.notes.push(`The rows of ${counted(tested, 'variant')} were saved to ${quoted(path.basename(savedTo))}.`)
  else if (top.length < tested)
    report.warn(
      'variants-not-saved',
      `Only the top ${grouped(top.length)} of ${counted(tested, 'variant')} are kept. To keep them all, name a file under "Save every variant to".`,
      { isSummary: true },
    )
  if (tested > 0) report.datasets.push(datasetOf(scan))
  const manhattan = scan.manhattan.plot()
  if (withPlots && manhattan) report.plots.push(manhattan)
  if (withPlots && pValues.count > 1)
    report.plots.push(qqPlot({ id: 'qq', title: 'QQ plot of the p-values' }, [pValues.series()], inflationRemark(scan)))
  return [
    ['Variants tested', tested, 'count'],
    ['Variants skipped', skipped.total, 'count'],
    ['Inflation factor', pValues.count < manyVariants ? undefined : pValues.inflation()],
  ]
}
