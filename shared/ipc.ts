import * as z from 'zod'
import { type RowPage, type TableInfo, type TableReplies, tableRequestSchemas, tableSavingSchemas } from './data-view'
import type { Failure } from './errors'
import type { Decision } from './decision'
import { figureFormats } from './figure'
import type { ImportReport, RawPreview } from './import-report'
import { type FileRef, fileRefSchema, type KeyedResult, type Project, projectSchema } from './project'
import type { SourceNews } from './project-files'
import type { Progress } from './result'
import type { CopyOutline } from './shared-copy'

const count = z.int().min(0)
const entry = z.object({ project: projectSchema, entryId: z.string() })
const source = z.object({ project: projectSchema, file: fileRefSchema })
const nothing = z.undefined()

export const themes = ['system', 'light', 'dark'] as const
const reportFormats = ['xlsx', 'docx', 'pdf'] as const
export type ReportFormat = (typeof reportFormats)[number]

/** Every call that the page can make, with the schema that the main process holds its request to. */
export const requestSchemas = {
  startInfo: nothing,
  /** With a method and one of its files, for that; otherwise for the main data or, if allowed, a project. */
  chooseFile: z.object({
    allowsProject: z.boolean().optional(),
    method: z.string().optional(),
    file: z.string().optional(),
  }),
  receiveFile: z.object({ name: z.string().max(1000), bytes: z.instanceof(Uint8Array) }),
  pasteTable: nothing,
  openExample: z.object({ id: z.string() }),
  openStudy: z.object({ id: z.string() }),
  openExampleWorkbook: z.object({ name: z.string() }),
  openRecent: z.object({ index: count }),
  recoveryOffers: nothing,
  recover: z.object({ id: z.string(), discard: z.boolean() }),
  closeProject: z.object({ keptFile: z.string().optional() }),
  lookAtSources: z.object({ project: projectSchema }),
  reloadSource: source,
  locateSource: source,
  previewFile: fileRefSchema,
  ...tableRequestSchemas,
  ...tableSavingSchemas,
  run: entry,
  cancel: z.object({ entryId: z.string() }),
  dismissChanges: z.object({ entryId: z.string() }),
  /** The main process keeps the latest state, for recovery and for the prompt on closing. */
  keep: z.object({ project: projectSchema, isDirty: z.boolean() }),
  /** The answer to the notice `hand-over`. A draft is text in a dialog that has not been applied. */
  handOver: z.object({ hasDraft: z.boolean() }),
  save: z.object({ project: projectSchema, mode: z.enum(['save', 'save-as']) }),
  outlineCopy: z.object({ project: projectSchema, withNotes: z.boolean() }),
  /** Writes the copy without the data that was last outlined. */
  saveCopy: nothing,
  exportReport: z.object({
    project: projectSchema,
    entryIds: z.array(z.string()).min(1),
    format: z.enum(reportFormats),
  }),
  exportManuscript: z.object({ project: projectSchema, format: z.enum(reportFormats) }),
  saveFigures: z.object({ project: projectSchema, format: z.enum(figureFormats), dpi: z.int().min(72).max(1200) }),
  saveAnalysisFile: entry,
  saveRScript: entry,
  savePlot: entry.extend({
    plotId: z.string(),
    format: z.enum(figureFormats),
    widthMm: z.number().min(40).max(400),
    dpi: z.int().min(72).max(1200),
  }),
  saveDataset: entry.extend({ datasetId: z.string() }),
  copy: entry.extend({ tableId: z.string().optional() }),
  editText: z.enum(['undo', 'redo']),
}
export type Call = keyof typeof requestSchemas
export type Request<Name extends Call> = z.infer<(typeof requestSchemas)[Name]>

export interface OpenedProject {
  kind: 'project'
  project: Project
  results: Record<string, KeyedResult>
  /** The ids of files that the project names but does not hold. */
  absentFiles: string[]
  isDirty?: boolean
}
export type Opened = OpenedProject | { kind: 'file'; file: FileRef }

export interface FilePreview {
  raw?: RawPreview
  read?: TableInfo & { report: ImportReport; decisions: Decision[]; page: RowPage }
  problem?: string
}

/** Work that an earlier run left unsaved. */
export interface RecoveryOffer {
  id: string
  savedAt: number
  title?: string
  /** The file that it was opened from. */
  projectPath?: string
}

/** A whole example study, as the start screen offers it. */
export interface StudyCard {
  id: string
  title: string
  design: string
  summary: string
  credit: string
  /** The name of the file that it starts from. */
  workbook: string
}

/** Saving, exporting or reading, while it is under way. */
export interface BusyTask {
  label: string
  fraction?: number
}

/** The name of the file that was written; null if the user cancelled the dialog. */
type Saved = string | null

export interface Replies extends TableReplies {
  startInfo: {
    recents: { name: string; folder: string }[]
    studies: StudyCard[]
    examples: { id: string; method: string; title: string }[]
  }
  chooseFile: Opened | null
  receiveFile: Opened | null
  pasteTable: Opened | null
  openExample: Opened | null
  openStudy: Opened | null
  openExampleWorkbook: FileRef
  openRecent: Opened | null
  recoveryOffers: RecoveryOffer[]
  recover: Opened | null
  closeProject: boolean
  lookAtSources: SourceNews[]
  reloadSource: FileRef
  locateSource: FileRef | null
  previewFile: FilePreview
  run: KeyedResult
  cancel: undefined
  dismissChanges: undefined
  keep: undefined
  handOver: undefined
  save: Saved
  outlineCopy: CopyOutline
  saveCopy: Saved
  exportReport: Saved
  exportManuscript: Saved
  saveFigures: Saved
  saveAnalysisFile: Saved
  saveRScript: Saved
  savePlot: Saved
  saveDataset: Saved
  savePreparedData: Saved
  saveFlow: Saved
  copy: undefined
  editText: undefined
}

export type Outcome<Value> = { value: Value } | { failure: Failure }

export type MenuCommand =
  | 'open'
  | 'paste-table'
  | 'close'
  | 'save'
  | 'save-as'
  | 'without-data'
  | 'export'
  | 'report'
  | 'undo'
  | 'redo'
  | 'show-data'
  | 'show-manuscript'
  | 'new-analysis'
  | 'run'
  | 'cancel'
  | 'house-style'
  | 'help'

/** `key` names the form that was run, since a message can arrive after another run has taken its place. */
export interface RunNews {
  entryId: string
  key: string
  progress: Progress
}

/** What the main process tells the page unasked. */
export type Notice =
  | { kind: 'command'; command: MenuCommand }
  | ({ kind: 'progress' } & RunNews)
  | { kind: 'opened'; outcome: Outcome<Opened | null> }
  /** Without a task, it has ended. */
  | { kind: 'busy'; id: number; task?: BusyTask }
  | { kind: 'hand-over' }
  | { kind: 'engine-restarted' }

/** All that the page can reach, as `window.riskset`. */
export interface Bridge {
  call<Name extends Call>(name: Name, request: Request<Name>): Promise<Outcome<Replies[Name]>>
  openDropped(file: File): Promise<Outcome<Opened | null>>
  listen(listener: (notice: Notice) => void): void
}
