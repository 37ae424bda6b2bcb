import type { Axis, CurveSeries, XyPlot } from '@shared/plot'
import { counted } from '@shared/text'
import { rowsWhere } from '@main/data/table'
import { range } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { thinned } from '@main/results/plots'
import { curvesByStratum } from '@main/models/kaplan-meier'
import { type FollowUp, riskSetsOfRows } from '@main/models/cox/risk-sets'
import { minorFrequency } from '@main/models/genetics/coding'
import { PValues, qqPlot } from '@main/study/scan/p-values'
import { fromZ, type TestedVariant } from '@main/study/scan/rows'
import type { Spotlit } from '@main/study/scan/spotlight'

const frequencyBands = [
  { below: 0.01, label: 'Minor allele below 1%' },
  { below: 0.05, label: 'Minor allele from 1% to 5%' },
  { below: Infinity, label: 'Minor allele 5% or more' },
]

/** The p-values of the test and of the normal approximation, by minor allele frequency. */
export class BandedPValues {
  private readonly bands: { test: PValues; normal: PValues }[] = frequencyBands.map(() => ({
    test: new PValues(),
    normal: new PValues(),
  }))

  add(tested: readonly TestedVariant[]): void {
    for (const { row } of tested) {
      if (row.minusLog10P === null) continue
      const band = this.bands[frequencyBands.findIndex(({ below }) => minorFrequency(row.frequency) < below)]
      band.test.add(row.minusLog10P)
      band.normal.add(fromZ(Number(row.z)).minusLog10P)
    }
  }

  plots(testName: string): XyPlot[] {
    return this.bands.flatMap(({ test, normal }, k) => {
      if (test.count < 2) return []
      const { label } = frequencyBands[k]
      const heading = {
        id: `qq/${k + 1}`,
        title: `QQ plot: ${label.toLowerCase()}`,
        group: { title: 'QQ plots by frequency', label },
      }
      return qqPlot(
        heading,
        [test.series(testName), normal.series('Normal approximation')],
        'For rare variants, expect the normal approximation to rise too soon.',
      )
    })
  }
}

export function survivalPlot(
  { variant, index, copies }: Spotlit,
  followUp: FollowUp,
  personOfRow: Int32Array,
  timeAxis: Axis,
): XyPlot {
  const series = range(3).flatMap((genotype): CurveSeries[] => {
    const rows = rowsWhere(personOfRow.length, (row) => Math.round(copies[personOfRow[row]]) === genotype)
    if (rows.length === 0) return []
    const sets = riskSetsOfRows({ ...followUp, strata: undefined }, rows)
    const [{ times, survival, lastTime }] = curvesByStratum(sets)
    const steps = thinned(times.length, 1000)
    const people = copies.filter((count) => Math.round(count) === genotype).length
    return [
      {
        kind: 'steps',
        name: `${counted(genotype, 'copy', 'copies')} (${counted(people, 'person', 'people')}, ${counted(sets.eventRows.length, 'event')})`,
        color: genotype,
        x: [sets.entry ? extent(sets.entry)[0] : 0, ...steps.map((k) => times[k]), lastTime],
        y: [1, ...steps.map((k) => survival[k]), survival.at(-1) ?? 1],
      },
    ]
  })
  return {
    kind: 'xy',
    id: `survival/${index + 1}`,
    title: `Survival by genotype: ${variant.name}`,
    caption:
      'Kaplan-Meier curves, not adjusted for covariates or strata. Dosages are rounded, and people with no call are left out.',
    group: { title: 'Survival by genotype', label: variant.name },
    x: timeAxis,
    y: { label: 'Share free of the event', max: 1 },
    series,
  }
}
