import { InputError } from '@shared/errors'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { risingLabels } from '@main/data/level-order'
import type { Labels } from '@main/data/table'
import { warnOfAssumedOrder } from '@main/study/trend-order'
import type { Grouping, ProportionsContext } from './study'

const mostGroups = 100

/** With a trend: her scores if they suit the groups, or else the usual ones. */
export function scoresFor(
  { trend, scores }: ProportionsContext['options'],
  levels: readonly string[],
  usual: number[] = levels.map((_, group) => group + 1),
): number[] | undefined {
  if (!trend || !scores) return trend ? usual : undefined
  if (scores.length !== levels.length)
    throw new InputError(
      `The trend has ${counted(scores.length, 'score')} (options.scores) for ${counted(levels.length, 'group')}: ${listed(levels.map(quoted), 12)}. ` +
        'Give one number for each, in that order.',
    )
  if (new Set(scores).size === 1)
    throw new InputError(
      'The scores of the trend (options.scores) are all the same, so there is nothing to rise along. Give scores that differ.',
    )
  return scores
}

/** The groups from lowest to highest, where they have an order. The reference level plays no part. */
export function groupsIn(
  { options, report }: ProportionsContext,
  frame: Frame,
  name: string,
): { grouping: Grouping; groups: Labels } {
  const [column, label] = [frame.column(name), frame.label(name)]
  const groups = risingLabels(column)
  if (groups.levels.length > mostGroups)
    throw new InputError(
      `Column ${quoted(name)} has ${counted(groups.levels.length, 'value')}, and there can be at most ${mostGroups} groups. Cut it into groups under Data.`,
    )
  const { levels, codes } = groups
  const values = column.type === 'number' ? levels.map((_, group) => column.values[codes.indexOf(group)]) : undefined
  const scores = scoresFor(options, levels, values)
  if (scores && !options.scores) warnOfAssumedOrder(report, column, { label, levels }, ', or give the scores')
  return { grouping: { name, label, levels, scores }, groups }
}
