import { asKey, asList } from '@shared/as-list'
import { isCohortStep } from '@shared/entry-rows'
import { methodOf } from '@shared/methods/catalog'
import { optionFault } from '@shared/methods/option-values'
import type { Entry } from '@shared/project'
import type { Action } from '@shared/result'
import { columnsMade } from '@shared/steps/catalog'
import type { Survey } from '@shared/survey'
import { missingCodesOf, setColumn } from '@renderer/data/column-steps'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { useRuns } from '@renderer/stores/runs'
import { openSplit } from './offered-split'

/** The entry under another method, with the roles that both have, and the options whose values suit both. */
function carriedOver(entry: Entry, id: string): Entry {
  const { name, roles, options, regression, imputes, takes, takesExposure } = methodOf(id)
  const variables = Object.entries(entry.variables ?? {}).filter(
    ([role, columns]) => role in roles && (roles[role].many || asList(columns).length === 1),
  )
  const kept = Object.entries(entry.options ?? {}).filter(
    ([key, value]) => key in options && !optionFault(options[key], value),
  )
  const { columns, filter, subgroup, skips, steps } = entry
  return {
    id: '',
    method: id,
    title: name,
    variables: Object.fromEntries(variables),
    options: Object.fromEntries(kept),
    columns,
    filter,
    subgroup,
    skips,
    steps,
    exposure: takesExposure && (entry.exposure ?? entry.variables?.exposure),
    propensity: takes?.includes('propensity') ? entry.propensity : undefined,
    withoutSurvey: entry.withoutSurvey,
    repeat: takes?.includes('repeat') ? entry.repeat : undefined,
    crude: regression && entry.crude,
    impute: imputes ? entry.impute : undefined,
  }
}

/** Where a fix puts one column in the place of an exposure, that column is the exposure. */
function exposureAfter({ exposure, variables }: Entry, given: Action['variables']): Entry['exposure'] {
  const [before, after] = [variables?.covariates, given?.covariates].map(asList)
  if (before.length !== after.length) return exposure
  const successorOf = (name: string): string => {
    const other = after[before.indexOf(name)]
    return other === undefined || after.includes(name) || before.includes(other) ? name : other
  }
  return asKey(asList(exposure).map(successorOf))
}

/** A missing code is a fact about the data, so it is recorded there, for every analysis. Other settings are this one's. */
function withSettings(given: Entry['columns'], settings: NonNullable<Action['columns']>): Entry['columns'] {
  const columns = { ...given }
  for (const [name, { missing, notMissing, ...rest }] of Object.entries(settings)) {
    const isInData = useProject().columns.some((column) => column.name === name)
    if (missing && isInData) setColumn(name, { missing: [...new Set([...missingCodesOf(name), ...missing])] })
    if (notMissing && isInData) setColumn(name, { notMissing })
    const ofData = { ...(missing && { missing }), ...(notMissing && { notMissing }) }
    const own = { ...columns[name], ...rest, ...(!isInData && ofData) }
    if (Object.keys(own).length > 0) columns[name] = own
  }
  return columns
}

/** Another analysis may have asked for the same step already. */
function addSteps(wanted: NonNullable<Action['steps']>): void {
  const store = useProject()
  const made = store.project.steps.flatMap(columnsMade)
  const steps = wanted.filter((step) => !columnsMade(step).some((name) => made.includes(name)))
  store.change({ steps: [...store.project.steps, ...steps] })
}

/** Adds to the project's design. New weights take the entry's cluster as their sampling unit, and ask for the rest. */
function underSurvey(entry: Entry, settings: Partial<Survey>): Entry {
  const store = useProject()
  const { cluster, ...variables } = entry.variables ?? {}
  const { weights, ...design } = { cluster: asList(cluster).at(0), ...store.project.survey, ...settings }
  if (weights === undefined) return entry
  const isNew = !store.project.survey
  store.change({ survey: { weights, ...design } })
  if (settings.weights === undefined) return entry
  useInterface().dialog = { kind: 'survey', isNew }
  return { ...entry, variables, withoutSurvey: undefined }
}

function apply(
  entry: Entry,
  {
    label,
    method,
    variables,
    options,
    filter,
    columns,
    steps,
    subgroup,
    repeat,
    impute,
    standardize,
    contrasts,
    split,
    ...weights
  }: Action,
): void {
  if (split) return openSplit(entry, split)
  const store = useProject()
  const given = method ? carriedOver(entry, method) : entry
  const base = weights.survey ? underSurvey(given, weights.survey) : given
  // A step that regroups the rows would change every other analysis too, so it is this one's own.
  const own = steps?.some(isCohortStep) ? steps : undefined
  if (steps && !own) addSteps(steps)
  const isEmptied = (role: string): boolean => variables?.[role]?.length === 0
  const changed = {
    ...base,
    variables: Object.fromEntries(
      Object.entries({ ...base.variables, ...variables }).filter(([role]) => !isEmptied(role)),
    ),
    exposure: exposureAfter(base, variables),
    columns: columns ? withSettings(base.columns, columns) : base.columns,
    options: Object.fromEntries(Object.entries({ ...base.options, ...options }).filter(([, value]) => value !== null)),
    filter: filter && base.filter ? `(${base.filter}) and (${filter})` : (filter ?? base.filter),
    ...(subgroup !== undefined && { subgroup: subgroup ?? undefined }),
    ...(repeat && base.repeat && { repeat: { ...base.repeat, ...repeat } }),
    ...(impute !== undefined && { impute }),
    ...(standardize && { standardize }),
    ...(contrasts && { contrasts: { ...base.contrasts, ...contrasts } }),
    ...(base.propensity && { propensity: { ...base.propensity, ...weights.propensity } }),
    ...(own && { steps: [...(base.steps ?? []), ...own], title: label }),
  }
  if (method) store.addEntry(changed)
  else store.changeEntry(entry.id, changed)
  if (store.entry) void useRuns().ensure(store.entry)
}

export function act(entry: Entry, action: Action): void {
  useProject().asOneChange(() => apply(entry, action))
}
