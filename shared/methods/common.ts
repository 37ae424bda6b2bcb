import type { Choices, Form, Option, Role } from './declaration'

/** Roles and options that mean the same in every method. Spread one to change its wording or add a condition. */
export const roles = {
  caseStatus: {
    label: 'Case or control',
    help: 'The column that tells cases from controls.',
    accepts: 'binary',
    required: true,
  },
  set: {
    label: 'Matched set',
    help: 'The label shared by the members of a set. With several columns, each combination is a set.',
    accepts: 'label',
    many: true,
    required: true,
  },
  covariates: {
    label: 'Covariates',
    help: 'Exposures and confounders: numbers or categories, and their interactions.',
    accepts: 'terms',
    many: true,
  },
  offset: {
    label: 'Offset',
    help: 'A number added to the linear predictor as it stands, with no coefficient.',
    accepts: 'number',
    advanced: true,
  },
  time: {
    label: 'Follow-up time',
    help: 'The time of the event, or of last contact.',
    accepts: 'number',
    required: true,
  },
  event: {
    label: 'Event',
    help: 'Whether follow-up ended with the event or was censored.',
    accepts: 'binary',
    required: true,
  },
  entry: {
    label: 'Entry time',
    help: 'When follow-up began, on the same scale as the follow-up time, if not at 0.',
    accepts: 'number',
    advanced: true,
  },
  id: {
    label: 'Person',
    help: 'Tells whose follow-up a row is, if people have several rows. After splitting follow-up it is known already.',
    accepts: 'label',
    identifiesPeople: true,
    advanced: true,
  },
  strata: {
    label: 'Strata',
    help: 'People are compared only within a stratum. With several columns, each combination is one.',
    accepts: 'label',
    many: true,
    advanced: true,
  },
  cluster: {
    label: 'Cluster',
    help: 'The label shared by rows that are not independent, such as a person or a family.',
    accepts: 'label',
    advanced: true,
  },
  replicates: {
    label: 'Repeated readings',
    hasUnit: true,
    help: 'One column for each reading. A row needs at least one, and some rows two.',
    accepts: 'number',
    many: true,
  },
  frequencyWeights: {
    label: 'Frequency weights',
    help: 'How many people each row stands for.',
    accepts: 'number',
    zeroMeans: 'nobody',
    countsPeople: true,
    advanced: true,
  },
} as const satisfies Record<string, Role>

export const options = {
  level: {
    kind: 'number',
    label: 'Confidence level',
    help: 'The level of all intervals, as a proportion.',
    default: 0.95,
    above: 0,
    below: 1,
    advanced: true,
  },
  alpha: {
    kind: 'number',
    label: 'Significance level',
    help: 'The chance of a false positive.',
    default: 0.05,
    above: 0,
    below: 0.5,
    advanced: true,
  },
  seed: {
    kind: 'number',
    label: 'Random seed',
    help: 'The same seed gives the same digits, on any number of processors.',
    default: 1,
    integer: true,
    advanced: true,
  },
} as const satisfies Record<string, Option>

/** For `acceptsIn`: what the outcome is under the option `model`. */
export function outcomeKindOf(form: Form): 'number' | 'count' | 'binary' {
  const model = form.option('model')
  return model === 'linear' ? 'number' : model === 'poisson' ? 'count' : 'binary'
}

export const intervalChoices = { wald: 'Wald', profile: 'Profile likelihood' } as const

interface CompareOption<Estimators> {
  kind: 'choices'
  label: string
  help: string
  choices: Estimators
  default: readonly []
  advanced: true
}

/** Every method with an `estimator` takes this as `compare`. */
export function compareOption<const Estimators extends Choices>(choices: Estimators): CompareOption<Estimators> {
  return {
    kind: 'choices',
    label: 'Show beside it',
    help: 'Further estimators to set beside the main one.',
    choices,
    default: [],
    advanced: true,
  }
}

/** For `whenIncomplete`: the roles with the one incomplete column as the exposure, if it is a covariate in no interaction. */
export function withIncompleteExposure(
  form: Form,
  incomplete: string[],
): { exposure: string; covariates: string[] } | undefined {
  const [exposure] = incomplete
  const covariates = form.columns('covariates').filter((term) => term !== exposure)
  const isPlainCovariate =
    covariates.length < form.columns('covariates').length &&
    !covariates.some((term) => term.split(':').includes(exposure))
  return incomplete.length === 1 && isPlainCovariate ? { exposure, covariates } : undefined
}
