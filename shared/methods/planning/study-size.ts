import { shortNumber } from '@shared/format'
import { options } from '@shared/methods/common'
import { type Condition, declareMethod, type Form, type Twin } from '@shared/methods/declaration'
import { listed } from '@shared/text'
import { type ComparedDesign, type Comparison, comparisons } from './comparisons'

const lossesFold = 'Losses and clusters'
const proportion = { kind: 'number', above: 0, below: 1 } as const

const isDesign =
  (...designs: string[]): Condition =>
  (form) =>
    designs.includes(String(form.option('design')))
const compares = isDesign(...Object.keys(comparisons))
const isFollowed = isDesign('cohort', 'time-to-event')
const isPrevalence = isDesign('prevalence')
const comparisonIn = (form: Form): Comparison | undefined =>
  compares(form) ? comparisons[form.option('design') as ComparedDesign] : undefined

/** What can be found in this design, each with the option that is then left out. */
function unknownsIn(form: Form): [find: string, option: string][] {
  const names = comparisonIn(form)
  return Object.entries(
    names ? { size: names.size, power: 'power', effect: names.ratio } : { size: 'n', margin: 'margin' },
  )
}

const notGiven = (form: Form): [string, string][] => unknownsIn(form).filter(([, name]) => !form.isGiven(name))

/** A field that is asked for unless it is the answer. An analysis file need not say which that is. */
const unlessFound = (find: string, suits: Condition): { when: Condition; required: Condition } => ({
  when: (form) => suits(form) && form.option('find') !== find,
  required: (form) => form.isGiven('find') && unknownsIn(form).some(([each]) => each === form.option('find')),
})

function twinOf(design: ComparedDesign, label: string): Twin {
  const { baseline, proportionAt, ratioOf } = comparisons[design]
  const baselineIn = (form: Form): number => {
    const value = Number(form.option(baseline))
    return value > 0 && value < 1 ? value : NaN
  }
  return {
    label,
    of: (ratio, form) => proportionAt(baselineIn(form), ratio),
    toValue: (typed, form) => ratioOf(baselineIn(form), typed),
  }
}

function faultOfUnknowns(form: Form): string | undefined {
  const unknowns = unknownsIn(form)
  if (form.isGiven('find') && !unknowns.some(([find]) => find === form.option('find')))
    return `In this kind of study, what to find (find) must be ${listed(
      unknowns.map(([find]) => `"${find}"`),
      3,
      'or',
    )}.`
  if (notGiven(form).length === 1) return undefined
  const keys = unknowns.map(([, name]) => name).join(', ')
  return isPrevalence(form)
    ? `Give exactly one of the number of people and the margin (${keys}); the other is found.`
    : `Give exactly two of the size, the power and the ratio (${keys}); the third is found.`
}

function faultOfRatio(form: Form): string | undefined {
  const names = comparisonIn(form)
  if (names && form.option(names.ratio) === 1)
    return `A ratio of 1 is no effect. Give one above or below 1 (${names.ratio}).`
  const [risk, ratio] = [Number(form.option('unexposedRisk')), Number(form.option('riskRatio'))]
  return risk * ratio >= 1
    ? `A risk ratio (riskRatio) of ${ratio} would give the exposed a risk of ${shortNumber(risk * ratio)}, and a risk must be below 1. ` +
        `With a risk of ${risk} in the unexposed, the ratio must be below ${shortNumber(1 / risk)}.`
    : undefined
}

function faultOfSampling(form: Form): string | undefined {
  const [hasSize, hasCorrelation] = [form.isGiven('clusterSize'), form.isGiven('intraclassCorrelation')]
  if (form.isGiven('designEffect') && (hasSize || hasCorrelation))
    return 'Give either the design effect (designEffect), or the people in a cluster and their correlation (clusterSize, intraclassCorrelation), and not both.'
  if (hasSize !== hasCorrelation)
    return 'Clusters need both the people in each (clusterSize) and their correlation (intraclassCorrelation).'
  const [n, population] = [Number(form.option('n')), Number(form.option('population'))]
  return n > population
    ? `The ${n} people to invite (n) are more than the whole population (population) of ${population}.`
    : undefined
}

const size = { kind: 'number', integer: true, min: 1 } as const
const ratio = { kind: 'number', above: 0, help: 'The smallest effect that you would not want to miss.' } as const

