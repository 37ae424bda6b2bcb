import { typedNumber } from '@shared/format'
import type { Estimate } from '@shared/result'
import { grouped, listed, quoted } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import { smrOf } from './intervals'
import type { RatesContext } from './person-time'
import { type Link, populationRatesOf } from './population-rates'
import { type Group, groupsAndEveryone, type Study } from './study'

export interface Smrs {
  /** "lung, per 1,000,000 person-years, matched on age and year". */
  basis: string
  links: Link[]
  /** For each group, and then everyone. */
  lines: { group: Group; expected: number; smr?: Estimate }[]
}

/** Says how a column was matched, where its levels did not simply find their equals. */
function readingOf({ own, spans, ownBands, endlessFrom }: Link): string[] {
  if (endlessFrom === undefined)
    return spans && !ownBands
      ? [
          `The numbers in ${own.label} were read as values inside the bands of the population rates, and not as codes of those bands.`,
        ]
      : []
  const beyond = own.levels.filter((_, level) => (ownBands?.[level]?.from ?? -Infinity) > endlessFrom)
  return [
    `In the population rates, each number of ${own.label} opens an interval up to the next. The last, ${typedNumber(endlessFrom)}, has no end` +
      `${beyond.length > 0 ? `, so its rates also serve for ${listed(beyond)}` : ''}.`,
  ]
}

/** Observed against expected events; undefined without a table of population rates. */
export function smrsOf({ table, variables, options, report }: RatesContext, study: Study): Smrs | undefined {
  const { source, groups, everyone, unit, level } = study
  const [population, { referenceRate }, { referencePer }] = [table('reference'), variables, options]
  if (!source || !population || referenceRate === undefined || referencePer === undefined) return undefined
  const { links, rates } = populationRatesOf(source, population, referenceRate)
  const byGroup = new Float64Array(groups.length)
  source.cells.forEach(({ time }, cell) => (byGroup[source.groupCodes[cell]] += (time * rates[cell]) / referencePer))
  const lines = groupsAndEveryone(study).map((group, code) => {
    const expected = group === everyone ? sum(byGroup) : byGroup[code]
    return { group, expected, smr: smrOf(group.events, expected, level) }
  })

  report.notes.push(...links.flatMap(readingOf).map((note) => report.summary(note)))
  const unexpected = lines.filter(({ group, smr }) => !smr && group.time > 0)
  if (unexpected.length > 0)
    report.warn(
      'estimator-unavailable',
      `The population's rates are 0 for all the person-time of ${listed(unexpected.map(({ group }) => quoted(group.label)))}, so no events are expected and there is no SMR.`,
      { isSummary: true },
    )
  const matched = links.length > 0 ? `, matched on ${listed(links.map(({ own }) => own.label))}` : ''
  return {
    basis: `${population.label(referenceRate)}, per ${grouped(referencePer)} person-${unit}${matched}`,
    links,
    lines,
  }
}
