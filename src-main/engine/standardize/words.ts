import { levelText, typedNumber } from '@shared/format'
import type { Setting } from '@shared/result'
import { designs, populations, standardizeLabels, standardizeTick, variances } from '@shared/standardize'
import { listed } from '@shared/text'
import { estimatedCovariates } from '@main/results/findings'
import type { Plan } from './plan'
import type { Shown } from './shown'

export const fractionName = ({ population }: Plan): string =>
  population === 'exposed' ? 'attributable fraction among the exposed' : 'population attributable fraction'

/** It follows "by": "5 and 10 years". */
export function timesText({ timeUnit, timeLabel }: Shown, times: number[]): string {
  const numbers = listed(times.map(typedNumber), 20)
  if (!timeUnit) return `${numbers} (${timeLabel})`
  return `${numbers} ${numbers === '1' ? timeUnit.replace(/s$/, '') : timeUnit}`
}

const hasFraction = ({ answers }: Shown): boolean => answers.some(({ fraction }) => fraction)

function referenceOf({ plan, exposureLabel }: Shown): string {
  const [{ label }] = plan.levels
  return `${exposureLabel} ${/^[<>≤≥]/.test(label) ? '' : '= '}${label}`
}

/** It follows "averaged over". */
function populationOf(shown: Shown): string {
  const { plan, model, quantity } = shown
  if (model.weighting?.kind === 'propensity') return 'the people analysed, with their propensity weights'
  const who = plan.population === 'exposed' ? `the exposed (those without ${referenceOf(shown)})` : 'everyone analysed'
  return `${quantity === 'rate' ? 'the person-time of ' : ''}${who}${model.weighting ? ', with the sampling weights' : ''}`
}

/** It follows "by the delta method, ". */
function errorsOf({ plan, model }: Shown): string {
  const { clusters, groups, weighting } = model
  if (plan.variance === 'conditional') return 'with the covariates taken as fixed (conditional standard errors)'
  const units = clusters ? `, clustered by ${clusters.label}` : groups?.kind === 'sets' ? ', by matched set' : ''
  const design = weighting?.kind === 'survey' ? ', under the survey design' : units
  return `with robust standard errors that take the covariates as a sample too (unconditional${design})`
}

function fractionFootnote(shown: Shown): string {
  const { plan, answers } = shown
  const whose = `${plan.isCaseControl ? 'cases' : 'events'}${plan.population === 'exposed' ? ' among the exposed' : ''}`
  const isNegative = answers.some(({ fraction }) => (fraction?.estimate ?? 0) < 0)
  return (
    `The attributable fraction is the share of ${whose} that would not occur if all had ${referenceOf(shown)}.` +
    (isNegative
      ? ` A negative one means that there would be more: the exposure prevents ${plan.isCaseControl ? 'cases' : 'events'}.`
      : '')
  )
}

function crudeFootnote({ plan, model, quantity }: Shown): string | false {
  const sentences = [
    plan.times && 'Events are those by each time, and crude risks are by Kaplan-Meier.',
    model.weighting?.kind === 'survey' && `Counts are not weighted, and crude ${quantity}s are.`,
    model.weighting?.kind === 'propensity' && `Counts and crude ${quantity}s are not weighted.`,
    model.pooling && `Counts${plan.isCaseControl ? '' : ` and crude ${quantity}s`} are means over the imputations.`,
  ]
  return !plan.at && sentences.filter(Boolean).join(' ')
}

/** The table is printed without the regression's own, so it says what the model held. */
function adjustmentFootnote({ model, plan }: Shown): string | false {
  const others = estimatedCovariates(model.design).filter(({ columns }) => !columns.includes(plan.exposure))
  return (
    others.length > 0 &&
    `Adjusted for ${listed(
      others.map(({ label }) => label),
      60,
    )}.`
  )
}

export const numberNeededNote = 'The number needed is rounded up. "To harm" and "to treat" take the event to be bad.'