export const studySize = declareMethod({
  id: 'study-size',
  name: 'Sample size and power',
  questions: ['planning'],
  summary:
    'The people needed, the power, or the smallest effect of an unmatched case-control study, a cohort, a trial or a survey.',
  keywords: [
    'protocol',
    'grant',
    'detectable',
    'calculator',
    'precision',
    'margin of error',
    'design effect',
    'cluster',
    'Fleiss',
    'Schoenfeld',
    'log-rank',
    'StatCalc',
    'OpenEpi',
  ],
  data: 'none',
  refuses: ['crude', 'impute', 'subgroup'],
  roles: {},
  decidedBy: ['design', 'find'],
  options: {
    design: {
      kind: 'choice',
      label: 'Kind of study',
      help: 'A trial, or a survey that compares two groups, is planned as a cohort.',
      choices: {
        'case-control': 'Case-control, unmatched',
        cohort: 'Cohort or trial: risks',
        'time-to-event': 'Cohort or trial: time to an event',
        prevalence: 'Survey of a prevalence',
      },
      required: true,
    },
    find: {
      kind: 'choice',
      label: 'What do you want to find?',
      help: 'Sizes are of people to recruit, before any are lost.',
      choices: { size: 'The size', power: 'The power', effect: 'The smallest effect', margin: 'The margin' },
      offers: (form: Form): string[] => unknownsIn(form).map(([find]) => find),
      implied: (form: Form): string | undefined => (notGiven(form).length === 1 ? notGiven(form)[0][0] : undefined),
      startsAs: 'size',
      when: (form: Form): boolean => form.isGiven('design'),
    },
    controlExposure: {
      ...proportion,
      label: 'Proportion of controls exposed',
      help: 'Such as 0.2 for 20%.',
      when: isDesign('case-control'),
      required: true,
    },
    unexposedRisk: {
      ...proportion,
      label: 'Risk in the unexposed',
      help: 'Of the outcome by the end of an average follow-up, such as 0.05 for 5%. In a trial, that of the control arm.',
      when: isFollowed,
      required: true,
    },
    prevalence: {
      ...proportion,
      label: 'Expected prevalence',
      help: 'Such as 0.2 for 20%. If you have no idea, 0.5 asks for the most people.',
      when: isPrevalence,
      required: true,
    },
    oddsRatio: {
      ...ratio,
      ...unlessFound('effect', isDesign('case-control')),
      label: 'Odds ratio',
      twin: twinOf('case-control', 'Proportion of cases exposed'),
    },
    riskRatio: {
      ...ratio,
      ...unlessFound('effect', isDesign('cohort')),
      label: 'Risk ratio',
      twin: twinOf('cohort', 'Risk in the exposed'),
    },
    hazardRatio: {
      ...ratio,
      ...unlessFound('effect', isDesign('time-to-event')),
      label: 'Hazard ratio',
      twin: twinOf('time-to-event', 'Risk in the exposed'),
    },
    power: {
      ...unlessFound('power', compares),
      kind: 'number',
      label: 'Power',
      help: 'The chance of detecting the effect: usually 0.8 or 0.9.',
      min: 0.5,
      below: 1,
      startsAs: 0.8,
    },
    cases: {
      ...size,
      ...unlessFound('size', isDesign('case-control')),
      label: 'Cases',
      help: 'The number that you can recruit.',
    },
    exposed: {
      ...size,
      ...unlessFound('size', isFollowed),
      label: 'Exposed people',
      help: 'The number that you can recruit.',
    },
    controlsPerCase: {
      kind: 'number',
      label: 'Controls per case',
      help: 'More than four or five add little power.',
      default: 1,
      above: 0,
      when: isDesign('case-control'),
    },
    unexposedPerExposed: {
      kind: 'number',
      label: 'Unexposed per exposed person',
      help: 'If a fifth of the cohort is exposed, this is 4.',
      default: 1,
      above: 0,
      when: isFollowed,
    },
    margin: {
      ...proportion,
      ...unlessFound('margin', isPrevalence),
      label: 'Margin',
      help: 'Half the width of the confidence interval: 0.05 is 5 percentage points either way.',
    },
    n: { ...size, ...unlessFound('size', isPrevalence), label: 'People to invite', help: 'The size of the sample.' },
    population: {
      ...size,
      min: 2,
      label: 'Size of the population',
      help: 'It matters only if the sample is more than about a twentieth of it.',
      automatic: 'Very large',
      when: isPrevalence,
    },
    loss: {
      kind: 'number',
      label: 'Proportion lost',
      help: 'Those who will not respond, or will be lost to follow-up, such as 0.1 for 10%.',
      default: 0,
      min: 0,
      below: 1,
      advanced: lossesFold,
    },
    designEffect: {
      kind: 'number',
      label: 'Design effect',
      help: 'How many times the variance of a simple random sample. Or give the two figures below.',
      automatic: '1, or from the clusters',
      min: 1,
      advanced: lossesFold,
    },
    clusterSize: {
      kind: 'number',
      label: 'People in each cluster',
      help: 'The average number recruited in each village, school or clinic.',
      min: 1,
      advanced: lossesFold,
    },
    intraclassCorrelation: {
      kind: 'number',
      label: 'Intraclass correlation',
      help: 'Between two people of one cluster, often 0.01 to 0.05.',
      min: 0,
      max: 1,
      advanced: lossesFold,
    },
    alpha: { ...options.alpha, when: compares },
    sides: {
      kind: 'number',
      label: 'Sides of the test',
      help: 'Journals expect two.',
      among: { 1: 'One', 2: 'Two' },
      default: 2,
      when: compares,
      advanced: true,
    },
    continuityCorrection: {
      kind: 'boolean',
      label: 'Continuity correction',
      help: 'For a study that will be analysed by Fisher’s or Yates’s test. It asks for more people.',
      default: false,
      when: isDesign('case-control', 'cohort'),
      advanced: true,
    },
    level: { ...options.level, help: 'Of the interval that the margin is half of.', when: isPrevalence },
  },
  check: (form) => faultOfUnknowns(form) ?? faultOfRatio(form) ?? faultOfSampling(form),
  help: {
    use: [
      'You are planning a study of a yes/no exposure and a yes/no outcome or a time to an event, and want to know how many people you need, or what you could detect with those that you have. It needs no data file.',
      'You are planning a survey, and want its prevalence to have a given precision.',
    ],
    avoid: [
      'For matched sets, use “Sample size and power of a matched study”. It does not cover a measured outcome, non-inferiority, or the cost of adjusting for confounders.',
      'Power worked out from the effect that a finished study found says nothing new. Report the confidence interval.',
    ],
    assumptions: [
      'Two proportions will be compared by Pearson’s test, and times to an event by the log-rank test or a Cox model. The counts are large enough for a normal approximation.',
      'Those who are lost are like those who stay, and give no events. More people make up for their number, but not for any bias.',
      'Clusters are of about one size, and each lies wholly in one group.',
    ],
    reading: [
      'Sizes are of people to recruit. They are rounded up, so the power is a little above what you asked for.',
      'The proportion that you start from is a guess. A table shows the answer if it is a quarter lower or higher.',
      'The harmful and the protective ratio that can be detected are not reciprocals.',
    ],
    details: [
      'Every formula works with the effective size: those recruited, times the proportion kept, over the design effect. Clusters of m people with correlation ρ have a design effect of 1 + (m − 1)ρ. Rejections in the wrong direction do not count as power.',
      'Rounding is done once, at the end: the cases or the exposed up, and the other group to its multiple of that whole number, up. OpenEpi rounds each group from the unrounded size, so its controls can be a few fewer.',
      'Two proportions follow Fleiss (1981), as R’s power.prop.test does for equal groups. With unequal groups epi.sscc of epiR 2.0.57 swaps their weights, and can ask for too few.',
      'Time to an event follows Schoenfeld (1983). His formula is optimistic when the smaller group has the lower hazard, or the ratio is far from 1. The result warns when the events expected in each group give a power more than 5 points lower.',
      'A prevalence p with margin d needs z²p(1 − p)/d² people (Cochran 1977). The correction for a finite population comes before the design effect, as in OpenEpi.',
    ],
    output: {
      terms: 'None.',
      'controlExposure, oddsRatio, cases, controls, controlsPerCase, caseExposure, power':
        'Of `case-control`, as given or found. A power that was asked for gives way to that of the rounded size.',
      'unexposedRisk, riskRatio, hazardRatio, exposed, unexposed, unexposedPerExposed, exposedRisk, power':
        'The same, of `cohort` and `time-to-event`.',
      'prevalence, margin': 'Of `prevalence`. The margin is that of the rounded size.',
      'n, designEffect, clusters': 'People to recruit in all; `clusters` with `clusterSize`.',
      'unroundedCases, unroundedExposed, unroundedN': 'When the size is found.',
      'expectedEvents, events, unroundedEvents':
        'Of `time-to-event`: those expected and, when the size is found, those needed.',
      'protectiveOddsRatio, protectiveRiskRatio, protectiveHazardRatio':
        'When the ratio is found: the one below 1. A side on which the power is never reached is left out. Proportions and events are at the ratio above 1, if there is one.',
      warnings:
        '`small-expected-counts`, `power-overstated`, `few-clusters`, `one-direction-only`, `whole-population`.',
    },
  },
  references: [
    'Fleiss JL (1981). Statistical Methods for Rates and Proportions, 2nd edition. New York: Wiley.',
    'Schoenfeld DA (1983). Sample-size formula for the proportional-hazards regression model. Biometrics 39, 499-503.',
    'Cochran WG (1977). Sampling Techniques, 3rd edition. New York: Wiley.',
  ],
})
