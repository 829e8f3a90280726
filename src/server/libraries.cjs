// The libraries of a server. A bundler takes such a file whole, so they stand apart from a client's.
const { library, link } = require('../base/libraries.cjs')

link({ ioredis: () => require('ioredis') })

exports.koaApplication = library(() => require('koa'))
exports.koaRouter = library(() => require('@koa/router').Router)
exports.pino = library(() => require('pino').pino)
