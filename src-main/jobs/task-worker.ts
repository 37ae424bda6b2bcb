import { parentPort } from 'node:worker_threads'
import { failureOf } from '@shared/errors'
import { methodModules } from '@main/methods/registry'
import { taskNamed } from '@main/models/task'
import { type TaskReply, type TaskRequest, throttled } from './task-messages'

async function serve({ method, task, input, count, next, replies }: TaskRequest): Promise<void> {
  const reply = (message: TaskReply): void => replies.postMessage(message)
  const replyInTime = throttled(reply)
  try {
    if (Atomics.load(next, 0) >= count) return
    await methodModules[method]()
    if (task.startsWith('engine/')) await import('@main/engine/tasks')
    const run = taskNamed(task).prepare(input as never)
    for (let index: number; (index = Atomics.add(next, 0, 1)) < count;) {
      const item = index
      const output = await run(item, (fraction, snapshot) =>
        (snapshot === undefined ? replyInTime : reply)({ kind: 'progress', index: item, fraction, snapshot }),
      )
      reply({ kind: 'done', index, output })
    }
  } catch (error) {
    reply({ kind: 'failed', failure: failureOf(error) })
  }
}

parentPort?.on('message', serve)
