import fs from 'node:fs'
import path from 'node:path'

/** Where a project says that a source is. */
export interface Place {
  /** From the project's folder, with forward slashes. It holds when the two are moved together. */
  path?: string
  /** It holds when the project is moved alone. */
  fullPath?: string
}

export function placeOf(file: string | undefined, folder: string | undefined): Place {
  const relative = file && folder && path.relative(folder, file)
  // No relative path leads to another drive.
  return {
    path: relative && !path.isAbsolute(relative) ? relative.split(path.sep).join('/') : undefined,
    fullPath: file,
  }
}

/** The first of the two that exists or, failing both, the one to keep. */
export function fileAt({ path: relative, fullPath }: Place, folder: string | undefined): string | undefined {
  const candidates = [relative && folder && path.resolve(folder, relative), fullPath].flatMap((file) => file || [])
  return candidates.find((file) => fs.existsSync(file)) ?? candidates.at(0)
}
