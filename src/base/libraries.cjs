// Libraries that few programs need at start. `require` loads one at the moment of use, even in a synchronous function;
// it gets the single-file builds, which load several times as fast; and bundlers can follow it.
exports.axios = () => require('axios')
exports.forge = () => require('node-forge')
exports.htmlEntities = () => require('entities/decode')
exports.iconv = () => require('iconv-lite')
exports.randExp = () => require('randexp')
exports.xmlParser = () => require('fast-xml-parser')

// An optional peer. Within `try`, a bundler too does without it.
exports.openTelemetry = () => {
  try {
    return require('@opentelemetry/api')
  } catch (cause) {
    throw new TypeError('The option telemetry needs a package: npm install @opentelemetry/api', { cause })
  }
}
