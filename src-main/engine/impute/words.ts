import { typedNumber } from '@shared/format'
import { imputeLabels } from '@shared/impute'
import type { Setting } from '@shared/result'
import { counted, grouped, listed } from '@shared/text'
import { codingIn } from '@main/data/design'
import { type Gaps, percentText } from '@main/results/imputation/gaps'
import type { Imputed } from './impute'

export const assumption =
  'The result assumes that values are missing at random: among people who are alike in all else that the imputation used, ' +
  'those with a gap are like those without. No data can test this.'

// A table of many models says these in the same words, so that a paper with both has each once.
export const howImputed =
  'Assuming that values were missing at random, we imputed them by fully conditional specification compatible with the analysis model.'
export const howPooled = "Estimates were combined by Rubin's rules with Barnard-Rubin degrees of freedom."

export const gapsSentence = (gaps: readonly { label: string; share: number }[]): string =>
  `Values were missing for ${listed(
    gaps.map(({ label, share }) => `${label} (${percentText(share)})`),
    30,
  )}.`

function modelsSentence({ sampled, model }: Imputed): string {
  if (!sampled) return `We used ${counted(model.pooling.imputations, 'imputation')} that had been made beforehand.`
  const { design, problem, columns, auxiliaries, outcome } = sampled.plan
  const { frame } = model
  const products = new Set(design.terms.flatMap(({ parts, covariate }) => (parts.length > 1 ? [covariate] : []))).size
  const splines = [...design.codings.keys()].filter((name) => codingIn(design, name).kind === 'spline').length
  const features = [
    'outcome',
    ...(problem.outcome.kind === 'matched' ? ['matched sets'] : []),
    ...(products > 0 ? [products > 1 ? 'interactions' : 'interaction'] : []),
    ...(splines > 0 ? [splines > 1 ? 'splines' : 'spline'] : []),
  ]
  const incomplete = problem.variables.slice(0, columns.length).filter(({ values }) => values.includes(NaN))
  const kinds = [
    ...(incomplete.some(({ levels }) => !levels) ? ['cumulative probit models for numbers'] : []),
    ...(incomplete.some(({ levels }) => levels) ? ['logistic models for categories'] : []),
  ]
  const helpers = listed(
    auxiliaries.map((name) => frame.label(name)),
    30,
  )
  return (
    `${howImputed} We made ${model.pooling.imputations} imputations (${counted(problem.cycles, 'cycle')} each, ` +
    `seed ${problem.seed}) that allowed for the model's ${listed(features)}` +
    `${kinds.length > 0 ? `, with ${listed(kinds)}` : ''}.` +
    (auxiliaries.length > 0
      ? ` The imputation also used ${helpers}, as ${auxiliaries.length > 1 ? 'auxiliary variables' : 'an auxiliary variable'}.`
      : '') +
    (outcome === undefined ? '' : ` Missing values of the outcome, ${frame.label(outcome)}, were imputed too.`)
  )
}

/** What STROBE's items 12c and 14b, and Sterne et al. (2009), ask a paper to say. */
export function imputationSentences(imputed: Imputed, gaps?: Gaps): string[] {
  const missing = gaps?.columns.filter(({ count, isAuxiliary }) => count > 0 && !isAuxiliary) ?? []
  return [
    ...(gaps && missing.length > 0
      ? [
          gapsSentence(missing.map(({ label, count }) => ({ label, share: count / gaps.rows }))),
          `In all, ${grouped(gaps.completeRows)} of ${counted(gaps.rows, 'row')} were complete.`,
        ]
      : []),
    modelsSentence(imputed),
    howPooled,
  ]
}

export function imputationSettings({ settings, sampled, model }: Imputed): Setting[] {
  const count = { label: imputeLabels.imputations, value: String(model.pooling.imputations) }
  if (!sampled) return [{ label: imputeLabels.column, value: `Numbered by ${settings.column}` }, count]
  const { auxiliaries, problem } = sampled.plan
  const { delta } = settings
  const shifts =
    delta?.values.length &&
    `${delta.column}, by ${delta.values.map(typedNumber).join(', ')}${delta.where ? `, where ${delta.where}` : ''}`
  return [
    { label: imputeLabels.tick, value: 'Yes' },
    settings.imputations === undefined
      ? { ...count, value: `${count.value} (chosen from the missing information)` }
      : count,
    { label: imputeLabels.iterations, value: String(problem.cycles) },
    { label: 'Random seed of the imputations', value: String(problem.seed) },
    ...(auxiliaries.length > 0 ? [{ label: imputeLabels.auxiliary, value: auxiliaries.join(', ') }] : []),
    ...(shifts ? [{ label: imputeLabels.delta, value: shifts }] : []),
  ]
}

const rubin = 'Rubin DB (1987). Multiple Imputation for Nonresponse in Surveys. New York: Wiley.'
const barnard =
  'Barnard J, Rubin DB (1999). Small-sample degrees of freedom with multiple imputation. Biometrika 86:948-955.'
const bartlett =
  'Bartlett JW, Seaman SR, White IR, Carpenter JR (2015). Multiple imputation of covariates by fully conditional specification: ' +
  'accommodating the substantive model. Statistical Methods in Medical Research 24:462-487.'

export const imputationReferences = ({ sampled }: { sampled?: unknown }): string[] => [
  ...(sampled ? [bartlett] : []),
  rubin,
  barnard,
]
