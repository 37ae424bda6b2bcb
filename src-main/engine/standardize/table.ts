import { shownInterval, withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { Cell, Estimate, Interval, ResultTable, TableColumn, TableRow } from '@shared/result'
import { capitalized } from '@shared/text'
import { measures } from '@main/results/measures'
import type { Shown } from './shown'
import { footnotesOf, numberNeededNote, fractionName, timesText } from './words'

export const standardizedId = 'standardized'

export function intervalOf({ estimate, lower, upper }: Estimate, factor: number = 1): Interval {
  const times = (value?: number | null): number | null => (typeof value === 'number' ? factor * value : null)
  return { estimate: times(estimate), lower: times(lower), upper: times(upper) }
}

/** Rounded up. Limits that span no difference run through infinity (Altman 1998). */
function numberNeededCell({ estimate, lower, upper }: Estimate): Cell {
  if (!estimate || typeof lower !== 'number' || typeof upper !== 'number') return null
  // The last digits of a fit must not turn 25 into 26.
  const people = (difference: number): number => Math.ceil(Math.abs(1 / difference) * (1 - 1e-6))
  const [near, far] = estimate > 0 ? [upper, lower] : [lower, upper]
  const [own, other] = estimate > 0 ? ['to harm', 'to treat'] : ['to treat', 'to harm']
  return {
    pattern: lower * upper > 0 ? `${own} {0} ({1} to {2})` : `${own} {0} (${own} {1} to ∞ ${other} {2})`,
    values: [estimate, near, far].map(people),
    formats: ['count', 'count', 'count'],
  }
}

function rowsBy(shown: Shown, t: number): TableRow[] {
  const { plan, unit, quantity } = shown
  const { averages, differences, ratios, fraction } = shown.answers[t]
  const time = plan.horizons[t]
  const indented = time !== undefined
  const factor = unit.isPercent ? 1 : unit.factor
  const levels = shown.order.map((k): TableRow => {
    const { people, events, personTime, crude } = shown.seen[t].at(k) ?? {}
    const [average, difference, ratio] = [averages[k], differences[k], ratios[k]]
    const reference = (contrasts: unknown[]): Cell => (k === 0 && contrasts.some(Boolean) ? 'Reference' : null)
    // Counts that are averaged over imputations are not whole.
    const whole = (count?: number): Cell => (count === undefined ? null : Math.round(count))
    const cells = {
      label: plan.levels[k].label,
      people: quantity === 'rate' ? null : whole(people),
      events: whole(events),
      personTime: whole(personTime),
      crude: crude === undefined || plan.isCaseControl ? null : factor * crude,
      adjusted: average && intervalOf(average, factor),
      difference: difference ? intervalOf(difference, unit.factor) : reference(differences),
      ratio: ratio ? shownInterval(ratio, measures.riskRatio) : reference(ratios),
      needed: difference && quantity === 'risk' ? numberNeededCell(difference) : null,
    }
    return { cells, indented }
  })
  const heading: TableRow[] = indented ? [{ style: 'heading', cells: { label: `By ${timesText(shown, [time])}` } }] : []
  const last: TableRow[] = fraction
    ? [
        {
          indented,
          format: 'percent',
          cells: { label: capitalized(fractionName(plan)), adjusted: intervalOf(fraction) },
        },
      ]
    : []
  return [...heading, ...(plan.isCaseControl && plan.at ? [] : levels), ...last]
}

function columnsOf({ model, plan, unit, quantity, exposureLabel, timeLabel, timeUnit }: Shown): TableColumn[] {
  const limits = `(${levelText(model.level)} CI)`
  const format = unit.isPercent ? 'percent' : 'number'
  const per = unit.isPercent || !unit.words ? '' : ` ${unit.words}`
  return [
    { key: 'label', label: exposureLabel, format: 'text' },
    { key: 'people', label: 'n', format: 'count' },
    { key: 'events', label: plan.isCaseControl ? 'Cases' : 'Events', format: 'count' },
    { key: 'personTime', label: timeUnit ? `Person-${timeUnit}` : timeLabel, format: 'count' },
    { key: 'crude', label: `Crude ${quantity}${per}`, format },
    { key: 'adjusted', label: `${plan.isCaseControl ? 'Fraction' : `Adjusted ${quantity}${per}`} ${limits}`, format },
    { key: 'difference', label: `Difference${unit.isPercent ? ', points' : per} ${limits}`, format: 'number' },
    { key: 'ratio', label: `${capitalized(quantity)} ratio ${limits}`, format: 'ratio' },
    { key: 'needed', label: `Number needed ${limits}`, format: 'count', note: numberNeededNote },
  ]
}

export const titleOf = ({ plan, quantity, exposureLabel }: Shown): string =>
  plan.isCaseControl
    ? `Fraction of cases attributable to ${exposureLabel}`
    : `Adjusted ${quantity}s by ${exposureLabel}`

export function standardizedTable(shown: Shown): ResultTable {
  return withoutEmptyColumns({
    id: standardizedId,
    title: titleOf(shown),
    isSummary: true,
    columns: columnsOf(shown),
    rows: shown.answers.flatMap((_, t) => rowsBy(shown, t)),
    footnotes: footnotesOf(shown),
  })
}
