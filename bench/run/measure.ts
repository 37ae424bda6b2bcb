// Times one analysis file in this fresh process, and prints a `Measurement`.
import path from 'node:path'
import { readAnalysisFile } from '@main/engine/analysis-file'
import { prepareInputs } from '@main/engine/inputs'
import { loadInputs } from '@main/engine/load-inputs'
import { runAnalysis } from '@main/engine/run'
import { defaultThreads, ThreadPool } from '@main/jobs/thread-pool'
import { methodModules } from '@main/methods/registry'

export interface Measurement {
  readingSeconds: number
  /** The part of `seconds` that the steps took. */
  preparingSeconds: number
  seconds: number
  /** The same analysis once more, as when a form is changed in the window. Only quick ones are repeated. */
  againSeconds?: number
  megabytes: number
  /** The options whose diagnostics were left until asked, since the study is large. */
  leftOut: string[]
}

const longestRepeated = 2

async function timed<Value>(work: () => Promise<Value>): Promise<[number, Value]> {
  const start = performance.now()
  const value = await work()
  return [(performance.now() - start) / 1000, value]
}

async function measure(file: string): Promise<Measurement> {
  const analysis = await readAnalysisFile(file)
  const [readingSeconds, inputs] = await timed(() => loadInputs(analysis, path.dirname(file)))
  await methodModules[analysis.method]()
  const runner = new ThreadPool(defaultThreads()).runner(analysis.method, () => {})
  const run = (): Promise<unknown> => runAnalysis(analysis, prepareInputs(analysis, inputs), runner)
  const [preparingSeconds, prepared] = await timed(async () => prepareInputs(analysis, inputs))
  const [runningSeconds, { notes }] = await timed(() => runAnalysis(analysis, prepared, runner))
  const seconds = preparingSeconds + runningSeconds
  const leftOut = notes.flatMap((note) => /since the study is large.*\(options\.(\w+)\)/.exec(note)?.[1] ?? [])
  const megabytes = process.resourceUsage().maxRSS / 1024
  const [againSeconds] = seconds < longestRepeated ? await timed(run) : []
  return { readingSeconds, preparingSeconds, seconds, againSeconds, megabytes, leftOut }
}

void measure(process.argv[2]).then((measurement) => console.log(JSON.stringify(measurement)))
