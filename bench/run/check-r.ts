// `npm run check-r -- [cases [PREFIX…] | combinations [SEED…]] [--keep FOLDER]`. See docs/r-script.md.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { type Analysis, analysisSchema } from '@shared/analysis'
import { imputeSettingsOf } from '@shared/impute'
import { failureOf } from '@shared/errors'
import { hasRScript } from '@shared/r-script'
import { parsed } from '@shared/schema'
import { tableOf } from '@main/data/table-of'
import { prepareInputs } from '@main/engine/inputs'
import { loadInputs } from '@main/engine/load-inputs'
import { readCases } from '../../validation/reference-case'
import { randomStudy, type RandomStudy } from '../r/random-study'
import { type Checked, faultsOf, runInR, writeScript, type Written } from '../r/scripts'
import { byKey, byMethod } from '../r/summary'

const combinationCount = 320

function fail(name: string, faults: readonly string[]): void {
  if (faults.length === 0) return
  console.log(
    `FAILS ${name}: ${faults.slice(0, 4).join('; ')}${faults.length > 4 ? `; ${faults.length - 4} more` : ''}`,
  )
  process.exitCode = 1
}

function checkedIn(folder: string, scripts: readonly Written[]): Checked[] {
  const checked = runInR(folder, scripts)
  for (const each of checked) fail(each.name, faultsOf(each))
  return checked
}

/** R checks the pooling and not the sampler, so a case's hundreds of imputations would only take longer. */
function withFewImputations(analysis: Analysis): Analysis {
  const settings = imputeSettingsOf(analysis)
  if (!settings || settings.column !== undefined) return analysis
  return { ...analysis, impute: { ...settings, imputations: 5, iterations: 3 } }
}

async function checkCases(folder: string, prefixes: readonly string[]): Promise<void> {
  const cases = path.resolve('validation/cases')
  const scripts: Written[] = []
  for (const { name, analysis: given, refusal } of readCases(cases)) {
    if (
      refusal ||
      !hasRScript(given.method) ||
      !(prefixes.length === 0 || prefixes.some((each) => name.startsWith(each)))
    )
      continue
    const analysis = withFewImputations(parsed(analysisSchema, given, name))
    const inputs = prepareInputs(analysis, await loadInputs(analysis, cases))
    await writeScript(folder, name, analysis, inputs).then(
      (script) => scripts.push(script),
      (error: unknown) => {
        const { kind, message } = failureOf(error)
        if (kind === 'input') console.log(`No script for ${name}: ${message}`)
        else fail(name, [message])
      },
    )
  }
  console.log(`\nReference cases\n\n${byMethod(checkedIn(folder, scripts))}\n`)
}

/** R starts from the data file, so its rows and sampling units are checked here against those that were simulated. */
function faultsOfData({ data = '' }: Written, { rows, units }: RandomStudy): string[] {
  const [names, ...lines] = data
    .trim()
    .split('\n')
    .map((line) => line.split(','))
  const [set, unit] = ['imputed_for', 'survey_unit'].map((name) => names.indexOf(name))
  const isPlaceholder = (cells: string[]): boolean => unit >= 0 && cells.filter((cell) => cell !== 'NA').length <= 3
  const own = lines.filter((cells) => (set < 0 || cells[set] === 'NA') && !isPlaceholder(cells)).length
  const ownUnits = unit < 0 ? undefined : new Set(lines.map((cells) => cells[unit])).size
  return [
    ...(own === rows ? [] : [`${own} rows in the data file, and not ${rows}`]),
    ...(ownUnits === units ? [] : [`${ownUnits} sampling units, and not ${units}`]),
  ]
}

async function checkCombinations(folder: string, chosen: readonly string[]): Promise<void> {
  const seeds = (chosen.length > 0 ? chosen : [`1-${combinationCount}`]).flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number)
    return Array.from({ length: last - first + 1 }, (_, k) => first + k)
  })
  const scripts: Written[] = []
  for (const seed of seeds) {
    const [name, study] = [`combination-${seed}`, randomStudy(seed)]
    try {
      const script = await writeScript(
        folder,
        name,
        study.analysis,
        prepareInputs(study.analysis, { table: tableOf(study.columns) }),
      )
      fail(name, faultsOfData(script, study))
      scripts.push({ ...script, data: undefined })
      for (const { code, message } of script.warnings)
        if (/refit-failed|unavailable/.test(code)) console.log(`Not fitted in ${name}: ${message}`)
    } catch (error) {
      fail(name, [failureOf(error).kind === 'internal' ? String((error as Error).stack) : failureOf(error).message])
    }
  }
  const checked = checkedIn(folder, scripts)
  for (const { name, omitted, onlyInR } of checked) {
    if (omitted.terms.length > 0) console.log(`Not compared in ${name}: ${omitted.terms.slice(0, 4).join('; ')}`)
    if (onlyInR.length > 0) console.log(`Only in R in ${name}: ${onlyInR.slice(0, 4).join('; ')}`)
  }
  console.log(`\nRandom combinations\n\n${byKey(checked)}\n`)
}

async function check(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { keep: { type: 'string' } }, allowPositionals: true })
  const [part, ...chosen] = positionals
  if (part !== undefined && !['cases', 'combinations'].includes(part))
    throw new Error('Name "cases" or "combinations".')
  const folder = path.resolve(values.keep ?? fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-r-')))
  fs.mkdirSync(folder, { recursive: true })
  try {
    if (part !== 'combinations') await checkCases(folder, chosen)
    if (part !== 'cases') await checkCombinations(folder, chosen)
  } finally {
    if (values.keep === undefined) fs.rmSync(folder, { recursive: true })
  }
}

void check()
