import { ipcMain, type IpcMainInvokeEvent } from 'electron'
import { callChannel, dropChannel } from '@shared/channels'
import { type TableCall, tableRequestSchemas } from '@shared/data-view'
import { failureOf } from '@shared/errors'
import { type Call, type Outcome, type Replies, type Request, requestSchemas } from '@shared/ipc'
import { newsOfSources } from '@main/project/sources'
import { saveRScript } from './r-script'
import { copy, exportReport, saveAnalysisFile, saveDataset, savePlot } from './exporting'
import { exportManuscript, saveFigures } from './manuscript'
import {
  chooseFile,
  openBytes,
  openExample,
  openExampleWorkbook,
  openPath,
  openStudy,
  pasteTable,
  startInfo,
} from './opening'
import { preferences } from './preferences'
import { recover, recoveryOffers } from './recovering'
import { cancel, dismissChanges, run } from './running'
import { mayLeave, outlineCopy, save, saveCopy } from './saving'
import type { Session } from './session'
import { locateSource, reloadSource } from './sources'
import { saveFlow, savePreparedData } from './table-exports'

type Reply<Name extends Call> = Replies[Name] extends undefined ? unknown : Replies[Name]
type Handlers = { [Name in Call]: (session: Session, request: Request<Name>) => Reply<Name> | Promise<Reply<Name>> }

const tableHandlers = Object.fromEntries(
  (Object.keys(tableRequestSchemas) as TableCall[]).map((name) => [
    name,
    (session: Session, request: never) => session.engineWithFiles().call(name, request),
  ]),
) as Pick<Handlers, TableCall>

const handlers: Handlers = {
  startInfo,
  chooseFile,
  receiveFile: (session, { name, bytes }) => openBytes(session, name.split(/[\\/]/).at(-1) ?? name, bytes),
  pasteTable,
  openExample: (session, { id }) => openExample(session, id),
  openStudy: (session, { id }) => openStudy(session, id),
  openExampleWorkbook: (session, { name }) => openExampleWorkbook(session, name),
  openRecent: (session, { index }) =>
    index < preferences().recents.length ? openPath(session, preferences().recents[index]) : null,
  recoveryOffers,
  recover,
  closeProject: async (session, { keptFile }) => {
    if (!(await mayLeave(session))) return false
    await session.close(keptFile)
    return true
  },
  lookAtSources: ({ files }, { project }) => newsOfSources({ project, files }),
  reloadSource,
  locateSource,
  previewFile: (session, file) => session.engineWithFiles().call('previewFile', file),
  ...tableHandlers,
  run,
  dismissChanges,
  cancel,
  keep: (session, { project, isDirty }) => session.keep(project, isDirty),
  handOver: (session, reply) => session.receiveTypedText(reply),
  save,
  outlineCopy,
  saveCopy,
  exportReport,
  exportManuscript,
  saveFigures,
  saveAnalysisFile,
  saveRScript,
  savePlot,
  saveDataset,
  savePreparedData,
  saveFlow,
  copy,
  editText: (session, action) => session.window.webContents[action](),
}

export async function outcomeOf<Value>(act: () => Value | Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await act() }
  } catch (error) {
    return { failure: failureOf(error) }
  }
}

/** Answers the window's own page, and only with requests that fit their schema. */
export function answerCalls(session: Session): void {
  const checkSender = ({ senderFrame }: IpcMainInvokeEvent): void => {
    if (senderFrame !== session.window.webContents.mainFrame) throw new Error('The call did not come from the window.')
  }
  ipcMain.handle(dropChannel, (event, file: unknown) =>
    outcomeOf(() => {
      checkSender(event)
      return openPath(session, String(file))
    }),
  )
  ipcMain.handle(callChannel, (event, name: unknown, request: unknown) =>
    outcomeOf(() => {
      checkSender(event)
      if (typeof name !== 'string' || !Object.hasOwn(handlers, name)) throw new Error('There is no such call.')
      const handler = handlers[name as Call] as (session: Session, request: unknown) => unknown
      return handler(session, requestSchemas[name as Call].parse(request))
    }),
  )
}
