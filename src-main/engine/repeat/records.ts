import { asList } from '@shared/analysis'
import type { Coefficient, Dataset } from '@shared/result'
import { shownInterval } from '@shared/effects'
import type { Report } from '@main/results/report'
import { testStatistics } from '@main/results/tables'
import { type Cell, type FittedCell, isFitted, type Pair, prefixOfSheet, type Sheet } from './cell'
import { familyOf, type Study } from './study'

// The result as programs read it: terms, statistics and the dataset.

export function prefixOfCell({ analysis, outcomes, sets }: Study, { outcome }: Pair, set: number): string {
  return (analysis.repeat.outcomes?.length ? `outcome=${outcomes[outcome].name}/` : '') + sets[set].prefix
}

function recordCell(report: Report, prefix: string, exposure: string, cell: FittedCell): void {
  const { rows, total, levels, p, adjustedP } = cell
  const own = { n: rows, events: total.events, personTime: total.personTime, p, adjustedP }
  const statistics = [
    ...Object.entries(own).map(([name, value]) => [`${name}/${exposure}`, value] as const),
    ...levels.flatMap(({ level, people: count, events, personTime }) =>
      Object.entries({ count, events, personTime }).map(
        ([name, value]) => [`${name}/${exposure}=${level}`, value] as const,
      ),
    ),
    ...Object.entries(cell.statistics),
  ]
  report.addCoefficients(cell.coefficients, prefix.slice(0, -1))
  report.addStatistics(Object.fromEntries(statistics.map(([name, value]) => [prefix + name, value])))
}

function recordInteractions(report: Report, study: Study): void {
  for (const pair of study.found)
    for (const [k, modifier] of asList(study.analysis.subgroup).entries())
      pair.modified[k]?.tests.forEach((test, set) => {
        const name = `${prefixOfCell(study, pair, set)}interaction`
        if (test) report.addStatistics(testStatistics({ ...test, name, suffix: `${pair.exposure}:${modifier}` }))
      })
}

type Fields = Record<string, string | number | null | undefined>

function fieldsOfTerm(study: Study, cell: FittedCell, coefficient: Coefficient): Fields {
  const { term, estimate, se, lower, upper, p } = coefficient
  const line = cell.lines.find((each) => each.term === term)
  const isRatio = study.about.measure.scale === 'ratio' && !(study.isTwoByTwo && term.endsWith('Difference'))
  const ratio = isRatio ? shownInterval(coefficient, study.about.measure) : undefined
  const tally = study.isTwoByTwo ? cell.levels[1] : line?.indented ? line.tally : undefined
  return {
    term: study.isTwoByTwo ? term.split('/').slice(-2).join('/') : term,
    ...{ estimate, se, lower, upper, p },
    ...{ ratio: ratio?.estimate, ratioLower: ratio?.lower, ratioUpper: ratio?.upper },
    ...{ n: cell.rows, events: cell.total.events, personTime: cell.total.personTime },
    ...{ levelCount: tally?.people, levelEvents: tally?.events, levelPersonTime: tally?.personTime },
    ...{ exposureP: cell.p, adjustedP: cell.adjustedP },
  }
}

const textFields = ['subgroup', 'outcome', 'model', 'exposure', 'term']
const numberFields = [
  ...['estimate', 'se', 'lower', 'upper', 'p', 'ratio', 'ratioLower', 'ratioUpper', 'n', 'events', 'personTime'],
  ...['levelCount', 'levelEvents', 'levelPersonTime', 'exposureP', 'adjustedP'],
]

function estimatesDataset(study: Study): Dataset {
  const rowsOf = (sheet: Sheet, { outcome, exposure }: Pair, cell: Cell, set: number): Fields[] => {
    const place = {
      subgroup: prefixOfSheet(sheet).slice(0, -1),
      outcome: study.outcomes[outcome].name,
      model: study.sets[set].name,
      exposure,
    }
    if (!isFitted(cell)) return [{ ...place, failure: cell.reason }]
    return cell.coefficients.map((each) => ({ ...place, ...fieldsOfTerm(study, cell, each) }))
  }
  const rows = study.sheets.flatMap((sheet) =>
    sheet.pairs.flatMap((pair) => pair.cells.flatMap((cell, set) => rowsOf(sheet, pair, cell, set))),
  )
  const texts = (name: string): Dataset['columns'][number] => ({
    name,
    values: rows.map((row) => `${row[name] ?? ''}`),
  })
  const columns = [
    ...textFields.map(texts),
    ...numberFields.map((name) => ({ name, values: Float64Array.from(rows, (row) => Number(row[name] ?? NaN)) })),
    texts('failure'),
  ]
  return { id: 'estimates', title: 'All estimates', columns }
}

export function recordStudy(report: Report, study: Study): void {
  for (const sheet of study.sheets) {
    const first = prefixOfSheet(sheet)
    for (const pair of sheet.pairs)
      pair.cells.forEach((cell, set) => {
        if (isFitted(cell)) recordCell(report, first + prefixOfCell(study, pair, set), pair.exposure, cell)
      })
    for (const pair of sheet.pairs)
      pair.complete?.forEach((cell, set) => {
        if (isFitted(cell)) recordCell(report, `${prefixOfCell(study, pair, set)}complete-case/`, pair.exposure, cell)
      })
    study.sets.forEach(({ prefix }, set) => (report.statistics[`${first}${prefix}tests`] = familyOf(sheet, set).length))
  }
  recordInteractions(report, study)
  const cells = study.found.flatMap((pair) => pair.cells)
  report.addStatistics({ models: cells.length, failedModels: cells.filter((cell) => !isFitted(cell)).length })
  report.datasets.push(estimatesDataset(study))
}
