import { type Batch, dosageReader } from '@main/import/genotypes/source'
import type { Vector } from '@main/numerics/matrix'
import { byEvidence, type TestedVariant } from './rows'

export type Spotlit = TestedVariant & { copies: Vector }

/** Holds on to the genotypes of the top few variants, and of a named one, so that plots need no second pass. */
export class Spotlight {
  private top: Spotlit[] = []
  private named?: Spotlit

  constructor(
    private readonly most: number,
    private readonly name?: string,
  ) {}

  watch(tested: readonly TestedVariant[], { calls, first }: Batch): void {
    const read = dosageReader(calls)
    const withCopies = (entry: TestedVariant | Spotlit): Spotlit[] => {
      const copies = 'copies' in entry ? entry.copies : read(entry.index - first)
      return copies ? [{ ...entry, copies }] : []
    }
    this.top = [...this.top, ...tested].sort(byEvidence).slice(0, this.most).flatMap(withCopies)
    this.named ??= tested
      .filter(({ variant }) => variant.name === this.name)
      .slice(0, 1)
      .flatMap(withCopies)[0]
  }

  /** The named one comes first. */
  variants(): Spotlit[] {
    return [...(this.named ? [this.named] : []), ...this.top.filter(({ index }) => index !== this.named?.index)]
  }
}
