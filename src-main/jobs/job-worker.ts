import { parentPort } from 'node:worker_threads'
import { failureOf } from '@shared/errors'
import type { Result } from '@shared/result'
import { runAnalysis } from '@main/engine/run'
import type { JobReply, JobRequest } from './jobs'
import { defaultThreads, ThreadPool } from './thread-pool'

const pool = new ThreadPool(defaultThreads())
const reply = (message: JobReply): void => parentPort?.postMessage(message)
const showEarly = (early: Result): void => reply({ progress: { label: 'Adding diagnostics', fraction: 0, early } })

parentPort?.on('message', ({ analysis, inputs }: JobRequest) => {
  runAnalysis(analysis, inputs, { ...pool.runner(analysis.method, (progress) => reply({ progress })), showEarly })
    .then((result) => reply({ result }))
    .catch((error: unknown) => reply({ failure: failureOf(error) }))
})
