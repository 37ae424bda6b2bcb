import fs from 'node:fs'

const codeOfCopies = [3, 2, 0]
const missingCode = 1

/** One variant as a .bed holds it. NaN is a missing call. */
export function packedCalls(copies: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(copies.length / 4))
  for (let i = 0; i < copies.length; i++) bytes[i >> 2] |= (codeOfCopies[copies[i]] ?? missingCode) << (2 * (i & 3))
  return bytes
}

const placeOf = (k: number, count: number): string[] => [
  String(1 + Math.floor((22 * k) / count)),
  String(1000 * (k + 1)),
]

/** Writes STEM.bed, .bim and .fam, with variants called v1, v2 and so on, and returns the path of the first. */
export function writePlink(
  stem: string,
  ids: readonly string[],
  count: number,
  callsOf: (variant: number) => Uint8Array,
): string {
  fs.writeFileSync(`${stem}.fam`, ids.map((id) => `${id} ${id} 0 0 0 -9\n`).join(''))
  const lines = Array.from({ length: count }, (_, k) => `${placeOf(k, count).join(`\tv${k + 1}\t0\t`)}\tA\tG\n`)
  fs.writeFileSync(`${stem}.bim`, lines.join(''))
  const bed = fs.openSync(`${stem}.bed`, 'w')
  fs.writeSync(bed, Uint8Array.of(0x6c, 0x1b, 0x01))
  for (let k = 0; k < count; k++) fs.writeSync(bed, callsOf(k))
  fs.closeSync(bed)
  return `${stem}.bed`
}

/** The same variants as the text of a VCF. */
export function vcfText(ids: readonly string[], variants: readonly (readonly number[])[]): string {
  const header = ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT', ...ids]
  const records = variants.map((copies, k) => [
    ...placeOf(k, variants.length),
    ...[`v${k + 1}`, 'G', 'A', '.', '.', '.', 'GT'],
    ...copies.map((count) => ['0/0', '0|1', '1/1'][count] ?? './.'),
  ])
  return `##fileformat=VCFv4.2\n${[header, ...records].map((fields) => `${fields.join('\t')}\n`).join('')}`
}

/** Writes the kinship matrix of sibships of four, and returns its path. */
export function writeSibKinship(file: string, ids: readonly string[], betweenSibs: number): string {
  const rows = ids.map((id, i) => [id, ...ids.map((_, j) => (i === j ? 1 : i >> 2 === j >> 2 ? betweenSibs : 0))])
  fs.writeFileSync(file, [['id', ...ids], ...rows].join('\n'))
  return file
}
