import { randomBytes } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { describe, expect, it } from 'vitest'
import { createClient, TransportError } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { envelope, part, wsdl } from '../../support/contracts.js'
import { listening, memoryLogger } from '../../support/resources.js'

const BYTES = randomBytes(100_001)
const inChunks = () => Readable.from([BYTES.subarray(0, 7), BYTES.subarray(7, 70_000), BYTES.subarray(70_000)])
const contractFor = (type, options = {}) =>
  wsdl({ style: 'rpc', operations: { echo: { input: part('file', type), output: part('file', type) } }, ...options })

async function echoing(contract, { echo = ({ file }) => file, ...options } = {}) {
  const app = await publish({ wsdl: contract, handlers: { echo } }, { logger: memoryLogger() })
  return createClient(contract, { endpoint: `${await listening(app)}/Test`, ...options })
}

describe.each(['1.1', '1.2'])('SOAP %s', (version) => {
  const contract = contractFor('xsd:base64Binary', { version })

  it.each([true, false])('with mtom: %s, the server answers as it was asked', async (mtom) => {
    const { result, exchange } = await (await echoing(contract, { mtom })).$invoke('echo', { file: BYTES })
    expect(BYTES.equals(result)).toBe(true)
    for (const { headers, body } of [exchange.request, exchange.response]) {
      expect([headers['content-type'].includes('xop+xml'), body.includes(BYTES)]).toEqual([mtom, mtom])
    }
  })

  it.each([true, false])('with mtom: %s, both sides send from a stream', async (mtom) => {
    const ws = await echoing(contract, { mtom, echo: ({ file }) => (file.equals(BYTES) ? inChunks() : undefined) })
    const { result, exchange } = await ws.$invoke('echo', { file: inChunks() })
    expect(BYTES.equals(result)).toBe(true)
    expect(exchange.request.body.length).toBe(64 * 1024)
  })
})

it.each([
  ['swaRef', contractFor('type="ref:swaRef" xmlns:ref="http://ws-i.org/profiles/basic/1.1/xsd"')],
  ['DataHandler', contractFor('apache:DataHandler', { use: 'encoded' })],
  [
    'the MIME binding',
    contractFor('xsd:base64Binary').replace(
      /<\/w:(in|out)put>/g,
      '<content xmlns="http://schemas.xmlsoap.org/wsdl/mime/" part="file" type="image/png"/>$&',
    ),
  ],
])('SOAP with Attachments goes both ways by %s', async (_, contract) => {
  const { result, exchange } = await (await echoing(contract)).$invoke('echo', { file: BYTES })
  expect([BYTES.equals(result), exchange.request.body.includes(BYTES), exchange.response.body.includes(BYTES)]).toEqual(
    [true, true, true],
  )
})

describe('a stream', () => {
  const contract = contractFor('xsd:base64Binary')

  it('is never sent a second time as if it were empty', async () => {
    const ws = await echoing(contract, { interceptors: [async (_, next) => (await next()) && next()] })
    await expect(ws.echo(inChunks())).rejects.toThrow('file: is a stream that has been read already')
  })

  it('fails the call when it fails, on either side', async () => {
    await expect((await echoing(contract, { mtom: true })).echo(createReadStream('no-such-file'))).rejects.toThrow(
      'ENOENT',
    )
    await expect(
      (await echoing(contract, { echo: () => createReadStream('no-such-file') })).echo(BYTES),
    ).rejects.toThrow(TransportError)
  })
})

it('a server names broken MIME and a missing part', async () => {
  const app = await publish({ wsdl: contractFor('xsd:base64Binary'), handlers: {} })
  const post = async (body) =>
    (
      await app.handle({
        method: 'POST',
        url: '/Test',
        headers: { 'content-type': 'multipart/related; boundary=b' },
        body,
      })
    ).body
  const root = `--b\r\nContent-Type: text/xml\r\n\r\n${envelope('<t:echo><file href="cid:gone"/></t:echo>')}`
  expect(await post(root)).toContain('its MIME is broken')
  expect(await post(`${root}\r\n--b--\r\n`)).toContain('file: refers to the attachment cid:gone')
})
