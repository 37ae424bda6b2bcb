import { options, roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'
import { countsOption, usesRows, yesNoExposure } from '@shared/methods/everyday/counts'

export const matchedPairs = declareMethod({
  id: 'matched-pairs',
  name: 'Matched pairs (McNemar)',
  questions: ['matched'],
  summary: 'The odds ratio of a yes/no exposure in 1:1 matched pairs, from rows or from four typed counts.',
  keywords: [
    'McNemar',
    'discordant',
    'paired',
    '2x2',
    'exact',
    'mid-p',
    'Liang-Zeger',
    'Kalish',
    'Chang-Liang',
    'calculator',
  ],
  data: 'optional',
  roles: {
    outcome: { ...roles.caseStatus, when: usesRows },
    set: { ...roles.set, label: 'Matched pair', help: 'The label shared by a case and its control.', when: usesRows },
    exposure: { ...yesNoExposure, required: (form) => !form.has('covariates') },
    covariates: {
      ...roles.covariates,
      help: "In place of the exposure: any numbers and categories, for Chang and Liang's estimator with several covariates.",
      advanced: true,
      when: usesRows,
    },
  },
  options: {
    counts: {
      ...countsOption,
      help: 'In place of a data file: the numbers of pairs, by who in the pair is exposed.',
      fields: {
        both: 'Both exposed',
        caseOnly: 'Only the case exposed',
        controlOnly: 'Only the control exposed',
        neither: 'Neither exposed',
      },
    },
    level: options.level,
  },
  check: (form) =>
    form.has('exposure') && form.has('covariates')
      ? 'Give an exposure or covariates, not both. To adjust the exposure, move it to the covariates.'
      : undefined,
  help: {
    use: [
      'Each case has one matched control, and the exposure is yes or no. It works on rows, or on four counts with no data file.',
      'It also shows whether using the concordant pairs would sharpen the estimate.',
    ],
    avoid: [
      'For sets of any other shape, use conditional logistic regression.',
      'The compromise estimators accept bias for precision, and their limits cover too seldom. They are a sensitivity analysis, not the result.',
    ],
    assumptions: ['Pairs are independent, and the odds ratio is the same in all of them.'],
    reading: [
      'Report the conditional odds ratio with its mid-p limits. It is the ratio of the two kinds of discordant pair.',
      'The pooled estimate ignores the matching, and is biased towards 1 if the matching mattered. The three compromises lie between the two; their weight is the share given to the pooled side.',
      'The log of (both × neither) / (case only × control only) measures how much the matching mattered. Near 0, the members of a pair are no more alike in exposure than strangers.',
    ],
    details: [
      "If one kind of discordant pair is absent, the conditional estimate is 0 or infinite and gets exact limits. Firth's estimate stays finite, and has penalised profile limits. The compromises then add 0.5 to both discordant counts, as Chang and Liang do.",
      "Chang and Liang's text and their Table 2 disagree, and Riskset follows the table: the pooled term is added and not subtracted, probabilities are averaged and not odds ratios, and the weight is computed once and not iterated. So the weight does not tend to 1 when the matching is irrelevant, as their text says it should.",
      "The paper prints no variances. Riskset uses the multinomial delta method, which gives its standard errors for Liang-Zeger (0.379) and Kalish (0.358), but 0.344 for Chang-Liang where it prints 0.327. Kalish's weight is derived from its stated aim, the least mean squared error. Weights are kept between 0 and 1.",
      'With covariates the paper gives only the weight. Riskset solves the weighted sum of the standardised conditional and pooled scores, with a sandwich variance. The weight depends on the units of the covariates, and with one 0/1 covariate the result is not that of the table.',
    ],
    output: {
      'ESTIMATOR/NAME':
        'Terms: log odds ratios by `conditional`, `exact`, `mid-p`, `firth`, `pooled`, `liang-zeger`, `kalish` and `chang-liang`; with `covariates`, by `conditional`, `pooled` and `chang-liang`. With `counts`, NAME is `(Exposure)`.',
      'n, sets, both, caseOnly, controlOnly, neither': 'People, pairs, and the pairs as observed.',
      'mcnemarChiSquare, mcnemarP, mcnemarCorrectedChiSquare, mcnemarCorrectedP, exactP, midP':
        'Tests of no association.',
      'liangZegerWeight, kalishWeight, changLiangWeight': 'The weight on the pooled side.',
      matchingLogOddsRatio: 'How much the matching mattered.',
      warnings: '`zero-cell`, `rows-dropped`, `sets-dropped`, `aliased`, `estimator-unavailable`.',
    },
  },
  references: [
    'Chang YC, Liang KY (1994). Estimation in the exponential family in the presence of nuisance parameters: compromise between bias and precision. Statistica Sinica 4.',
    'McNemar Q (1947). Note on the sampling error of the difference between correlated proportions or percentages. Psychometrika 12, 153-157.',
    'Liang KY, Zeger SL (1988). On the use of concordant pairs in matched case-control studies. Biometrics 44, 1145-1156.',
    'Kalish LA (1990). Reducing mean squared error in the analysis of pair-matched case-control studies. Biometrics 46, 493-499.',
    'Sun X (2010). Bias reduction and goodness-of-fit tests in conditional logistic regression models. PhD thesis, Texas A&M University.',
  ],
})
