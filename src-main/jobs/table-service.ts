import type { RowOrder } from '@shared/data-view'
import { InputError } from '@shared/errors'
import type { FilePreview, Replies, Request } from '@shared/ipc'
import type { FileRef } from '@shared/project'
import { decisionsOf } from '@main/data/decisions'
import { describeColumns, pageOfRows, summarizeColumn } from '@main/data/describe'
import { findValue, sortedRows } from '@main/data/grid'
import type { Table } from '@main/data/table'
import { previewRows, type Source } from '@main/import/read-table'
import { TableCache } from './table-cache'

const previewWindow = { firstRow: 0, rowCount: 30, firstColumn: 0, columnCount: 50 }

/** The engine's answers about tables: what the data view and the forms show of them. */
export class TableService {
  protected readonly cache = new TableCache()
  private readonly lastSorted = new WeakMap<Table, { key: string; rows: Int32Array }>()

  addSource(id: string, source: Source): void {
    this.cache.sources.set(id, source)
  }

  dropSource(id: string): void {
    this.cache.sources.delete(id)
  }

  async previewFile(file: FileRef): Promise<FilePreview> {
    const raw = await previewRows(this.cache.source(file), file.read).catch(() => undefined)
    try {
      const { table, report } = await this.cache.read(file)
      return {
        raw,
        read: {
          report,
          decisions: decisionsOf(table),
          rowCount: table.rowCount,
          columns: describeColumns(table),
          page: pageOfRows(table, previewWindow),
        },
      }
    } catch (error) {
      if (error instanceof InputError) return { raw, problem: error.message }
      throw error
    }
  }

  async describeTable(request: Request<'describeTable'>): Promise<Replies['describeTable']> {
    const { table, failedStep } = await this.cache.replay(request)
    return { rowCount: table.rowCount, columns: describeColumns(table), failedStep }
  }

  async summarizeColumn(request: Request<'summarizeColumn'>): Promise<Replies['summarizeColumn']> {
    return summarizeColumn((await this.cache.replay(request)).table, request.column)
  }

  async pageOfRows(request: Request<'pageOfRows'>): Promise<Replies['pageOfRows']> {
    const { table } = await this.cache.replay(request)
    return pageOfRows(table, request, this.rowsIn(table, request.order))
  }

  async findValue(request: Request<'findValue'>): Promise<Replies['findValue']> {
    const { table } = await this.cache.replay(request)
    return findValue(table, this.rowsIn(table, request.order), request)
  }

  /** The column that the grid is sorted by may just have gone with its step. */
  private rowsIn(table: Table, order: RowOrder | undefined): Int32Array | undefined {
    if (!order || !table.columns.some(({ name }) => name === order.column)) return undefined
    const key = JSON.stringify(order)
    if (this.lastSorted.get(table)?.key !== key) this.lastSorted.set(table, { key, rows: sortedRows(table, order) })
    return this.lastSorted.get(table)?.rows
  }
}
