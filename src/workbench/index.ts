// The explorer page, and the routes behind it.
export { explore } from './explorer.js'
