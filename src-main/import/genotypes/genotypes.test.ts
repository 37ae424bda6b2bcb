import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import zlib from 'node:zlib'
import { afterAll, expect, test } from 'vitest'
import { packedCalls, vcfText, writePlink } from '@main/testing/genotype-files'
import { openKinship, readKinship } from './kinship-file'
import { batchesOf, countVariants, forEachVariant, openGenotypes } from './source'

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-genotypes-'))
afterAll(() => fs.rmSync(folder, { recursive: true }))

function written(name, content) {
  fs.writeFileSync(path.join(folder, name), content)
  return path.join(folder, name)
}

async function readAll(file, places?) {
  const opened = await openGenotypes(file)
  const found = {}
  await forEachVariant({ ...opened, places: Int32Array.from(places ?? opened.ids.keys()) }, ({ name }, dosages) => {
    const copies = dosages()
    found[name] = copies && [...copies]
  })
  return found
}

const ids = ['a', 'b', 'c', 'd', 'e']
const variants = [
  [0, 1, 2, NaN, 1],
  [2, 2, 0, 0, NaN],
]
const plink = (name) => writePlink(path.join(folder, name), ids, 2, (k) => packedCalls(variants[k]))
const vcf = (...records) =>
  written(
    'own.vcf',
    `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tb\tc\n${records.join('\n').replaceAll(' ', '\t')}`,
  )

test('every container gives the same copies, in the order of the people analysed', async () => {
  const text = vcfText(ids, variants)
  const halves = [text.slice(0, 90), text.slice(90)].map((half) => zlib.gzipSync(half))
  for (const file of [
    plink('same'),
    written('crlf.vcf', text.replaceAll('\n', '\r\n')),
    written('blocks.vcf.gz', Buffer.concat(halves)),
  ])
    expect(await readAll(file, [4, 0, -1, 3, 2])).toEqual({ v1: [1, 0, NaN, NaN, 2], v2: [NaN, 2, NaN, 0, 0] })
})

test('a VCF gives DS before GT, doubles haploid calls, and names and skips records as documented', async () => {
  const file = vcf(
    '1 5 . A T . . . GT:DS 0/0:0.125 1/1:1e-2 0/1',
    'X 9 x A T . . . GT:DP 1:3 .:4 0/.:5',
    '1 7 many A T,C . . . GT 0/2 0/0 0/0',
  )
  expect(await readAll(file)).toEqual({ '1:5:A:T': [0.125, 0.01, NaN], x: [2, NaN, NaN], many: undefined })
})

test.each([
  ['1 5 v A T . . . GT 0/0 0/1', /Line 2 .* 2 genotypes for 3 people/],
  ['1 5 v A T . . . GT 0/0 0/2 0/0', /"0\/2" for person 2/],
  ['1 5 v A T . . . DS 0 2.5 1', /"2.5" for person 2/],
  ['1 5 v A T . . . DP 0 2 1', /neither GT nor DS/],
])('a faulty VCF record is refused: %s', async (record, message) => {
  await expect(readAll(vcf(record))).rejects.toThrow(message)
})

test('damaged files are refused', async () => {
  const bed = plink('damaged')
  fs.appendFileSync(bed, 'x')
  await expect(openGenotypes(bed)).rejects.toThrow(/wrong size/)
  written('damaged.fam', 'f a 0 0 0 0\nf a 0 0 0 0\n')
  await expect(openGenotypes(bed)).rejects.toThrow(/"f_a" is repeated/)
  await expect(openGenotypes(written('text.bed', 'chr1 1 2'))).rejects.toThrow(/6c 1b 01/)
  await expect(openGenotypes(path.join(folder, 'absent.vcf'))).rejects.toThrow(/does not exist/)
  await expect(readAll(written('cut.vcf.gz', zlib.gzipSync(vcfText(ids, variants)).subarray(0, -12)))).rejects.toThrow(
    /cut short/,
  )
})

test('long files come in batches that follow on from each other', async () => {
  const many = Array.from({ length: 9000 }, (_, k) => [k % 3])
  for (const file of [
    writePlink(path.join(folder, 'long'), ['a'], 9000, (k) => packedCalls(many[k])),
    written('long.vcf', vcfText(['a'], many)),
  ]) {
    const source = { ...(await openGenotypes(file)), places: Int32Array.of(0) }
    expect(await countVariants(source)).toBe(9000)
    const batches = []
    for await (const { first, variants } of batchesOf(source, { from: 100, to: 8900 }))
      batches.push([first, variants[0].name, variants.length])
    expect(batches).toEqual([
      [100, 'v101', 8192],
      [8292, 'v8293', 608],
    ])
    expect(Object.values(await readAll(file))).toEqual(many)
  }
})

test('a kinship matrix is read by id, whatever the order of its rows', async () => {
  const read = async (text) => [...(await readKinship(await openKinship(written('k.csv', text)), Int32Array.of(2, 0)))]
  expect(await read('"","a","b,1","c"\n"c",0.5,0,1.1\n"b,1",0,1,0\n"a",1,0,0.5\n')).toEqual([1.1, 0.5, 0.5, 1])
  expect(await read('id;a;b;c\na;1;0;0,25\nc;0,25;0;1\n')).toEqual([1, 0.25, 0.25, 1])
  await expect(read('id,a,b,c\na,1,0,0\nc,0.5,0,1\n')).rejects.toThrow(/not symmetric/)
  await expect(read('id,a,b,c\na,1,0,\nc,0.5,0,1\n')).rejects.toThrow(/Row 2 .* column "c"/)
  await expect(read('id,a,b,c\na,1,0,0\n')).rejects.toThrow(/"c", but no row/)
})
