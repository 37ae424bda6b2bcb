import path from 'node:path'
import type { Analysis } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { defaultHouseStyle } from '@shared/house-style'
import { methodOf } from '@shared/methods/catalog'
import { hasRScript, noRScript } from '@shared/r-script'
import type { ReportDocument } from '@shared/report-document'
import type { Progress, Result } from '@shared/result'
import { resultAsJson } from '@shared/result-json'
import { readAnalysisFile, withData, filesNamedBy } from '@main/engine/analysis-file'
import type { Inputs } from '@main/engine/inputs'
import { loadInputs } from '@main/engine/load-inputs'
import { printable, resultAsText } from '@main/export/text'
import { readTableFile } from '@main/import/read-table'
import { throttled } from '@main/jobs/task-messages'
import { defaultThreads, ThreadPool } from '@main/jobs/thread-pool'
import { methodModules } from '@main/methods/registry'
import { checkOutputs, type OutputFlags, writeOutputs } from './outputs'

export interface RunFlags extends OutputFlags {
  data?: string
  json?: boolean
  threads?: number
  analysis?: string[]
  saved?: boolean
}

export type Fit = (analysis: Analysis, prepared: Inputs) => Promise<Result>

const clearLine = '\r\u001b[K'

/** One line that rewrites itself on a terminal; in a log, a line every few seconds. */
function progressPrinter(): (progress: Progress) => void {
  const { isTTY } = process.stderr
  return throttled(
    ({ label, fraction }: Progress) => {
      const text = printable(`${label}: ${Math.floor(100 * fraction)}%`)
      process.stderr.write(isTTY ? clearLine + text : `${text}\n`)
    },
    isTTY ? 200 : 5000,
  )
}

async function runAnalysisFile(
  analysis: Analysis,
  folder: string,
  fit: Fit,
  threads?: number,
): Promise<ReportDocument> {
  const inputs = await loadInputs(analysis, folder, async (file, settings) => {
    const loadCode = (): Promise<unknown> =>
      Promise.all([import('@main/engine/inputs'), import('@main/engine/run'), methodModules[analysis.method]()])
    const { table, report } = await readTableFile(path.resolve(folder, file), settings, threads, loadCode)
    for (const note of report.notes) process.stderr.write(printable(`Note on ${path.basename(file)}: ${note}\n`))
    return table
  })
  const { prepareInputs } = await import('@main/engine/inputs')
  const result = await fit(analysis, prepareInputs(analysis, inputs))
  const title = analysis.title ?? methodOf(analysis.method).name
  return {
    title,
    entries: [{ title: result.methodName, notes: analysis.notes, plotEdits: analysis.plotEdits, result }],
    style: defaultHouseStyle,
  }
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  const folder = path.dirname(file)
  const analysis = /\.riskset$/i.test(file) ? undefined : await readAnalysisFile(file)
  if (analysis && (flags.analysis || flags.saved))
    throw new InputError('--analysis and --saved apply only to a project (.riskset).')
  if (analysis && flags.manuscript) throw new InputError('--manuscript applies only to a project (.riskset).')
  if (flags.r !== undefined && flags.saved) throw new InputError('--r needs the data as analysed. Leave out --saved.')
  if (flags.r !== undefined && analysis && !hasRScript(methodOf(analysis.method).id))
    throw new InputError(noRScript(methodOf(analysis.method).name))
  // The analysis's own data is protected even where --data takes its place.
  const inputs = [file, flags.data ?? [], analysis ? filesNamedBy(analysis, folder) : []].flat()
  if (analysis) Object.assign(analysis, withData(analysis, flags.data))
  await checkOutputs(flags, inputs)

  const pool = new ThreadPool(flags.threads ?? defaultThreads())
  const fitted = new Map<Result, { analysis: Analysis; prepared: Inputs }>()
  const fit: Fit = async (each, prepared) => {
    const { runAnalysis } = await import('@main/engine/run')
    const result = await runAnalysis(each, prepared, pool.runner(each.method, progressPrinter())).finally(
      () => process.stderr.isTTY && process.stderr.write(clearLine),
    )
    if (flags.r !== undefined) fitted.set(result, { analysis: each, prepared })
    return result
  }
  const written = analysis
    ? { document: await runAnalysisFile(analysis, folder, fit, flags.threads) }
    : await (await import('./run-project')).runProject(file, flags, fit, inputs)
  const { document } = written
  for (const { title, result } of document.entries)
    for (const { message } of result.warnings)
      process.stderr.write(printable(`Warning: ${analysis ? '' : `${title}: `}${message}\n`))
  if (flags.r !== undefined) await (await import('./r-script')).writeRScript(flags.r, document, fitted, pool)
  await writeOutputs(written, flags, inputs)
  const texts = document.entries.map(({ title, result }) =>
    flags.json
      ? resultAsJson(analysis ? result : { title, ...result })
      : resultAsText(result, analysis?.title ?? title, document.style),
  )
  process.stdout.write(flags.json ? `${analysis ? texts[0] : `[${texts.join(',')}]`}\n` : texts.join('\n'))
}
