import fs from 'node:fs'
import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { renamePatiently } from '@main/atomic-write'
import { readAt } from '@main/import/genotypes/lines'
import type { TestedVariant } from './rows'

const variantFields = ['chromosome', 'position', 'countedAllele', 'otherAllele'] as const
export const commonFields: readonly string[] = [
  'frequency',
  'missingRate',
  'estimate',
  'se',
  'lower',
  'upper',
  'p',
  'minusLog10P',
]
const signature = ['variant', ...variantFields, ...commonFields].join(',')

function cellOf(value: number | string | null | undefined): string {
  if (typeof value !== 'string')
    return value === null || value === undefined || Number.isNaN(value) ? '' : String(value)
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@]./.test(value) ? `'${value}` : value
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/** No input of a scan starts with a scan's own header, so this protects them all, under any name or link. */
function refuseOtherFile(file: string): void {
  if (!fs.existsSync(file)) return
  if ((fs.statSync(file).mode & 0o222) === 0)
    throw new InputError(`${quoted(file)} is read-only. Choose another name for "Save every variant to".`)
  const start = Buffer.alloc(signature.length)
  if (fs.statSync(file).isFile() && (readAt(file, start, 0) === 0 || start.toString() === signature)) return
  throw new InputError(
    `${quoted(file)} exists and is not the results of an earlier scan, so it was left as it is. Choose another name for "Save every variant to".`,
  )
}

/** Every row of a scan as CSV. The file takes its name only when the scan is complete. */
export class ResultsFile {
  private readonly fields: readonly string[]
  private readonly unfinished: string

  constructor(
    private readonly file: string,
    further: readonly string[],
  ) {
    refuseOtherFile(file)
    this.fields = [...commonFields, ...further, 'note']
    this.unfinished = `${file}.${process.pid}-${Date.now()}.partial`
    this.attempt(() =>
      fs.writeFileSync(this.unfinished, `${[signature, ...further, 'note'].join(',')}\n`, { flag: 'wx' }),
    )
  }

  private attempt(write: () => void): void {
    try {
      write()
    } catch (error) {
      this.refuse(error)
    }
  }

  private refuse(error: unknown): never {
    const { code } = error as NodeJS.ErrnoException
    throw new InputError(
      `${quoted(this.file)} cannot be written (${code}). Check that its folder exists and has room, and that no program has it open.`,
    )
  }

  add(tested: readonly TestedVariant[]): void {
    const lines = tested.map(({ variant, row }) => {
      const cells = [
        variant.name,
        ...variantFields.map((field) => variant[field]),
        ...this.fields.map((field) => row[field]),
      ]
      return `${cells.map(cellOf).join(',')}\n`
    })
    this.attempt(() => fs.appendFileSync(this.unfinished, lines.join('')))
  }

  finish(): Promise<void> {
    return renamePatiently(this.unfinished, this.file).catch((error: unknown) => this.refuse(error))
  }

  abandon(): void {
    fs.rmSync(this.unfinished, { force: true })
  }
}
