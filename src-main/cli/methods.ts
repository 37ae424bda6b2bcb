import { methodOf, methods } from '@shared/methods/catalog'
import type { MethodDeclaration, Option } from '@shared/methods/declaration'

function optionSummary(option: Option): string {
  const values = 'choices' in option ? Object.keys(option.choices).join(' | ') : option.kind
  const fallback = option.default === undefined ? option.automatic : JSON.stringify(option.default)
  return `${values}${fallback === undefined ? '' : ` (default: ${fallback})`}`
}

function methodAsText({ id, name, summary, roles, files = {}, options }: MethodDeclaration): string {
  const entries = [
    ...Object.entries(roles).map(([key, role]) => ['role', key, role, role.many ? 'columns' : 'column'] as const),
    ...Object.entries(files).map(([key, file]) => ['file', key, file, file.kind] as const),
    ...Object.entries(options).map(([key, option]) => ['option', key, option, optionSummary(option)] as const),
  ]
  const lines = entries.map(
    ([kind, key, { label, required, when }, value]) =>
      `  ${kind.padEnd(7)}${key.padEnd(24)}${label}: ${value}${required === true && !when ? ', required' : ''}`,
  )
  return [`${id}: ${name}`, `  ${summary}`, ...lines].join('\n')
}

function listedOption([name, { usually, ...option }]: [string, Option]): [string, object] {
  return [name, { ...option, default: option.default ?? usually }]
}

export function listMethods(id: string | undefined, json: boolean = false): void {
  const chosen = id === undefined ? methods : [methodOf(id)]
  const listing = chosen.map(({ id, name, summary, questions, data = 'required', roles, files = {}, options }) => {
    return {
      id,
      name,
      summary,
      questions,
      data,
      roles,
      files,
      options: Object.fromEntries(Object.entries(options).map(listedOption)),
    }
  })
  process.stdout.write(`${json ? JSON.stringify(listing) : chosen.map(methodAsText).join('\n\n')}\n`)
}
