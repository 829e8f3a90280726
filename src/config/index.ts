// The config file. It is loaded only where there is one.
export { clientNames, clientSettings, documentSettings, type ServerSettings, serverSettings } from './read.js'
export { envFileOf } from './variables.js'
