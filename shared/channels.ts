// Apart from `ipc.ts`, so that the preload script needs nothing else.
export const callChannel = 'riskset:call'
export const noticeChannel = 'riskset:notice'
export const dropChannel = 'riskset:drop'
