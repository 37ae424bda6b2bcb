/** One name or several, as a list. */
export function asList(columns: string | readonly string[] | undefined): string[] {
  return columns === undefined ? [] : typeof columns === 'string' ? [columns] : [...columns]
}
