import { type Ref, shallowRef, watch } from 'vue'
import { failureOf } from '@shared/errors'
import type { Call, Replies, Request } from '@shared/ipc'
import { call } from '@renderer/api'
import { useInterface } from '@renderer/stores/interface'

export interface Reply<Name extends Call> {
  value: Ref<Replies[Name] | undefined>
  /** The request that `value` answers. */
  answered: Ref<Request<Name> | undefined>
  problem: Ref<string | undefined>
  isPending: Ref<boolean>
}

/**
 * The reply to a request that follows the page's state. One call is under way at a time, and then only the latest
 * request is made, so typing or scrolling never queues work in the engine.
 */
export function useReply<Name extends Call>(name: Name, requestOf: () => Request<Name> | undefined): Reply<Name> {
  const ui = useInterface()
  const reply: Reply<Name> = {
    value: shallowRef(),
    answered: shallowRef(),
    problem: shallowRef(),
    isPending: shallowRef(false),
  }
  const keyOf = (): string => JSON.stringify([requestOf(), ui.dataEpoch])
  async function catchUp(): Promise<void> {
    if (reply.isPending.value) return
    reply.isPending.value = true
    for (let key = ''; key !== keyOf();) {
      key = keyOf()
      const request = requestOf()
      try {
        reply.value.value = request && (await call(name, request))
        reply.problem.value = undefined
      } catch (error) {
        reply.value.value = undefined
        reply.problem.value = failureOf(error).message
      }
      reply.answered.value = request
    }
    reply.isPending.value = false
  }
  watch(keyOf, catchUp, { immediate: true })
  return reply
}
