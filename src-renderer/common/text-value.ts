import { type Directive, nextTick } from 'vue'

type Field = HTMLInputElement | HTMLTextAreaElement

const inForce = new WeakMap<Field, string>()

/**
 * Like `:value` for a field that hands over its text on `change`, but a redraw does not wipe what is being typed. With
 * `.refusable`, text that was not taken gives way at once to the value in force.
 */
export const vTextValue: Directive<Field, unknown, 'refusable'> = (field, { value, oldValue, modifiers }) => {
  if (modifiers.refusable && !inForce.has(field))
    field.addEventListener('change', () => void nextTick(() => (field.value = inForce.get(field) ?? '')))
  const text = String(value ?? '')
  inForce.set(field, text)
  if (field !== document.activeElement || value !== oldValue) field.value = text
}
