import { options, roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'
import { survivalOptions } from './common'
import { kaplanMeier } from './kaplan-meier'

/** The only values that are taken as censored unasked. In many files 1 is a death and 2 is alive. */
export const usualCensoring = [0, 'censored'] as const

const { times, startAt, interval } = kaplanMeier.options

export const competingRisks = declareMethod({
  id: 'competing-risks',
  name: 'Competing risks',
  questions: ['survival'],
  summary:
    'Cumulative incidence when another event, such as death from other causes, can come first; and Fine-Gray regression.',
  keywords: [
    'cumulative incidence',
    'Fine-Gray',
    "Gray's test",
    'subdistribution hazard',
    'cause-specific',
    'Aalen-Johansen',
    'cause of death',
  ],
  takesExposure: true,
  roles: {
    time: roles.time,
    event: {
      label: 'Kind of event',
      help: 'How follow-up ended, such as the cause of death. It may be blank for those with no event.',
      accepts: 'label',
      required: true,
    },
    group: {
      bands: 'compared',
      ...kaplanMeier.roles.group,
      help: 'Each value gets its own curve. It enters the models only if it is the exposure or a covariate too.',
    },
    covariates: roles.covariates,
    status: {
      label: 'Had any event',
      help: 'A yes/no column beside the kind, such as whether the person died. Where it says no, the person is censored.',
      accepts: 'binary',
      advanced: true,
    },
    entry: roles.entry,
    strata: {
      ...roles.strata,
      help: 'The test and the models compare people only within a stratum. The curves are not affected.',
    },
    id: { ...roles.id, help: 'Used only to check that each person has one row.' },
  },
  options: {
    cause: {
      kind: 'values',
      role: 'event',
      sortsInto: { censored: 'censored', blank: 'blank', status: 'status' },
      label: 'Event of interest',
      help: 'Every value that is neither this nor censored is a competing event.',
      required: true,
    },
    censored: {
      kind: 'values',
      role: 'event',
      label: 'Censored',
      help: 'The values that mean that follow-up ended with no event. An empty list says that none does.',
      automatic: '0 or "censored"',
      setBy: 'cause',
    },
    blank: {
      kind: 'choice',
      label: 'A blank kind of event',
      help: 'Beside "Had any event", it is only for those who had one: they have a competing event, or are left out.',
      choices: { censored: 'Censored', competing: 'Competing event', missing: 'Left out' },
      automatic: 'Left out, with a warning; competing for those who had an event',
      setBy: 'cause',
    },
    eventName: {
      kind: 'text',
      label: 'Call the event',
      help: 'Words for titles and the methods, such as "circulatory death".',
      automatic: 'By its column and value',
    },
    times: { ...times, label: 'Report incidence at' },
    startAt: { ...startAt, label: 'Start at', help: `${startAt.help} It applies to the test and the models too.` },
    interval,
    ties: { ...survivalOptions.ties, when: (form) => form.has('covariates') },
    level: options.level,
  },
  help: {
    use: [
      'Another event can prevent the one that you study, as death from other causes prevents death from heart disease, and you want the share of people who really have it by each time.',
      'You want to know through which event a covariate acts. Give a group for curves and a test, and covariates for the models.',
    ],
    avoid: [
      'With one kind of event, use survival curves and Cox regression.',
      'It takes one row a person. Covariates that change with time have no clear meaning in the Fine-Gray model: use Cox regression, whose ratios are cause-specific.',
    ],
    assumptions: [
      'Being censored or entering late says nothing about a person’s risk. The Fine-Gray model also takes both to be unrelated to the covariates, within a stratum.',
      'Each model takes its ratios to be constant over time. That can rarely hold for both kinds of ratio at once, so read them as averages over the follow-up.',
      'The competing events need not be independent of the event of interest.',
    ],
    reading: [
      'Cumulative incidence is the share who have had the event by each time. It is lower than one minus the Kaplan-Meier curve, which treats those who died of something else as if they could still have it.',
      'The cause-specific hazard ratio compares rates among people who are still event-free. It suits questions of cause.',
      'The subdistribution hazard ratio shows which way a covariate moves the cumulative incidence, and suits questions of prognosis. It is no ratio of rates or of risks. A covariate can lower it just by raising the rate of the competing events, so read the three ratios together.',
    ],
    details: [
      'A cause of death is often blank for those alive. Mark the blanks as censored, or give the yes/no column under "Had any event". Until you do, those rows are left out with a warning. Where the step "Follow-up from dates" closed the study before a person’s event, that person is censored.',
      'The curves are Aalen-Johansen estimates. Their variance is that of R’s survfit (without delayed entry) and etm; cmprsk’s is a little larger. Limits transform the incidence itself, and are 0 to 0 before the first event. Nothing is reported past a group’s last follow-up. A difference has Wald limits.',
      'Gray’s test is that of cmprsk with rho = 0. It is not defined for delayed entry.',
      'In the Fine-Gray model, a person with a competing event at T stays at risk at each later t with weight K(t)/K(T), where K is the number at risk over the all-cause Kaplan-Meier curve (Geskus 2011). The errors are robust, with the weights taken as known, as in R’s finegray followed by coxph. cmprsk’s crr uses Breslow’s ties and adds a small term for the weights. There is no likelihood ratio test.',
      'A row that lacks any role is left out of every part, so that all tables describe the same people. The summaries of subgroups and of models side by side show the subdistribution ratios; each subgroup also has its own tables, with all three.',
    ],
    output: {
      terms:
        '`incidence@T` and `competingIncidence@T`, as proportions; with a group they have a prefix, such as `sex=F/`, and `incidenceDifference@T` is against the reference. `fine-gray/TERM`, `cause-specific/TERM` and `competing/TERM` are log hazard ratios.',
      'n, events, competingEvents, censored, atRisk@T':
        'Also by group, with its prefix. At risk means entry < T ≤ time.',
      'grayChiSquare, grayDf, grayP': 'With a group. `competingGrayChiSquare` and so on are for the competing events.',
      'cause-specific/phP, cause-specific/phP/NAME': 'The tests of proportional hazards, as in Cox regression.',
      warnings:
        '`rows-dropped`, `blank-events`, `unknown-cause`, `events-after-end`, `calendar-time-scale`, `aliased`, `monotone-likelihood`, `thin-early-risk-set`, `test-unavailable`, `estimator-unavailable`, `few-events`, `no-competing-events`.',
    },
  },
  references: [
    'Aalen OO, Johansen S (1978). An empirical transition matrix for non-homogeneous Markov chains based on censored observations. Scandinavian Journal of Statistics 5, 141-150.',
  ],
})
