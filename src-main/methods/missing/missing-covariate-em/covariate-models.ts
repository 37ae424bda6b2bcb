import type { Coefficient, ResultTable, TableRow } from '@shared/result'
import { coefficientTable } from '@main/results/tables'
import type { Parameter } from './model'

/** Every covariate's equation under a heading of its own. `coefficients` are in the order of `parameters`. */
export function covariateModelsTable(
  parameters: readonly Parameter[],
  coefficients: readonly Coefficient[],
  level: number,
): ResultTable {
  const labels = new Map(parameters.map(({ term, label }) => [term, label]))
  const table = coefficientTable({
    id: 'covariate-models',
    title: 'Models of the incomplete covariates',
    coefficients,
    labelOf: (term) => labels.get(term) ?? term,
    footnotes: [
      'Log odds are of a level against the reference level, or of the higher of two values against the lower.',
    ],
    level,
  })
  const rows = table.rows.flatMap((row, j): TableRow[] => [
    ...(parameters[j].equation === parameters[j - 1]?.equation
      ? []
      : [{ cells: { label: parameters[j].equation }, style: 'heading' as const }]),
    { ...row, indented: true },
  ])
  return { ...table, rows }
}
