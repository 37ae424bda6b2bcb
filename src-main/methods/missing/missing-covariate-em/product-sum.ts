import { addCrossProducts } from '@main/numerics/cross-products'
import type { Matrix, Vector } from '@main/numerics/matrix'

const rowsInBatch = 64

/** Σ w v v' of vectors that come one at a time. They are gathered, since a batch is summed much faster. */
export class ProductSum {
  private readonly sum: Matrix
  private readonly batch: Matrix
  private readonly weights: Vector = new Float64Array(rowsInBatch)
  private batched: number = 0

  constructor(private readonly size: number) {
    this.sum = new Float64Array(size * size)
    this.batch = new Float64Array(rowsInBatch * size)
  }

  add(vector: Vector, weight: number): void {
    this.batch.set(vector, this.batched * this.size)
    this.weights[this.batched++] = weight
    if (this.batched === rowsInBatch) this.lowerTriangle()
  }

  lowerTriangle(): Matrix {
    addCrossProducts(this.sum, this.batch, this.size, this.batched, this.weights)
    this.batched = 0
    return this.sum
  }
}
