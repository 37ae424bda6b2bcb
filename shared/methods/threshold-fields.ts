import type { Condition, Form, Option } from './declaration'

// What the methods that look for a threshold in an exposure have in common.

export const shapeNames = {
  bend: 'A bend',
  'flat-below': 'No effect below a threshold',
  'flat-above': 'Levels off',
  step: 'High against low (best cut-point)',
  'two-bends': 'Two bends',
} as const
export type Shape = keyof typeof shapeNames

export const searches: Condition = (form) => form.option('threshold') === 'estimate'

export const thresholdOptions = {
  shape: {
    kind: 'choice',
    label: 'Shape of the effect',
    help: 'How the risk follows the exposure. A mirror image, with a falling risk, is the same shape.',
    choices: shapeNames,
    sketches: {
      bend: 'M2 20 20 16 38 3',
      'flat-below': 'M2 20H20L38 3',
      'flat-above': 'M2 21 20 5H38',
      step: 'M2 19H20V5H38',
      'two-bends': 'M2 5 13 19H26L38 3',
    },
    default: 'bend',
  },
  threshold: {
    kind: 'number',
    label: 'Threshold',
    help: 'Type it only if it was chosen before seeing these data.',
    words: { estimate: 'Estimate it' },
    default: 'estimate',
  },
  secondThreshold: {
    kind: 'number',
    label: 'Second threshold',
    help: 'The higher of the two. Give both thresholds, or neither.',
    when: (form: Form): boolean => form.option('shape') === 'two-bends',
  },
  compareShapes: {
    kind: 'boolean',
    label: 'Set the shapes side by side',
    help: 'Adds a table and a plot of the shapes, a straight line and a spline, with their AIC.',
    default: false,
    advanced: true,
  },
  thresholdRange: {
    kind: 'numbers',
    label: 'Range to search',
    help: 'Keep it away from the extremes, where few events lie on one side.',
    parts: ['From', 'To'],
    automatic: 'The 10th to the 90th percentile',
    when: searches,
    advanced: true,
  },
  gridPoints: {
    kind: 'number',
    label: 'Points of the search',
    help: 'Equally spaced bends to try before refining the best. A cut-point is tried at the values in the data.',
    default: 41,
    min: 3,
    max: 2001,
    integer: true,
    when: searches,
    advanced: true,
  },
} as const satisfies Record<string, Option>

export function checkThresholds(form: Form): string | undefined {
  const [range, first, second] = ['thresholdRange', 'threshold', 'secondThreshold'].map((name) => form.option(name))
  if (Array.isArray(range) && !(range[0] < range[1]))
    return 'The range to search (thresholdRange) must run from a lower value to a higher one.'
  if (form.option('shape') !== 'two-bends') return undefined
  if (searches(form) !== (second === undefined))
    return 'For two bends, give both the threshold and the second threshold (secondThreshold), or leave both to be estimated.'
  return Number(second) <= Number(first) ? 'The second threshold (secondThreshold) must be above the first.' : undefined
}

export const thresholdSubgroupCaution =
  'Unless you give the threshold, each subgroup has its own, and their ratios do not describe the same ranges of the exposure.'

export const thresholdHelp = {
  reading: [
    'With an estimated threshold, judge whether there is one by the test that allows for the search. The limits of a change of slope ignore the search, and exclude 1 too often.',
    'A bend is tested against a straight line. A flat shape or a cut-point is tested against no effect, so a straight line makes that test significant too. A warning says when the line fits as well.',
    'The best cut-point was chosen to make the ratio large, so the ratio overstates what new data will show. Its limits and p allow for the search; the estimate does not. It maximises the likelihood, not sensitivity plus specificity, so it is no diagnostic cut-off.',
    'Where a bend is loosely located, the limits of the slopes on each side are too narrow. A warning then gives the range of their estimates.',
    'An interval for the threshold that reaches an end of the range is open on that side.',
    'A threshold marked “(end of range)” is where the search stopped, and neither it nor the ratios beside it are estimates. “Widen the search” moves that end out as far as the data allow.',
    'In the table of shapes, a lower AIC is better, and shapes within 2 of each other cannot be told apart. No p-value allows for choosing among them.',
  ],
  details: [
    'A bend maximises the profile likelihood. Without error that has a corner at every data value, and the search goes down to single values and the gaps between them. Its interval is the profile’s, and its test is the bound of Davies (1987) over the grid. Standard errors allow for estimating it.',
    'A cut-point is tried at each distinct value in the range, or at 1,000 evenly ranked ones (200 above 100,000 rows). It is a value in the data, and rows at that value count as low. Its interval follows Siegmund (1988), and its test Siegmund and Yakir (2007). The limits of the step use the critical value of that test in place of 1.96.',
    'Two bends stay a tenth of the range apart. Every pair on the grid is fitted, and the best are refined one threshold at a time. The test of the second is Davies’ bound for adding a bend to the best single one.',
    'AIC counts an estimated bend as one parameter, and a cut-point as three (Ninomiya 2015). The spline has knots at the 5th, 35th, 65th and 95th percentiles. If you give the threshold, every shape in the table uses it, at no cost.',
  ],
  output: {
    'noThresholdLogLikelihood, thresholdTestChiSquare, thresholdTestP':
      'When the threshold is estimated. For two bends they are those of one bend against a straight line.',
    'secondThresholdTestChiSquare, secondThresholdTestP': 'Of two estimated bends against one.',
    'candidates, searchCriticalValue': 'Of an estimated cut-point: how many were tried, and what replaces 1.96.',
    'shape=NAME/aic': 'With `compareShapes`, for `line`, `spline` and each shape.',
  },
  terms:
    'A bend has `(Slope below)`, `(Slope change)` and `(Slope above)`; a flat shape lacks the slope of its flat side; two bends have `(Slope between)` in place of the change; a cut-point has `(Step)`. `(Threshold)` and `(Second threshold)` appear when estimated. After a search, the `p` of a change of slope ignores it.',
  warnings:
    '`few-events-beside-threshold`, `threshold-interval-open`, `threshold-at-edge`, `slopes-depend-on-threshold`, `cut-point-optimistic`, `line-fits-as-well`, `thresholds-too-close`, `variance-unavailable`, `rows-dropped`, `aliased`',
  references: [
    'Davies RB (1987). Hypothesis testing when a nuisance parameter is present only under the alternative. Biometrika 74, 33-43.',
    'Siegmund D (1988). Confidence sets in change-point problems. International Statistical Review 56, 31-48.',
    'Siegmund D, Yakir B (2007). The Statistics of Gene Mapping. New York: Springer.',
    'Altman DG, Lausen B, Sauerbrei W, Schumacher M (1994). Dangers of using "optimal" cutpoints in the evaluation of prognostic factors. Journal of the National Cancer Institute 86, 829-835.',
    'Ninomiya Y (2015). Change-point model selection via AIC. Annals of the Institute of Statistical Mathematics 67, 943-961.',
  ],
} as const
