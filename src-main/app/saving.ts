import path from 'node:path'
import { InputError } from '@shared/errors'
import type { Request } from '@shared/ipc'
import { type KeyedResult, keyOf, type Project } from '@shared/project'
import type { CopyOutline } from '@shared/shared-copy'
import { quoted } from '@shared/text'
import { writeFileAtomically } from '@main/atomic-write'
import { partsOf, type ProjectContents } from '@main/project/contents'
import { packNewParts, packProject, projectExtension, revisionAt, revisionOf } from '@main/project/project-file'
import { isSameFile } from '@main/user-file'
import { ask, askWhereToSave } from './dialogs'
import { changePreferences } from './preferences'
import { currentResult } from './running'
import type { Session } from './session'

const askForProjectName = (session: Session, name: string): Promise<string | undefined> =>
  askWhereToSave(session, name, 'Riskset project', projectExtension.slice(1))

/** Replaces what she has agreed to replace, and nothing that was saved since. It returns the new revision. */
function write(session: Session, target: string, contents: ProjectContents, replaced?: string): Promise<string> {
  const name = path.basename(target)
  return session.whileBusy(`Saving ${name}`, async (onProgress) => {
    // The next start looks here for what a crash may leave unfinished.
    await changePreferences({ lastFolder: path.dirname(target) })
    const parts = partsOf(contents, path.dirname(target))
    await packNewParts(parts, (fraction) => onProgress(fraction / 2))
    const bytes = packProject(parts)
    await writeFileAtomically(target, bytes, {
      onProgress: (fraction) => onProgress((1 + fraction) / 2),
      beforeReplacing: async () => {
        if ((await revisionAt(target)) === replaced) return
        throw new InputError(`Someone else saved ${quoted(name)} just now, so it was left as it is. Save again.`)
      },
    })
    return revisionOf(bytes)
  })
}

async function saveTo(session: Session, project: Project, target: string | undefined): Promise<string | null> {
  if (!target) return null
  const { home, files, results } = session
  const onDisk = await revisionAt(target)
  if (home && onDisk !== undefined && onDisk !== home.revision && (await isSameFile(target, home.path))) {
    const answer = await ask(session, {
      message: `${quoted(path.basename(target))} has been saved by someone else since you opened or last saved it.`,
      detail: 'If you replace it, their changes are lost. Saving yours under another name keeps both.',
      buttons: ['Save mine under another name…', 'Replace theirs', 'Cancel'],
    })
    const ownName = `${path.basename(target, projectExtension)} (my changes)`
    if (answer !== 1) return answer === 0 ? saveTo(session, project, await askForProjectName(session, ownName)) : null
  }
  const resultsBefore = new Map(results)
  const revision = await write(session, target, { project, files, results: resultsBefore }, onDisk)
  await session.settleAt({ path: target, revision })
  // She may have gone on working meanwhile.
  const latest = session.project ?? project
  const hasNewResult = [...results].some(([id, keyed]) => resultsBefore.get(id) !== keyed)
  session.keep(latest, hasNewResult || JSON.stringify(latest) !== JSON.stringify(project))
  return path.basename(target)
}

/** Makes the copy without the data, and keeps it, so that what is written is just what she was shown. */
export async function outlineCopy(session: Session, request: Request<'outlineCopy'>): Promise<CopyOutline> {
  session.shownCopy = undefined
  const results = new Map<string, KeyedResult>()
  for (const entry of request.project.entries) {
    const result = await currentResult(session, request.project, entry).catch(() => undefined)
    // Long tables never go, so only their titles are sent.
    const datasets = result?.datasets.map((dataset) => ({ ...dataset, columns: [] })) ?? []
    if (result) results.set(entry.id, { key: keyOf(request.project, entry), result: { ...result, datasets } })
  }
  const { contents, outline } = await session.engineWithFiles().call('sharedCopy', { ...request, results })
  session.shownCopy = contents
  return outline
}

export function saveCopy(session: Session): Promise<string | null> {
  return session.inTurn(async () => {
    const { shownCopy } = session
    const target = shownCopy && (await askForProjectName(session, `${shownCopy.project.title} (no data)`))
    if (!target) return null
    if (session.home && (await isSameFile(target, session.home.path)))
      throw new InputError('That would replace the project that holds your data. Choose another name.')
    await write(session, target, shownCopy, await revisionAt(target))
    return path.basename(target)
  })
}

export function save(session: Session, { project, mode }: Request<'save'>): Promise<string | null> {
  return session.inTurn(async () => {
    const target = (mode === 'save' && session.home?.path) || (await askForProjectName(session, project.title))
    return saveTo(session, project, target)
  })
}

/** Lets her save unsaved work before it is replaced. False if she chooses to stay. */
export async function mayLeave(session: Session): Promise<boolean> {
  // A save or an export that is under way ends first.
  await session.inTurn(async () => {})
  if (!session.project) return true
  if ((await session.takeTypedText()).hasDraft) {
    const question = { message: 'What you typed in the open dialog has not been applied.', defaultId: 1 }
    if ((await ask(session, { ...question, buttons: ['Discard it', 'Go back'] })) !== 0) return false
  }
  while (session.project && session.isDirty) {
    const answer = await ask(session, {
      message: `Save the changes to ${quoted(session.project.title)}?`,
      detail: "If you don't, they will be lost.",
      buttons: ['Save', "Don't save", 'Cancel'],
    })
    if (answer !== 0) return answer === 1
    if ((await save(session, { project: session.project, mode: 'save' })) === null) return false
  }
  return true
}
