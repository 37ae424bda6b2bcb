import type { Opened, RecoveryOffer, Request } from '@shared/ipc'
import { withContentIds } from '@main/project/sources'
import { ask } from './dialogs'
import { mayLeave } from './saving'
import type { Session } from './session'

export async function recoveryOffers({ recoveries }: Session): Promise<RecoveryOffer[]> {
  const offers = await Promise.all([...recoveries.orphans.values()].map((orphan) => orphan.offer()))
  return offers.flatMap((offer) => offer ?? []).sort((a, b) => b.savedAt - a.savedAt)
}

export async function recover(session: Session, { id, discard }: Request<'recover'>): Promise<Opened | null> {
  const { orphans } = session.recoveries
  const orphan = orphans.get(id)
  if (!orphan) return null
  const forget = async (): Promise<void> => {
    orphans.delete(id)
    await orphan.clear()
  }
  if (discard) {
    const question = { message: 'Discard the unsaved work?', detail: 'It cannot be brought back.', defaultId: 1 }
    if ((await ask(session, { ...question, buttons: ['Discard', 'Keep it'] })) === 0) await forget()
    return null
  }
  const contents = await withContentIds(await orphan.read())
  if (!(await mayLeave(session))) return null
  const opened = await session.adopt(contents, true)
  // The work is let go only once this run keeps it too.
  await session.writeRecovery().then(forget, () => {})
  return opened
}
