/// <reference types="electron" />
import { failureOf } from '@shared/errors'
import { EngineService } from '@main/jobs/engine-service'
import type { EngineMessage, EngineRequest } from './engine-messages'

const send = (message: EngineMessage): void => process.parentPort.postMessage(message)
const service = new EngineService(send)

process.parentPort.on('message', async ({ data: { id, call, values } }: { data: EngineRequest }) => {
  try {
    const method = service[call] as (...values: unknown[]) => unknown
    send({ id, outcome: { value: await method.apply(service, values) } })
  } catch (error) {
    send({ id, outcome: { failure: failureOf(error) } })
  }
})
