import type { Action } from '@shared/result'
import type { Form, Option } from '@shared/methods/declaration'

export const linkNames = {
  logit: 'Logit',
  probit: 'Probit',
  cloglog: 'Complementary log-log',
  loglog: 'Log-log',
  cauchit: 'Cauchit',
} as const

export const interceptOption = {
  kind: 'boolean',
  label: 'Intercept',
  help: 'Leave it out only if the linear predictor must be 0 when every covariate is, as in paired comparisons.',
  default: true,
  advanced: true,
} as const satisfies Option

/** Roles that EM has nothing for. It takes each row to be another person. */
const rolesLostInEm = ['trials', 'weights', 'cluster', 'id', 'subcohort']

/** EM takes person-time as an offset, so the button derives its logarithm. Rows with no time stay left out. */
function withLogPersonTime(offer: Action, time: string): Action {
  const name = `Log of ${time}`
  const steps: Action['steps'] = [{ step: 'derive', name, formula: `if([${time}] > 0, log([${time}]), NA)` }]
  return { ...offer, steps, variables: { ...offer.variables, time: [], offset: name } }
}

/** For `whenIncomplete`: the same model by EM, if a covariate is incomplete and nothing of the model would be lost. */
export function offerOfEm(form: Form, incomplete: string[], model: string): Action | undefined {
  const covariates = form.columns('covariates')
  const lacksCovariate = covariates.some((term) => [term, ...term.split(':')].some((part) => incomplete.includes(part)))
  if (!lacksCovariate || rolesLostInEm.some((role) => form.has(role)) || form.option('intercept') === false)
    return undefined
  const single = [...(model === 'cox' ? ['time', 'event', 'entry'] : ['outcome']), 'offset'].filter((role) =>
    form.has(role),
  )
  const offer = {
    label: 'Keep these rows by maximum likelihood',
    method: 'missing-covariate-em',
    variables: {
      ...Object.fromEntries(single.map((role) => [role, form.columns(role)[0]])),
      covariates,
      ...(form.has('strata') && { strata: form.columns('strata') }),
    },
    options: { model },
  }
  if (model === 'cox' || !form.has('time')) return offer
  const [time] = form.columns('time')
  return form.has('offset') || time.includes(']') ? undefined : withLogPersonTime(offer, time)
}

export const varianceOption = {
  kind: 'choice',
  label: 'Standard errors',
  help: 'Robust standard errors allow for clusters. They are for maximum likelihood only.',
  choices: { model: 'Model-based', sandwich: 'Robust (sandwich)' },
  automatic: 'Robust with clusters, otherwise model-based',
  advanced: true,
} as const satisfies Option

/** For `check`, in a method whose robust errors are for maximum likelihood only. */
export function problemOfRobustErrors(form: Form): string | undefined {
  const isRobust = (form.option('variance') ?? (form.has('cluster') ? 'sandwich' : 'model')) === 'sandwich'
  const other = [form.option('estimator'), form.option('compare')].flat().find((name) => name !== 'ml')
  if (!isRobust || other === undefined) return undefined
  return `The estimator "${other}" has no robust standard errors. Use "ml", or ${form.has('cluster') ? 'take out the cluster' : 'set the variance to "model"'}.`
}
