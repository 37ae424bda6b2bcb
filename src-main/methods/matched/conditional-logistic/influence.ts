import type { Dataset } from '@shared/result'
import type { Design } from '@main/data/design'
import { cholesky, invertSymmetric, solveFactored } from '@main/numerics/cholesky'
import { type Matrix, pickColumns, times, type Vector } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { largest, thinned } from '@main/results/plots'
import type { Report } from '@main/results/report'
import { termLabel } from '@main/results/term-labels'
import { type ConditionalData, isConcordant } from '@main/models/conditional/data'
import { forEachSet } from '@main/models/conditional/likelihood'
import type { ConditionalModel } from '@main/models/conditional/model'
import { type MatchedSets, sizeOfSet } from '@main/study/matched-sets'

/** By set. Where a set is the sole source of a coefficient, its changes and Cook's distance are NaN. */
export interface Influence {
  deviance: Vector
  leverage: Vector
  cookDistance: Vector
  /** The one-step change in each coefficient, in the columns' own units: one row a set. */
  changes: Matrix
  /** By row of the frame, for sets with one case. */
  caseProbability: Vector
}

/** x'Sx, from the lower triangle of S. */
function lowerForm(symmetric: Matrix, x: Vector): number {
  let total = 0
  for (let i = 0; i < x.length; i++) {
    let inner = (symmetric[i * x.length + i] * x[i]) / 2
    for (let j = 0; j < i; j++) inner += symmetric[i * x.length + j] * x[j]
    total += 2 * inner * x[i]
  }
  return total
}

export function influenceOf(sets: MatchedSets, model: ConditionalModel, beta: Vector, information: Matrix): Influence {
  const { working: data, toReported } = model
  const { p, starts, rows } = data
  const count = data.leading.length
  const inverse = invertSymmetric(information) ?? information.map(() => NaN)
  const [deviance, leverage, cookDistance] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)]
  const changes = new Float64Array(count * p)
  const caseProbability = new Float64Array(sets.frame.n).fill(NaN)
  const [rest, factor, change] = [new Float64Array(p * p), new Float64Array(p * p), new Float64Array(p)]
  const inOwnUnits = new Float64Array(p)
  forEachSet(data, beta, (set, own, probabilities) => {
    let trace = 0
    for (let i = 0; i < p; i++)
      for (let j = 0, at = i * p; j <= i; j++, at++) {
        rest[at] = information[at] - own.information[at]
        trace += (i === j ? 1 : 2) * inverse[at] * own.information[at]
      }
    // What subtraction leaves of a sole source is rounding noise, which is small only beside the whole information.
    let isRegular = cholesky(rest, 0, factor) !== null
    for (let i = 0; i < p; i++) isRegular &&= factor[i * p + i] ** 2 > 1e-11 * information[i * p + i]
    if (isRegular) solveFactored(factor, own.gradient, change)
    else change.fill(NaN)
    deviance[set] = -2 * own.value
    leverage[set] = trace
    cookDistance[set] = lowerForm(information, change) / p
    changes.set(times(toReported, change, inOwnUnits), set * p)
    if (probabilities && sets.cases[set] === 1)
      for (let k = starts[set]; k < starts[set + 1]; k++) caseProbability[rows[k]] = probabilities[k - starts[set]]
  })
  return { deviance, leverage, cookDistance, changes, caseProbability }
}

