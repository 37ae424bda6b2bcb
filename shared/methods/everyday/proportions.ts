import { options } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'
import { countsOption, usesRows } from './counts'

const isWeighted = (form: Form): boolean => form.isSurvey && usesRows(form)
const intervalsFor = (form: Form): string[] => (isWeighted(form) ? ['logit'] : ['wilson', 'exact'])
const hasGroups = (form: Form): boolean =>
  usesRows(form) ? form.has('group') : [form.option('counts')].flat().length > 1

function faultOf(form: Form): string | undefined {
  if (form.isSurvey && !usesRows(form))
    return 'Typed counts (options.counts) have no weights or sampling units, so they cannot go with a survey design (survey).'
  if (!intervalsFor(form).includes(String(form.option('interval'))))
    return form.isSurvey
      ? 'Under a survey design the limits (options.interval) must be "logit", since the others take no account of it.'
      : 'Logit limits (options.interval) are for a survey design. Choose "wilson" or "exact".'
  if (form.option('trend') === true && !hasGroups(form))
    return 'A test for a trend (options.trend) needs groups. Give a column of groups, or type the counts of several.'
  return undefined
}

export const proportions = declareMethod({
  id: 'proportions',
  name: 'Prevalence and attack rates',
  questions: ['describe'],
  summary: 'The share of people with a condition, with its limits, in everyone and by group, and a test for a trend.',
  keywords: [
    'proportion',
    'percentage',
    'risk',
    'cumulative incidence',
    'coverage',
    'symptoms',
    'outbreak',
    'binomial',
    'Wilson',
    'Clopper-Pearson',
    'Cochran-Armitage',
    'chi-square for trend',
    'survey',
  ],
  data: 'optional',
  takes: ['survey'],
  refuses: ['crude', 'impute'],
  refusesSubgroups: (form) =>
    usesRows(form) ? undefined : 'Typed counts have no columns to make subgroups of. Take out "subgroup".',
  roles: {
    outcome: {
      label: 'Yes/no columns',
      help: 'Each is counted among those who have a value in it. A missing answer is never a no.',
      accepts: 'binary',
      many: true,
      required: true,
      when: usesRows,
    },
    group: {
      label: 'Group',
      help: 'Each value gets its own share, and the groups are compared.',
      accepts: 'category',
      bands: 'ordered',
      // No level is a reference.
      acceptsIn: (): 'label' => 'label',
      when: usesRows,
    },
  },
  options: {
    counts: {
      ...countsOption,
      help: 'In place of a data file: the cases, and the total that includes them, in all or in each group.',
      fields: { cases: 'Cases', total: 'Total' },
      max: 1e10,
      repeat: 'Group',
    },
    trend: {
      kind: 'boolean',
      label: 'Test for a trend',
      help: 'Does the share rise or fall from group to group? For groups that have an order.',
      default: false,
      when: (form: Form): boolean => hasGroups(form) || form.option('trend') === true,
    },
    scores: {
      kind: 'numbers',
      label: 'Scores of the groups',
      help: 'One number a group, in their order, such as the middle of each band.',
      automatic: 'The values, or 1, 2, 3, …',
      when: (form: Form): boolean => form.option('trend') === true,
    },
    per: {
      kind: 'number',
      label: 'Show shares per',
      help: 'A rare condition reads better per 1,000 or more.',
      among: { 100: '100', 1000: '1,000', 10000: '10,000', 100000: '100,000' },
      default: 100,
    },
    interval: {
      kind: 'choice',
      label: 'Limits',
      help: 'Wilson’s hold their level on average. Exact ones are never too narrow. A survey design has logit limits.',
      choices: { wilson: 'Wilson', exact: 'Exact (Clopper-Pearson)', logit: 'Logit, from the survey design' },
      offers: intervalsFor,
      implied: (form: Form): string => intervalsFor(form)[0],
      default: 'wilson',
      advanced: true,
    },
    level: options.level,
  },
  check: faultOf,
  help: {
    use: [
      'You want the share of people who have a condition, a symptom or an exposure, with its confidence limits: a prevalence, an attack rate or a coverage.',
      'You want to know whether the share differs among groups, or rises from one to the next. It works on rows, or on counts that you type.',
    ],
    avoid: [
      'For events over person-time use rates, and for follow-up that ends at different times, survival curves. For the ratio of two risks, use a two-by-two table.',
      'In a case-control study the share of cases was chosen by design, and means nothing.',
    ],
    assumptions: [
      'Each row is another person, and people are independent, unless a survey design says how they were sampled.',
      'Those who lack an answer are like those who gave one.',
    ],
    reading: [
      'Each column has its own total: those who have a value in it. Rows with no group are left out of everything, the overall share too.',
      'A small p for a difference says that the groups do not all have one share. A small p for a trend says that the share rises or falls with the scores, though not that it does so in a straight line.',
    ],
    details: [
      'Wilson’s limits and Pearson’s test have no continuity correction; R’s prop.test has one by default. Exact limits leave half of 1 − level in each tail, even when there are no cases.',
      'The test for a trend is that of Cochran and Armitage, as R’s prop.trend.test. Mantel’s form, the “linear-by-linear association” of SPSS, is (N − 1)/N of it. Without scores, a number column scores its own values, and any other 1, 2, 3 in the order of its levels; bands such as “5-9”, “10-14” and “80+” stand in the order of their numbers. Subgroups keep the scores of the whole study.',
      'A group with no value in a column takes no part in its tests. There is no test if fewer than two groups are left, or if everyone gives the same answer.',
      'Under a survey design each group and column is a domain, with its own degrees of freedom. Limits are on the logit scale, as R’s svyciprop with “xlogit”, so a share of 0 or 1 has none. Groups are compared by the second-order F of Rao and Scott, and the trend is the slope of a weighted straight line. Counts stay unweighted.',
    ],
    output: {
      'proportion/NAME':
        'A term from 0 to 1, whatever `per` is: for everyone, and with a prefix such as `sex=F/`. Typed counts have no `/NAME`, and their groups are `group=1`, `group=2` and so on.',
      'n, n/NAME, cases/NAME, missing/NAME':
        'Rows; those with a value, with a yes, and with none. Also with the prefixes.',
      'pearsonChiSquare/NAME, pearsonDf/NAME, pearsonP/NAME': 'Do the groups differ?',
      'trendChiSquare/NAME, trendP/NAME, trendSlope/NAME':
        'With `trend`. The slope is the change in the share for one unit of score.',
      'designDf/NAME, raoScottF/NAME, raoScottDf/NAME, raoScottDenominatorDf/NAME, raoScottP/NAME, trendF/NAME':
        'Under a survey design, in place of the chi-squares. `designDf` also has the prefixes.',
      warnings:
        '`rows-dropped`, `small-expected-counts`, `assumed-order`, `zero-cell`, `few-design-df`, `event-absent`, `estimator-unavailable`.',
    },
  },
  references: [
    'Wilson EB (1927). Probable inference, the law of succession, and statistical inference. Journal of the American Statistical Association 22, 209-212.',
    'Clopper CJ, Pearson ES (1934). The use of confidence or fiducial limits illustrated in the case of the binomial. Biometrika 26, 404-413.',
    'Armitage P (1955). Tests for linear trends in proportions and frequencies. Biometrics 11, 375-386.',
    'Rao JNK, Scott AJ (1984). On chi-squared tests for multiway contingency tables with cell proportions estimated from survey data. Annals of Statistics 12, 46-60.',
  ],
})
