import { roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'

export const descriptiveTable = declareMethod({
  id: 'descriptive-table',
  name: 'Describe the sample (Table 1)',
  questions: ['describe'],
  summary: 'Means, medians and counts for everyone and by group, with standardised differences.',
  keywords: [
    'baseline characteristics',
    'summary',
    'balance',
    'SMD',
    't test',
    'ANOVA',
    'Mann-Whitney',
    'Wilcoxon',
    'Kruskal-Wallis',
    'chi-square',
    'McNemar',
  ],
  withoutSets: 'describes',
  roles: {
    covariates: {
      label: 'Variables to describe',
      help: 'Numbers and categories, in the order of the table.',
      accepts: 'column',
      many: true,
      required: true,
    },
    group: {
      label: 'Group',
      help: 'Each of its values gets a column of the table, such as cases and controls.',
      accepts: 'category',
    },
    set: {
      ...roles.set,
      help: 'If cases and controls are matched: the label shared by the members of a set. The tests then compare within sets.',
      required: false,
      when: (form) => form.has('group'),
    },
  },
  options: {
    tests: {
      kind: 'choice',
      label: 'Tests between groups',
      help: 'Adds a column of p-values, if the journal asks for them. With a matched set they respect the matching.',
      choices: {
        none: 'None',
        'by-summary': 'To suit each summary',
        parametric: 'Of means',
        nonparametric: 'Of ranks',
      },
      default: 'none',
      when: (form) => form.has('group'),
    },
    summaries: {
      kind: 'summaries',
      role: 'covariates',
      label: 'Show each variable as',
      help: 'For a journal, a skewed number starts as a median, any other as a mean, and a yes/no item as one line.',
    },
    spread: {
      kind: 'choice',
      label: 'Beside a mean',
      help: 'The standard error says how sure the population’s mean is; the standard deviation, how much its people differ.',
      choices: { se: 'Standard error', sd: 'Standard deviation' },
      default: 'se',
      when: (form) => form.isSurvey,
    },
    show: {
      kind: 'choices',
      label: 'Columns',
      help: 'What stands beside each variable.',
      choices: { groups: 'Each group', overall: 'Everyone', difference: 'Standardised difference' },
      default: ['groups', 'overall', 'difference'],
      when: (form) => form.has('group'),
    },
    missing: {
      kind: 'choice',
      label: 'Missing values',
      help: 'Where to count them, if there are any.',
      choices: { lines: 'On a line under the variable', column: 'In a column', footnote: 'In the footnote' },
      default: 'lines',
      startsAs: 'column',
    },
    order: {
      kind: 'level-order',
      role: 'group',
      label: 'Order of the groups',
      help: 'From left to right.',
      automatic: 'As in the data',
      when: (form) => form.has('group'),
    },
    layout: {
      kind: 'choice',
      label: 'Layout',
      help: 'In full, every number has its mean and its median, and every category all its levels, unless you choose otherwise.',
      choices: { journal: 'For a journal', full: 'In full' },
      default: 'full',
      startsAs: 'journal',
      advanced: true,
    },
  },
  check: (form) =>
    form.has('group') && !['groups', 'overall'].some((part) => (form.option('show') as string[]).includes(part))
      ? 'Show each group, everyone, or both.'
      : undefined,
  takes: ['survey'],
  help: {
    use: ['Before any model, to show who is in the study and how its groups differ.'],
    avoid: [
      'It estimates no effects, and its p-values are no guide to which confounders to adjust for.',
      'The tests are not valid for clustered rows, nor for matched ones unless you give the matched set.',
    ],
    assumptions: [
      'Each row is one person.',
      "Welch's test needs groups that are large or roughly normal, but not equal variances. Pearson's test needs expected counts of about 5 or more.",
    ],
    reading: [
      'Each variable uses every row where it has a value, and percentages are of those rows. Rows with no group are left out of every column.',
      'A standardised difference is the gap between groups in standard deviations. Unlike a p-value it does not depend on the size of the study. Above 0.1 it is usually taken as an imbalance.',
      'A dash stands for a figure that does not exist, such as the standard deviation of one value.',
    ],
    details: [
      'A number column that holds only 0 and 1 is described as a category, unless you set its type to number. For a journal, so is one that holds any two whole numbers.',
      'For a journal, a number whose skewness is beyond 1 either way, over all the rows described, is shown by its median and quartiles, and any other by its mean and SD. A category of two levels coded as yes/no, true/false or 0/1 takes one line. The standardised difference and the test are always of the whole variable, whichever line is shown.',
      "Quartiles are interpolated as R does (Hyndman and Fan's type 7). Stata, SPSS and SAS use other rules by default, and can differ in small groups.",
      "For a category the standardised difference is Yang and Dalton's, over all levels together. With more than two groups it is the mean over all pairs. It is infinite if two groups share no level, or differ with no spread.",
      "With two groups, Welch's analysis of variance is Welch's t test, and the Kruskal-Wallis test is the rank-sum (Mann-Whitney) test. Categories get Pearson's test; with tests of ranks, a 2 × 2 table gets Fisher's exact test. None has a continuity correction.",
      "Tests that suit each summary compare means where a mean is shown and ranks where only a median is, and give a 2 × 2 table Fisher's exact test if an expected count is below 5.",
      "With a matched set, each p is from the score test of a conditional logistic regression of the two groups on that variable alone: on its values, on its ranks among everyone, or on its levels. For a yes/no item in pairs this is McNemar's test, and in larger sets the Mantel-Haenszel test. Only sets with a value in both groups take part, so a variable that was matched exactly has no p. The summaries and standardised differences ignore the sets.",
    ],
    output: {
      terms: 'None.',
      'n, n/NAME, missing/NAME': 'Rows; rows with and without a value in column NAME.',
      'mean/NAME, sd/NAME, median/NAME, lowerQuartile/NAME, upperQuartile/NAME, minimum/NAME, maximum/NAME':
        'For a number. A date counts in days since 1970-01-01.',
      'count/NAME=LEVEL, percent/NAME=LEVEL': 'For each level of a category. Percentages run from 0 to 100.',
      'meanSe/NAME, percentSe/NAME=LEVEL': 'Under a survey design, where all but the counts are weighted.',
      'skewness/NAME': 'For a number, over everyone, in the layout for a journal.',
      'GROUP=LEVEL/…': 'All of the above within a group, such as `sex=female/mean/age`.',
      'standardizedDifference/NAME, p/NAME': 'Across the groups; `p` only with `tests`.',
      warnings: '`rows-dropped`, `small-expected-counts`, `two-codes`.',
    },
  },
  references: [
    'Yang D, Dalton JE (2012). A unified approach to measuring the effect size between two groups using SAS. SAS Global Forum, paper 335-2012.',
    'Welch BL (1951). On the comparison of several mean values: an alternative approach. Biometrika 38, 330-336.',
    'Hyndman RJ, Fan Y (1996). Sample quantiles in statistical packages. The American Statistician 50, 361-365.',
  ],
})
