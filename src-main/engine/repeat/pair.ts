import { asList } from '@shared/analysis'
import { contrastsOfCell } from '@shared/repeat-cell'
import { rowKeysOf } from '@main/data/table'
import { remembered } from '@main/numerics/remembered'
import { defineTask } from '@main/models/task'
import { isFitted, type Pair } from './cell'
import { fitCompleteCases } from './complete-cases'
import { copiesFor, type Fit, fitCell, type Order } from './fit-cells'
import { hazardsOf, type PairHazards } from './hazards'
import { analysisOfCell, type Plan, tableOfExposure, unionOf } from './plan'
import { type Starts, startsOf } from './starts'
import { type Modified, withinSubgroups } from './subgroups'

export interface FoundPair extends Pair {
  /** By modifier. An exposure is not analysed within its own levels. */
  modified: (Modified | undefined)[]
  hazards?: PairHazards
  /** The keys of the rows that it used, less those that its thread has reported before. Only their union means anything. */
  newRows: number[]
}

async function fitPair(plan: Plan, index: number, starts: Starts, rowsSeen: Set<number>): Promise<FoundPair> {
  const { analysis, outcomes, sets } = plan
  const { exposures } = analysis.repeat
  const [outcome, exposure] = [Math.floor(index / exposures.length), exposures[index % exposures.length]]
  const table = tableOfExposure(plan, exposure)
  const contrasts = contrastsOfCell(analysis, exposure)
  const orderOf = (set: Plan['sets'][number]): Order => ({
    analysis: analysisOfCell(plan, outcomes[outcome], set, exposure),
    table,
    exposure,
    contrasts,
  })
  const [orders, union] = [sets.map(orderOf), orderOf(unionOf(sets)).analysis]
  const copies = remembered(() => copiesFor(union, table))
  const fits: Fit[] = []
  for (const [set, order] of orders.entries())
    fits.push(await fitCell({ ...order, start: await starts(outcome, set) }, copies))

  const newRows: number[] = []
  for (const fit of fits) {
    const used = fit.outcome?.regression?.model.frame.table ?? fit.outcome?.report.rows
    if (!used || rowsSeen.size === plan.table.rowCount) continue
    for (const key of rowKeysOf(used)) if (rowsSeen.size < rowsSeen.add(key).size) newRows.push(key)
  }
  const modified = []
  for (const modifier of asList(analysis.subgroup))
    modified.push(modifier === exposure ? undefined : await withinSubgroups(modifier, orders, fits, union))
  const cells = fits.map(({ cell }) => cell)
  const filled = cells.some(isFitted) ? await copies() : undefined
  const complete = filled && (await fitCompleteCases(plan, orders, fits, filled.copies))
  return {
    outcome,
    exposure,
    cells,
    complete,
    modified,
    newRows,
    hazards: await hazardsOf(plan, orders, fits, filled?.copies),
  }
}

/** An item is one outcome and exposure, under every adjustment set. */
export const pairTask = defineTask('engine/repeat', (plan: Plan) => {
  const [starts, rowsSeen] = [startsOf(plan), new Set<number>()]
  return (index) => fitPair(plan, index, starts, rowsSeen)
})
