import { InputError } from '@shared/errors'
import { findLevel } from '@shared/levels'
import { counted, listed, quoted } from '@shared/text'
import { bandOrderOf } from '@main/data/band-order'
import type { Frame } from '@main/data/frame'
import { labelsOf, levelValuesOf, sortedLabels } from '@main/data/labels'
import type { Labels } from '@main/data/table'
import type { Report } from '@main/results/report'

/** Each level costs a parameter and a pass over the rows, and an outcome with more is a measurement. */
const mostLevels = 200

export interface OrderedOutcome {
  /** The levels that have rows, from low to high. */
  observed: Labels
  /** The same with an empty first or last level, whose threshold a bias-reduced fit can estimate. */
  withEnds: Labels
  empty: string[]
}

function warnOfAssumedOrder(report: Report, frame: Frame, name: string, levels: string[]): void {
  const column = frame.column(name)
  const values = levelValuesOf(column, levels) ?? levels.map(Number)
  const ascends = values.every((value, k) => (k === 0 ? !Number.isNaN(value) : value > values[k - 1]))
  if (column.type !== 'category' || ascends) return
  const listedPlaces = (column.applied?.order ?? []).map((level) =>
    findLevel(levels, level, levelValuesOf(column, levels)),
  )
  // Levels that an order leaves out follow it, so with all but one listed it is complete.
  if (new Set(listedPlaces.filter((place) => place >= 0)).size >= levels.length - 1) return
  // Any other order was chosen by somebody, as when a number is cut into groups.
  const isAlphabetical = sortedLabels({ codes: new Int32Array(0), levels }).levels.every(
    (level, k) => level === levels[k],
  )
  const bands = bandOrderOf(levels)?.levels ?? levels
  const areMisplaced = bands.some((level, k) => level !== levels[k])
  report.warn(
    'assumed-order',
    `${listedPlaces.length > 0 ? 'Only part of the' : 'No'} order was given for ${frame.label(name)}, so it was taken to be ${levels.map(quoted).join(' < ')}. If that is wrong, so is every estimate.`,
    {
      isSummary: true,
      severity: isAlphabetical ? 'serious' : 'caution',
      fix: { label: areMisplaced ? 'Put the bands in order' : 'This order is right', options: { order: bands } },
    },
  )
}

export function orderedOutcome(report: Report, frame: Frame, name: string, order?: readonly string[]): OrderedOutcome {
  const column = frame.column(name)
  const found = labelsOf(column.type === 'category' ? column : { ...column, written: undefined })
  const { codes, levels } = found
  if (levels.length < 2 || levels.length > mostLevels)
    throw new InputError(
      `Column ${quoted(name)} has ${counted(levels.length, 'level')} in the rows used, but an ordered outcome needs from 2 to ${mostLevels}. ` +
        (levels.length < 2 ? 'Check the column and the filter.' : 'Cut it into groups, or use linear regression.'),
    )
  if (!order?.length) {
    warnOfAssumedOrder(report, frame, name, levels)
    return { observed: found, withEnds: found, empty: [] }
  }

  const places = order.map((level) => findLevel(levels, level, levelValuesOf(column, levels)))
  const names = order.map((level, k) => levels[places[k]] ?? level)
  const repeated = names.find((level, k) => names.indexOf(level) < k)
  if (repeated !== undefined) throw new InputError(`The order (options.order) lists ${quoted(repeated)} twice.`)
  const unlisted = levels.findIndex((_, code) => !places.includes(code))
  if (unlisted >= 0)
    throw new InputError(
      `Column ${quoted(name)} has ${quoted(levels[unlisted])} in row ${frame.rowName(codes.indexOf(unlisted))}, which is not in ` +
        `the order (${listed(order.map(quoted))}). Add it to options.order, or list it among the column's missing codes.`,
    )
  const keeping = (isKept: (k: number) => boolean): Labels => {
    const kept = names.filter((_, k) => isKept(k))
    const positions = levels.map((level) => kept.indexOf(level))
    return { codes: codes.map((code) => positions[code]), levels: kept }
  }
  return {
    observed: keeping((k) => places[k] >= 0),
    withEnds: keeping((k) => places[k] >= 0 || k === 0 || k === order.length - 1),
    empty: names.filter((_, k) => places[k] < 0),
  }
}

export function warnOfEmptyLevels(report: Report, empty: readonly string[], used: readonly string[]): void {
  for (const level of empty)
    report.warn(
      'empty-category',
      `No row has the level ${quoted(level)}. ` +
        (used.includes(level)
          ? 'It was kept, but its threshold rests on the bias correction alone.'
          : 'It was left out, and has no threshold.'),
      { isSummary: true },
    )
}

export function noteDirection(report: Report, link: string, label: string, levels: readonly string[]): void {
  const effect = link === 'logit' ? 'An odds ratio above 1' : 'A coefficient above 0'
  report.notes.push(
    report.summary(`${effect} means higher levels of ${label}, which runs from ${levels[0]} to ${levels.at(-1)}.`),
  )
}
