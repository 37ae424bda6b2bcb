import { asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { sizeText } from '@shared/flow'
import { formOf, holds } from '@shared/methods/form'
import type { Warning } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { identitiesOf } from '@main/data/groups'
import { peopleIn } from '@main/data/people'
import { isUnsplit, piecesOf } from '@main/data/pieces'
import { type Column, columnOf, hasColumn, isMissing, type Table } from '@main/data/table'
import { type CheckedAnalysis, columnsByRole } from './check'

// The mistakes that lie in wait once follow-up has been split, or controls drawn. What a method may do with such rows
// comes from its declaration: `pieces`, `withoutSets` and the role that `identifiesPeople`.

const personRoleOf = ({ method }: CheckedAnalysis): string | undefined =>
  Object.keys(method.roles).find((role) => method.roles[role].identifiesPeople)

/** The role that identifies people with its column, which after a split is the remembered one unless another is given. */
export function personEntryOf(checked: CheckedAnalysis, table?: Table): [role: string, column: string] | undefined {
  const role = personRoleOf(checked)
  if (role === undefined) return undefined
  const [column = table && piecesOf(table) && table.person] = asList(checked.analysis.variables?.[role])
  return column === undefined ? undefined : [role, column]
}

const takesPieces = ({ method, analysis }: CheckedAnalysis): boolean =>
  method.pieces !== undefined && holds(method.pieces.when ?? true, formOf(method, analysis))

/** Refuses the columns that would give a wrong answer on these rows. */
export function checkPreparedRows(checked: CheckedAnalysis, table: Table): void {
  const { method, analysis } = checked
  const form = formOf(method, analysis)
  const { draw } = table
  if (draw?.cohortEvent !== undefined && form.columns('outcome').includes(draw.cohortEvent))
    throw new InputError(
      `${quoted(draw.cohortEvent)} says who ever had the event, so controls who became cases later would count as cases. ` +
        `Give ${quoted(draw.isCase)} as the outcome.`,
    )
  const pieces = piecesOf(table)
  if (!pieces || !method.pieces?.addsUpTime || !takesPieces(checked)) return
  const whole = [...form.columns('time'), ...form.columns('entry')].find((name) => isUnsplit(table, name))
  const instead = `Give ${quoted(pieces.personTime)} as the time${'entry' in method.roles ? ', with no entry time' : ''}.`
  if (whole !== undefined)
    throw new InputError(
      `${quoted(whole)} is of the whole follow-up, and the split repeats it in every piece, so time would be counted many times over. ${instead}`,
    )
  if (form.columns('time').includes(pieces.stop) && !form.has('entry'))
    throw new InputError(`${quoted(pieces.stop)} is where a piece of follow-up ends, and not its length. ${instead}`)
}

/** Whether the column has one value where the date is missing, and another where it is not. */
function saysEver(column: Column, dates: Column): boolean {
  const values = identitiesOf(column)
  const seen = [NaN, NaN]
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue
    const side = Number(isMissing(dates, row))
    if (Number.isNaN(seen[side])) seen[side] = values[row]
    else if (seen[side] !== values[row]) return false
  }
  return !seen.includes(NaN) && seen[0] !== seen[1]
}

const comparedRoles = ['covariates', 'exposure', 'group']

function immortalTime(checked: CheckedAnalysis, table: Table): Warning[] {
  const changes = (table.split?.changes ?? []).filter(({ at }) => hasColumn(table, at))
  const byRole = columnsByRole(checked, table)
  const uses = [
    ...comparedRoles.flatMap((role) => (byRole.get(role) ?? []).map((name) => ({ role, name }))),
    ...asList(checked.analysis.subgroup).map((name) => ({ role: 'subgroup', name })),
  ]
  return uses.flatMap(({ role, name }): Warning[] => {
    const change =
      isUnsplit(table, name) && changes.find(({ at }) => saysEver(columnOf(table, name), columnOf(table, at)))
    if (!change) return []
    const typed = asList(checked.analysis.variables?.[role])
    const mended = [...new Set(typed.map((term) => (term === name ? change.name : term)))]
    const variables = { [role]: checked.method.roles[role]?.many ? mended : mended[0] }
    const message =
      `${quoted(name)} says who ever had a ${quoted(change.at)}, so it counts people as exposed in the time before it, which they had ` +
      `to survive (immortal time). That makes the exposure look protective. Use ${quoted(change.name)}, which changes when it happens.`
    const fix = typed.includes(name) ? { label: `Use ${change.name}`, variables } : undefined
    return [{ code: 'immortal-time', message, severity: 'serious', isSummary: true, fix }]
  })
}

