import { abbreviationsOf, effectCells, effectColumns } from '@shared/effects'
import type { Effects, TableRow } from '@shared/result'
import { codedNames, type Coding } from '@main/data/coding'
import { codingIn, type Design, termsOfCovariate } from '@main/data/design'
import type { Pivot } from '@main/models/inference/coefficients'
import { estimateContrast, type JointEstimates, waldTest } from './contrasts'
import type { Report } from './report'
import { reportTests } from './tables'
import { codedLabel, covariateLabel } from './term-labels'

/** A modifier's levels in the order to show them, each with its coded column (-1 for the reference). */
function levelsOf(coding: Coding): { level: string; index: number }[] {
  if (coding.kind === 'category')
    return coding.shown.map((level) => ({ level, index: coding.levels.indexOf(level) - 1 }))
  if (coding.kind === 'spline' || !coding.isIndicator) return []
  return ['0', '1'].map((level, code) => ({ level, index: code - 1 }))
}

/** The effect of one part of a two-way interaction within each level of the other. */
function rowsWithinLevels(
  design: Design,
  interaction: string,
  [exposure, modifier]: Coding[],
  estimate: (contrast: Record<string, number>) => TableRow['cells'] | undefined,
): TableRow[] {
  if (exposure.kind === 'spline') return []
  const products = termsOfCovariate(design, interaction).map((j) => design.terms[j])
  return codedNames(exposure).flatMap((term, index) => {
    const rows = levelsOf(modifier).flatMap(({ level, index: levelIndex }): TableRow[] => {
      const product = products.find(({ parts }) =>
        parts.every((part) => part.index === (part.column === exposure.column ? index : levelIndex)),
      )
      const cells = levelIndex < 0 ? estimate({ [term]: 1 }) : product && estimate({ [term]: 1, [product.name]: 1 })
      return cells ? [{ cells: { label: `${modifier.label}: ${level}`, ...cells }, indented: true }] : []
    })
    // With a product left out as aliased, the main effect no longer belongs to the reference level alone.
    const isWhole = rows.length > 0 && rows.length === levelsOf(modifier).length
    return isWhole ? [{ cells: { label: codedLabel(exposure, index) }, style: 'heading' as const }, ...rows] : []
  })
}

/** For each interaction: its Wald test and, where it has two parts, the effects within each level of the modifier. */
export function reportInteractions(
  report: Report,
  design: Design,
  joint: JointEstimates,
  effects: Effects,
  pivot: number | Pivot,
): void {
  const interactions = design.covariates.filter(({ columns }) => columns.length > 1)
  const estimate = (contrast: Record<string, number>): TableRow['cells'] | undefined => {
    const value = estimateContrast(joint, contrast, pivot)
    return value && effectCells({ value }, effects.measure)
  }
  const rows = interactions
    .filter(({ columns }) => columns.length === 2 && columns[0] !== columns[1])
    .flatMap(({ name, columns }) => {
      const codings = columns.map((column) => codingIn(design, column))
      return [codings, [...codings].reverse()].flatMap((pair) => rowsWithinLevels(design, name, pair, estimate))
    })
  if (rows.length > 0)
    report.tables.push({
      id: 'within-levels',
      isSummary: true,
      title: `${effects.measure.name}s within each level of a modifier`,
      columns: [{ key: 'label', label: 'Effect', format: 'text' }, ...effectColumns(effects)],
      rows,
      footnotes: [`${abbreviationsOf(effects)} Wald limits. Any other modifier is at 0 or at its reference level.`],
    })
  const tests = interactions.map(({ name }) => {
    const terms = termsOfCovariate(design, name).map((j) => design.terms[j].name)
    const test = waldTest(joint, terms, covariateLabel(design, name), pivot)
    return test && { ...test, name: 'interaction', suffix: name }
  })
  reportTests(report, { id: 'interactions', title: 'Wald tests of interaction' }, tests)
}
