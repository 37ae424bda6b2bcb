import path from 'node:path'
import { utilityProcess, type UtilityProcess } from 'electron'
import { RemoteError } from '@shared/errors'
import type { Notice, Outcome } from '@shared/ipc'
import type { EngineService } from '@main/jobs/engine-service'
import type { StoredFile } from '@main/project/contents'
import type { EngineCall, EngineMessage, EngineRequest } from './engine-messages'

/** An engine that stops sooner than this after its start is started again only when it is next needed. */
const millisecondsOfHealthyLife = 2000

/** The engine's process, as the main process sees it. If it dies, waiting calls fail and a new one takes its place. */
export class Engine {
  private child?: UtilityProcess
  private nextId = 0
  private readonly waiting = new Map<number, (outcome: Outcome<unknown>) => void>()
  private readonly sentSources = new Set<string>()

  constructor(private readonly notify: (notice: Notice) => void) {}

  start(): UtilityProcess {
    const child = utilityProcess.fork(path.join(__dirname, 'engine-process.js'), [], { serviceName: 'Riskset engine' })
    const startedAt = Date.now()
    child.on('message', (message: EngineMessage) => {
      if ('progress' in message) return this.notify({ kind: 'progress', ...message })
      this.waiting.get(message.id)?.(message.outcome)
      this.waiting.delete(message.id)
    })
    child.on('exit', () => {
      if (this.child !== child) return
      this.child = undefined
      this.sentSources.clear()
      const message =
        'The engine stopped unexpectedly, perhaps for lack of memory. It has been restarted, and your work is kept.'
      for (const settle of this.waiting.values()) settle({ failure: { kind: 'engine-stopped', message } })
      this.waiting.clear()
      if (Date.now() - startedAt > millisecondsOfHealthyLife) this.start()
      this.notify({ kind: 'engine-restarted' })
    })
    return (this.child = child)
  }

  stop(): void {
    const { child } = this
    this.child = undefined
    child?.kill()
  }

  call<Name extends EngineCall>(
    call: Name,
    ...values: Parameters<EngineService[Name]>
  ): Promise<Awaited<ReturnType<EngineService[Name]>>> {
    return new Promise((resolve, reject) => {
      const request: EngineRequest = { id: this.nextId++, call, values }
      this.waiting.set(request.id, (outcome) =>
        'failure' in outcome
          ? reject(new RemoteError(outcome.failure))
          : resolve(outcome.value as Awaited<ReturnType<EngineService[Name]>>),
      )
      ;(this.child ?? this.start()).postMessage(request)
    })
  }

  /** Brings the engine's copies of the open files up to date. Messages keep their order, so there is nothing to wait for. */
  share(files: ReadonlyMap<string, StoredFile>): this {
    const ignore = (): void => {}
    for (const id of this.sentSources)
      if (!files.has(id) && this.sentSources.delete(id)) this.call('dropSource', id).catch(ignore)
    for (const [id, { name, bytes }] of files) {
      if (!bytes || this.sentSources.has(id)) continue
      this.call('addSource', id, { name, bytes }).catch(ignore)
      this.sentSources.add(id)
    }
    return this
  }
}
