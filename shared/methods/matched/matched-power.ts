import { options } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'

export const matchedPower = declareMethod({
  id: 'matched-power',
  name: 'Sample size and power of a matched study',
  questions: ['planning'],
  summary: 'The cases needed, the power, or the detectable odds ratio of a 1:M matched study of a yes/no exposure.',
  keywords: ['sample size', 'power', 'Dupont', 'protocol', 'grant', 'detectable', 'case-control', 'calculator'],
  data: 'none',
  roles: {},
  options: {
    controlExposure: {
      kind: 'number',
      label: 'Proportion of controls exposed',
      help: 'Such as 0.2 for 20%.',
      above: 0,
      below: 1,
      required: true,
    },
    controlsPerCase: {
      kind: 'number',
      label: 'Controls per case',
      help: 'More than four or five add little power.',
      default: 1,
      integer: true,
      min: 1,
      max: 1000,
    },
    oddsRatio: {
      kind: 'number',
      label: 'Odds ratio',
      help: 'The effect to detect. Fill in two of odds ratio, power and cases, and the third is found.',
      above: 0,
    },
    power: { kind: 'number', label: 'Power', help: 'Usually 0.8 or 0.9.', min: 0.5, below: 1 },
    cases: { kind: 'number', label: 'Cases', help: 'The number of matched sets.', integer: true, min: 1 },
    correlation: {
      kind: 'number',
      label: 'Correlation of exposure within sets',
      help: 'Between a case and a matched control. The more the matching factors predict exposure, the higher it is.',
      default: 0,
      above: -1,
      below: 1,
      advanced: true,
    },
    alpha: options.alpha,
    sides: {
      kind: 'number',
      label: 'Sides of the test',
      help: '2, or 1 for a one-sided test.',
      default: 2,
      integer: true,
      min: 1,
      max: 2,
      advanced: true,
    },
  },
  check: (form) => {
    if (['oddsRatio', 'power', 'cases'].filter((name) => form.option(name) !== undefined).length !== 2)
      return 'Give exactly two of the odds ratio, the power and the number of cases (oddsRatio, power, cases); the third is found.'
    return form.option('oddsRatio') === 1
      ? 'An odds ratio of 1 is no effect. Give an odds ratio (oddsRatio) above or below 1.'
      : undefined
  },
  help: {
    use: [
      'You are planning a study with the same number of matched controls for each case, and a yes/no exposure. It needs no data file.',
    ],
    avoid: [
      'It does not cover a continuous exposure, or an effect adjusted for further covariates.',
      'Power worked out from the odds ratio that a finished study found says nothing new. Report the confidence interval.',
    ],
    assumptions: [
      'The study will be analysed by the score test (Mantel-Haenszel, McNemar), with no continuity correction.',
      "A set's controls are independent, given their case's exposure.",
      'There are enough discordant sets for a normal approximation, and no set is lost.',
    ],
    reading: [
      'The number of cases is rounded up, so its power is a little above what you asked for.',
      'The correlation is seldom known. The second table shows how much the answer depends on it.',
      'The harmful and the protective odds ratio that can be detected are not reciprocals.',
    ],
    details: [
      'Rejections in the wrong direction do not count as power.',
      'The odds ratio is the matched one, the ratio of the two kinds of discordant pair. With a correlation other than 0, epiR 2.0.57 takes it as the unmatched odds ratio, and asks for fewer cases.',
      "With several controls and a positive correlation the method is optimistic, since a set's controls then resemble each other too. In simulated studies the power fell several percentage points short of the plan. Add a margin.",
    ],
    output: {
      terms: 'None.',
      'oddsRatio, cases, controls, n, power': 'As given or found, on their natural scales.',
      unroundedCases: 'When the cases are found.',
      protectiveOddsRatio:
        'When the odds ratio is found: the one below 1. A side on which the power is never reached is left out.',
      'caseExposure, discordantProportion':
        'The proportion of cases exposed, and of sets whose members differ in exposure, at `oddsRatio`.',
      warnings: '`power-overstated`, `few-discordant-sets`, `one-direction-only`.',
    },
  },
  references: ['Dupont WD (1988). Power calculations for matched case-control studies. Biometrics 44, 1157-1168.'],
})
