import { options, roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'

export const matchedGoodnessOfFit = declareMethod({
  id: 'matched-goodness-of-fit',
  name: "Check a matched model's fit",
  questions: ['matched'],
  summary:
    'Whether a conditional logistic model fits, and whether a straight line is enough for a continuous covariate.',
  keywords: [
    'goodness of fit',
    'linearity',
    'spline',
    'information matrix',
    'cumulative residuals',
    'diagnostics',
    'clogit',
  ],
  roles: {
    outcome: roles.caseStatus,
    set: roles.set,
    covariates: { ...roles.covariates, help: 'The model to be checked.', required: true },
    tested: {
      label: 'Numbers to test',
      help: 'Their shape is tested. If left empty: each number among the covariates that has at least 10 distinct values.',
      accepts: 'number',
      many: true,
    },
    offset: roles.offset,
    departure: {
      label: 'Supposed departure',
      help: 'A column that might have to be added to the log odds, such as 0.1 × age². You get the power of the spline test to notice it.',
      accepts: 'number',
      advanced: true,
    },
  },
  options: {
    df: {
      kind: 'number',
      label: 'Degrees of freedom of the spline test',
      help: 'More of them notice sharper bends, but lose power against gentle ones. It need not be whole.',
      default: 3,
      above: 0,
      advanced: true,
    },
    knots: {
      kind: 'number',
      label: 'Knots',
      help: 'They lie at quantiles of the tested number. Their count matters little.',
      default: 10,
      integer: true,
      min: 1,
      max: 100,
      advanced: true,
    },
    degree: {
      kind: 'number',
      label: 'Degree of the spline',
      help: '3 is a cubic spline.',
      default: 3,
      integer: true,
      min: 1,
      max: 5,
      advanced: true,
    },
    draws: {
      kind: 'number',
      label: 'Simulated residual paths',
      help: 'For the p-values of the cumulative residual tests. 0 turns those tests off.',
      default: 1000,
      integer: true,
      min: 0,
      max: 1_000_000,
      advanced: true,
    },
    seed: options.seed,
    level: { ...options.level, help: 'Of the intervals. Tests are read, and power is found, at 1 minus this.' },
  },
  help: {
    use: [
      'After a conditional logistic regression on about 25 or more sets. Its result has a button that opens this check.',
      'To test a form such as log dose, put the column of logarithms among the covariates, and dose among the numbers to test.',
    ],
    avoid: [
      'Separated data have no maximum likelihood fit to check.',
      'It does not choose between models that are not nested.',
    ],
    assumptions: [
      'Sets are independent, and numerous enough for large-sample tests.',
      'The information matrix and cumulative residual tests need one case in every set.',
    ],
    reading: [
      'A small p is evidence that the model is wrong. A large one does not show that it is right, and no p is adjusted for the number of tests.',
      'The spline test is the powerful one: it asks whether a bend in one number would improve the model. Its plot shows the bend.',
      'The other tests are general alarms, which may also answer to a missing interaction. The information matrix test has little power above about 12 terms.',
      'If the model fits, the observed path of cumulative residuals looks like the simulated ones.',
    ],
    details: [
      "The spline test is Sun's (2010) score test for a penalised spline, with the penalty set to give the chosen degrees of freedom, (Σδ)²/Σδ². The polynomial test is the plain score test for the powers alone. Nothing is refitted for either.",
      "Riskset corrects the thesis in these places. The variance of the statistic is 2Σδ², and that of the penalised score is the information. Power is found after removing the model's own columns, or it would not equal the level when there is no departure. The information matrix test sums over each set's possible cases, which avoids two sign errors, and its degrees of freedom are a rank.",
      'If the model already holds every power, as with a spline of degree 1, the degrees of freedom cannot fall below a limit of at least 1 that the data set.',
      "The cumulative residual tests are the usual multiplier construction, and have not been compared with Arbogast and Lin's own figures. The one over all covariates is left out above 2,000 rows.",
      "In the thesis's first scenario the levels and the ranking of the tests are reproduced, but power is higher than it reports. It does not say exactly how its controls were matched.",
    ],
    output: {
      terms: 'The maximum likelihood log odds ratios, with Wald limits.',
      'n, cases, sets, droppedSets': 'As in conditional logistic regression.',
      'splineScore/Z, splineChiSquare/Z, splineDf/Z, splineP/Z':
        'The spline test of column Z: its score statistic, and that scaled to a chi-square.',
      'knots/Z, splinePower/Z': 'The distinct knots used; the power, with `departure`.',
      'polynomialChiSquare/Z, polynomialDf/Z, polynomialP/Z': 'The score test for the powers of Z.',
      'informationChiSquare, informationDf, informationP': 'The information matrix test.',
      'cumulativeMax/Z, cumulativeP/Z': 'The cumulative residual test; also with `(Link)` and `(Overall)` for Z.',
      warnings:
        '`df-adjusted`, `one-case-only`, `no-test`, `test-skipped`, `few-sets`, `rows-dropped`, `sets-dropped`, `aliased`.',
    },
  },
  references: [
    'Sun X (2010). Bias reduction and goodness-of-fit tests in conditional logistic regression models. PhD thesis, Texas A&M University.',
    'Arbogast PG, Lin DY (2004). Goodness-of-fit methods for matched case-control studies. Canadian Journal of Statistics 32, 373-386.',
  ],
})
