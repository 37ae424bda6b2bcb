import { defineStore } from 'pinia'
import { ref, shallowReactive, shallowRef, watch } from 'vue'
import { failureOf } from '@shared/errors'
import type { BusyTask } from '@shared/ipc'
import type { FileRef } from '@shared/project'
import type { ResultChanges } from '@shared/result-changes'

export type View = { kind: 'data' } | { kind: 'gallery' } | { kind: 'manuscript' } | { kind: 'entry'; id: string }

export type Dialog =
  | {
      kind: 'import'
      file: FileRef
      action: string
      isMainData?: boolean
      accept: (file: FileRef) => Promise<void> | void
    }
  | { kind: 'report' | 'share' | 'house-style' }
  /** `isNew`: only the weights have been chosen so far, so the rest is still proposed. */
  | { kind: 'survey'; isNew?: boolean }
  | { kind: 'changes'; changes: ResultChanges }
  | { kind: 'help'; page?: string; search?: string }

export interface Toast {
  id: number
  message: string
  isError: boolean
}

const millisecondsShown = 5000

/** What is on the screen. None of it is saved. */
export const useInterface = defineStore('interface', () => {
  const view = ref<View>({ kind: 'data' })
  const dialog = shallowRef<Dialog>()
  /** The form makes way for a wide result. */
  const isFormHidden = ref(false)
  const toasts = ref<Toast[]>([])
  const busyTasks = shallowReactive(new Map<number, BusyTask>())
  /** Raised when the engine's tables may have changed behind unchanged requests. */
  const dataEpoch = ref(0)
  /** The page of Help that she is following, with her `#place` in it, and the example workbook that it is about. */
  const walkThrough = shallowRef<{ page: string; fileId: string }>()
  let nextId = 0

  function dismiss(id: number): void {
    toasts.value = toasts.value.filter((toast) => toast.id !== id)
  }

  /** An error stays until it is dismissed. */
  function tell(message: string, isError: boolean = false): void {
    const id = nextId++
    toasts.value = [
      ...toasts.value.filter((toast) => toast.isError && toast.message !== message).slice(-2),
      { id, message, isError },
    ]
    if (!isError) setTimeout(() => dismiss(id), millisecondsShown)
  }

  function showError(error: unknown): void {
    tell(failureOf(error).message, true)
  }

  function tellSaved(name: string | null): void {
    if (name) tell(`Saved ${name}`)
  }

  watch(view, () => (isFormHidden.value = false))

  return { view, dialog, isFormHidden, toasts, busyTasks, dataEpoch, walkThrough, dismiss, tell, showError, tellSaved }
})
