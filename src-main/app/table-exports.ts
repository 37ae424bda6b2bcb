import type { Request } from '@shared/ipc'
import { saveAs } from './exporting'
import type { Session } from './session'

/** A journal's full text width, at the resolution that it asks of line art. */
const figureSize = { widthMm: 170, dpi: 600 }

export function savePreparedData(
  session: Session,
  { table, name, format }: Request<'savePreparedData'>,
): Promise<string | null> {
  return saveAs(session, name, format, () => session.engineWithFiles().call('preparedFile', table, format))
}

export async function saveFlow(
  session: Session,
  { table, style, format }: Request<'saveFlow'>,
): Promise<string | null> {
  const plot = await session.engineWithFiles().call('wholeFlow', table)
  return saveAs(session, 'Flow diagram', format, () =>
    session.engine.call('plotImage', plot, { format, style, ...figureSize }),
  )
}
