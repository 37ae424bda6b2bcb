import { withoutKeys } from '@shared/methods/messages'

/** The engine's refusal of a step, for the window. Beside the step itself, it need not name it again. */
export function reasonIn(message: string, namesStep: boolean = false): string {
  const words = withoutKeys(message).replace(/ \((summarize|distinct|tables)\)/g, '')
  return namesStep ? words : words.replace(/^In “.*?”: /, '')
}
