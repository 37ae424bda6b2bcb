// `npm run validate -- [METHOD ...]`
import path from 'node:path'
import { analyzeFile } from '@main/testing/analyze'
import { failureOf } from '@shared/errors'
import { resultAsJson } from '@shared/result-json'
import { compare, readCases, type ReferenceCase } from '../../validation/reference-case'
import { escaped, readSection, writeSection } from '../pages'
import {
  agreementSection,
  chosenTopics,
  failing,
  kinds,
  placeOf,
  topicOf,
  validationSection,
} from '../validation-section'

const mostDigits = 12

interface Checked extends ReferenceCase {
  values: number
  /** Of the value that agrees least. */
  digits?: number
  holds: boolean
}

async function check(folder: string, referenceCase: ReferenceCase): Promise<Checked> {
  const { analysis, expect = [], refusal } = referenceCase
  try {
    const comparisons = compare(expect, JSON.parse(resultAsJson(await analyzeFile(analysis, folder))))
    const errors = comparisons.flatMap(({ error }) => error ?? [])
    const digits = Math.max(0, Math.min(mostDigits, Math.floor(-Math.log10(Math.max(...errors)))))
    const holds = !refusal && comparisons.every((each) => each.holds)
    return { ...referenceCase, values: comparisons.length, digits: errors.length > 0 ? digits : undefined, holds }
  } catch (error) {
    const { kind, message } = failureOf(error)
    const holds =
      kind === (refusal?.exit === 2 ? 'input' : 'fit') && refusal?.mentions.every((word) => message.includes(word))
    return { ...referenceCase, values: 0, holds: holds === true }
  }
}

function caseRow({ title, kind, source, values, digits, holds, refusal }: Checked): string[] {
  const agreement = !holds ? failing : refusal ? 'refused, as it should be' : String(digits ?? '')
  const against = refusal ? "Riskset's own rule" : `${kinds[kind]}: ${escaped(source)}`
  return [escaped(title), against, refusal ? '' : String(values), agreement]
}

async function validate(words: string[]): Promise<void> {
  const folder = path.resolve('validation/cases')
  const cases = readCases(folder)
  for (const topic of chosenTopics(words)) {
    const rows = []
    for (const referenceCase of cases.filter((each) => topicOf(each) === topic)) {
      const checked = await check(folder, referenceCase)
      console.log(`${checked.holds ? 'holds' : 'FAILS'} ${checked.name}`)
      if (!checked.holds) process.exitCode = 1
      rows.push(caseRow(checked))
    }
    if (rows.length > 0) writeSection(...placeOf(topic), validationSection(topic, rows))
  }
  const sections = chosenTopics([]).map((topic) => [topic, readSection(...placeOf(topic))] as const)
  writeSection('validation.md', 'Agreement', agreementSection(new Map(sections)))
}

void validate(process.argv.slice(2))
