import { FitError, InputError } from '@shared/errors'
import { grouped } from '@shared/text'
import { type Batch, batchesOf, type Calls, countVariants, type GenotypeSource } from '@main/import/genotypes/source'
import type { VariantRange } from '@main/import/genotypes/variant'
import { range } from '@main/numerics/matrix'
import { defineTask, type Runner, type Task } from '@main/models/task'
import { Findings } from './findings'
import { Manhattan } from './manhattan'
import { PValues } from './p-values'
import { ResultsFile } from './results-file'
import { byEvidence, isSkipped, type Outcome, type TestedVariant } from './rows'

/** What a thread is told of the batch in hand. */
export interface BatchInput {
  calls: Calls
  /** The place of the batch's first variant in the source. */
  first: number
  names: string[]
}

export type ScanTask<Model> = Task<BatchInput & { model: Model; blockSize: number }, Outcome[]>

/**
 * `prepare` gives the test of a block of variants, named by their places in the batch. A variant's outcome must not
 * depend on its neighbours, so that any split into threads or parts gives the same digits.
 */
export function defineScan<Model>(
  name: string,
  prepare: (model: Model, batch: BatchInput) => (variants: number[]) => Outcome[],
): ScanTask<Model> {
  return defineTask(name, ({ model, blockSize, ...batch }) => {
    const test = prepare(model, batch)
    return (block) =>
      test(range(Math.min(blockSize, batch.names.length - block * blockSize)).map((k) => block * blockSize + k))
  })
}

export interface ScanContext {
  options: { top: number | undefined; part: number | undefined; parts: number }
  path(file: 'results'): string | undefined
  runner: Runner
}

export interface ScanPlan<Model> {
  source: GenotypeSource
  task: ScanTask<Model>
  model: Model
  /** Variants that a thread takes at once. */
  blockSize: number
  /** The fields of a row, beyond those that all scans have, in the order to save them. */
  fields: readonly string[]
  /** Sees each batch's rows while its genotypes can still be read. */
  watch?: (tested: readonly TestedVariant[], batch: Batch) => void
}

/** All that is remembered of a scan. Its size does not depend on the number of variants. */
export interface Scan {
  tested: number
  /** Smallest p first. */
  top: TestedVariant[]
  skipped: Findings
  /** By the codes in the rows' notes. */
  notes: Findings
  pValues: PValues
  manhattan: Manhattan
  fields: readonly string[]
  savedTo?: string
  /** Such as "part 2 of 5", for a scan that is not whole. */
  part?: string
}

function partRange(count: number, part: number, parts: number): VariantRange {
  return { from: Math.floor((count * (part - 1)) / parts), to: Math.floor((count * part) / parts) }
}

function record(scan: Scan, { first, variants }: Batch, outcomes: Outcome[], most: number): TestedVariant[] {
  const tested: TestedVariant[] = []
  outcomes.forEach((row, k) => {
    if (isSkipped(row)) return scan.skipped.add(row.skipped, variants[k].name)
    const entry = { index: first + k, variant: variants[k], row }
    tested.push(entry)
    scan.pValues.add(row.minusLog10P)
    scan.manhattan.add(entry)
    for (const code of row.note?.split(' ') ?? []) scan.notes.add(code, variants[k].name)
  })
  scan.tested += tested.length
  const last = scan.top[most - 1]
  const contenders = last ? tested.filter((entry) => byEvidence(entry, last) < 0) : tested
  scan.top = scan.top.concat(contenders).sort(byEvidence).slice(0, most)
  return tested
}

/** Streams the variants through a test, shared among threads. */
export async function runScan<Model>(context: ScanContext, plan: ScanPlan<Model>): Promise<Scan> {
  const { source, task, model, blockSize, fields } = plan
  const savedTo = context.path('results')
  const { part = 1, parts, top = savedTo === undefined ? 10_000 : 1000 } = context.options
  const count = parts > 1 || source.kind !== 'vcf' ? await countVariants(source) : undefined
  const span = count === undefined ? undefined : partRange(count, part, parts)
  const scan: Scan = {
    tested: 0,
    top: [],
    skipped: new Findings(),
    notes: new Findings(),
    pValues: new PValues(),
    manhattan: new Manhattan(),
    fields,
    savedTo,
    part: parts > 1 ? `part ${part} of ${parts}` : undefined,
  }
  const file = savedTo === undefined ? undefined : new ResultsFile(savedTo, fields)
  try {
    for await (const batch of batchesOf(source, span)) {
      const { calls, first, variants } = batch
      const label = `Testing variants ${grouped(first + 1)} to ${grouped(first + variants.length)}${count ? ` of ${grouped(count)}` : ''}`
      const input = { model, blockSize, calls, first, names: variants.map(({ name }) => name) }
      const blocks = await context.runner.map(task, input, Math.ceil(variants.length / blockSize), { label })
      const tested = record(scan, batch, blocks.flat(), top)
      file?.add(tested)
      plan.watch?.(tested, batch)
    }
    // One part of many may well be empty.
    if (scan.tested === 0 && parts === 1)
      throw scan.skipped.total === 0
        ? new InputError('The genotype file has no variants.')
        : new FitError(`No variant could be tested: ${scan.skipped.reasons()}.`)
    await file?.finish()
  } catch (error) {
    file?.abandon()
    throw error
  }
  return scan
}
