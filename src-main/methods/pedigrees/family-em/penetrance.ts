import { InputError } from '@shared/errors'
import { levelText, shortNumber } from '@shared/format'
import { listed, quoted, suggestion } from '@shared/text'
import { dot, quadraticForm, type Vector } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { evenlySpaced, extent } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import { termLabel } from '@main/results/term-labels'
import type { FamilyFit } from './estimate'
import type { FamilyStudy } from './study'

export interface PenetranceOptions {
  minimumAge: number
  ages: readonly number[]
  level: number
  penetranceAt?: Record<string, number>
}

const groups = [
  { key: 'carrier', name: 'Carriers', status: 1 },
  { key: 'non-carrier', name: 'Non-carriers', status: 0 },
]

/** The standardized covariates of the person whose risk is shown, and a sentence that says who that is. */
function profileOf(
  { design, scalings }: FamilyStudy,
  given: Record<string, number> = {},
): { z: Vector; sentence: string } {
  const names = design.terms.map(({ name }) => name)
  const unknown = Object.keys(given).find((name) => !names.includes(name))
  if (unknown !== undefined)
    throw new InputError(
      `The covariate values for the risks name ${quoted(unknown)}, which is not a term of the model.${suggestion(unknown, names)}`,
    )
  const valueOf = new Map(Object.entries(given))
  // An interaction that is not given follows from its parts.
  const mainTerm = (column: string, index: number): string =>
    design.terms.find(({ parts }) => parts.length === 1 && parts[0].column === column && parts[0].index === index)
      ?.name ?? ''
  const values = design.terms.map(
    ({ name, parts }) =>
      valueOf.get(name) ??
      parts.reduce((product, { column, index }) => product * (valueOf.get(mainTerm(column, index)) ?? 0), 1),
  )
  const stated = design.terms.flatMap((term, j) =>
    values[j] === 0 ? [] : [`${termLabel(design, term)} = ${shortNumber(values[j])}`],
  )
  const rest =
    stated.length < design.p ? [`every ${stated.length > 0 ? 'other ' : ''}covariate at 0 or its reference level`] : []
  return {
    z: Float64Array.from(values, (value, j) => (value - scalings[j].center) / scalings[j].scale),
    sentence: design.p === 0 ? '' : ` For a person with ${listed([...stated, ...rest], 30)}.`,
  }
}

export function reportPenetrance(
  report: Report,
  study: FamilyStudy,
  { estimate, covariance }: FamilyFit,
  options: PenetranceOptions,
): void {
  const { minimumAge, ages, level } = options
  const { z, sentence } = profileOf(study, options.penetranceAt)
  const shape = Math.exp(estimate[1])
  const riskBy = (age: number, status: number): Record<'estimate' | 'lower' | 'upper', number> => {
    if (age <= minimumAge) return { estimate: 0, lower: 0, upper: 0 }
    const kappa = shape * (estimate[0] + Math.log(age - minimumAge))
    const slope = Float64Array.of(shape, kappa, status, ...z)
    const k = kappa + dot(slope.subarray(2), estimate.subarray(2))
    const margin = criticalZ(level) * Math.sqrt(quadraticForm(covariance, slope))
    const [middle, lower, upper] = [k, k - margin, k + margin].map((value) => -Math.expm1(-Math.exp(value)))
    return { estimate: middle, lower, upper }
  }
  for (const { key, status } of groups)
    for (const age of ages) {
      const { estimate: risk, lower, upper } = riskBy(age, status)
      report.addStatistics({
        [`${key}/penetrance@${age}`]: risk,
        [`${key}/penetranceLower@${age}`]: lower,
        [`${key}/penetranceUpper@${age}`]: upper,
      })
    }
  const oldest = minimumAge + Math.exp(extent(study.people.logTime.filter((_, row) => study.people.isUsed[row]))[1])
  const beyond = ages.some((age) => age > oldest + 1e-9)
    ? ` Nobody was followed past ${shortNumber(oldest)}, so later ages rest on the Weibull curve alone.`
    : ''
  report.tables.push({
    id: 'penetrance',
    isSummary: true,
    title: 'Risk by age (penetrance)',
    columns: [
      { key: 'age', label: 'By age', format: 'text' },
      ...groups.map(({ key, name }) => ({
        key,
        label: `${name} (${levelText(level)} CI)`,
        format: 'percent' as const,
      })),
    ],
    rows: ages.map((age) => ({
      cells: { age: String(age), ...Object.fromEntries(groups.map(({ key, status }) => [key, riskBy(age, status)])) },
    })),
    footnotes: [`The risk of onset if nobody died of other causes.${sentence}${beyond}`],
  })
  const x = evenlySpaced(minimumAge, Math.max(oldest, ...ages), 100)
  report.plots.unshift({
    kind: 'xy',
    id: 'penetrance',
    isSummary: true,
    title: 'Risk by age (penetrance)',
    caption: `With ${levelText(level)} limits at each age.${sentence}`,
    x: { label: 'Age' },
    y: { label: 'Cumulative risk', min: 0, max: 1 },
    series: groups.map(({ name, status }) => {
      const risks = x.map((age) => riskBy(age, status))
      const [y, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((field) =>
        risks.map((risk) => risk[field]),
      )
      return { kind: 'curve', name, x, y, lower, upper }
    }),
  })
}
