// The config file. It is loaded only where there is one.
export { clientSettings, documentSettings, type ServerSettings, serverSettings } from './read.js'
export { envFileOf } from './variables.js'
