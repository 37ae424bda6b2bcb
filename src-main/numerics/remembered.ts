/** Calls `compute` at most once for each name. */
export function remembered<Value, Name = void>(compute: (name: Name) => Value): (name: Name) => Value {
  const known = new Map<Name, Value>()
  return (name) => {
    const value = known.get(name) ?? compute(name)
    known.set(name, value)
    return value
  }
}
