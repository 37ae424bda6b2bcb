type Value = string | number | boolean

/**
 * Where a value that the user typed stands among the levels, ignoring padding and letter case; -1 if nowhere. A number
 * also finds the level that it is the code of.
 */
export function findLevel(levels: readonly string[], wanted: Value, levelValues?: readonly number[]): number {
  const text = String(wanted).trim()
  const candidates = [
    () => levels.indexOf(text),
    () => levels.findIndex((level) => level.toLowerCase() === text.toLowerCase()),
    () => (text === '' ? -1 : (levelValues ?? levels.map(Number)).indexOf(Number(wanted))),
  ]
  return candidates.reduce((found, find) => (found >= 0 ? found : find()), -1)
}

const eventWords = [
  ['1', '0'],
  ['true', 'false'],
  ['yes', 'no'],
  ['case', 'control'],
  ['cases', 'controls'],
  ['y', 'n'],
  ['dead', 'alive'],
]

/**
 * The level that means case or event: the chosen one, or else the one that a usual coding settles. It is -1 if the
 * coding is understood but no row has the event, and undefined if the user has to say.
 */
export function findEventLevel(
  levels: readonly string[],
  levelValues: readonly number[] | undefined,
  chosen: Value | undefined,
): number | undefined {
  if (chosen !== undefined) {
    const level = findLevel(levels, chosen, levelValues)
    return level < 0 ? undefined : level
  }
  // Labels come before their codes: in a column where 0 is labelled "case", 0 is the case.
  for (const spelled of [levels.map((level) => level.toLowerCase()), (levelValues ?? levels.map(Number)).map(String)])
    for (const words of eventWords)
      if (spelled.every((level) => words.includes(level))) return spelled.indexOf(words[0])
  return undefined
}
