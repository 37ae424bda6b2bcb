import { options, roles } from '@shared/methods/common'
import { type Condition, declareMethod, type Form } from '@shared/methods/declaration'
import { countsOption, usesRows } from './counts'

const timeUnits = { years: 'Years', months: 'Months', weeks: 'Weeks', days: 'Days' } as const
const folds = { strata: 'Adjust for', standard: 'Standardise for age', reference: 'Compare with a population' } as const

const asksFor =
  (role: 'event' | 'count'): Condition =>
  (form) =>
    usesRows(form) && (form.has(role) || form.option('row') === role)
const hasReference: Condition = (form) => usesRows(form) && form.hasFile('reference')

export const rates = declareMethod({
  id: 'rates',
  name: 'Rates, standardised rates and SMRs',
  questions: ['survival', 'describe'],
  summary:
    'Events per person-time, compared between groups, standardised for age, or set against the rates of a population.',
  keywords: [
    'incidence rate',
    'mortality rate',
    'incidence density',
    'person-years',
    'person-time',
    'rate ratio',
    'age-standardized',
    'age-adjusted',
    'direct standardisation',
    'indirect standardisation',
    'SMR',
    'SIR',
    'expected deaths',
  ],
  data: 'optional',
  pieces: { roles: { time: 'personTime', event: 'event' }, addsUpTime: true },
  roles: {
    event: { ...roles.event, when: asksFor('event'), required: (form: Form): boolean => !form.has('count') },
    count: {
      label: 'Number of events',
      help: 'How many events occurred in the row’s person-time: a whole number.',
      accepts: 'number',
      when: asksFor('count'),
      required: (form: Form): boolean => !form.has('event'),
    },
    time: {
      ...roles.time,
      label: 'Time at risk',
      help: 'The row’s person-time. With an entry time or date, when its follow-up ended.',
      when: usesRows,
    },
    entry: {
      ...roles.entry,
      label: 'Entry time or date',
      help: 'When follow-up began. The person-time is then the difference of the two columns.',
      when: usesRows,
    },
    group: {
      label: 'Group',
      help: 'Each value gets its own rate, and is compared with the reference level.',
      accepts: 'category',
      bands: 'compared',
      when: usesRows,
    },
    strata: {
      ...roles.strata,
      help: 'Groups are compared within strata, and the comparisons pooled. With several columns, each combination is one.',
      when: usesRows,
      advanced: folds.strata,
    },
    age: {
      label: 'Age bands',
      help: 'A category such as 35-44, 40 to <50 or 85+. Split follow-up at ages first, so that people age as they are followed.',
      accepts: 'label',
      when: usesRows,
      required: (form: Form): boolean => form.isGiven('standard'),
      advanced: folds.standard,
      staysFolded: true,
    },
    referenceRate: {
      label: 'Column of rates',
      help: 'The population’s rate of the same event.',
      accepts: 'number',
      file: 'reference',
      when: hasReference,
      required: true,
    },
    match: {
      label: 'Match on',
      help: 'Columns with the same name in both tables, such as age band, sex and period. Together they find one rate.',
      accepts: 'label',
      many: true,
      alsoIn: 'reference',
      when: hasReference,
    },
    id: { ...roles.id, when: usesRows },
  },
  files: {
    reference: {
      kind: 'table',
      label: 'Population rates',
      help: 'A table with one rate a row, such as national death rates by age, sex and period.',
      when: usesRows,
      advanced: folds.reference,
    },
  },
  options: {
    counts: {
      ...countsOption,
      help: 'In place of a data file: the events and person-time of two groups, in all or in each stratum.',
      fields: {
        exposedEvents: 'Exposed events',
        exposedTime: 'Exposed person-time',
        unexposedEvents: 'Unexposed events',
        unexposedTime: 'Unexposed person-time',
      },
      integer: false,
      max: 1e15,
      repeat: 'Stratum',
    },
    row: {
      kind: 'choice',
      label: 'A row is',
      help: 'A person has an event or not. A row of a table of counts can have any number.',
      choices: { event: 'A person, or a piece of follow-up', count: 'A count of events' },
      picksRole: true,
      leads: true,
      implied: (form: Form): string => (form.has('count') ? 'count' : 'event'),
      when: usesRows,
    },
    timeUnit: {
      kind: 'choice',
      label: 'The time is in',
      help: 'The unit of the time at risk. Dates are always counted in days.',
      choices: timeUnits,
      implied: (form: Form): string => String(form.option('rateUnit')),
      startsAs: 'years',
    },
    per: {
      kind: 'number',
      label: 'Show rates per',
      help: 'Such as 1000 or 100000 units of person-time.',
      default: 1000,
      above: 0,
    },
    rateUnit: {
      kind: 'choice',
      label: 'Show person-time in',
      help: 'A year is 365.25 days, and a month a twelfth of that.',
      choices: timeUnits,
      default: 'years',
      advanced: true,
    },
    trend: {
      kind: 'boolean',
      label: 'Test for a trend',
      help: 'For groups that have an order. Levels that are numbers are their own scores; others count 1, 2, 3.',
      default: false,
      when: (form: Form): boolean => usesRows(form) && form.has('group'),
    },
    standard: {
      kind: 'choice',
      label: 'Standard population',
      help: 'Rates can be compared only if they have the same standard and the same range of ages.',
      choices: {
        'who-2000': 'WHO world (2000-2025)',
        'european-2013': 'European (2013)',
        'us-2000': 'United States (2000)',
        segi: 'Segi world (1960)',
        custom: 'My own weights',
      },
      when: usesRows,
      required: (form: Form): boolean => form.has('age'),
      advanced: folds.standard,
      staysFolded: true,
    },
    standardWeights: {
      kind: 'named-numbers',
      role: 'age',
      label: 'Weights',
      help: 'The size of each band in the standard population, on any scale.',
      above: 0,
      when: (form: Form): boolean => usesRows(form) && form.option('standard') === 'custom',
      required: true,
      advanced: folds.standard,
      staysFolded: true,
    },
    referencePer: {
      kind: 'number',
      label: 'Its rates are per',
      help: 'Such as 100000, in the unit in which person-time is shown. Take it from the source of the rates.',
      above: 0,
      when: hasReference,
      required: true,
      advanced: folds.reference,
      staysFolded: true,
    },
    level: options.level,
  },
  check: (form) =>
    form.has('event') && form.has('count')
      ? 'Give either "event", for rows of people, or "count", for a table of counts, and not both.'
      : undefined,
  help: {
    use: [
      'You know how long people were followed, and want the incidence or mortality rate, in everyone or by group.',
      'You want to compare groups after allowing for age or another confounder, or to compare a cohort with the general population (SMR or SIR).',
      'It works on one row a person, on split follow-up, on a table of counts, or on counts typed from a paper.',
    ],
    avoid: [
      'For many confounders, use Poisson regression.',
      'Age at entry is not the age at which the time was lived. Split follow-up at ages and calendar years before you standardise or compare with a population.',
      'A rate is not a risk: for the share who have the event by a given time, use survival curves.',
    ],
    assumptions: [
      'Events are independent, and the rate is about constant within each group and stratum. Repeated events of one person make the limits too narrow.',
      'A Mantel-Haenszel estimate sums up an effect that is about the same in all strata.',
      'The weights of a standard and the rates of a population are taken as known without error.',
    ],
    reading: [
      'Each group is compared with the reference level. A gap between the crude and the adjusted ratio suggests confounding by the strata.',
      'A small p for equal rate ratios says that the ratio differs among strata: report the strata separately.',
      'A standardised rate is the rate that the group would have with the ages of the standard population. Compare it only with rates on the same standard and range of ages.',
      'An SMR of 1.5 means half as many events again as the population’s rates would give in the same person-time. Each group’s SMR is weighted by its own ages, so no ratio of two SMRs is given.',
    ],
    details: [
      'Rates and SMRs have exact Poisson limits, and the crude rate ratio has exact (Clopper-Pearson) limits. An exact p is twice the smaller tail, so it agrees with the limits; R’s poisson.test sums the less probable outcomes instead. Nothing is added to a count of 0, and no test has a continuity correction.',
      'A row with no time at risk is kept, and its event counts. With a person column and an entry time, a person’s rows must not overlap.',
      'Adjusted ratios and differences have the variances of Greenland and Robins (1985), over the strata in which both groups have time. Equal ratios are tested by Pearson’s chi-square about the maximum likelihood common ratio, which allows empty cells.',
      'The tests of equal rates and of trend are score tests within strata. With two groups they are the Mantel-Haenszel test. The trend in SMRs uses expected events in place of time.',
      'A band is a level such as 35-44 (up to the 45th birthday), 0, 40 to <50, <40, 85+ or ≥85. A band that covers several of the standard’s gets the sum of their weights; bands inside one of the standard’s are pooled; any other is refused. The weights of the bands in which anyone has time are rescaled to add up to 1.',
      'Standardised rates have the gamma limits of Fay and Feuer (1997), which err on the wide side, and their ratio has Wald limits. Strata play no part in standardised rates or SMRs. The WHO weights are the published ones, which add up to 100,035.',
      'In a table of population rates, a number matches an equal number, text matches in any letter case, and a band or number matches the band that contains it. Where the data has bands and the table has numbers, each number opens an interval up to the next, and the last has no end. Time that finds no rate is refused, never dropped. A column such as “age band” also matches the table’s “age”.',
      'Where a band does not fit, or seems to be that at entry, the button “Split follow-up…” opens that step with the edges filled in, and then moves the analysis to the pieces. It needs follow-up in years or between dates.',
      'The time is read in the unit that the analysis names, also where a step made the column in another; the result then warns and offers that unit.',
    ],
    output: {
      'rate, standardizedRate, smr':
        'Terms, for everyone and with a prefix such as `smoker=1/`. Rates are on their natural scale, times `per`; `smr` is a logarithm.',
      'crude/rateRatio, exact/rateRatio, crude/rateDifference, mantel-haenszel/rateRatio, mantel-haenszel/rateDifference, standardized/rateRatio':
        'Terms, with the prefix of each group but the reference. Ratios are logarithms; differences are times `per`. Typed groups are `group=exposed` and `group=unexposed`.',
      'n, people': 'Rows, and with `id` or after a split, people.',
      'events, personTime, expected': 'In all, and with each group’s prefix. `personTime` is in `rateUnit`.',
      'scoreChiSquare, trendChiSquare, smrTrendChiSquare, homogeneityChiSquare':
        'Tests, each with its `Df` and `P`. The last has a group’s prefix.',
      warnings:
        '`rows-dropped`, `strata-dropped`, `zero-cell`, `assumed-order`, `standard-truncated`, `open-band`, `empty-band`, `few-events`, `age-not-split`, `time-unit-doubtful`, `repeated-events`, `immortal-time`, `estimator-unavailable`.',
    },
  },
  references: [
    'Breslow NE, Day NE (1987). Statistical Methods in Cancer Research, Volume II: The Design and Analysis of Cohort Studies. Lyon: IARC.',
    'Greenland S, Robins JM (1985). Estimation of a common effect parameter from sparse follow-up data. Biometrics 41, 55-68.',
    'Fay MP, Feuer EJ (1997). Confidence intervals for directly standardized rates: a method based on the gamma distribution. Statistics in Medicine 16, 791-801.',
  ],
})
