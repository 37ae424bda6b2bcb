import fs from 'node:fs'
import path from 'node:path'
import { expect } from '@playwright/test'
import type { TableColumn } from '@shared/result'
import { wordParagraphs, wordTable } from '@main/testing/word'
import { type Sheets, sheetTable } from '@main/testing/workbook'

/** A cell's very text or, where it rests on random draws, what R allows: a ratio near its own, or a range a number. */
type ExpectedCell = string | { logRatio: number; se: number } | { between: [number, number][] }

interface Expected {
  /** The first row holds the headings, as "Model 1 / HR (95% CI)" where one stands under another. */
  tables: Record<string, ExpectedCell[][]>
  texts: Record<string, string[]>
}

/** What validation/scripts/STUDY-study.R wrote. */
export const expectedOf = (study: string): Expected =>
  JSON.parse(fs.readFileSync(path.join(__dirname, 'expected', `${study}-study.json`), 'utf8'))

const plain = (text = '') => text.replaceAll('\u00a0', ' ').trim()
const numeralsIn = (text: string) => text.replaceAll('−', '-').match(/-?[\d.]+/g) ?? []

function agrees(text: string, cell: ExpectedCell | undefined): boolean {
  if (typeof cell !== 'object') return text === cell
  const numerals = numeralsIn(text)
  if ('between' in cell)
    return (
      numerals.length === cell.between.length &&
      cell.between.every(([least, most], k) => {
        const rounding = 0.5 * 10 ** -numerals[k].split('.')[1].length
        return Number(numerals[k]) >= least - rounding && Number(numerals[k]) <= most + rounding
      })
    )
  // With a quarter of the information missing, 20 imputations have a Monte Carlo error of √(0.25 / 20) = 0.11 standard
  // errors. Three of those are allowed, and a tenth for R's other imputation model.
  const [middle, lower, upper] = numerals.map((numeral) => Math.log(Number(numeral)))
  return (
    Math.abs(middle - cell.logRatio) / cell.se < 0.43 && Math.abs((upper - lower) / (2 * 1.96) / cell.se - 1) < 0.15
  )
}

function expectTable(
  name: string,
  columns: Pick<TableColumn, 'group' | 'label'>[],
  body: (string | undefined)[][],
  expected: ExpectedCell[][],
) {
  const headings = columns.map(({ group, label }) => (group ? `${group} / ${label}` : label))
  const shown = [headings, ...body].map((row, r) =>
    headings.map((_, c) => (agrees(plain(row[c]), expected[r]?.[c]) ? expected[r][c] : plain(row[c]))),
  )
  expect.soft(shown, name).toEqual(expected)
}

/** Both exports hold just R's tables, cell for cell, and the Word file holds its sentences. */
export function expectManuscript({ tables, texts }: Expected, word: Uint8Array, sheets: Sheets) {
  const paragraphs = wordParagraphs(word).map((text) => plain(text))
  expect(paragraphs.flatMap((text) => /^(Table \d+)\. /.exec(text)?.[1] ?? [])).toEqual(Object.keys(tables))
  for (const [label, expected] of Object.entries(tables)) {
    const inWord = wordTable(word, `${label}.`)
    expectTable(`${label} in Word`, inWord.columns, inWord.body, expected)

    const title = String(sheets[label][0][0]?.v).replace(`${label}. `, '')
    const { columns, body } = sheetTable({ [label]: sheets[label] }, title)
    const rows = body.map((cells) => cells.map((cell) => cell?.w))
    // A footnote is one cell, or one merged across the table.
    const height = rows.findLastIndex((cells) => cells.some((text) => plain(text) && text !== cells[0])) + 1
    expectTable(`${label} in Excel`, columns, rows.slice(0, height), expected)
  }
  for (const sentence of texts.paragraphs ?? []) expect.soft(paragraphs.join('\n')).toContain(sentence)
}