export function footnotesOf(shown: Shown): string[] {
  const { plan, model, quantity, answers, exposureLabel } = shown
  const hasNumberNeeded = quantity === 'risk' && answers.some(({ differences }) => differences.some(Boolean))
  const lacksLimits = answers.some(({ averages }) => averages.some((each) => each?.lower === null))
  return [
    'CI, confidence interval.' +
      (plan.isCaseControl
        ? ''
        : ` An adjusted ${quantity} is the model's prediction with ${exposureLabel} set to that ${plan.at ? 'value' : 'level'}, averaged over ${populationOf(shown)}.`),
    adjustmentFootnote(shown),
    crudeFootnote(shown),
    hasNumberNeeded && numberNeededNote,
    hasFraction(shown) && fractionFootnote(shown),
    lacksLimits && 'A risk of 0, or of 100% or more, has no limits.',
    `Limits are by the delta method, ${errorsOf(shown)}.${model.weighting ? ` ${model.weighting.footnote}` : ''}`,
  ].filter((each): each is string => Boolean(each))
}

export function notesOf({ plan, quantity, exposureLabel }: Shown): string[] {
  if (plan.isCaseControl)
    return [
      `People were chosen for being cases, so this study gives no risks. The attributable fraction needs odds ratios that are close to risk ratios, and cases that are typical of all cases. It is causal only if the covariates remove the confounding.`,
    ]
  return [
    `The adjusted ${quantity}s show what ${exposureLabel} causes only if the covariates remove the confounding.` +
      (plan.times
        ? ' If another event, such as death from another cause, can come first, these risks are too high.'
        : ''),
  ]
}

export function sentenceOf(shown: Shown): string {
  const { plan, model, quantity, exposureLabel } = shown
  const limits = `${levelText(model.level)} limits came from the delta method, ${errorsOf(shown)}`
  const pooled = model.pooling ? ", and the imputations were combined by Rubin's rules" : ''
  if (plan.isCaseControl)
    return (
      `We estimated the ${fractionName(plan)} for ${exposureLabel}, against ${referenceOf(shown)}, from the adjusted odds ratios ` +
      `and the exposure of the cases (Miettinen 1974; Bruzzi et al. 1985). Its ${limits}${pooled}.`
    )
  const times = plan.horizons.filter((time) => time !== undefined)
  const by = times.length > 0 ? ` by ${timesText(shown, times)}` : ''
  const levels = plan.at
    ? `${exposureLabel} set to ${listed(
        plan.levels.map(({ label }) => label),
        20,
      )}`
    : `each level of ${exposureLabel}`
  return (
    `We estimated adjusted ${quantity}s${by}${hasFraction(shown) ? `, and the ${fractionName(plan)},` : ''} by regression standardisation (Sjölander 2016): ` +
    `the model's predictions with ${levels} were averaged over ${populationOf(shown)}. Their ${limits}${pooled}.`
  )
}

export const referencesOf = ({ plan }: Shown): string[] =>
  plan.isCaseControl
    ? [
        'Miettinen OS (1974). Proportion of disease caused or prevented by a given exposure, trait or intervention. American Journal of Epidemiology 99, 325-332.',
        'Bruzzi P, Green SB, Byar DP, Brinton LA, Schairer C (1985). Estimating the population attributable risk for multiple risk factors using case-control data. American Journal of Epidemiology 122, 904-914.',
      ]
    : [
        'Sjölander A (2016). Regression standardization with the R package stdReg. European Journal of Epidemiology 31, 563-574.',
      ]

export function settingsOf({
  predicted,
  exposure,
  at,
  times,
  isCaseControl,
  population = 'everyone',
  variance,
}: Plan): Setting[] {
  const values = {
    at: at?.join(', '),
    times: times?.join(', '),
    design: predicted === 'risk-or-odds' && designs[isCaseControl ? 'case-control' : 'cohort'],
    population: populations[population],
    variance: variances[variance],
  }
  return [
    { label: standardizeTick(predicted), value: exposure },
    ...(Object.keys(values) as (keyof typeof values)[]).flatMap((key) => {
      const value = values[key]
      return value ? [{ label: standardizeLabels[key], value }] : []
    }),
  ]
}
