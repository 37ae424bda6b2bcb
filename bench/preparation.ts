import fs from 'node:fs'
import path from 'node:path'
import type { Analysis } from '@shared/analysis'
import { dateText } from '@main/data/labels'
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

/** A million people, followed for up to 15 years from between 1995 and 2005. One in twenty has the event. */
function writeCohort(folder: string): string {
  const random = new Random(2)
  const each = <Value>(make: (row: number) => Value): Value[] => Array.from({ length: rows }, (_, row) => make(row))
  const entered = each(() => 9131 + random.integer(3653))
  const dates = (days: number[]): string[] => days.map(dateText)
  return writeCsv(path.join(folder, 'data.csv'), {
    id: each((row) => row + 1),
    born: dates(entered.map((day) => day - 14_610 - random.integer(10_957))),
    entered: dates(entered),
    left: dates(entered.map((day) => day + 1 + random.integer(5479))),
    died: each((row) => Number(row % 20 === 0)),
    sex: each(() => random.bernoulli(0.5)),
    ...Object.fromEntries([1, 2, 3, 4].map((k) => [`x${k}`, each(() => random.integer(2000) / 10)])),
  })
}

function cohortRows(folder: string): string[][] {
  const data = writeCohort(folder)
  const followed = { from: 'entered', to: 'left', event: 'died', id: 'id' }
  const measured = (analysis: Omit<Analysis, 'data'>): string => {
    const file = path.join(folder, 'cohort.json')
    fs.writeFileSync(file, JSON.stringify({ data, ...analysis }))
    const { preparingSeconds, megabytes } = measureAnalysis(file)
    return `${secondsText(preparingSeconds)} s, ${Math.round(megabytes)} MB`
  }
  const beside = (name: string, call: string, setUp: string): string => {
    const seconds = timePeer(
      folder,
      call,
      false,
      `d$a <- as.numeric(d$entered - d$born) / 365.25; d$b <- as.numeric(d$left - d$born) / 365.25; ${setUp}`,
    )
    return seconds === undefined ? '' : ` (${name}: ${secondsText(seconds)} s)`
  }
  const ages = [45, 50, 55, 60, 65, 70, 75, 80]
  const split = measured({
    steps: [{ step: 'split-follow-up', ...followed, bands: [{ name: 'age', since: 'born', at: ages }] }],
    method: 'glm',
    variables: { outcome: 'died', time: 'personTime', covariates: ['age'] },
    options: { model: 'poisson' },
  })
  const draw = measured({
    steps: [{ step: 'draw-controls', ...followed, match: ['sex'], within: { born: 730 }, controls: 4 }],
    method: 'conditional-logistic',
    variables: { outcome: 'isCase', set: 'matchedSet', covariates: ['x1'] },
  })
  // ccwc scans the cohort for each case, so it is given a small share of them.
  const ccwc =
    'Epi::ccwc(as.numeric(entered), as.numeric(left), few, controls = 4, match = sex, data = d, silent = TRUE)'
  return [
    [
      'A million people are split into five-year age bands',
      split +
        beside(
          "survival's `survSplit`",
          `survival::survSplit(Surv(a, b, died) ~ ., d, cut = c(${ages}))`,
          'Surv <- survival::Surv',
        ),
      '3 s, 1.5 GB',
    ],
    [
      'Four controls are drawn for each of 50,000 cases among a million people, by sex and birth within two years',
      draw + beside("Epi's `ccwc`, for 100 of the cases and by sex alone", ccwc, 'd$few <- d$died * (d$id <= 2000)'),
      '5 s, 1.5 GB',
    ],
  ]
}

/** Lines for the table of the application's times. */
export const preparationRows = (folder: string): string[][] => [
  joinRow(folder, 'numbers'),
  joinRow(folder, 'text'),
  ...cohortRows(folder),
]
