import { levelText, shortNumber } from '@shared/format'
import type { CurveSeries, XyPlot } from '@shared/plot'
import { listed } from '@shared/text'
import { invertSymmetric } from '@main/numerics/cholesky'
import { crossVector } from '@main/numerics/cross-products'
import { dot, type Matrix, plus, quadraticForm, range, times, type Vector } from '@main/numerics/matrix'
import { maximize, type Objective } from '@main/numerics/maximize'
import { criticalZ } from '@main/numerics/normal'
import { transformCovariance } from '@main/numerics/sandwich'
import { evenlySpaced, order } from '@main/numerics/summaries'
import { termLabel } from '@main/results/term-labels'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import type { FiniteMatchedFit } from '@main/study/matched-model'
import type { Directions } from './spline-test'
import type { WideModel } from './wide-model'

/** A separated fit would need about 36 steps to seem converged. */
const mostIterations = 25

/**
 * l - ½λ|γ|² over steps along the standardised directions, in which it is well conditioned. `contrasts` has one a row.
 */
export function penalizedSpline(
  wide: WideModel,
  { model, powers, knots }: Directions,
  penalty: number,
): { objective: Objective; contrasts: Matrix } {
  const bending = penalty === Infinity ? [] : knots
  const ridge = [...[...model, ...powers].map(() => 0), ...bending.map(({ eigenvalue }) => penalty / eigenvalue)]
  const contrasts = Float64Array.from(
    [...model, ...powers, ...bending.map(({ direction }) => direction)].flatMap((row) => [...row]),
  )
  const likelihood = conditionalLikelihood(wide.data)
  const objective: Objective = (steps) => {
    const own = likelihood(plus(wide.beta, crossVector(contrasts, wide.data.p, steps)))
    const pull = steps.map((step, k) => ridge[k] * step)
    const information = transformCovariance(contrasts, own.information)
    ridge.forEach((value, k) => (information[k * (ridge.length + 1)] += value))
    return {
      value: own.value - dot(pull, steps) / 2,
      gradient: plus(times(contrasts, own.gradient), pull, -1),
      information,
    }
  }
  return { objective, contrasts }
}

/**
 * The model's terms that are functions of the tested number. A square or a logarithm may come as a column of its own, and
 * is known by its values: equal where the number is equal, and turning at most once as the number rises.
 */
function termsOfNumber({ design }: FiniteMatchedFit, name: string, values: Vector, ascending: Int32Array): number[] {
  return range(design.p).filter((j) => {
    if (design.terms[j].parts.every(({ column }) => column === name)) return true
    let [turns, heading] = [-1, 0]
    for (let k = 1; k < ascending.length && turns <= 1; k++) {
      const [row, previous] = [ascending[k], ascending[k - 1]]
      const change = Math.sign(design.x[row * design.p + j] - design.x[previous * design.p + j])
      if (change !== 0 && values[row] === values[previous]) return false
      if (change !== 0 && change !== heading) [turns, heading] = [turns + 1, change]
    }
    return turns <= 1
  })
}

export function splinePlot(
  fitted: FiniteMatchedFit,
  wide: WideModel,
  { name, directions, penalty, level }: { name: string; directions: Directions; penalty: number; level: number },
): XyPlot {
  const { design, data, sets } = fitted
  const [values, label] = [sets.frame.numbers(name), sets.frame.label(name)]
  const ascending = order(values)
  const rowAt = (share: number): number => ascending[Math.round(share * (values.length - 1))]
  const rows = evenlySpaced(0.025, 0.975, 200)
    .map(rowAt)
    .filter((row, k, all) => k === 0 || values[row] > values[all[k - 1]])
  const terms = termsOfNumber(fitted, name, values, ascending)
  const columnsAt = (row: number): Vector =>
    Float64Array.from([
      ...range(design.p).map((j) => (terms.includes(j) ? design.x[row * design.p + j] / data.scales[j] : 0)),
      ...wide.basis(values[row]),
    ])
  const gaps = rows.map((row) => plus(columnsAt(row), columnsAt(rowAt(0.5)), -1))
  const x = rows.map((row) => values[row])
  const series: CurveSeries[] = [
    {
      kind: 'curve',
      name: 'The model',
      color: 1,
      dashed: true,
      x,
      y: gaps.map((gap) => Math.exp(dot(gap, wide.beta))),
    },
  ]

  const { objective, contrasts } = penalizedSpline(wide, directions, penalty)
  const fit = maximize(objective, new Float64Array(contrasts.length / wide.data.p), {
    maxIterations: mostIterations,
    tolerance: 1e-14,
  })
  const covariance = fit.converged ? invertSymmetric(fit.information) : null
  if (covariance) {
    const curve = (errors: number): number[] =>
      gaps.map((gap) => {
        const along = times(contrasts, gap)
        return Math.exp(
          dot(gap, wide.beta) + dot(along, fit.estimate) + errors * Math.sqrt(quadraticForm(covariance, along)),
        )
      })
    const z = criticalZ(level)
    series.unshift({
      kind: 'curve',
      name: 'Penalised spline',
      color: 0,
      x,
      y: curve(0),
      lower: curve(-z),
      upper: curve(z),
    })
  }
  const model =
    terms.length === 0
      ? 'The model has no term for it alone.'
      : `The model's curve is made of ${listed(terms.map((j) => termLabel(design, design.terms[j])))}.`
  const spline = covariance
    ? `The band is an approximate pointwise ${levelText(level)} interval.`
    : 'The spline has no finite fit, so it is not drawn; the test does not need it.'
  return {
    kind: 'xy',
    id: `spline/${name}`,
    title: `The shape of the effect of ${label}`,
    caption: `Over the middle 95% of its values, with the other terms held fixed. ${model} ${spline}`,
    group: { title: 'Shape of the effect', label },
    x: { label },
    y: { label: `Odds ratio, compared with ${shortNumber(values[rowAt(0.5)])}`, log: true },
    series,
    rules: [{ axis: 'y', value: 1 }],
  }
}
