import type { Outcome, RunNews } from '@shared/ipc'
import type { EngineService } from '@main/jobs/engine-service'

export type EngineCall = keyof EngineService

export interface EngineRequest {
  id: number
  call: EngineCall
  values: unknown[]
}

export type EngineMessage = { id: number; outcome: Outcome<unknown> } | RunNews
