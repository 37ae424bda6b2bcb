import type { Project } from '@shared/project'
import { useProject } from './stores/project'

const textFields = 'textarea, input:not([type=checkbox], [type=radio], [type=search])'

/** A field hands over its text when it loses the focus, which a menu or the closing of the window does not take. */
export function handOverTypedText(): void {
  const field = document.activeElement
  if (field?.matches(textFields)) field.dispatchEvent(new Event('change'))
}

/** Tells whether an open dialog holds typed text that has not reached the project, such as half a formula. */
export function useDraft(): () => boolean {
  const store = useProject()
  let typed: { dialog: HTMLDialogElement | null; projectThen: Project } | undefined
  document.addEventListener('input', ({ target }) => {
    if (target instanceof Element && target.matches(textFields))
      typed = { dialog: target.closest('dialog'), projectThen: store.project }
  })
  return () => typed?.dialog?.open === true && typed.projectThen === store.project
}
