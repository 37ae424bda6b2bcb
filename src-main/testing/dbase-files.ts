export type DbaseField = [name: string, type: string, length: number, flags?: number]

/** A .dbf file. Each record is its bytes as Latin-1, starting with a space or, if it is deleted, an asterisk. */
export function dbaseOf(fields: DbaseField[], records: string[], { version = 3, driver = 0 } = {}): Buffer {
  const header = Buffer.alloc(32 * (fields.length + 1) + 1)
  header.set([version, 124, 1, 31])
  header.writeUInt32LE(records.length, 4)
  header.writeUInt16LE(header.length, 8)
  header.writeUInt16LE(
    fields.reduce((total, [, , length]) => total + length, 1),
    10,
  )
  header[29] = driver
  fields.forEach(([name, type, length, flags = 0], j) => {
    header.write(name.padEnd(11, '\0') + type, 32 * (j + 1), 'latin1')
    header.set([length, 0, flags], 32 * (j + 1) + 16)
  })
  header[header.length - 1] = 0x0d
  return Buffer.concat([header, Buffer.from(`${records.join('')}\x1a`, 'latin1')])
}
