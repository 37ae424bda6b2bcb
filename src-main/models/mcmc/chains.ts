import { InputError } from '@shared/errors'
import type { XyPlot } from '@shared/plot'
import { counted } from '@shared/text'
import { range, type Vector } from '@main/numerics/matrix'
import type { Chains } from '@main/numerics/mcmc-diagnostics'
import type { ItemProgress, Runner, Task } from '@main/models/task'

export interface Schedule {
  chains: number
  warmup: number
  /** Draws kept from each chain. */
  kept: number
  /** Iterations to a kept draw. */
  thin: number
}

/** One Markov chain, as the runner sees it. */
export interface Chain {
  /** `iteration` counts from 0. A sampler may tune itself only during the warm-up. */
  advance(iteration: number, isWarmup: boolean): void
  /** The present value of every quantity. It must draw no random number that `advance` would have used. */
  read(): ArrayLike<number>
}

/** What a method's task is given. The first `traced` quantities are drawn while the chains run. */
export interface ChainPlan {
  schedule: Schedule
  traced: number
}

export interface Trace {
  iterations: number[]
  values: number[][]
}

const pointsInLiveTrace = 200
const mostStoredNumbers = 100_000_000

/** Runs one chain, and returns the kept draws of each quantity. */
export function recordChain(chain: Chain, { schedule, traced }: ChainPlan, progress: ItemProgress<Trace>): Vector[] {
  const { warmup, kept, thin } = schedule
  const total = warmup + kept * thin
  const width = chain.read().length
  if (width * kept * schedule.chains > mostStoredNumbers)
    throw new InputError(
      `${counted(kept * schedule.chains, 'draw')} of ${counted(width, 'quantity', 'quantities')} are too many to keep. ` +
        `Use fewer iterations or chains.`,
    )
  const draws = range(width).map(() => new Float64Array(kept))
  const trace: Trace = { iterations: [], values: range(traced).map(() => []) }
  const traceEvery = Math.ceil(total / pointsInLiveTrace)
  for (let done = 1, stored = 0; done <= total; done++) {
    chain.advance(done - 1, done <= warmup)
    if (done > warmup && (done - warmup) % thin === 0) {
      const values = chain.read()
      for (let k = 0; k < width; k++) draws[k][stored] = values[k]
      stored++
    }
    if (done % traceEvery !== 0) continue
    const values = chain.read()
    trace.iterations.push(done)
    trace.values.forEach((series, k) => series.push(values[k]))
    progress(done / total, trace)
  }
  return draws
}

function liveTraces(traces: (Trace | undefined)[], labels: readonly string[], schedule: Schedule): XyPlot[] {
  return labels.map((label, k) => ({
    kind: 'xy',
    id: `live-trace/${k}`,
    title: `Trace: ${label}`,
    group: { title: 'Traces', label },
    x: { label: 'Iteration', min: 0, max: schedule.warmup + schedule.kept * schedule.thin },
    y: { label },
    series: traces.flatMap((trace, color) =>
      trace
        ? [
            {
              kind: 'curve',
              name: `Chain ${color + 1}`,
              color,
              thin: true,
              x: [...trace.iterations],
              y: [...trace.values[k]],
            },
          ]
        : [],
    ),
    rules: [{ axis: 'x', value: schedule.warmup, label: 'End of warm-up' }],
  }))
}

/** Runs the chains on the available threads, and returns each quantity's chains. `labels` name the traced ones. */
export async function runChains<Input extends ChainPlan>(
  runner: Runner,
  task: Task<Input, Vector[], Trace>,
  input: Input,
  labels: readonly string[],
  stage: string = 'Sampling',
): Promise<Chains[]> {
  const byChain = await runner.map(task, input, input.schedule.chains, {
    label: stage,
    long: true,
    preview: (traces) => liveTraces(traces, labels.slice(0, input.traced), input.schedule),
  })
  return byChain[0].map((_, k) => byChain.map((draws) => draws[k]))
}
