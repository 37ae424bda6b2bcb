import { shortNumber } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import type { TableRow } from '@shared/result'
import { capitalized, counted } from '@shared/text'
import { pickNumbers, rowsWhere } from '@main/data/table'
import { extent, mean } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import { coefficientTable, quantityTable } from '@main/results/tables'
import { type Cohort, type SampleName, tailNames, type TwoPhaseContext } from './cohort'
import type { Rule } from './rule'

export const sampleLabels: Record<SampleName, string> = {
  random: 'Random sample',
  low: 'Low tail',
  high: 'High tail',
  '': 'Not sampled',
}

export const rowsIn = (samples: readonly SampleName[], name: SampleName): Int32Array =>
  rowsWhere(samples.length, (row) => samples[row] === name)

/** Completes "drawn at random from those …". */
export function describeRule(
  { variables, options }: TwoPhaseContext,
  { frame }: Cohort,
  { cuts, prediction }: Rule,
): string {
  const [low, high] = cuts.map((cut) => shortNumber(cut))
  if (!prediction) return `whose ${frame.label(variables.outcome)} was at most ${low} or above ${high}`
  const [least, other] = prediction.cutoffs.map((cutoff) => shortNumber(cutoff, 3))
  return (
    `whose probability of having ${frame.label(variables.exposure)} at most ${low} or above ${high} was at least ${least} or ${other}, ` +
    `respectively, under a ${options.tailModel} model fitted to the random sample`
  )
}

export function reportSamples(
  { report, variables }: TwoPhaseContext,
  { frame, x, y }: Cohort,
  samples: readonly SampleName[],
): void {
  const rows = (['random', ...tailNames, ''] as const).flatMap((name): TableRow[] => {
    const own = rowsIn(samples, name)
    const exposure = name === '' ? NaN : mean(pickNumbers(x, own))
    const cells = {
      label: sampleLabels[name],
      rows: own.length,
      y: mean(pickNumbers(y, own)),
      x: Number.isNaN(exposure) ? null : exposure,
    }
    return own.length > 0 ? [{ cells }] : []
  })
  report.tables.push({
    id: 'samples',
    title: 'The samples',
    columns: [
      { key: 'label', label: 'Sample', format: 'text' },
      { key: 'rows', label: 'People', format: 'count' },
      { key: 'y', label: frame.label(variables.outcome), format: 'number', group: 'Mean' },
      { key: 'x', label: frame.label(variables.exposure), format: 'number', group: 'Mean' },
    ],
    rows,
  })
}

function eligibilityPlots(
  { variables }: TwoPhaseContext,
  { frame, y, samples }: Cohort,
  { cuts, prediction }: Rule,
): XyPlot[] {
  const candidates = rowsWhere(frame.n, (row) => samples[row] !== 'random')
  if (candidates.length === 0) return []
  const common = { kind: 'xy', y: { label: 'People outside the random sample' } } as const
  if (!prediction)
    return [
      {
        ...common,
        id: 'eligibility',
        title: 'Who is eligible',
        caption: 'People beyond the two lines are eligible for the second phase.',
        x: { label: frame.label(variables.outcome) },
        series: [histogram(pickNumbers(y, candidates))],
        rules: cuts.map((value, tail) => ({ axis: 'x', value, label: `${capitalized(tailNames[tail])} cut` })),
      },
    ]
  return tailNames.map((name, tail) => {
    const [values, cutoff] = [pickNumbers(prediction.probabilities[tail], candidates), prediction.cutoffs[tail]]
    return {
      ...common,
      id: `eligibility/${name}`,
      title: `Who is eligible for the ${name} tail`,
      caption: 'People to the right of the line are eligible.',
      group: { title: 'Who is eligible', label: sampleLabels[name] },
      x: { label: `Predicted probability of a ${name} ${frame.label(variables.exposure)}` },
      series: [{ ...histogram(values, { limits: [0, Math.max(cutoff, extent(values)[1])] }), color: tail + 1 }],
      rules: [{ axis: 'x', value: cutoff, label: 'Cutoff' }],
    }
  })
}

/** The rule's numbers, models, plots and warnings, which are the same for both tasks. */
export function reportRule(context: TwoPhaseContext, cohort: Cohort, rule: Rule): void {
  const { report, options } = context
  const { cuts, prediction, isEligible } = rule
  const [cutoffLow, cutoffHigh] = prediction?.cutoffs ?? []
  const bandwidth = prediction?.bandwidth
  report.addStatistics({ cutLow: cuts[0], cutHigh: cuts[1], cutoffLow, cutoffHigh, bandwidth })
  Object.assign(report.settled, { cuts, cutoffs: prediction?.cutoffs, bandwidth })
  const cutOn = cohort.frame.label(prediction ? context.variables.exposure : context.variables.outcome)
  report.tables.push(
    quantityTable({ id: 'rule', title: 'The selection rule' }, [
      [`Low tail: ${cutOn} at most`, cuts[0]],
      [`High tail: ${cutOn} above`, cuts[1]],
      ['Least eligible probability of the low tail', cutoffLow],
      ['Least eligible probability of the high tail', cutoffHigh],
      ['Bandwidth', bandwidth],
    ]),
  )
  report.plots.push(...eligibilityPlots(context, cohort, rule))
  const equations = prediction?.equations ?? []
  for (const { name, coefficients, labels } of equations) {
    const title =
      equations.length > 1
        ? `Log odds of the ${name} tail in the random sample`
        : `Regression of the ${name} in the random sample`
    const labelOf = (term: string): string => labels[coefficients.findIndex((each) => each.term === term)]
    report.tables.push(
      coefficientTable({ id: `tail-model/${name}`, title, coefficients, labelOf, level: options.level }),
    )
    if (options.task === 'select') report.addCoefficients(coefficients, name)
  }
  const weak = equations.filter(({ coefficients }) => (coefficients[1].p ?? 1) > 0.05)
  if (weak.length > 0)
    report.warn(
      'weak-tail-model',
      `The outcome says little about ${weak.length < equations.length ? `the ${weak[0].name} tail of ` : ''}the exposure in the random sample (p > 0.05), ` +
        `so the selection is driven by the covariates and gains little. The analysis is still valid.`,
      // Once the second phase is measured there is nothing to do about it.
      { severity: options.task === 'select' ? 'caution' : 'note', isSummary: true },
    )
  const overlapping = cohort.samples.filter(
    (name, row) => name !== 'random' && isEligible(0, row) && isEligible(1, row),
  ).length
  if (overlapping > 0)
    report.warn(
      'overlapping-tails',
      `${counted(overlapping, 'person is', 'people are')} eligible for both tails, so the rule tells low exposures from high ones poorly. A higher percentile would part them.`,
      { isSummary: true },
    )
}
