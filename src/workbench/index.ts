// The workbench: one page, as a service's explorer and as `castile ui`, and the routes behind it.
export { explore, listServices } from './explorer.js'
export type { JournalEntry } from './protocol.js'
export { startUi } from './ui/server.js'
