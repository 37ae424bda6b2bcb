import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { callChannel, dropChannel, noticeChannel } from '@shared/channels'
import type { Bridge, Notice } from '@shared/ipc'

const bridge: Bridge = {
  call: (name, request) => ipcRenderer.invoke(callChannel, name, request),
  // The path is found here and sent on a channel of its own, so the page can neither read nor invent one.
  openDropped: async (file) => {
    const place = webUtils.getPathForFile(file)
    if (place) return ipcRenderer.invoke(dropChannel, place)
    return bridge.call('receiveFile', { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })
  },
  listen: (listener) => void ipcRenderer.on(noticeChannel, (_, notice: Notice) => listener(notice)),
}

contextBridge.exposeInMainWorld('riskset', bridge)
