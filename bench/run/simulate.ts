// `npm run simulate -- [METHOD ...] [--minutes N] [--threads N] [--only PATTERN]`
import { fork } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import { parseArgs } from 'node:util'
import { Random } from '@main/numerics/random'
import { analyze } from '@main/testing/analyze'
import { FitError, InputError } from '@shared/errors'
import { chosenMethods, escaped, listOf, methodHeading, pagePath, replaceSection } from '../pages'
import type { Simulation } from '../study'
import { type Outcome, tally } from '../tally'

const usualRuns = 500

const processorMinutes = (): number => process.cpuUsage().user / 60e6

/** A design's figures as the page has them. */
function writtenBlock(method: string, { name }: Simulation): string | undefined {
  const sections = fs.readFileSync(pagePath('simulations.md'), 'utf8').split(/^(?=### )/m)
  const blocks = sections.find((section) => section.startsWith(methodHeading(method)))?.split(/^(?=\*\*)/m)
  return blocks?.find((block) => block.startsWith(`**${escaped(name)}.**`))?.trim()
}

/** Data set k of design d is drawn from the stream (1, d, k), so a shorter run is the start of a longer one. */
async function simulateMethod(method: string, minutes: number, only: RegExp): Promise<string> {
  const designs = await listOf<Simulation>('simulations', method)
  const sections = []
  for (const [index, design] of designs.entries()) {
    if (!only.test(design.name)) {
      sections.push(writtenBlock(method, design))
      continue
    }
    const left = designs.slice(index).filter(({ name }) => only.test(name)).length
    const deadline = processorMinutes() + (minutes - processorMinutes()) / left
    const outcomes: Outcome[] = []
    let refused = 0
    for (let run = 0; run < (design.runs ?? usualRuns) && processorMinutes() < deadline; run++) {
      const { analysis, columns, tables } = design.build(new Random(1, index, run))
      try {
        const { coefficients, statistics, warnings } = await analyze(analysis, columns, tables)
        outcomes.push({ coefficients, statistics, warnings })
      } catch (error) {
        if (!(error instanceof FitError || error instanceof InputError)) throw error
        refused++
      }
    }
    sections.push(tally(design, outcomes, refused))
  }
  return sections.filter(Boolean).join('\n\n')
}

async function simulateAll(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      minutes: { type: 'string', default: '10' },
      threads: { type: 'string' },
      only: { type: 'string', default: '' },
    },
  })
  const waiting = chosenMethods(positionals)
  const work = async (): Promise<void> => {
    for (let method; (method = waiting.shift());) {
      const worker = fork(__filename, [method, values.minutes, values.only])
      const text = await new Promise<string>((resolve, reject) =>
        worker.on('message', resolve).on('close', () => reject(new Error(`The simulation of ${method} failed.`))),
      )
      console.log(`${methodHeading(method)}\n\n${text}\n`)
      if (text) replaceSection('simulations.md', chosenMethods([]).map(methodHeading), methodHeading(method), text)
    }
  }
  await Promise.all(Array.from({ length: Number(values.threads ?? os.availableParallelism()) }, work))
}

if (process.send)
  void simulateMethod(process.argv[2], Number(process.argv[3]), new RegExp(process.argv[4])).then((text) =>
    process.send?.(text),
  )
else void simulateAll()
