import { RemoteError } from '@shared/errors'
import type { Bridge, Call, Outcome, Replies, Request } from '@shared/ipc'

declare global {
  interface Window {
    riskset: Bridge
  }
}

export function valueOf<Value>(outcome: Outcome<Value>): Value {
  if ('failure' in outcome) throw new RemoteError(outcome.failure)
  return outcome.value
}

/** A copy without Vue's proxies, which cannot cross to another process, and without undefined entries. */
export const plain = <Value>(value: Value): Value =>
  value === undefined ? value : (JSON.parse(JSON.stringify(value)) as Value)

export async function call<Name extends Call>(name: Name, request: Request<Name>): Promise<Replies[Name]> {
  return valueOf(await window.riskset.call(name, plain(request)))
}
