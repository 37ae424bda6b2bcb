import { shownInterval } from '@shared/effects'
import { levelText } from '@shared/format'
import type { XyPlot } from '@shared/plot'
import type { Coefficient, Dataset, Measure, ResultTable, TableColumn } from '@shared/result'
import { grouped } from '@shared/text'
import { range, type Vector } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { PValues, qqPlot } from '@main/study/scan/p-values'
import { fromLogP, noEstimate, oneStep } from '@main/study/scan/rows'
import { type TestName, testNames } from './combined-tests'
import type { SetResult } from './set-scores'
import type { VariantSet } from './sets'

export interface Carriers {
  minorAlleles: number
  carriers: number
  /** Those of the carriers whose outcome is 1. */
  cases: number
}

export type TestedSet = VariantSet & SetResult & Carriers

const setsShown = 100
const testLabels: Record<TestName, string> = { burden: 'Burden', skat: 'SKAT', 'skat-o': 'SKAT-O', hybrid: 'Hybrid' }

/** A carrier has, in a called genotype, at least half a copy of some minor allele. */
export function carriersOf({ variants }: VariantSet, y: Vector): Carriers {
  const carriers = new Set<number>()
  let minorAlleles = 0
  for (const { people, copies, isCalled } of variants)
    people.forEach((person, k) => {
      if (!isCalled[k]) return
      minorAlleles += copies[k]
      if (copies[k] >= 0.5) carriers.add(person)
    })
  return { minorAlleles, carriers: carriers.size, cases: [...carriers].filter((person) => y[person] === 1).length }
}

export function setCoefficients(set: TestedSet, level: number): Coefficient[] {
  const { score, variance, rho, carriers, minorAlleles } = set
  const own = {
    burden: { ...oneStep(score, variance, criticalZ(level)), score, variance, carriers, minorAlleles },
    skat: {},
    'skat-o': { rho },
    hybrid: {},
  }
  return testNames.map((test) => ({
    term: `${set.name}/${test}`,
    ...noEstimate,
    ...fromLogP(set.logP[test]),
    variants: set.variants.length,
    ...own[test],
  }))
}

export function setTable(
  ranked: readonly TestedSet[],
  groups: [string, string] | undefined,
  footnotes: string[],
): ResultTable {
  const carrierColumns: TableColumn[] = groups
    ? [
        { key: 'cases', label: groups[1], format: 'count', group: 'Carriers' },
        { key: 'controls', label: groups[0], format: 'count', group: 'Carriers' },
      ]
    : [{ key: 'carriers', label: 'Carriers', format: 'count' }]
  return {
    id: 'sets',
    isSummary: true,
    title:
      ranked.length > setsShown
        ? `The ${setsShown} sets with the smallest SKAT-O p-values, of ${grouped(ranked.length)}`
        : 'Tests of each set',
    columns: [
      { key: 'label', label: 'Set', format: 'text' },
      { key: 'variants', label: 'Variants', format: 'count' },
      ...carrierColumns,
      ...testNames.map((key): TableColumn => ({ key, label: testLabels[key], format: 'small-p', group: 'p' })),
    ],
    rows: ranked.slice(0, setsShown).map(({ name, variants, carriers, cases, logP }) => ({
      cells: {
        label: name,
        variants: variants.length,
        ...(groups ? { cases, controls: carriers - cases } : { carriers }),
        ...Object.fromEntries(testNames.map((test) => [test, Math.exp(logP[test])])),
      },
    })),
    footnotes: [
      ...footnotes,
      'A carrier has a minor allele of at least one variant of the set. No p-value is corrected for the number of sets.',
    ],
  }
}

export function burdenTable(ranked: readonly TestedSet[], measure: Measure, level: number): ResultTable {
  return {
    id: 'burden',
    isSummary: true,
    title: 'Direction and size of each burden',
    columns: [
      { key: 'label', label: 'Set', format: 'text' },
      { key: 'effect', label: `${measure.abbreviation} (${levelText(level)} CI)`, format: 'number' },
      { key: 'rho', label: 'Share of burden chosen by SKAT-O', format: 'percent' },
    ],
    rows: ranked.slice(0, setsShown).map(({ name, score, variance, rho }) => ({
      cells: { label: name, effect: shownInterval(oneStep(score, variance, criticalZ(level)), measure), rho },
    })),
    footnotes: [
      `Approximate (one-step) ${measure.name.toLowerCase()} for one unit of the weighted count of minor alleles; CI, confidence interval.`,
    ],
  }
}

export function setDataset(sets: readonly TestedSet[]): Dataset {
  const column = (name: string, valueOf: (set: TestedSet) => number): Dataset['columns'][number] => ({
    name,
    values: Float64Array.from(sets, valueOf),
  })
  return {
    id: 'sets',
    title: 'Every set tested',
    columns: [
      { name: 'set', values: sets.map(({ name }) => name) },
      column('variants', ({ variants }) => variants.length),
      ...(['carriers', 'minorAlleles', 'score', 'variance', 'rho'] as const).map((field) =>
        column(field, (set) => set[field]),
      ),
      ...testNames.map((test) => column(`${test}/p`, ({ logP }) => Math.exp(logP[test]))),
    ],
  }
}

export function qqPlots(sets: readonly TestedSet[]): XyPlot[] {
  return testNames.map((test) => {
    const pValues = new PValues()
    for (const { logP } of sets) pValues.add(fromLogP(logP[test]).minusLog10P)
    const label = testLabels[test]
    return qqPlot({ id: `qq/${test}`, title: `QQ plot: ${label}`, group: { title: 'QQ plots', label } }, [
      pValues.series(),
    ])
  })
}

export function scoresPlot({ name, variants, z }: TestedSet, groups?: [string, string]): XyPlot {
  const isPlaced = variants.every(({ chromosome, position }) => position && chromosome === variants[0].chromosome)
  const drawn = range(variants.length).filter((j) => !Number.isNaN(z[j]))
  return {
    kind: 'xy',
    id: `scores/${name}`,
    title: `The variants of ${name}`,
    caption: `Above 0, the minor allele goes with ${groups ? `the ${groups[1].toLowerCase()}` : 'higher values'}. Points on one side favour the burden test; large ones on both sides favour SKAT.`,
    group: { title: 'Variants of a set', label: name },
    x: { label: isPlaced ? `Position on chromosome ${variants[0].chromosome}` : 'Variant, in the order given' },
    y: { label: 'Standardised score' },
    series: [
      {
        kind: 'points',
        x: drawn.map((j) => (isPlaced && variants[j].position) || j + 1),
        y: drawn.map((j) => z[j]),
        labels: drawn.map((j) => variants[j].name),
      },
    ],
    rules: [{ axis: 'y', value: 0 }],
  }
}
