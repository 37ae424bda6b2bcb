// JSON has no infinities, NaN or typed arrays. Each is written as an object with one of these keys.
const numberKey = '$number'
const arrayKey = '$float64'

export function encode(saved: object): Uint8Array {
  const text = JSON.stringify(saved, (_, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { [numberKey]: String(value) }
    if (!(value instanceof Float64Array)) return value
    return { [arrayKey]: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') }
  })
  return new TextEncoder().encode(text)
}

export function decode<Saved>(bytes: Uint8Array): Saved {
  return JSON.parse(new TextDecoder().decode(bytes), (_, value: unknown) => {
    if (typeof value !== 'object' || value === null) return value
    if (numberKey in value) return Number(value[numberKey])
    return arrayKey in value
      ? new Float64Array(Uint8Array.from(Buffer.from(String(value[arrayKey]), 'base64')).buffer)
      : value
  }) as Saved
}
