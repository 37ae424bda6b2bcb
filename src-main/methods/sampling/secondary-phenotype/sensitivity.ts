import { shownInterval } from '@shared/effects'
import { FitError } from '@shared/errors'
import { levelText, shortNumber } from '@shared/format'
import type { Plot } from '@shared/plot'
import type { Estimate, Measure } from '@shared/result'
import { range } from '@main/numerics/matrix'
import { evenlySpaced, order, sum } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { logTwoSidedP } from '@main/numerics/log-tails'
import type { Runner } from '@main/models/task'
import type { Estimation } from './estimators'
import { prevalencesOf, type Study } from './study'

export interface Sensitivity {
  study: Study
  terms: string[]
  refit: (study: Study) => Estimation
  measure: Measure
  level: number
  runner: Runner
}

/** The estimates when some groups have other shares, and the rest keep their proportions. Empty where there are none. */
function estimatesAt({ study, terms, refit, level }: Sensitivity, changed: Map<number, number>): Estimate[] {
  const given = prevalencesOf(study)
  const rest = (1 - sum([...changed.values()])) / sum(given.filter((_, group) => !changed.has(group)))
  if (!(rest > 1e-6)) return []
  try {
    const fit = refit({ ...study, prevalences: given.map((share, group) => changed.get(group) ?? share * rest) })
    return waldCoefficients(terms, fit.estimate, fit.covariance, level)
  } catch (error) {
    if (error instanceof FitError) return []
    throw error
  }
}

const axisLabel = ({ groups }: Study, group: number): string => `Prevalence of ${groups.levels[group]}`

function headingOf({ study, terms }: Sensitivity, j: number): Pick<Plot, 'id' | 'title' | 'group' | 'section'> {
  const label = study.termLabels[j]
  const title = 'Sensitivity to the prevalences'
  return { id: `sensitivity/${terms[j]}`, title: `${title}: ${label}`, group: { title, label }, section: 'diagnostics' }
}

function curves(setting: Sensitivity, group: number, shown: number[]): Plot[] {
  const { study, measure, level, runner } = setting
  const given = prevalencesOf(study)[group]
  const points = evenlySpaced(given / 2, 2 * given, 13)
    .map((share, k) => {
      runner.progress('Varying the prevalence', k / 13)
      return { share, estimates: estimatesAt(setting, new Map([[group, share]])) }
    })
    .filter(({ estimates }) => estimates.length > 0)
  const isRatio = measure.scale === 'ratio'
  return shown.map((j) => {
    const along = (part: 'estimate' | 'lower' | 'upper'): number[] =>
      points.map(({ estimates }) => shownInterval(estimates[j], measure)[part] ?? NaN)
    const x = points.map(({ share }) => share)
    return {
      kind: 'xy',
      ...headingOf(setting, j),
      caption: 'The estimate and its interval, if the true prevalence lay between half and twice the one given.',
      x: { label: axisLabel(study, group) },
      y: { label: `${measure.name} (${levelText(level)} CI)`, log: isRatio },
      series: [{ kind: 'curve', x, y: along('estimate'), lower: along('lower'), upper: along('upper') }],
      rules: [
        { axis: 'x', value: given, label: 'As given' },
        { axis: 'y', value: isRatio ? 1 : 0 },
      ],
    }
  })
}

function heatMaps(setting: Sensitivity, [across, down]: number[], shown: number[]): Plot[] {
  const { study, level, runner } = setting
  const [xs, ys] = [across, down].map((group) =>
    evenlySpaced(0.5, 2, 7).map((factor) => factor * prevalencesOf(study)[group]),
  )
  const grid = ys.map((y, k) => {
    runner.progress('Varying the prevalences', k / ys.length)
    return xs.map((x) => estimatesAt(setting, new Map([[across, x]]).set(down, y)))
  })
  const evidence = (value?: Estimate): number | null =>
    value?.se ? -logTwoSidedP((value.estimate ?? NaN) / value.se) / Math.LN10 : null
  return shown.map((j) => ({
    kind: 'heat-map',
    ...headingOf(setting, j),
    caption:
      'The evidence for an effect, if two prevalences lay between half and twice those given and the other groups made up the rest. ' +
      'A line, if there is one, parts the significant from the rest.',
    x: { label: axisLabel(study, across), values: xs },
    y: { label: axisLabel(study, down), values: ys },
    valueLabel: '−log10 p',
    values: grid.map((line) => line.map((estimates) => evidence(estimates[j]))),
    contour: { value: -Math.log10(1 - level), label: `p = ${shortNumber(1 - level)}` },
  }))
}

/** One plot a term. The commonest group is left to make up the total, and the next one or two are varied. */
export function sensitivityPlots(setting: Sensitivity): Plot[] {
  const varied = [...order(prevalencesOf(setting.study))].reverse().slice(1, 3)
  const shown = range(setting.terms.length).slice(setting.terms.length > 1 ? 1 : 0)
  return varied.length === 1 ? curves(setting, varied[0], shown) : heatMaps(setting, varied, shown)
}
