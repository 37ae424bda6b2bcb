import type { XyPlot } from '@shared/plot'
import { type Chains, pooled } from '@main/numerics/mcmc-diagnostics'
import { normalDensity } from '@main/numerics/normal'
import { evenlySpaced, extent, mean, standardDeviation } from '@main/numerics/summaries'
import { histogram } from '@main/results/plots'
import type { Report } from '@main/results/report'
import type { Sampled } from '@main/results/posterior'
import type { ExposureStudy } from '@main/study/matched-exposure/study'
import type { Priors } from './priors'

const placeOf = (label: string): Pick<XyPlot, 'kind' | 'section' | 'group'> => ({
  kind: 'xy',
  section: 'diagnostics',
  group: { title: 'Differences between sets', label },
})

function newSetPlot({ exposureScaling, exposureLabel, rows }: ExposureStudy, priors: Priors, draws: Chains): XyPlot {
  const { center, scale } = exposureScaling
  const effects = pooled(draws).map((effect) => center + scale * effect)
  const [baseMean, baseSd] = [center + scale * priors.baseMean, scale * Math.sqrt(priors.baseVariance)]
  const x = evenlySpaced(...extent(effects), 120)
  const measure = { binary: 'Log odds', normal: 'Mean', count: 'Log mean' }[rows.distribution]
  return {
    ...placeOf('A new set'),
    id: 'new-set-effect',
    title: 'Predicted level of exposure in a new set',
    caption: 'What the data have taught about how sets differ. The dashed line is the prior guess at it.',
    x: { label: `${measure} of ${exposureLabel} among controls` },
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

/** Reports the Dirichlet process from the draws of `processQuantities`, and returns those that are worth saving. */
export function reportSetEffects(report: Report, study: ExposureStudy, priors: Priors, draws: Chains[]): Sampled[] {
  const [concentration, clusters, standardizedVariance, newSet] = draws
  const variance = standardizedVariance.map((chain) => chain.map((value) => value * study.exposureScaling.scale ** 2))
  const quantities = [
    { term: 'concentration', label: 'Concentration', chains: concentration },
    { term: 'setEffectClusters', label: 'Groups of sets with one level of exposure', chains: clusters },
    { term: 'setVariance', label: 'Variance between sets', chains: variance },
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
    newSetPlot(study, priors, newSet),
    {
      ...placeOf('Number of groups'),
      id: 'set-effect-clusters',
      title: groups.label,
      x: { label: 'Number of groups' },
      y: { label: 'Posterior probability' },
      series: [histogram(groups.all, { bins: most - fewest + 1, limits: [fewest - 0.5, most + 0.5], density: true })],
    },
    {
      ...placeOf('Variance'),
      id: 'set-variance',
      title: spread.label,
      x: { label: 'Variance of the set effects' },
      y: { label: 'Density' },
      series: [histogram(spread.all, { density: true })],
    },
  )
  return quantities
}
