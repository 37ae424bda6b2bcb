import fs from 'node:fs'
import path from 'node:path'
import type { Analysis } from '@shared/analysis'
import { Random } from '@main/numerics/random'
import { measureAnalysis, secondsText, timePeer, writeCsv } from './timing'

const rows = 1e6

/** A million people with five columns, joined to five laboratory values in another order, and then described. */
function joinRow(folder: string, ids: 'numbers' | 'text'): string[] {
  const random = new Random(1)
  const idOf = (person: number): number | string => (ids === 'text' ? `P${person}` : 10_000_000 + 37 * person)
  const sheet = (prefix: string): Record<string, (number | string)[]> => ({
    id: Array.from(random.permutation(rows), idOf),
    ...Object.fromEntries(
      [1, 2, 3, 4, 5].map((k) => [prefix + k, Array.from({ length: rows }, () => random.integer(2000) / 10)]),
    ),
  })
  const lab = writeCsv(path.join(folder, 'lab.csv'), sheet('lab'))
  const analysis: Analysis = {
    data: writeCsv(path.join(folder, 'data.csv'), sheet('x')),
    tables: { lab: { data: lab } },
    steps: [{ step: 'join', table: 'lab', by: ['id'] }],
    method: 'descriptive-table',
    variables: { covariates: ['lab1'] },
  }
  const file = path.join(folder, 'join.json')
  fs.writeFileSync(file, JSON.stringify(analysis))
  const { preparingSeconds, megabytes } = measureAnalysis(file)
  const reading = `lab <- data.table::fread(${JSON.stringify(lab)}, data.table = FALSE)`
  const peer = timePeer(folder, 'cbind(d, lab[match(d$id, lab$id), -1])', false, reading)
  return [
    `A million rows are joined to a million, by ids that are ${ids}`,
    `${secondsText(preparingSeconds)} s, ${Math.round(megabytes)} MB${peer === undefined ? '' : ` (R's \`match\`: ${secondsText(peer)} s)`}`,
    '2 s, 1.5 GB',
  ]
}

/** Lines for the table of the application's times. */
export const preparationRows = (folder: string): string[][] => [joinRow(folder, 'numbers'), joinRow(folder, 'text')]
