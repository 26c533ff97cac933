/** Everything that passes between the preload and the main process, apart from the API's own port. */
export const CHANNELS = {
  connect: 'remora:connect',
  command: 'remora:command',
  chooseToOpen: 'remora:choose-to-open',
  chooseFileToSave: 'remora:choose-file-to-save',
} as const;
