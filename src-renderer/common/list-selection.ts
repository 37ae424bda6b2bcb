import { computed, type Ref, ref } from 'vue'

type Modifiers = Pick<MouseEvent, 'shiftKey' | 'ctrlKey' | 'metaKey'>

export interface ListSelection {
  /** The place of the item that the keyboard is on. */
  current: Ref<number>
  isSelected(name: string): boolean
  click(index: number, modifiers: Modifiers): void
  /** Whether the key was one that moves or selects. */
  press(event: KeyboardEvent): boolean
  /** Puts the keyboard on an item, and selects nothing. */
  rest(index: number): void
}

const itemsInPage = 12

/**
 * Selection as in a file manager: Shift takes a range, Ctrl or Cmd one more, and Ctrl+A all. With `ticks`, as in a
 * list of tick boxes: a click or Space turns one item over, and moving selects nothing.
 */
export function useListSelection(
  names: () => readonly string[],
  selected: Ref<string[]>,
  { ticks = false }: { ticks?: boolean } = {},
): ListSelection {
  const current = ref(0)
  const members = computed(() => new Set(selected.value))
  let anchor = 0
  /** What was selected besides the range that Shift is drawing. */
  let kept: string[] | undefined

  function rest(index: number): void {
    current.value = anchor = index
    kept = undefined
  }

  function extendTo(index: number, keepsOthers: boolean): void {
    kept ??= keepsOthers ? selected.value : []
    const range = names().slice(Math.min(anchor, index), Math.max(anchor, index) + 1)
    current.value = index
    selected.value = [...new Set([...kept, ...range])]
  }

  function turnOver(index: number): void {
    const name = names()[index]
    rest(index)
    if (name === undefined) return
    selected.value = members.value.has(name)
      ? selected.value.filter((each) => each !== name)
      : [...selected.value, name]
  }

  function click(index: number, { shiftKey, ctrlKey, metaKey }: Modifiers): void {
    const adds = ticks || ctrlKey || metaKey
    if (shiftKey) return extendTo(index, adds)
    if (adds) return turnOver(index)
    rest(index)
    selected.value = names().slice(index, index + 1)
  }

  function press(event: KeyboardEvent): boolean {
    const adds = ticks || event.ctrlKey || event.metaKey
    const by = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: itemsInPage,
      PageUp: -itemsInPage,
      Home: -Infinity,
      End: Infinity,
    }[event.key]
    if (by !== undefined) {
      const index = Math.max(0, Math.min(names().length - 1, current.value + by))
      if (adds && !event.shiftKey) rest(index)
      else click(index, event)
    } else if (event.key === ' ') turnOver(current.value)
    else if (event.key.toLowerCase() === 'a' && (event.ctrlKey || event.metaKey))
      selected.value = [...new Set([...(ticks ? selected.value : []), ...names()])]
    else return false
    event.preventDefault()
    return true
  }

  return { current, isSelected: (name) => members.value.has(name), click, press, rest }
}

/** In a search box above a list, these keys are the list's, and the others edit the text. */
export function isForList({ key, ctrlKey, metaKey, target }: KeyboardEvent): boolean {
  const isEmpty = (target as HTMLInputElement).value === ''
  return /^(Arrow|Page)(Up|Down)$/.test(key) || (key === ' ' && (ctrlKey || metaKey)) || isEmpty
}
