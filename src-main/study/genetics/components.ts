import { InputError } from '@shared/errors'
import type { PointSeries, XyPlot } from '@shared/plot'
import { counted } from '@shared/text'
import { range, type Vector } from '@main/numerics/matrix'
import type { Report } from '@main/results/report'
import type { Kinship } from './kinship'

function eigenvector({ spectrum: { values, vectors } }: Kinship, k: number): Vector {
  return vectors.slice(k * values.length, (k + 1) * values.length)
}

export function componentsOf(kinship: Kinship | undefined, count: number, report: Report): Vector[] {
  if (!kinship || count === 0) return []
  const { values } = kinship.spectrum
  const negligible = 1e-9 * values[0]
  const rank = values.filter((value) => value > negligible).length
  if (count > rank)
    throw new InputError(
      `Kinship has only ${counted(rank, 'principal component')}, but ${count} are asked for. Ask for fewer, or give more markers.`,
    )
  if (values[count - 1] - values[count] < negligible)
    report.warn(
      'components-arbitrary',
      `Principal components ${count} and ${count + 1} explain exactly as much as each other, as happens with kinship from ` +
        `pedigrees. The choice between them is arbitrary, and the results depend on it.`,
      { isSummary: true, fix: { label: 'Use no principal components', options: { pcs: 0 } } },
    )
  return range(count).map((k) => eigenvector(kinship, k))
}

/** With `groups`, y says which of the two each person is in. */
export function componentsPlot(kinship: Kinship, y: Vector, groups?: [string, string]): XyPlot {
  const [first, second] = [eigenvector(kinship, 0), eigenvector(kinship, 1)]
  const points = (people: number[], name?: string): PointSeries => ({
    kind: 'points',
    name,
    x: people.map((person) => first[person]),
    y: people.map((person) => second[person]),
  })
  const everybody = range(y.length)
  return {
    kind: 'xy',
    id: 'components',
    title: 'Ancestry: the first two principal components',
    caption: `Each point is a person, and clusters are populations or families.${groups ? ' If the groups fall unevenly among them, ancestry is a confounder.' : ''}`,
    section: 'diagnostics',
    x: { label: 'First component' },
    y: { label: 'Second component' },
    series: groups?.map((name, group) =>
      points(
        everybody.filter((person) => y[person] === group),
        name,
      ),
    ) ?? [points(everybody)],
  }
}
