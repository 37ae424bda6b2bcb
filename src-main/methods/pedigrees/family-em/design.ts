import { withoutEmptyColumns } from '@shared/effects'
import { counted, listed, quoted } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { type FamilyFit, varianceAlone } from './estimate'
import { carrierAt, type FamilyModel } from './likelihood'

export interface Stratum {
  /** N_s, the families in the population that the stratum stands for. */
  population: number
  /** m_s, their mean squared influence on β. */
  meanSquare: number
}

/** Neyman's allocation: probabilities in proportion to √m_s, none above 1, that sample `families` in all. */
export function optimalProbabilities(strata: readonly Stratum[], families: number): number[] {
  const isWhole = strata.map(() => false)
  for (;;) {
    const left = families - sum(strata.map(({ population }, s) => (isWhole[s] ? population : 0)))
    const spread = sum(
      strata.map(({ population, meanSquare }, s) => (isWhole[s] ? 0 : population * Math.sqrt(meanSquare))),
    )
    const probabilities = strata.map(({ meanSquare }, s) => (isWhole[s] ? 1 : (left * Math.sqrt(meanSquare)) / spread))
    const over = probabilities.findIndex((probability) => probability > 1)
    if (over < 0) return probabilities
    isWhole[over] = true
  }
}

/** How the families should be sampled, by stratum (section 8 of Choi and Briollais 2011). */
export function reportDesign(
  report: Report,
  model: FamilyModel,
  fit: FamilyFit,
  column: string,
  levels: string[],
  planned: number,
): void {
  const strata = levels.map((label) => {
    const families = model.families.filter(({ stratum }) => stratum === label)
    const population = sum(families.map(({ weight }) => weight))
    const squares = sum(
      model.families.map(({ stratum, weight }, f) => (stratum === label ? weight * fit.influences[f] ** 2 : 0)),
    )
    const { variance: stratumVariance, isFinite } = varianceAlone({ ...model, families }, fit.estimate)
    return { label, families: families.length, population, meanSquare: squares / population, stratumVariance, isFinite }
  })
  const n = model.families.length
  const variance = fit.covariance[carrierAt * fit.estimate.length + carrierAt]
  const varianceAt = (probabilities: number[]): number =>
    sum(
      strata.map(({ population, meanSquare }, s) =>
        meanSquare > 0 ? (population * meanSquare) / probabilities[s] : 0,
      ),
    )
  const wholePopulation = sum(strata.map(({ population }) => population))
  const efficiencyOptimal = variance / varianceAt(optimalProbabilities(strata, n))
  const efficiencyVersusSingleStage = varianceAt(strata.map(() => n / wholePopulation)) / variance
  const optimal = optimalProbabilities(strata, planned)
  const largest = Math.max(...strata.map(({ stratumVariance }) => stratumVariance))
  const unestimated = strata.filter(({ isFinite }) => !isFinite).map(({ label }) => quoted(label))
  if (unestimated.length > 0)
    report.warn(
      'stratum-not-estimable',
      `The variance-ratio rule for sampling is not shown: alone, stratum ${listed(unestimated)} gives no finite hazard ratio, as ` +
        `when only probands are affected. The recommended probabilities do not need one.`,
      { severity: 'note' },
    )
  const rows = strata.map(({ label, families, population, stratumVariance }, s) => {
    const own = { optimalProbability: optimal[s], stratumVariance, varianceRatioProbability: stratumVariance / largest }
    report.addStatistics(
      Object.fromEntries(Object.entries(own).map(([name, value]) => [`${column}=${label}/${name}`, value])),
    )
    const shown = unestimated.length === 0 ? own : { optimalProbability: optimal[s] }
    return { cells: { label, families, present: families / population, ...shown } }
  })
  report.addStatistics({ efficiencyOptimal, efficiencyVersusSingleStage })
  report.tables.push(
    withoutEmptyColumns({
      id: 'design',
      isSummary: true,
      title: `Sampling probabilities for a study of ${counted(planned, 'family', 'families')}`,
      columns: [
        { key: 'label', label: 'Stratum', format: 'text' },
        { key: 'families', label: 'Families', format: 'count', group: 'This study' },
        { key: 'present', label: 'Probability', format: 'number', group: 'This study' },
        { key: 'optimalProbability', label: 'Recommended', format: 'number' },
        { key: 'stratumVariance', label: 'Variance', format: 'number', group: 'Variance-ratio rule' },
        { key: 'varianceRatioProbability', label: 'Probability', format: 'number', group: 'Variance-ratio rule' },
      ],
      rows,
      footnotes: [
        "The recommended probabilities minimise the variance of the carriers' log hazard ratio.",
        ...(unestimated.length === 0
          ? [
              'The variance-ratio rule of Choi and Briollais (2011) depends on how many families each stratum happens to hold.',
            ]
          : []),
        ...(planned > wholePopulation
          ? [
              `The weights stand for only ${counted(Math.round(wholePopulation), 'family', 'families')}, so all are taken.`,
            ]
          : []),
      ],
    }),
    quantityTable({ id: 'efficiency', title: 'Efficiency, for the same number of families' }, [
      ['The recommended design against this one', efficiencyOptimal, 'ratio'],
      ['This design against a simple random sample', efficiencyVersusSingleStage, 'ratio'],
    ]),
  )
}
