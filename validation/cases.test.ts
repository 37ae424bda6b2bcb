import path from 'node:path'
import { analyzeFile } from '@main/testing/analyze'
import { failureOf } from '@shared/errors'
import { resultAsJson } from '@shared/result-json'
import { expect, test } from 'vitest'
import { compare, readCases } from './reference-case'

const folder = path.join(__dirname, 'cases')

/** A hundred imputations take several seconds a case, so those are left to `npm run validate`. */
const isQuick = ({ analysis }) => !(analysis.impute?.imputations >= 100)

for (const { name, analysis, expect: expectations = [], refusal } of readCases(folder).filter(isQuick))
  test(name, async () => {
    if (refusal) {
      const failure = await analyzeFile(analysis, folder).then(() => undefined, failureOf)
      expect(failure?.kind).toBe(refusal.exit === 2 ? 'input' : 'fit')
      for (const word of refusal.mentions) expect(failure?.message).toContain(word)
      return
    }
    const comparisons = compare(expectations, JSON.parse(resultAsJson(await analyzeFile(analysis, folder))))
    expect(comparisons.length).toBeGreaterThan(0)
    expect(comparisons.filter(({ holds }) => !holds)).toEqual([])
  })
