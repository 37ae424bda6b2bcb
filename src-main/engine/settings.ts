import { asList } from '@shared/analysis'
import { formOf, holds } from '@shared/methods/form'
import { describeValue } from '@shared/methods/option-values'
import type { Setting } from '@shared/result'
import { describeStep } from '@shared/step-description'
import type { CheckedAnalysis } from './check'

const baseName = (file: string): string => file.split(/[\\/]/).at(-1) ?? file

function dataSettings({ analysis, needsData }: CheckedAnalysis): Setting[] {
  if (!needsData) return []
  const { data, read = {}, steps = [], derive = [], filter, columns = {} } = analysis
  const preparation = [
    ...steps,
    ...derive.map((derived) => ({ step: 'derive' as const, ...derived })),
    ...(filter ? [{ step: 'filter' as const, formula: filter }] : []),
    ...Object.entries(columns).map(([column, settings]) => ({ step: 'column' as const, column, settings })),
  ]
  const readLabels: Record<string, string> = {
    sheet: 'Sheet',
    headerRow: 'Header row',
    separator: 'Separator',
    decimal: 'Decimal mark',
    encoding: 'Encoding',
    dateOrder: 'Date order',
  }
  return [
    ...(data ? [{ label: 'Data file', value: baseName(data) }] : []),
    ...Object.entries(read).flatMap(([key, value]) =>
      value === undefined ? [] : [{ label: readLabels[key], value: value === '\t' ? 'Tab' : String(value) }],
    ),
    ...Object.entries(analysis.tables ?? {}).flatMap(([name, table]) => [
      { label: `Table ${name}`, value: [baseName(table.data), table.read?.sheet ?? []].flat().join(', sheet ') },
      ...(table.steps ?? []).map((step) => ({ label: `Preparation of ${name}`, value: describeStep(step) })),
    ]),
    ...preparation.map((step) => ({ label: 'Preparation', value: describeStep(step) })),
  ]
}

/** Everything that the result depends on, in the words of the form. */
export function settingsOf(checked: CheckedAnalysis, settled: Record<string, unknown>): Setting[] {
  const { method, analysis } = checked
  const form = formOf(method, analysis)
  const files = Object.entries(analysis.files ?? {}).map(([name, file]) => ({
    label: method.files?.[name].label ?? name,
    value: baseName(file),
  }))
  const roles = Object.entries(method.roles).flatMap(([name, { label }]) =>
    form.has(name) ? [{ label, value: asList(analysis.variables?.[name]).join(', ') }] : [],
  )
  const options = Object.entries(method.options).flatMap(([name, option]) => {
    const value = settled[name] ?? form.option(name)
    const text = value === undefined ? option.automatic : describeValue(option, value)
    return text && holds(option.when ?? true, form) ? [{ label: option.label, value: text }] : []
  })
  return [{ label: 'Method', value: method.name }, ...dataSettings(checked), ...files, ...roles, ...options]
}