export function setDataset(sets: MatchedSets, data: ConditionalData, design: Design, influence?: Influence): Dataset {
  const bySet = (value: (set: number) => number): Vector =>
    new Float64Array(sets.labels.length).map((_, set) => value(set))
  const influenceColumns = influence && [
    { name: 'Deviance', values: influence.deviance },
    { name: 'Leverage', values: influence.leverage },
    { name: "Cook's distance", values: influence.cookDistance },
    { name: 'Sole source of a coefficient', values: bySet((set) => Number(Number.isNaN(influence.cookDistance[set]))) },
    ...design.terms.map((term, j) => ({
      name: `Change in ${termLabel(design, term)}`,
      values: pickColumns(influence.changes, design.p, [j]),
    })),
  ]
  return {
    id: 'sets',
    title: 'All matched sets',
    columns: [
      { name: 'Set', values: sets.labels },
      { name: 'Size', values: bySet((set) => sizeOfSet(sets, set)) },
      { name: 'Cases', values: Float64Array.from(sets.cases) },
      { name: 'Concordant', values: bySet((set) => Number(isConcordant(data, set))) },
      ...(influenceColumns ?? []),
    ],
  }
}

function rowDataset({ frame, isCase }: MatchedSets, { caseProbability }: Influence): Dataset {
  const residuals = new Float64Array(frame.n)
  for (let row = 0; row < frame.n; row++)
    residuals[row] = (isCase[row] - caseProbability[row]) / Math.sqrt(caseProbability[row])
  return {
    id: 'rows',
    title: 'Fitted probabilities and residuals',
    columns: [
      { name: 'Row in the file', values: new Float64Array(frame.table.rowNumbers) },
      { name: 'Case', values: isCase },
      { name: 'Probability of being the case', values: caseProbability },
      { name: 'Pearson residual', values: residuals },
    ],
  }
}

export function reportInfluence(report: Report, sets: MatchedSets, design: Design, influence: Influence): void {
  const { deviance, leverage, cookDistance, changes } = influence
  const most = (values: Vector): number | undefined => extent(values).filter(Number.isFinite)[1]
  report.addStatistics({
    maxLeverage: most(leverage),
    maxCookDistance: most(cookDistance),
    maxSetDeviance: most(deviance),
  })
  const importance = cookDistance.map((distance) => (Number.isNaN(distance) ? Infinity : distance))
  const shownTerms = design.p <= 4 ? design.terms : []
  report.tables.push({
    id: 'influence',
    title: 'The most influential sets',
    showsRows: true,
    section: 'diagnostics',
    columns: [
      { key: 'label', label: 'Set', format: 'text' },
      { key: 'deviance', label: 'Deviance', format: 'statistic' },
      { key: 'leverage', label: 'Leverage', format: 'number' },
      { key: 'cook', label: "Cook's distance", format: 'number' },
      ...shownTerms.map((term, j) => ({
        key: `${j}`,
        label: termLabel(design, term),
        format: 'number' as const,
        group: 'Change in coefficient',
      })),
    ],
    rows: largest(importance, 5).map((set) => ({
      cells: {
        label: sets.labels[set],
        deviance: deviance[set],
        leverage: leverage[set],
        cook: importance[set] === Infinity ? 'Sole source of a coefficient' : cookDistance[set],
        ...Object.fromEntries(shownTerms.map((_, j) => [j, changes[set * design.p + j]])),
      },
    })),
    footnotes:
      shownTerms.length > 0
        ? ['A change is the estimate with the set minus the estimate without it, by one Newton step.']
        : [],
  })
  const shown = thinned(sets.labels.length, 2000, importance)
  report.plots.push({
    kind: 'xy',
    id: 'influence',
    title: 'Influence of each set',
    caption:
      "Sets high up are fitted badly, and sets to the right weigh heavily. The size of a mark is Cook's distance." +
      (shown.length < sets.labels.length ? ' The most influential sets and a sample of the others are shown.' : ''),
    section: 'diagnostics',
    x: { label: 'Leverage', min: 0 },
    y: { label: 'Deviance', min: 0 },
    series: [
      {
        kind: 'points',
        x: shown.map((set) => leverage[set]),
        y: shown.map((set) => deviance[set]),
        size: shown.map((set) => Math.min(importance[set], report.statistics.maxCookDistance ?? 1)),
        labels: shown.map((set) => `Set ${sets.labels[set]}`),
      },
    ],
  })
  if (sets.cases.includes(1)) report.datasets.push(rowDataset(sets, influence))
}
