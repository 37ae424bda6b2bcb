// `npm run simulate -- [METHOD ...] [--stale] [--list] [--minutes N] [--threads N] [--only PATTERN]`
import { fork } from 'node:child_process'
import os from 'node:os'
import { parseArgs } from 'node:util'
import { Random } from '@main/numerics/random'
import { median } from '@main/numerics/summaries'
import { analyze } from '@main/testing/analyze'
import { FitError, InputError } from '@shared/errors'
import { chosenMethods, listOf, pageOfMethod, readSection, writeSection } from '../pages'
import { isCurrent, simulationSection } from '../simulation-section'
import { cheapestFirst } from '../stamp'
import type { Simulation } from '../study'
import { type Outcome, tally } from '../tally'

const usualRuns = 500
const trialSeconds = 0.2

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    minutes: { type: 'string', default: '10' },
    threads: { type: 'string' },
    only: { type: 'string', default: '' },
    stale: { type: 'boolean' },
    list: { type: 'boolean' },
  },
})
const onlyStale = values.stale || values.list
const allowedSeconds = 60 * Number(values.minutes)

const processorSeconds = (): number => process.cpuUsage().user / 1e6
const writtenSection = (method: string): string => readSection(pageOfMethod(method), 'Simulations')

/** The designs to run, each with its place among all of the method's. */
async function chosenDesigns(method: string): Promise<[number, Simulation][]> {
  const section = writtenSection(method)
  return [...(await listOf<Simulation>('simulations', method)).entries()].filter(
    ([, design]) => new RegExp(values.only).test(design.name) && !(onlyStale && isCurrent(section, design)),
  )
}

/** Data set k of design d is drawn from the stream (1, d, k), so a shorter run is the start of a longer one. */
async function outcomeOf(design: Simulation, index: number, run: number): Promise<Outcome | undefined> {
  const { analysis, columns, tables } = design.build(new Random(1, index, run))
  try {
    const { coefficients, statistics, warnings } = await analyze(analysis, columns, tables)
    return { coefficients, statistics, warnings }
  } catch (error) {
    if (error instanceof FitError || error instanceof InputError) return undefined
    throw error
  }
}

async function simulateMethod(method: string): Promise<string[]> {
  const designs = await chosenDesigns(method)
  const blocks: string[] = []
  for (const [index, design] of designs) {
    const deadline = processorSeconds() + (allowedSeconds - processorSeconds()) / (designs.length - blocks.length)
    const tries: (Outcome | undefined)[] = []
    do tries.push(await outcomeOf(design, index, tries.length))
    while (tries.length < (design.runs ?? usualRuns) && processorSeconds() < deadline)
    const outcomes = tries.filter((each) => each !== undefined)
    blocks.push(tally(design, outcomes, tries.length - outcomes.length))
  }
  return blocks
}

/** Judged by a short trial, without its first data set, whose time is mostly loading and compiling. */
async function expectedSeconds(designs: [number, Simulation][]): Promise<number> {
  let total = 0
  for (const [index, design] of designs) {
    const tries: number[] = []
    const start = processorSeconds()
    while (tries.length < 2 || processorSeconds() < start + trialSeconds) {
      const before = processorSeconds()
      await outcomeOf(design, index, tries.length)
      tries.push(processorSeconds() - before)
    }
    total += (design.runs ?? usualRuns) * median(tries.slice(1))
  }
  return Math.min(total, allowedSeconds)
}

async function staleAmong(methods: string[]): Promise<string[]> {
  const costs = new Map<string, number>()
  for (const method of methods) {
    const designs = await chosenDesigns(method)
    if (designs.length > 0) costs.set(method, await expectedSeconds(designs))
  }
  return cheapestFirst(costs)
}

async function writeFigures(method: string, blocks: string[]): Promise<void> {
  const designs = await listOf<Simulation>('simulations', method)
  if (designs.length > 0)
    writeSection(
      pageOfMethod(method),
      'Simulations',
      simulationSection(method, designs, writtenSection(method), blocks),
    )
}

async function simulateAll(): Promise<void> {
  const waiting = onlyStale ? await staleAmong(chosenMethods(positionals)) : chosenMethods(positionals)
  if (values.list) return
  for (const method of chosenMethods(positionals)) if (writtenSection(method)) await writeFigures(method, [])
  const flags = [`--minutes=${values.minutes}`, `--only=${values.only}`, ...(onlyStale ? ['--stale'] : [])]
  const work = async (): Promise<void> => {
    for (let method; (method = waiting.shift());) {
      const worker = fork(__filename, [method, ...flags])
      const blocks = await new Promise<string[]>((resolve, reject) =>
        worker.on('message', resolve).on('close', () => reject(new Error(`The simulation of ${method} failed.`))),
      )
      if (blocks.length === 0) continue
      console.log(`${pageOfMethod(method)}\n\n${blocks.join('\n\n')}\n`)
      await writeFigures(method, blocks)
    }
  }
  await Promise.all(Array.from({ length: Number(values.threads ?? os.availableParallelism()) }, work))
}

if (process.send) void simulateMethod(positionals[0]).then((blocks) => process.send?.(blocks))
else void simulateAll()
