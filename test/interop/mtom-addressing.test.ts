import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { createClient } from 'castile'
import { publish } from 'castile/server'
import { describe, expect, it } from 'vitest'
import { folderWith, httpServer, listening, memoryLogger } from '../support/resources.js'
import { jars, runJava, workshop } from './clients/stacks.js'
import { startJaxWs } from './servers/jaxws.js'

const fixture = (name) => join(import.meta.dirname, 'mtom-addressing', name)
// It starts and ends with what a careless MIME reader would take for framing.
const DATA = Buffer.concat([Buffer.from('\r\n--\r\n\r\n'), randomBytes(300_000), Buffer.from('\r\n')])
const REVERSED = Buffer.from(DATA).reverse()

/** Passes calls on to `target`, and keeps what went by. */
async function wiretap(target) {
  const exchanges = []
  const url = await httpServer(async (request, response) => {
    const body = await buffer(request)
    const headers = Object.entries(request.headers).filter(([name]) => /^(content-type|soapaction|accept)$/.test(name))
    const reply = await fetch(target, { method: 'POST', headers, body })
    const answer = { type: reply.headers.get('content-type'), body: Buffer.from(await reply.arrayBuffer()) }
    exchanges.push({ request: { type: request.headers['content-type'], body }, response: answer })
    response.writeHead(reply.status, { 'content-type': answer.type }).end(answer.body)
  })
  return { url: `${url}/Mirror`, exchanges }
}

const header = ({ body }, name) => new RegExp(`<(?:\\w+:)?${name}(?: [^>]*)?>([^<]+)<`).exec(body.toString())?.[1]

function expectMtom(message, data, soap) {
  expect(message.type).toMatch(/^multipart\/related;.*type="application\/xop\+xml"/i)
  expect(message.type).toContain(`start-info="${soap === '1.2' ? 'application/soap+xml' : 'text/xml'}`)
  expect(message.body.includes('http://www.w3.org/2004/08/xop/include')).toBe(true)
  expect(message.body.includes(data)).toBe(true)
  expect(message.body.length).toBeLessThan(data.length + 3000)
}

function expectAddressing({ request, response }, to) {
  for (const message of [request, response]) {
    expect(message.body.includes('http://www.w3.org/2005/08/addressing')).toBe(true)
    expect(header(message, 'Action')).toMatch(/^\w+:/)
  }
  expect(header(response, 'Action')).not.toBe(header(request, 'Action'))
  expect(header(request, 'To')).toBe(to)
  expect(header(request, 'MessageID')).toMatch(/uuid:/)
  expect(header(response, 'RelatesTo')).toBe(header(request, 'MessageID'))
}

function expectOnWire({ url, exchanges }, soap) {
  expectMtom(exchanges[0].request, DATA, soap)
  expectMtom(exchanges[0].response, REVERSED, soap)
  for (const exchange of exchanges) expectAddressing(exchange, url)
}

describe.each(['1.1', '1.2'])('MTOM and addressing in SOAP %s, turned on by policy', (soap) => {
  it('pass from our client to JAX-WS and back', async () => {
    const wsdl = await startJaxWs({ soap, file: fixture('Mirror.java') })
    const tap = await wiretap(wsdl.replace('?wsdl', ''))
    const mirror = await createClient(wsdl, { endpoint: tap.url })
    expect(REVERSED.equals(await mirror.reverse(DATA))).toBe(true)
    expect(REVERSED.equals(await mirror.reverse(Readable.from([DATA.subarray(0, 9), DATA.subarray(9)])))).toBe(true)
    await expect(mirror.reverse(Buffer.alloc(0))).rejects.toMatchObject({ message: 'Nothing to reverse' })
    expectOnWire(tap, soap)
    expectMtom(tap.exchanges[1].request, DATA, soap)
    await expect(mirror.$with({ addressing: false }).reverse(DATA)).rejects.toThrow(/required header/)
  })

  it('pass from JAX-WS to our server and back', async () => {
    const source = `
      /** @service { "namespace": "http://example.com/mirror", "soapVersion": "${soap}", "portTypeName": "Mirror", "mtom": true, "addressing": true } */
      export class Mirror {
        /** @remote */
        reverse(data: Uint8Array): Uint8Array {
          if (data.length === 0) throw new Error('Nothing to reverse')
          return Buffer.from(data).reverse()
        }
      }`
    const options = { profile: 'development', logger: memoryLogger() }
    const url = `${await listening(await publish(folderWith({ 'Mirror.mts': source }), options))}/Mirror`
    const tap = await wiretap(url)
    const shop = workshop({ data: DATA })
    await shop.exec('wsimport', '-quiet', '-extension', '-Xnocompile', `${url}?wsdl`)
    const printed = await runJava(shop, jars('jaxws-rt'), [fixture('Caller.java')], ['Caller', tap.url])
    expect(printed).toContain('Nothing to reverse')
    expect(REVERSED.equals(readFileSync(join(shop.cwd, 'reversed')))).toBe(true)
    expectOnWire(tap, soap)
  })
})
