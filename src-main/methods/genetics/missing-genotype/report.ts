import { levelText } from '@shared/format'
import { genotypeEstimators } from '@shared/methods/genetics/missing-genotype'
import type { ForestPlot, XyPlot } from '@shared/plot'
import type { Interval, ResultTable, TableColumn } from '@shared/result'
import type { Vector } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import type { TestedVariant, VariantRow } from '@main/study/scan/rows'
import type { Spotlit } from '@main/study/scan/spotlight'
import type { EstimatorName } from './estimators'

const variantsInForest = 12

function intervalOf(row: VariantRow, prefix: string): Interval | null {
  const [estimate, lower, upper] = ['estimate', 'lower', 'upper'].map(
    (key) => row[prefix + key] as number | null | undefined,
  )
  return typeof estimate === 'number' ? { estimate, lower, upper } : null
}

/** The main estimator and then the others, each with the prefix of its fields. */
function sideBySide(main: EstimatorName, compare: readonly EstimatorName[]): { label: string; prefix: string }[] {
  const others = compare.filter((name) => name !== main)
  return [
    { label: genotypeEstimators[main], prefix: '' },
    ...others.map((name) => ({ label: genotypeEstimators[name], prefix: `${name}/` })),
  ]
}

export function comparisonTable(
  shown: readonly TestedVariant[],
  main: EstimatorName,
  compare: readonly EstimatorName[],
  level: number,
): ResultTable {
  const estimators = sideBySide(main, compare)
  return {
    id: 'comparison',
    isSummary: true,
    title: `The effect by each estimator (${levelText(level)} CI)`,
    columns: [
      { key: 'label', label: 'Variant', format: 'text' },
      ...estimators.map(({ label, prefix }): TableColumn => ({ key: `${prefix}effect`, label, format: 'number' })),
    ],
    rows: shown.map(({ variant, row }) => ({
      cells: {
        label: variant.name,
        ...Object.fromEntries(estimators.map(({ prefix }) => [`${prefix}effect`, intervalOf(row, prefix)])),
      },
    })),
    footnotes: [
      'When only the extremes were typed, the fit to the typed people and mean imputation both exaggerate the effect.',
    ],
  }
}

export function effectsPlot(
  top: readonly TestedVariant[],
  main: EstimatorName,
  compare: readonly EstimatorName[],
  trait: string,
  level: number,
): ForestPlot {
  const estimators = sideBySide(main, compare)
  return {
    kind: 'forest',
    id: 'effects',
    isSummary: true,
    title: `Effect of ${top.length > variantsInForest ? 'the top variants' : 'each variant'} on ${trait}`,
    axis: { label: `Difference in ${trait} (${levelText(level)} CI)` },
    rows: top.slice(0, variantsInForest).flatMap(({ variant, row }) =>
      estimators.map(({ label, prefix }) => ({
        label: variant.name,
        series: estimators.length > 1 ? label : undefined,
        ...intervalOf(row, prefix),
      })),
    ),
  }
}

export function fitsTable(shown: readonly TestedVariant[], isCollapsed: boolean, hasKinship: boolean): ResultTable {
  const genotypes = isCollapsed ? ['Others', 'Carriers'] : ['0', '1', '2']
  const shares = (field: string, group: string): TableColumn[] =>
    genotypes.map((label, j) => ({ key: `${field}${j}`, label, format: 'percent', group }))
  const columns: TableColumn[] = [
    { key: 'typed', label: 'People typed', format: 'count' },
    ...shares('observed', isCollapsed ? 'Among the typed' : 'Copies among the typed'),
    ...shares('frequency', 'Fitted for the cohort'),
    ...(hasKinship ? [{ key: 'geneticVariance', label: 'Genetic', format: 'number', group: 'Variance' } as const] : []),
    { key: 'residualVariance', label: 'Residual', format: 'number', group: 'Variance' },
  ]
  return {
    id: 'fits',
    isSummary: true,
    title: 'Genotype frequencies and variances',
    section: 'diagnostics',
    columns: [{ key: 'label', label: 'Variant', format: 'text' }, ...columns],
    rows: shown.map(({ variant, row }) => ({
      cells: { label: variant.name, ...Object.fromEntries(columns.map(({ key }) => [key, row[key]])) },
    })),
  }
}

export function typedPlot({ variant, copies, index }: Spotlit, y: Vector, trait: string): XyPlot {
  const everybody = histogram(y)
  const typed = histogram(
    y.filter((_, i) => !Number.isNaN(copies[i])),
    { bins: everybody.heights.length, limits: extent(y) },
  )
  return {
    kind: 'xy',
    id: `typed/${index + 1}`,
    title: `Who was typed for ${variant.name}`,
    caption:
      'The EM estimate needs the whole cohort to be close to normal, once covariates and genotype are allowed for.',
    section: 'diagnostics',
    group: { title: 'Who was typed', label: variant.name },
    x: { label: trait },
    y: { label: 'People', min: 0 },
    series: [
      { ...everybody, name: 'Everybody', color: 'muted' },
      { ...typed, name: 'Typed', color: 0 },
    ],
  }
}
