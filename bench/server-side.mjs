// One server of the shared contract, alone in its process.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { HANDLERS, wsdlOf } from './contract.mjs'
import { answer, cpuMilliseconds, peakMemory } from './measure.mjs'

async function urlOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return `http://127.0.0.1:${server.address().port}/Bench`
}

const SERVERS = {
  async castile(keys) {
    const { publish } = await import('castile/server')
    const security = keys && (await import('castile/security')).wsSecurity(keys)
    const app = await publish({ wsdl: wsdlOf(), path: '/Bench', handlers: HANDLERS }, { security })
    return `${(await app.listen({ port: 0, host: '127.0.0.1' })).url}/Bench`
  },
  async route() {
    const { publish } = await import('castile/server')
    const routed = wsdlOf().replace(/<input message="tns:(\w+)"/g, '$& xmlns:c="urn:castile" c:http="POST /$1"')
    return (await (await publish({ wsdl: routed, path: '/soap', handlers: HANDLERS })).listen({ port: 0 })).url
  },
  async gateway({ endpoint }) {
    const { gateway } = await import('castile/server')
    return (await (await gateway(wsdlOf(), { endpoint })).listen({ port: 0 })).url
  },
  async soap() {
    return urlOf(await (await import('./peers/soap.mjs')).soapServer())
  },
  async 'JSON on Koa'() {
    const [{ default: Koa }, { bodyParser }] = await Promise.all([import('koa'), import('@koa/bodyparser')])
    const app = new Koa().use(bodyParser()).use((context) => {
      context.body = JSON.stringify(HANDLERS[context.get('soapaction').slice(1, -1)](context.request.body))
    })
    return urlOf(createServer(app.callback()))
  },
}

answer({
  listen: (kind, options) => SERVERS[kind](options ?? undefined),
  cpu: cpuMilliseconds,
  peak: peakMemory,
})
