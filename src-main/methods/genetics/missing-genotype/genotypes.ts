import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { quoted } from '@shared/text'
import { forEachVariant, type GenotypeSource } from '@main/import/genotypes/source'
import type { Vector } from '@main/numerics/matrix'
import { skipReasons } from '@main/models/genetics/coding'
import { Findings } from '@main/study/scan/findings'

export function refuseDosages(copies: Vector, variant: string): void {
  const dosage = copies.find((value) => !Number.isNaN(value) && !Number.isInteger(value))
  if (dosage !== undefined)
    throw new InputError(
      `Variant ${quoted(variant)} has the dosage ${shortNumber(dosage)}, but this method takes only 0, 1, 2 or missing. Give called genotypes: a VCF without DS, or a PLINK file.`,
    )
}

/** One variant, `carrier`: 1 if any count is positive, missing if all are missing, and otherwise 0. */
export async function collapsed(
  source: GenotypeSource,
  n: number,
): Promise<{ source: GenotypeSource; merged: number; skipped: Findings }> {
  const carrier = new Float64Array(n).fill(NaN)
  const skipped = new Findings()
  let merged = 0
  await forEachVariant(source, ({ name }, dosages) => {
    const copies = dosages()
    if (!copies) return skipped.add(skipReasons.severalAlleles, name)
    refuseDosages(copies, name)
    merged++
    copies.forEach((count, i) => {
      if (!Number.isNaN(count)) carrier[i] = Number(count > 0 || carrier[i] === 1)
    })
  })
  return { source: { kind: 'columns', names: ['carrier'], values: [carrier] }, merged, skipped }
}
