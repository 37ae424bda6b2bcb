import { InputError, RemoteError } from '@shared/errors'
import type { FilePreview, Replies, ReportFormat, Request, RunNews, TableRequest } from '@shared/ipc'
import type { Plot } from '@shared/plot'
import { type Entry, type FileRef, keyOf, type Project } from '@shared/project'
import type { ReportDocument } from '@shared/report-document'
import type { Dataset, Result, ResultTable } from '@shared/result'
import { describeColumns, pageOfRows, summarizeColumn } from '@main/data/describe'
import type { ComparedModel } from '@main/engine/comparison'
import { entryInputs } from '@main/engine/project-inputs'
import { tableForClipboard } from '@main/export/clipboard'
import { datasetAsCsv } from '@main/export/csv'
import type { ImageSettings } from '@main/export/plot-image'
import { previewRows, type Source } from '@main/import/read-table'
import type { Parts, ProjectContents } from '@main/project/contents'
import { packProject, unpackProject } from '@main/project/project-file'
import { canceled, Jobs } from './jobs'
import { TableCache } from './table-cache'

const previewWindow = { firstRow: 0, rowCount: 30, firstColumn: 0, columnCount: 50 }

/** What the main process can ask of the engine. It holds nothing that the main process could not send again. */
export class EngineService {
  private readonly cache = new TableCache()
  private readonly jobs = new Jobs()
  /** By entry: the latest request, so that one which was overtaken while its data were read does not start. */
  private readonly wanted = new Map<string, Entry>()

  constructor(private readonly onProgress: (news: RunNews) => void) {}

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

  async describeTable(request: TableRequest): Promise<Replies['describeTable']> {
    const { table, failedStep } = await this.cache.replay(request)
    return { rowCount: table.rowCount, columns: describeColumns(table), failedStep }
  }

  async summarizeColumn(request: Request<'summarizeColumn'>): Promise<Replies['summarizeColumn']> {
    return summarizeColumn((await this.cache.replay(request)).table, request.column)
  }

  async pageOfRows(request: Request<'pageOfRows'>): Promise<Replies['pageOfRows']> {
    return pageOfRows((await this.cache.replay(request)).table, request)
  }

  async run(project: Project, entry: Entry, paths: Record<string, string | undefined>): Promise<Result> {
    this.wanted.set(entry.id, entry)
    const request = await entryInputs(project, entry, {
      table: async (file) => (await this.cache.read(file)).table,
      path: ({ id }) => paths[id],
    })
    if (this.wanted.get(entry.id) !== entry) throw new RemoteError(canceled)
    const key = keyOf(project, entry)
    return this.jobs.run(entry.id, request, (progress) => this.onProgress({ entryId: entry.id, key, progress }))
  }

  cancel(entryId: string): void {
    this.wanted.delete(entryId)
    this.jobs.cancel(entryId)
  }

  async compare(models: ComparedModel[]): Promise<Result> {
    return (await import('@main/engine/comparison')).compareModels(models)
  }

  async exportDocument(document: ReportDocument, format: ReportFormat): Promise<Uint8Array> {
    return (await import('@main/export/documents')).exportDocument(document, format)
  }

  async plotImage(plot: Plot, settings: ImageSettings): Promise<Uint8Array> {
    const { plotPicture } = await import('@main/export/plot-image')
    return (await plotPicture(plot, settings)).bytes
  }

  datasetAsCsv(dataset: Dataset): Uint8Array {
    return new TextEncoder().encode(datasetAsCsv(dataset))
  }

  tableForClipboard(table: ResultTable, style: Project['style']): { html: string; text: string } {
    return tableForClipboard(table, style)
  }

  packProject(parts: Parts): Uint8Array {
    return packProject(parts)
  }

  unpackProject(name: string, bytes: Uint8Array): ProjectContents {
    return unpackProject(name, bytes)
  }
}
