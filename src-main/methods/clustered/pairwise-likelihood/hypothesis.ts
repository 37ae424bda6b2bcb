import { InputError } from '@shared/errors'
import type { TableRow } from '@shared/result'
import { listed, quoted, suggestion } from '@shared/text'
import { chiSquareP } from '@main/numerics/chi-square'
import { mean } from '@main/numerics/summaries'
import { bootstrapRows } from './bootstrap-tests'
import { forHolding } from './centering'
import { empiricalRatio, saddlepointStatistic, type Tilted, tiltedToNull } from './empirical'
import { fitHolding, type Inference } from './inference'
import type { Fit } from './model'
import {
  classicalStatistics,
  mixtureWeights,
  quasiLikelihoodRatios,
  type Statistics,
  testLabels,
  waldStatistic,
} from './statistics'
import type { PairwiseContext, Study } from './study'
import { checkLiberalTests } from './warnings'

export interface Null {
  fixed: number[]
  values: number[]
}

/** Pairs times parameters, up to which the pairs' own scores are held in memory. */
const mostPairScores = 2e7

export function nullOf({ options }: PairwiseContext, { parameters }: Study): Null | undefined {
  const entries = Object.entries(options.null ?? {})
  if (entries.length === 0) return undefined
  const names = parameters.map(({ name }) => name)
  const fixed = entries.map(([name, value]) => {
    const index = names.indexOf(name)
    const subject = `"Hypothesis" (options.null) names ${quoted(name)}`
    if (index < 0) throw new InputError(`${subject}, which is not a term of this model.${suggestion(name, names)}`)
    const { scale } = parameters[index]
    if (scale === 'variance' && !(value > 0)) throw new InputError(`${subject}, which must be above 0.`)
    if (scale === 'correlation' && !(Math.abs(value) < 1))
      throw new InputError(`${subject}, which must lie strictly between -1 and 1.`)
    return index
  })
  return { fixed, values: entries.map(([, value]) => value) }
}

function allStatistics(
  { options, variables, runner, report }: PairwiseContext,
  inference: Inference,
  held: Fit,
  { fixed, values }: Null,
): { statistics: Statistics; tilted?: Tilted } {
  const { data, model, fit } = inference
  const statistics = classicalStatistics(inference, held, fixed)
  if (!model || data.isSeries) return { statistics }
  const hypothesis = { fixed, constrained: held.theta, estimate: fit.theta }
  runner.progress('Testing the hypothesis', 0.1)
  statistics.empirical = { chiSquare: empiricalRatio(model.clusters, hypothesis) }
  if (model.pairs && options.weighting === 'none') {
    if (model.pairs.count * fit.theta.length <= mostPairScores)
      statistics.empiricalPairs = {
        chiSquare: empiricalRatio(model.pairs, hypothesis) / mean(mixtureWeights(inference, fixed)),
      }
    else
      report.warn('test-unavailable', 'There are too many pairs for the empirical likelihood by pair.', {
        isSummary: true,
        severity: 'note',
      })
  }
  runner.progress('Testing the hypothesis', 0.6)
  if (
    data.kind === 'huber' &&
    !options.lag &&
    variables.cluster === undefined &&
    fixed.length === 1 &&
    fixed[0] < data.p
  )
    Object.assign(statistics, quasiLikelihoodRatios(inference, fixed[0], values[0]))
  const tilted = tiltedToNull(model.clusters, hypothesis)
  if (typeof tilted === 'number') return { statistics: { ...statistics, saddlepoint: { chiSquare: tilted } } }
  return {
    statistics: {
      ...statistics,
      saddlepoint: { chiSquare: saddlepointStatistic(model.clusters, tilted, fit.theta, fixed) },
    },
    tilted,
  }
}

export async function reportHypothesis(
  context: PairwiseContext,
  study: Study,
  fitted: Inference,
  hypothesis: Null,
): Promise<void> {
  const { report } = context
  const { parameters, uncentered } = study
  const { fixed, values } = hypothesis
  const inference = forHolding(fitted, uncentered, fixed)
  if (!inference)
    throw new InputError(
      'The intercept cannot be tested, as a covariate lies very far from 0 beside its spread. Subtract a round number from it.',
    )
  if (inference.fit.isAtBoundary) {
    report.warn('test-unavailable', 'The hypothesis was not tested: the correlation is at the end of its range.', {
      isSummary: true,
      severity: 'serious',
    })
    return
  }
  const attempt = fitHolding(inference, fixed, values)
  const held = attempt?.isAtBoundary ? null : attempt
  if (!held)
    report.warn(
      'test-unavailable',
      `Only the Wald test is given: under the hypothesis ${attempt ? 'the correlation runs to the end of its range' : 'the model could not be fitted'}.`,
      { isSummary: true, severity: 'serious' },
    )
  const found: ReturnType<typeof allStatistics> = held
    ? allStatistics(context, inference, held, hypothesis)
    : { statistics: { wald: waldStatistic(inference, fixed, values) } }
  const [rows, failed, outside]: [TableRow[], string[], string[]] = [[], [], []]
  report.addStatistics({ df: fixed.length, satterthwaiteDf: found.statistics.satterthwaite?.df })
  for (const [name, label] of Object.entries(testLabels)) {
    const statistic = found.statistics[name as keyof Statistics]
    if (!statistic) continue
    const { df = fixed.length } = statistic
    const chiSquare = Math.max(0, statistic.chiSquare)
    const p = chiSquare < Infinity ? (statistic.p ?? chiSquareP(chiSquare, df)) : null
    report.addStatistics({ [`${name}ChiSquare`]: chiSquare, [`${name}P`]: p })
    if (chiSquare === Infinity) outside.push(quoted(label))
    if (Number.isNaN(chiSquare)) failed.push(quoted(label))
    else
      rows.push({
        cells: { label, chiSquare, df: Number.isNaN(df) ? 'Mixture' : Number.isInteger(df) ? String(df) : df, p },
      })
  }
  if (outside.length > 0)
    report.warn(
      'outside-hull',
      `${listed(outside)}: no weighting of the data was found that agrees with the hypothesis (0 is outside the convex hull of the scores), so there is no p-value. The hypothesis is far from the data, or the clusters are too few.`,
      { isSummary: true },
    )
  if (failed.length > 0)
    report.warn(
      'test-unavailable',
      `${listed(failed, 12)} could not be computed: a variance is singular, or a search did not converge. There may be too few clusters.`,
      { isSummary: true },
    )
  const caveat = held && checkLiberalTests(context, study, fixed.length)
  if (held) rows.push(...(await bootstrapRows(context, inference, held, fixed, found)))
  const statement = listed(
    fixed.map((j, k) => `${parameters[j].label} = ${values[k]}`),
    12,
  )
  const isPairwise = found.statistics.invariant !== undefined
  report.tables.push({
    id: 'tests',
    isSummary: true,
    title: 'Tests of the hypothesis',
    columns: [
      { key: 'label', label: 'Test', format: 'text' },
      { key: 'chiSquare', label: 'Statistic', format: 'statistic' },
      { key: 'df', label: 'df', format: 'statistic' },
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows,
    footnotes: [
      `Hypothesis: ${statement}.`,
      ...(isPairwise
        ? [
            'Report the invariant test, which keeps its level best. The plain likelihood ratio is referred to a weighted sum of chi-squares.',
          ]
        : []),
      ...(caveat ? [caveat] : []),
    ],
  })
  report.sentences.push(
    `We tested that ${statement}${isPairwise ? ', by the invariant adjustment of the pairwise likelihood ratio (Pace et al. 2011)' : ''}.`,
  )
}
