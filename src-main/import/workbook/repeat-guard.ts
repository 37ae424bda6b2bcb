import { InputError } from '@shared/errors'
import { grouped } from '@shared/text'
import { limits } from '@main/import/limits'
import { bufferOf } from '@main/import/reader'

/** An OpenDocument sheet can say "this cell a billion times" in a line, and the workbook library would make them all. */
export function checkRepeats(content: Uint8Array): void {
  const tags = bufferOf(content)
    .toString('latin1')
    .matchAll(/<(?:\w+:)?(table-row|table-cell|covered-table-cell)(\s[^<>]*|\/)?>/g)
  let [rows, cells] = [1, 0]
  for (const [, kind, attributes = ''] of tags) {
    const repeats = Number(/-repeated\s*=\s*["'](\d+)/.exec(attributes)?.[1] ?? 1)
    if (kind === 'table-row') rows = repeats
    else if (kind === 'covered-table-cell') cells += repeats
    else if (!attributes.endsWith('/')) cells += rows * repeats
    if (cells > limits.workbookCells)
      throw new InputError(
        `The workbook has more than the limit of ${grouped(limits.workbookCells)} cells. Save the sheet as CSV, which has higher limits.`,
      )
  }
}
