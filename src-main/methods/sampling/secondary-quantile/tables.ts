import { effectsForest, estimatorsTable } from '@shared/effects'
import { shortNumber } from '@shared/format'
import type { Effects, Measure, TableColumn, TableRow } from '@shared/result'
import { interceptName } from '@main/data/design'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { range, submatrix, subvector, times } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { plainLine } from '@main/results/effect-lines'
import { reportEffects } from '@main/results/effects'
import { Report } from '@main/results/report'
import { chiSquareTest, reportTests } from '@main/results/tables'
import { type Estimation, prefixOf, refitted } from './estimation'
import type { Study } from './study'

const measure: Measure = { name: 'Difference in the quantile', abbreviation: 'Difference', scale: 'linear' }
const monteCarlo: TableColumn = { key: 'monteCarloSe', label: 'Monte Carlo error', format: 'number' }

const nameOf = (tau: number): string => (tau === 0.5 ? 'Median' : `Quantile ${tau}`)

/** Each quantile is reported as a regression of its own, and the reports are merged. The first estimation is the main one. */
export function reportQuantiles(
  report: Report,
  { design, quantiles }: Study,
  estimations: Estimation[],
  level: number,
  footnote: string,
): void {
  const [main, ...others] = estimations
  const leadingLines = design.p === 1 ? [plainLine(interceptName, 'Intercept')] : []
  const parts = quantiles.map((tau, t) => {
    const part = new Report()
    const comparators = others.map(({ byQuantile, plan }) => ({ ...byQuantile[t], prefix: plan.estimator }))
    reportEffects(part, { measure, level, design, leadingLines, main: main.byQuantile[t], comparators })
    return { part, name: nameOf(tau), prefix: prefixOf(tau), effects: part.effects as Effects }
  })
  const table = estimatorsTable('effects', 'Differences in the quantiles', parts)
  report.tables.push({ ...table, footnotes: [...(parts[0].part.tables[0].footnotes ?? []), footnote] })
  report.plots.push(effectsForest('forest', table.title, parts))
  report.sentences.push(...parts[0].part.sentences)
  report.effects = {
    ...parts[0].effects,
    lines: parts.flatMap(({ name, prefix, effects }) => [
      { key: `heading/${prefix}`, label: name, fullLabel: name, style: 'heading' as const },
      ...effects.lines.map((line) => ({
        ...line,
        key: `${prefix}/${line.key}`,
        term: line.term && `${prefix}/${line.term}`,
        fullLabel: `${line.fullLabel} (${name.toLowerCase()})`,
      })),
    ]),
  }
  parts.forEach(({ part, name, prefix }, t) => {
    const named = <Item extends { id: string; title: string }>(item: Item): Item => ({
      ...item,
      id: `${prefix}/${item.id}`,
      title: `${item.title}: ${name.toLowerCase()}`,
    })
    const coefficients = part.tables.find(({ id }) => id === 'coefficients')
    if (main.fit.byDraw && main.plan.draws > 1) coefficients?.columns.push(monteCarlo)
    report.tables.push(...part.tables.slice(1).map(named))
    report.plots.push(...part.plots.slice(1).map(named))
    report.addCoefficients(main.byQuantile[t].coefficients, prefix)
    for (const [statistic, value] of Object.entries(part.statistics))
      report.statistics[`${prefix}/${statistic}`] = value
  })
}

/** For each slope, the Wald test that it is the same at all quantiles. */
export function reportEqualSlopes(
  report: Report,
  { design, sample, quantiles }: Study,
  { estimate, covariance }: Estimation,
): void {
  const df = quantiles.length - 1
  if (df === 0) return
  const tests = range(design.p)
    .slice(1)
    .map((j) => {
      const own = quantiles.map((_, t) => t * design.p + j)
      const contrasts = new Float64Array(df * own.length)
      for (let t = 0; t < df; t++) contrasts.set([-1, 1], t * own.length + t)
      const chiSquare = inverseQuadraticForm(
        transformCovariance(contrasts, submatrix(covariance, own)),
        times(contrasts, subvector(estimate, own)),
      )
      return chiSquareTest('equality', sample.termLabels[j], chiSquare, df, design.terms[j].name)
    })
  const footnotes = [
    'A small p-value means that the covariate changes the shape of the distribution, and not only its position.',
  ]
  reportTests(report, { id: 'equal-slopes', title: 'Is the effect the same at all quantiles?', footnotes }, tests)
}

/** The estimates again at half and at twice the prevalence. */
export function reportPrevalences(report: Report, study: Study, main: Estimation, seed: number): void {
  const { design, sample, quantiles } = study
  const given = main.plan.prevalence
  const prevalences = [given / 2, given, 2 * given].filter((prevalence) => prevalence < 1)
  const asGiven = quantiles.map((_, t) => main.estimate.subarray(t * design.p))
  const fits = prevalences.map((prevalence) =>
    prevalence === given ? asGiven : refitted(study, main, { prevalence }, seed),
  )
  report.tables.push({
    id: 'prevalences',
    isSummary: true,
    title: 'Sensitivity to the prevalence',
    section: 'diagnostics',
    columns: [
      { key: 'label', label: 'Term', format: 'text' },
      ...prevalences.map((prevalence, k): TableColumn => ({
        key: `at${k}`,
        label: `${shortNumber(100 * prevalence)}%${prevalence === given ? ' (as given)' : ''}`,
        format: 'number',
        group: 'Coefficient at a prevalence of',
      })),
    ],
    rows: quantiles.flatMap((tau, t): TableRow[] => [
      { cells: { label: nameOf(tau) }, style: 'heading' },
      ...sample.termLabels.map((label, j) => ({
        cells: { label, ...Object.fromEntries(fits.map((betas, k) => [`at${k}`, betas[t][j]])) },
        indented: true,
      })),
    ]),
  })
}
