import { editedPlot } from './charts/edited-plot'
import type { Result } from './result'

/** The result in the public JSON form. Datasets are only listed: `--csv` writes them. Survival curves get their caption. */
export function resultAsJson(result: Result & { title?: string }): string {
  const datasets = result.datasets.map(({ id, title, columns }) => ({
    id,
    title,
    rows: columns[0]?.values.length ?? 0,
  }))
  const plots = result.plots.map((plot) => ({ ...plot, caption: editedPlot(plot).caption }))
  return JSON.stringify({ ...result, plots, datasets }, (_, value: unknown) =>
    value === Infinity || value === -Infinity ? String(value) : value,
  )
}
