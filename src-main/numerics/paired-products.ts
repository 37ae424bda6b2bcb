import compile from 'watr/compile'
import type { Matrix, Vector } from './matrix'
import { rowsInBlock } from './summaries'

const fourRows = (line: (row: string, k: number) => string): string => ['a', 'b', 'c', 'd'].map(line).join('\n')
const product = (row: string): string =>
  `(f64x2.mul (local.get $x${row}) (v128.load (i32.add (local.get $${row}) (local.get $j))))`

/**
 * `addFours` of cross-products.ts, two columns at a time, which JavaScript cannot do. Each entry is added up in the same
 * order, so the digits are the same. All arguments are in bytes. A row of the sum has a spare cell for an odd pair.
 */
const source = `(module (memory (export "memory") 1)
  (func (export "addFours") (param $d i32) (param $width i32) (param $weights i32) (param $end i32)
    (local $a i32) (local $b i32) (local $c i32) (local $i i32) (local $j i32) (local $sum i32) (local $at i32)
    ${fourRows((row) => `(local $x${row} v128)`)}
    (loop $rows
      (local.set $a (local.get $d))
      (local.set $b (i32.add (local.get $a) (local.get $width)))
      (local.set $c (i32.add (local.get $b) (local.get $width)))
      (local.set $d (i32.add (local.get $c) (local.get $width)))
      (local.set $i (local.tee $sum (i32.const 0)))
      (loop $columns
        ${fourRows(
          (row, k) => `(local.set $x${row} (f64x2.mul
            (v128.load64_splat offset=${8 * k} (local.get $weights))
            (v128.load64_splat (i32.add (local.get $${row}) (local.get $i)))))`,
        )}
        (local.set $j (i32.const 0))
        (loop $pairs
          (v128.store (local.tee $at (i32.add (local.get $sum) (local.get $j)))
            (f64x2.add (v128.load (local.get $at))
              (f64x2.add (f64x2.add (f64x2.add ${product('a')} ${product('b')}) ${product('c')}) ${product('d')})))
          (br_if $pairs (i32.le_u (local.tee $j (i32.add (local.get $j) (i32.const 16))) (local.get $i))))
        (local.set $sum (i32.add (local.get $sum) (i32.add (local.get $width) (i32.const 8))))
        (br_if $columns (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 8))) (local.get $width))))
      (local.set $d (i32.add (local.get $d) (local.get $width)))
      (br_if $rows (i32.lt_u (local.tee $weights (i32.add (local.get $weights) (i32.const 32))) (local.get $end))))))`

interface Kernel {
  memory: { buffer: ArrayBuffer; grow(pages: number): void }
  addFours(x: number, width: number, weights: number, endOfWeights: number): void
}

/** The part of it that is used here. TypeScript declares it only together with a browser's page. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object) => { exports: Kernel }
}

const bytesInPage = 65_536
let kernel: Kernel | null | undefined
let cells = new Float64Array(0)

/** Null where the process may not reserve WebAssembly's address space, as under a cluster's limit on virtual memory. */
function compiled(): Kernel | null {
  const bytes = compile(source)
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports
  } catch {
    return null
  }
}

/** As `addCrossProducts`, for a number of rows that four divides. False if it cannot be done in this way. */
export function addPairedProducts(sum: Matrix, x: Matrix, p: number, rows: number, weights?: Vector): boolean {
  if (kernel === undefined) kernel = compiled()
  if (kernel === null) return false
  const { memory, addFours } = kernel
  const weightsAt = p * (p + 1)
  const xAt = weightsAt + rowsInBlock
  const lacking = xAt + rowsInBlock * p + 1 - cells.length
  if (lacking > 0) {
    memory.grow(Math.ceil((8 * lacking) / bytesInPage))
    cells = new Float64Array(memory.buffer)
  }
  const own = cells
  for (let i = 0; i < p; i++) for (let j = 0; j <= i; j++) own[i * (p + 1) + j] = sum[i * p + j]
  if (!weights) own.fill(1, weightsAt, xAt)
  for (let first = 0; first < rows; first += rowsInBlock) {
    const end = Math.min(rows, first + rowsInBlock)
    own.set(x.subarray(first * p, end * p), xAt)
    if (weights) own.set(weights.subarray(first, end), weightsAt)
    addFours(8 * xAt, 8 * p, 8 * weightsAt, 8 * (weightsAt + end - first))
  }
  for (let i = 0; i < p; i++) for (let j = 0; j <= i; j++) sum[i * p + j] = own[i * (p + 1) + j]
  return true
}
