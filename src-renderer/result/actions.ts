import { asList } from '@shared/analysis'
import { methodOf } from '@shared/methods/catalog'
import { optionFault } from '@shared/methods/option-values'
import type { Entry } from '@shared/project'
import type { Action } from '@shared/result'
import { useProject } from '@renderer/stores/project'
import { useRuns } from '@renderer/stores/runs'

/** The entry under another method, with the roles that both have, and the options whose values suit both. */
function carriedOver(entry: Entry, id: string): Entry {
  const { name, roles, options, regression } = methodOf(id)
  const variables = Object.entries(entry.variables ?? {}).filter(
    ([role, columns]) => role in roles && (roles[role].many || asList(columns).length === 1),
  )
  const kept = Object.entries(entry.options ?? {}).filter(
    ([key, value]) => key in options && !optionFault(options[key], value),
  )
  const { columns, filter, subgroup } = entry
  return {
    id: '',
    method: id,
    title: name,
    variables: Object.fromEntries(variables),
    options: Object.fromEntries(kept),
    columns,
    filter,
    subgroup,
    crude: regression && entry.crude,
  }
}

export function act(entry: Entry, { method, variables, options, filter }: Action): void {
  const store = useProject()
  const base = method ? carriedOver(entry, method) : entry
  const changed = {
    ...base,
    variables: { ...base.variables, ...variables },
    options: Object.fromEntries(Object.entries({ ...base.options, ...options }).filter(([, value]) => value !== null)),
    filter: filter && base.filter ? `(${base.filter}) and (${filter})` : (filter ?? base.filter),
  }
  if (method) store.addEntry(changed)
  else store.changeEntry(entry.id, changed)
  if (store.entry) void useRuns().ensure(store.entry)
}
