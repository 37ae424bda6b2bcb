import { FitError, InputError } from '@shared/errors'
import type { Coefficient } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import { interceptName, keepTerms } from '@main/data/design'
import { pickNumbers, rowsWhere } from '@main/data/table'
import { pickMatrixRows, type Vector } from '@main/numerics/matrix'
import { quantiles } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { termLabel } from '@main/results/term-labels'
import { meanAndSd, standardized, unscaledColumn } from '@main/numerics/scaling'
import { standardDesign } from '@main/models/sampling/standardize'
import { studentPivot } from '@main/models/inference/student-pivot'
import type { Cohort, TwoPhaseContext } from './cohort'
import { type HalfLine, type TailData, tailModels } from './tail-models'

/** Who may be drawn for the second phase. Lists have the low tail first. */
export interface Rule {
  cuts: number[]
  isEligible: (tail: number, row: number) => boolean
  /** In the outcome's own units. */
  halfLine: (tail: number, row: number) => HalfLine
  /** Only where the exposure is predicted. */
  prediction?: {
    cutoffs: number[]
    probabilities: Vector[]
    bandwidth?: number
    equations: { name: string; coefficients: Coefficient[]; labels: string[] }[]
  }
}

/** Keeps the row whose probability is the cutoff eligible, whatever the rounding. */
const slack = 1e-9

function cutsOf({ options }: TwoPhaseContext, values: Vector): number[] {
  const { center, scale } = meanAndSd(values)
  return options.cuts ?? [center - options.cutSd * scale, center + options.cutSd * scale]
}

function outcomeRule(context: TwoPhaseContext, { y, randomRows }: Cohort): Rule {
  const cuts = cutsOf(context, pickNumbers(y, randomRows))
  return {
    cuts,
    isEligible: (tail, row) => (tail === 0 ? y[row] <= cuts[0] : y[row] > cuts[1]),
    halfLine: (tail) => ({ direction: 2 * tail - 1, threshold: cuts[tail] }),
  }
}

/** (1, y, z), without the terms that the first phase cannot estimate. */
function predictorsOf(
  { variables, report }: TwoPhaseContext,
  { frame, y, randomRows, like }: Cohort,
): Pick<TailData, 'design'> & { names: string[]; labels: string[] } {
  const full = frame.design(variables.covariates, { intercept: true, like })
  const estimable = withoutAliased({
    ...full,
    n: randomRows.length,
    x: pickMatrixRows(full.x, full.p, randomRows),
  }).terms
  const z = keepTerms(
    full,
    estimable.map((term) => full.terms.indexOf(term)),
  )
  const lost = full.terms.filter((term) => !estimable.includes(term)).map((term) => termLabel(full, term))
  if (lost.length > 0)
    report.warn(
      'aliased',
      `The prediction of the exposure leaves out ${counted(lost.length, 'term')} (${listed(lost)}): constant in the random sample, or determined there by the terms before.`,
      { isSummary: true },
    )
  const p = z.p + 1
  if (randomRows.length <= p)
    throw new FitError('The random sample is too small for the covariates. Remove some, or enlarge it.')
  const x = new Float64Array(frame.n * p)
  for (let row = 0; row < frame.n; row++)
    for (let j = 0; j < p; j++) x[row * p + j] = j === 1 ? y[row] : z.x[row * z.p + Math.max(0, j - 1)]
  const { scalings } = standardDesign({ x: pickMatrixRows(x, p, randomRows), p })
  const terms = z.terms.slice(1)
  return {
    design: { x: standardized(x, [unscaledColumn, ...scalings]), p, scalings },
    names: terms.map(({ name }) => name),
    labels: terms.map((term) => termLabel(z, term)),
  }
}

function probabilityRule(context: TwoPhaseContext, cohort: Cohort): Rule {
  const { options, variables } = context
  const { frame, samples, randomRows } = cohort
  const exposures = pickNumbers(cohort.x, randomRows)
  const cuts = cutsOf(context, exposures)
  const { design, names, labels } = predictorsOf(context, cohort)
  const bandwidth = options.bandwidth ?? randomRows.length ** (-1 / (4 + names.length))
  const model = tailModels[options.tailModel]({ design, randomRows, exposures, cuts, bandwidth })
  const { probabilities } = model
  const candidates = rowsWhere(frame.n, (row) => samples[row] !== 'random')
  const cutoffs =
    options.cutoffs ?? probabilities.map((own) => quantiles(pickNumbers(own, candidates), [options.percentile])[0])
  const equations = model.equations.map(({ name, estimate, covariance, residualDf }) => {
    const second = name === 'outcome' ? variables.exposure : variables.outcome
    return {
      name,
      coefficients: waldCoefficients(
        [interceptName, second, ...names],
        estimate,
        covariance,
        studentPivot(options.level, residualDf),
      ),
      labels: ['Intercept', frame.label(second), ...labels],
    }
  })
  const { center, scale } = design.scalings[0]
  return {
    cuts,
    isEligible: (tail, row) => probabilities[tail][row] >= cutoffs[tail] - slack,
    halfLine: (tail, row) => {
      if (cutoffs[tail] <= slack) return { direction: 1, threshold: -Infinity }
      const { direction, threshold } = model.halfLine(tail, row, cutoffs[tail] - slack)
      return { direction, threshold: center + scale * threshold }
    },
    prediction: {
      cutoffs,
      probabilities,
      equations,
      bandwidth: options.tailModel === 'kernel' ? bandwidth : undefined,
    },
  }
}

/** Whether the file has what the rule is computed from. */
export function isRuleKnown({ options }: TwoPhaseContext, { samples }: Cohort): boolean {
  return (
    options.design === 'outcome' || options.cutoffs !== undefined || options.task === 'select' || samples.includes('')
  )
}

export function ruleOf(context: TwoPhaseContext, cohort: Cohort): Rule {
  if (!isRuleKnown(context, cohort))
    throw new InputError(
      `Column ${quoted(context.variables.sample)} has no unsampled rows, so the percentiles that made people eligible cannot be worked out. ` +
        `Use the file of the whole cohort, or give the cutoffs (options.cutoffs) that were used to select.`,
    )
  return context.options.design === 'outcome' ? outcomeRule(context, cohort) : probabilityRule(context, cohort)
}