function piecesMisused(checked: CheckedAnalysis, table: Table): Warning[] {
  const pieces = piecesOf(table)
  if (!pieces || !takesPieces(checked)) return []
  const { method, analysis } = checked
  const form = formOf(method, analysis)
  const warnings: Warning[] = ['event', 'outcome', 'count']
    .flatMap((role) => form.columns(role))
    .filter((name) => isUnsplit(table, name))
    .map((name) => ({
      code: 'event-not-split',
      message: `Every piece of a person's follow-up repeats ${quoted(name)}, so one event counts several times. Add it to the events of the step that splits follow-up.`,
    }))
  if (method.pieces?.addsUpTime && !form.has('time') && form.columns('offset').every((name) => isUnsplit(table, name)))
    warnings.push({
      code: 'person-time-missing',
      message: `The pieces of follow-up differ in length, and the model does not know it, so these are not ratios of rates. Give ${quoted(pieces.personTime)} as the time.`,
      fix: { label: `Use ${pieces.personTime}`, variables: { time: pieces.personTime } },
    })
  return warnings.map((warning) => ({ ...warning, severity: 'serious', isSummary: true }))
}

/** `table` has all its columns. */
export const warningsOfColumns = (checked: CheckedAnalysis, table: Table): Warning[] =>
  table.split ? [...immortalTime(checked, table), ...piecesMisused(checked, table)] : []

function repeatedIds(checked: CheckedAnalysis, used: Table): Warning[] {
  const { method, analysis } = checked
  const form = formOf(method, analysis)
  const people = piecesOf(used) && peopleIn(used)
  if (people === undefined || people === used.rowCount) return []
  if (takesPieces(checked) || form.has('cluster') || form.has('id') || personEntryOf(checked, used)) return []
  const canCluster = 'cluster' in method.roles && holds(method.roles.cluster.when ?? true, form)
  const message =
    `Follow-up was split, so these are ${sizeText({ people, rows: used.rowCount })}, but this analysis takes each row for another ` +
    `person. Its counts are too high and its limits too narrow. Run it on the rows before the split` +
    `${canCluster ? `, or give ${quoted(used.person ?? '')} as the cluster` : ''}.`
  return [{ code: 'repeated-ids', message, severity: 'serious', isSummary: true }]
}

function matchingIgnored(checked: CheckedAnalysis, used: Table): Warning[] {
  const { draw } = used
  const { withoutSets, roles } = checked.method
  if (!draw || withoutSets === 'describes') return []
  const columns = [...columnsByRole(checked, used).values()].flat()
  if (columns.includes(draw.matchedSet)) {
    const unadjusted = 'covariates' in roles ? draw.calipers.filter((name) => !columns.includes(name)) : []
    if (unadjusted.length === 0) return []
    const message = `Controls differ a little from their case in ${listed(unadjusted.map(quoted))}, which leaves some confounding. Consider adjusting for ${unadjusted.length === 1 ? 'it' : 'them'}.`
    const covariates = [...asList(checked.analysis.variables?.covariates), ...unadjusted]
    const fix = { label: `Adjust for ${listed(unadjusted)}`, variables: { covariates } }
    return [{ code: 'caliper-confounding', message, severity: 'note', isSummary: true, fix }]
  }
  const mayAdjust = withoutSets === 'adjusts' && draw.cohortEvent === undefined
  const message =
    `The controls were drawn in matched sets, and this analysis does not use ${quoted(draw.matchedSet)}. ` +
    (mayAdjust
      ? 'That is sound only if it adjusts for all that they were matched on, and nobody serves twice.'
      : 'Its estimates are biased. Keep the sets, as conditional logistic regression does, or run it on the rows before the draw.')
  const variables = { outcome: draw.isCase, set: [draw.matchedSet] }
  const fix = { label: 'Use conditional logistic regression', method: 'conditional-logistic', variables }
  return [{ code: 'matching-ignored', message, severity: mayAdjust ? 'caution' : 'serious', isSummary: true, fix }]
}

/** `used` are the rows that were analysed. */
export const warningsOfRows = (checked: CheckedAnalysis, used: Table): Warning[] => [
  ...repeatedIds(checked, used),
  ...matchingIgnored(checked, used),
]
