import os from 'node:os'
import path from 'node:path'
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads'
import { errorOf } from '@shared/errors'
import type { Progress } from '@shared/result'
import type { MapOptions, Runner, Task } from '@main/models/task'
import { type TaskReply, type TaskRequest, throttled } from './task-messages'

/** Work expected to end sooner than this is not worth the start of a thread. */
const millisecondsWorthSharing = 200

export const defaultThreads = (): number => Math.min(16, os.availableParallelism())

/** Shares a task's items between the calling thread and workers, which start only when the work calls for them. */
export class ThreadPool {
  private readonly workers: Worker[] = []

  constructor(
    private readonly threads: number,
    private readonly workerFile: string = path.join(__dirname, 'task-worker.js'),
  ) {}

  runner(method: string, onProgress: (progress: Progress) => void): Runner {
    const tell = throttled((describe: () => Progress) => onProgress(describe()))
    return {
      progress: (label, fraction) => tell(() => ({ label, fraction })),
      map: (task, input, count, options) => this.map(method, task, input, count, options, tell),
    }
  }

  private hire(count: number): Worker[] {
    while (this.workers.length < count) {
      const worker = new Worker(this.workerFile)
      // An idle worker must not keep the command from ending.
      worker.unref()
      worker.on('error', () => this.workers.splice(this.workers.indexOf(worker), 1))
      this.workers.push(worker)
    }
    return this.workers.slice(0, count)
  }

  private map<Input, Output, Snapshot>(
    method: string,
    task: Task<Input, Output, Snapshot>,
    input: Input,
    count: number,
    { label, long, preview }: MapOptions<Snapshot>,
    tell: (describe: () => Progress) => void,
  ): Promise<Output[]> {
    const next = new Int32Array(new SharedArrayBuffer(4))
    const outputs = new Array<Output>(count)
    const snapshots = new Array<Snapshot | undefined>(preview ? count : 0).fill(undefined)
    const fractions = new Float64Array(count)
    const ports: MessagePort[] = []
    let hired: Worker[] | undefined
    let [finished, progress] = [0, 0]
    let abandon: (error: unknown) => void

    const settled = new Promise<Output[]>((resolve, reject) => {
      abandon = reject
      const receive = (reply: TaskReply): void => {
        if (reply.kind === 'failed') {
          Atomics.store(next, 0, count)
          return reject(errorOf(reply.failure))
        }
        const fraction = reply.kind === 'done' ? 1 : reply.fraction
        progress += (fraction - fractions[reply.index]) / count
        fractions[reply.index] = fraction
        if (reply.kind === 'done') outputs[reply.index] = reply.output as Output
        else if (preview && reply.snapshot !== undefined) snapshots[reply.index] = reply.snapshot as Snapshot
        if (reply.kind === 'done' && ++finished === count) resolve(outputs)
        tell(() => ({ label, fraction: Math.min(1, progress), plots: preview?.(snapshots) }))
      }
      const share = (): Worker[] =>
        this.hire(Math.min(this.threads, count - finished) - 1).map((worker) => {
          const { port1, port2 } = new MessageChannel()
          const request: TaskRequest = { method, task: task.name, input, count, next, replies: port2 }
          worker.once('error', abandon).postMessage(request, [port2])
          ports.push(port1.on('message', receive))
          return worker
        })
      // This thread is busy with items of its own, so it must fetch the workers' messages by hand.
      const collect = throttled(() => {
        for (const port of ports) for (let got; (got = receiveMessageOnPort(port));) receive(got.message as TaskReply)
      }, 50)

      if (count === 0) return resolve(outputs)
      if (long) hired = share()
      const run = task.prepare(input)
      const started = performance.now()
      const advance = (reply: TaskReply): void => {
        receive(reply)
        collect()
        const elapsed = performance.now() - started
        if (!hired && elapsed > 20 && elapsed * (1 / progress - 1) > millisecondsWorthSharing) hired = share()
      }
      const takeItems = async (): Promise<void> => {
        for (let index: number; (index = Atomics.add(next, 0, 1)) < count;) {
          const item = index
          const output = await run(item, (fraction, snapshot) =>
            advance({ kind: 'progress', index: item, fraction, snapshot }),
          )
          advance({ kind: 'done', index, output })
        }
      }
      takeItems().catch(reject)
    })
    return settled.finally(() => {
      Atomics.store(next, 0, count)
      for (const port of ports) port.close()
      for (const worker of hired ?? []) worker.off('error', abandon)
    })
  }
}
