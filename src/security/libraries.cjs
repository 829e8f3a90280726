// Puts the libraries of WS-Security into the bundle of a program that imports `castile/security`.
const { link } = require('../base/libraries.cjs')

exports.withLibraries = (exported) => {
  link({ 'node-forge': () => require('node-forge') })
  // The client's own package leaves Redis to those who want it. Within `try`, a bundler too does without it.
  link({
    ioredis() {
      try {
        return require('ioredis')
      } catch {
        return undefined
      }
    },
  })
  return exported
}
