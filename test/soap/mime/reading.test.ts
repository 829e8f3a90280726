import { expect, it } from 'vitest'
import { createClient, TransportError } from '../../../src/entries/castile.js'
import { envelope, part, replying, wsdl } from '../../support/contracts.js'

const BYTES = Buffer.from('\r\n\x00\xff--b-not\r\n', 'latin1')
const XOP = '<Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:file%3D1@x"/>'
const contractFor = (type) => wsdl({ style: 'rpc', operations: { get: { input: '', output: part('file', type) } } })
const BINARY = contractFor('xsd:base64Binary')

function multipart(inner, { headers = '', content = BYTES, end = '\r\n--b--\r\n' } = {}) {
  const root = `preamble\r\n--b\r\nContent-Type: text/xml\r\n\r\n${envelope(`<t:getResponse>${inner}</t:getResponse>`)}`
  const body = Buffer.concat([
    Buffer.from(`${root}\r\n--b\r\nContent-ID: <file=1@x>${headers}\r\n\r\n`),
    content,
    Buffer.from(end),
  ])
  return replying(body, 200, { 'content-type': 'multipart/related; type="text/xml"; boundary=b' })
}

it.each([
  ['XOP', BINARY, multipart(`<file>${XOP}</file>`)],
  ['an href', contractFor('apache:DataHandler'), multipart('<file href="cid:file=1@x"/>')],
  [
    'a swaRef',
    contractFor('type="ref:swaRef" xmlns:ref="http://ws-i.org/profiles/basic/1.1/xsd"'),
    multipart('<file>cid:file=1@x</file>'),
  ],
  [
    'the MIME binding',
    BINARY.replace('</w:output>', '<content xmlns="http://schemas.xmlsoap.org/wsdl/mime/" part="file"/>$&'),
    multipart(''),
  ],
  [
    'a part in base64',
    BINARY,
    multipart(`<file>${XOP}</file>`, {
      headers: '\r\nContent-Transfer-Encoding: base64',
      content: Buffer.from(BYTES.toString('base64')),
    }),
  ],
])('an attachment becomes a Buffer through %s', async (_, contract, options) => {
  expect(await (await createClient(contract, options)).get()).toEqual(BYTES)
})

it('keeps an attachment that nothing refers to', async () => {
  expect((await (await createClient(BINARY, multipart(''))).$invoke('get')).attachments).toEqual({ 'file=1@x': BYTES })
})

it('reports a missing part and broken MIME', async () => {
  const ws = await createClient(BINARY)
  await expect(ws.$with(multipart('<file href="cid:gone"/>')).get()).rejects.toThrow(
    'file: refers to the attachment cid:gone',
  )
  await expect(ws.$with(multipart('', { end: '' })).get()).rejects.toThrow(TransportError)
})
