import type { Analysis } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import { imputeLabels, type ImputeSettings } from '@shared/impute'
import { listed, quoted } from '@shared/text'
import { evaluateCondition } from '@main/data/formula/evaluate'
import { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { plainName, withCells } from '@main/data/lineage/derivation'
import { coefficientsOf } from '@main/models/fitted/fitted-model'
import { reportShifts, type Shifted } from '@main/results/imputation/shifts'
import type { Context } from '@main/study/context'
import { anchorsOf, effectsOfModel } from '@main/study/regression'
import { failureOf, orReason, refitWarnings } from '@main/engine/refit'
import type { Plan } from './plan'
import { estimatePooled, type Pooled } from './pooled'

const mostShifts = 30

/** Refuses a sensitivity analysis that cannot be done, before any time goes into imputing. */
export function checkShift({ table, columns, outcome, problem }: Plan, { delta }: ImputeSettings): void {
  if (!delta?.values.length) return
  const frame = new Frame(table)
  const imputed = frame.incomplete(outcome === undefined ? columns : [...columns, outcome])
  const name = imputed.find((each) => plainName(each) === delta.column)
  const place = `“${imputeLabels.delta}” (impute.delta)`
  if (name === undefined)
    throw new InputError(
      `No value of ${quoted(delta.column)} is itself imputed, so ${place} has nothing to shift. ` +
        `Choose ${listed(imputed.map(plainName).map(quoted), 8, 'or')}.`,
    )
  const column = frame.column(name)
  const isCategory = column.type === 'category' || (name === outcome && problem.outcome.kind === 'ordered')
  if (isCategory && labelsOf(column).levels.length > 2)
    throw new InputError(
      `Column ${quoted(delta.column)} has more than two levels, so its values cannot be shifted. In ${place}, choose a number, or a column with two values.`,
    )
  if (delta.values.length > mostShifts) throw new InputError(`In ${place}, give at most ${mostShifts} shifts.`)
  if (!delta.where?.trim()) return
  const holds = evaluateCondition(table, delta.where)
  const gaps = labelsOf(column).codes
  if (!holds.some((each, row) => each !== 0 && gaps[row] < 0))
    throw new InputError(
      `No row where ${delta.where} lacks ${quoted(delta.column)}, so ${place} has nothing to shift. Check the formula.`,
    )
}

/** Pools again with each shift added to the imputed cells. Nothing is redrawn. */
export async function reportSensitivity(
  analysis: Analysis,
  { report, runner }: Context,
  main: Pooled,
  { delta }: ImputeSettings,
): Promise<void> {
  const { copies, model } = main
  const filled = copies.kind === 'made' && copies.filled.find(({ column }) => plainName(column) === delta?.column)
  if (!delta || !filled || copies.kind !== 'made') return
  const anchors = anchorsOf(model)
  const shifted: Shifted[] = [{ by: 0, effects: effectsOfModel(main, anchors) }]
  for (const by of new Set(delta.values)) {
    const shift = { column: filled.column, by, where: delta.where }
    const found = by === 0 ? main : await orReason(() => estimatePooled(analysis, { ...copies, shift }, runner))
    const name = `The shift of ${typedNumber(by)}`
    if (typeof found === 'string') {
      report.warnings.push(failureOf(name, found))
      continue
    }
    report.addCoefficients(coefficientsOf(found.model), `delta=${by}`)
    if (by === 0) continue
    const serious = found.report.warnings.filter(({ severity }) => severity === 'serious')
    report.warnings.push(...refitWarnings(name, serious, report))
    shifted.push({ by, effects: effectsOfModel(found, anchors) })
  }
  const column = model.frame.column(filled.column)
  const event = filled.pair && labelsOf(withCells(column, Float64Array.of(filled.pair.cells[1]))).levels[0]
  reportShifts(report, { label: model.frame.label(filled.column), event, where: delta.where?.trim(), shifted })
}
