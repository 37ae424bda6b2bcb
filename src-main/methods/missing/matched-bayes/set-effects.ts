import type { XyPlot } from '@shared/plot'
import { plus, scaled } from '@main/numerics/matrix'
import { type Chains, pooled } from '@main/numerics/mcmc-diagnostics'
import { normalDensity } from '@main/numerics/normal'
import { evenlySpaced, extent, mean, standardDeviation } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import type { Report } from '@main/results/report'
import type { Sampled } from '@main/results/posterior'
import type { ExposureStudy } from '@main/study/matched-exposure/study'
import type { ProcessDraws } from './chain'
import type { Priors } from './priors'

const placeOf = (label: string): Pick<XyPlot, 'kind' | 'section' | 'group'> => ({
  kind: 'xy',
  section: 'diagnostics',
  group: { title: 'Differences between sets', label },
})

/** What tells one level's plot from the others', where there are several. */
function panelOf({ comparisons }: ExposureStudy, level: number): { id: string; words: string } {
  return comparisons.length > 0 ? { id: `/${level + 1}`, words: `: ${comparisons[level]}` } : { id: '', words: '' }
}

function newSetPlot(study: ExposureStudy, priors: Priors, draws: Chains, level: number): XyPlot {
  const { exposureScaling, exposureLabel, rows } = study
  const { id, words } = panelOf(study, level)
  const { center, scale } = exposureScaling
  const effects = pooled(draws).map((effect) => center + scale * effect)
  const [baseMean, baseSd] = [center + scale * priors.baseMean, scale * Math.sqrt(priors.baseVariance)]
  const x = evenlySpaced(...extent(effects), 120)
  const measure = { binary: 'Log odds', multinomial: 'Log odds', normal: 'Mean', count: 'Log mean' }[rows.distribution]
  return {
    ...placeOf(`A new set${words}`),
    id: `new-set-effect${id}`,
    title: `Predicted level of exposure in a new set${words}`,
    caption: 'What the data have taught about how sets differ. The dashed line is the prior guess at it.',
    x: { label: `${measure} of ${exposureLabel}${words} among controls` },
    y: { label: 'Density' },
    series: [
      { ...histogram(effects, { bins: 80, density: true }), name: 'Posterior' },
      {
        kind: 'curve',
        name: 'Prior',
        dashed: true,
        x,
        y: x.map((at) => normalDensity((at - baseMean) / baseSd) / baseSd),
      },
    ],
  }
}

function variancePlot(study: ExposureStudy, draws: Chains, level: number): XyPlot {
  const { id, words } = panelOf(study, level)
  return {
    ...placeOf(`Variance${words}`),
    id: `set-variance${id}`,
    title: `Variance between sets${words}`,
    x: { label: 'Variance of the set effects' },
    y: { label: 'Density' },
    series: [histogram(pooled(draws), { density: true })],
  }
}

/** Reports the Dirichlet process, and returns the draws that are worth saving. */
export function reportSetEffects(report: Report, study: ExposureStudy, priors: Priors, draws: ProcessDraws): Sampled[] {
  const { concentration, clusters, newSet } = draws
  const variances = draws.variances.map((chains) =>
    chains.map((chain) => scaled(chain, study.exposureScaling.scale ** 2)),
  )
  const variance = variances
    .reduce((totals, chains) => totals.map((total, chain) => plus(total, chains[chain])))
    .map((total) => scaled(total, 1 / variances.length))
  const hasLevels = variances.length > 1
  const quantities = [
    { term: 'concentration', label: 'Concentration', chains: concentration },
    {
      term: 'setEffectClusters',
      label: `Groups of sets with one ${hasLevels ? 'distribution' : 'level'} of exposure`,
      chains: clusters,
    },
    {
      term: 'setVariance',
      label: `Variance between sets${hasLevels ? ', mean over the levels' : ''}`,
      chains: variance,
    },
  ]
  const [alpha, groups, spread] = quantities.map(({ label, chains }) => {
    const all = pooled(chains)
    return { label, all, mean: mean(all), sd: standardDeviation(all) }
  })
  if (priors.concentration !== undefined) Object.assign(alpha, { mean: priors.concentration, sd: 0 })
  report.addStatistics({
    concentration: alpha.mean,
    concentrationSd: alpha.sd,
    setEffectClusters: groups.mean,
    setEffectClustersSd: groups.sd,
    setVariance: spread.mean,
  })
  report.tables.push({
    id: 'set-effects',
    title: 'Differences between sets',
    section: 'diagnostics',
    columns: [
      { key: 'label', label: 'Quantity', format: 'text' },
      { key: 'mean', label: 'Posterior mean', format: 'number' },
      { key: 'sd', label: 'SD', format: 'number' },
    ],
    rows: [groups, spread, alpha].map(({ all, ...cells }) => ({ cells })),
    footnotes: [
      'One group and no variance would mean that sets do not differ. A larger concentration favours more groups.',
    ],
  })
  const [fewest, most] = extent(groups.all)
  report.plots.push(
    ...newSet.map((chains, level) => newSetPlot(study, priors, chains, level)),
    {
      ...placeOf('Number of groups'),
      id: 'set-effect-clusters',
      title: groups.label,
      x: { label: 'Number of groups' },
      y: { label: 'Posterior probability' },
      series: [histogram(groups.all, { bins: most - fewest + 1, limits: [fewest - 0.5, most + 0.5], density: true })],
    },
    ...variances.map((chains, level) => variancePlot(study, chains, level)),
  )
  return quantities
}
