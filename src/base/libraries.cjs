// Libraries that few programs need at start. `require` loads one at the moment of use, even in a synchronous function;
// it gets the single-file builds, which load several times as fast; and bundlers can follow it.

/** A bundler that writes an ES module leaves a stand-in for `require`, which works only where a global one exists. */
function canRequire() {
  try {
    return Boolean(require('node:path'))
  } catch {
    return false
  }
}

/** Loads on first use. In such a bundle, the library gets a global `require` for Node's modules while it loads. */
function library(load) {
  let loaded
  return () => {
    if (loaded) return loaded
    const lends = !canRequire()
    if (lends) globalThis.require = (name) => process.getBuiltinModule(name) ?? requireUnbundled(name)
    try {
      loaded = load()
      return loaded
    } finally {
      if (lends) delete globalThis.require
    }
  }
}

/** From `node_modules`, in a way that no bundler follows. */
function requireUnbundled(name) {
  const own = Reflect.get(module, 'require')
  if (own) return own.call(module, name)
  return process.getBuiltinModule('node:module').createRequire(`${process.cwd()}/`)(name)
}

const linked = {}

/**
 * A client needs such a library only if its config file says so, which no bundler can know. So it is bundled where
 * the program uses an entry that links it, and is otherwise looked for among the installed packages.
 */
const linkable = (name, purpose) =>
  library(() => {
    try {
      return linked[name]?.() ?? requireUnbundled(name)
    } catch (cause) {
      throw new TypeError(`${purpose} needs a package: npm install ${name}`, { cause })
    }
  })

exports.library = library
exports.link = (loaders) => Object.assign(linked, loaders)

exports.axios = library(() => require('axios'))
exports.dotenv = library(() => require('dotenv'))
exports.forge = linkable('node-forge', 'Reading this certificate')
exports.hashWasm = library(() => require('hash-wasm/dist/md4.umd.min.js'))
exports.htmlEntities = library(() => require('entities/decode'))
exports.httpsProxyAgent = library(() => require('https-proxy-agent'))
exports.ioredis = linkable('ioredis', 'The option redis')
exports.randExp = library(() => require('randexp'))

exports.iconv = library(() => {
  const iconv = require('iconv-lite')
  // This loads its codecs, which require more.
  iconv.encodingExists('utf-8')
  return iconv
})

// An optional peer. Within `try`, a bundler too does without it.
exports.openTelemetry = library(() => {
  try {
    return require('@opentelemetry/api')
  } catch (cause) {
    throw new TypeError('The option telemetry needs a package: npm install @opentelemetry/api', { cause })
  }
})
