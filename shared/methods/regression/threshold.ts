import { options, roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'
import {
  checkThresholds,
  searches,
  thresholdHelp,
  thresholdOptions,
  thresholdSubgroupCaution,
} from '@shared/methods/threshold-fields'

export const threshold = declareMethod({
  id: 'threshold',
  name: 'Find a threshold (odds ratios)',
  questions: ['regression', 'matched'],
  summary: 'Where the odds of disease start to rise, level off or jump, in matched or unmatched data.',
  keywords: [
    'change point',
    'breakpoint',
    'cut-point',
    'cut-off',
    'segmented',
    'piecewise linear',
    'hockey stick',
    'plateau',
    'dose-response',
    'case-control',
  ],
  slow: searches,
  roles: {
    outcome: roles.caseStatus,
    exposure: {
      label: 'Exposure',
      help: 'The number in which to look for a threshold.',
      accepts: 'number',
      hasUnit: true,
      required: true,
    },
    set: {
      ...roles.set,
      help: 'If the study was matched, the label shared by the members of a set. Without it, matched data give biased odds ratios.',
      required: false,
    },
    covariates: { ...roles.covariates, help: 'Confounders: numbers or categories, and their interactions.' },
  },
  options: { ...thresholdOptions, level: options.level },
  check: checkThresholds,
  subgroupCaution: thresholdSubgroupCaution,
  help: {
    use: [
      'The outcome is yes or no, and you want the exposure at which its odds change slope, start to rise, level off or jump.',
      'If cases and controls were matched, give the matched set. Sets may have any numbers of cases and controls.',
    ],
    avoid: [
      'For a smooth curve of unknown shape, use a spline in logistic or conditional logistic regression.',
      'For the time to an event, use Cox regression with a threshold. That can also correct for error in the exposure, which this cannot.',
      'An exposure that was matched on has no effect that can be estimated.',
    ],
    assumptions: [
      'The log odds follow the chosen shape, and it is the same at all values of the covariates.',
      'People, or matched sets, are independent.',
      'The exposure is measured without error. Error smooths a threshold away.',
    ],
    reading: [
      'The odds ratios below and above a bend are for an increase of one unit on that side, with the cases and controls there. The change is their ratio: 1 means a straight line.',
      ...thresholdHelp.reading,
      'In a case-control study the intercept reflects the sampling, so the main table leaves it out, and the plot shows odds ratios and not risks.',
    ],
    details: [
      'Fits are by maximum likelihood, with the exact conditional likelihood for matched sets. The range, the cut-points and the knots come from the cases and controls that are analysed, together. A fit that is separated counts at the limit of its likelihood.',
      ...thresholdHelp.details,
    ],
    output: {
      terms: `Log odds ratios. ${thresholdHelp.terms} Without sets there is \`(Intercept)\`, which goes with the exposure as it stands: for \`flat-above\`, with the smaller of it and the threshold.`,
      'n, cases, sets, droppedSets, logLikelihood': 'Of the rows and sets used.',
      ...thresholdHelp.output,
      warnings: `${thresholdHelp.warnings}, \`separation\`, \`sets-dropped\`.`,
    },
  },
  references: [
    'Muggeo VMR (2003). Estimating regression models with unknown break-points. Statistics in Medicine 22, 3055-3071.',
    ...thresholdHelp.references,
  ],
})
