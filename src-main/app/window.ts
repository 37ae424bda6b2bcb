import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { BrowserWindow, nativeTheme, session } from 'electron'
import { assetPath } from '@main/assets'

const pageFolder = path.join(__dirname, '..', 'renderer')

/** The page may load its own files and nothing else: no other file, and nothing from a network. */
function confinePage(): void {
  const isOwnFile = (url: string): boolean => {
    const relative = url.startsWith('file:///') ? path.relative(pageFolder, fileURLToPath(url)) : '..'
    return !relative.startsWith('..') && !path.isAbsolute(relative)
  }
  const { defaultSession } = session
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: !isOwnFile(url) }))
  defaultSession.setPermissionRequestHandler((_, __, answer) => answer(false))
  defaultSession.setPermissionCheckHandler(() => false)
  // The spelling checker would download dictionaries.
  defaultSession.setSpellCheckerEnabled(false)
  defaultSession.setSpellCheckerLanguages([])
}

export function createWindow(): BrowserWindow {
  confinePage()
  const window = new BrowserWindow({
    title: 'Riskset',
    width: 1400,
    height: 880,
    minWidth: 1024,
    minHeight: 600,
    icon: assetPath('icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14181d' : '#f5f6f8',
    webPreferences: {
      preload: path.join(__dirname, 'preload.js'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  })
  window.webContents.on('will-navigate', (event) => event.preventDefault())
  window.webContents.on('will-attach-webview', (event) => event.preventDefault())
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }))
  window.on('page-title-updated', (event) => event.preventDefault())
  return window
}

export function loadPage(window: BrowserWindow): Promise<void> {
  return window.loadFile(path.join(pageFolder, 'index.html'))
}
