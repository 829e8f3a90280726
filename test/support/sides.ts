import { expect } from 'vitest'
import { createClient, SoapFault } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { bodyOf, boxWsdl, envelope, replying } from './contracts.js'

export const el = (name, type = 'string', more = '') => `<element name="${name}" type="${type}" ${more}/>`
export const seq = (...particles) => `<sequence>${particles.join('')}</sequence>`
export const complex = (name, content, more = '') => `<complexType name="${name}" ${more}>${content}</complexType>`
export const extension = (base, content = '') =>
  `<complexContent><extension base="${base}">${content}</extension></complexContent>`
export const simple = (name, content) => `<simpleType name="${name}">${content}</simpleType>`
export const restricted = (name, base, facets) => simple(name, `<restriction base="${base}">${facets}</restriction>`)
export const OPTIONAL = 'minOccurs="0"'
export const MANY = 'minOccurs="0" maxOccurs="unbounded"'
export const NILLABLE = 'nillable="true"'

/** A server for a WSDL whose one operation is `echo`, with a client that reaches it without a socket. */
export async function served(text, echo, options = {}) {
  const app = await publish({ wsdl: text, path: '/test', handlers: { echo } }, options)
  const post = (body, headers = { 'content-type': 'text/xml' }) =>
    app.handle({ method: 'POST', url: '/test', headers, body })
  const ws = await createClient(text, { values: options.values, transport: ({ body, headers }) => post(body, headers) })
  return { ws, post }
}

/** The client and the server of one contract. `wrap` makes a Body's content from the XML that a test gives. */
export async function sidesOf(text, wrap, { unknown, ...options } = {}) {
  const ws = await createClient(text, options)
  const calls = []
  const record = (args) => {
    calls.push(args)
    throw new SoapFault('received')
  }
  const { post } = await served(text, record, { ...options, unknown })
  return {
    ws,
    write: async (value, more) =>
      bodyOf((await ws.$request('echo', value, more)).body).replace(/^<(box|echo)\b[^>]*>|<\/(box|echo)>$/g, ''),
    read: async (xml) => (await answered(ws, envelope(wrap(xml)))).body,
    /** The arguments that the method gets; rejects with the reason of a sender's fault. */
    async receive(xml) {
      calls.length = 0
      const reply = String((await post(envelope(wrap(xml)))).body)
      if (calls.length > 0) return calls[0]
      expect(reply).toContain('<faultcode>soap:Client')
      throw new Error(/<faultstring>(.*)<\/faultstring>/s.exec(reply)[1])
    },
  }
}

/** Calls `echo` with a request that no schema can refuse, and has `reply` come back. */
export const answered = (ws, reply, ...http) =>
  ws.$invoke('echo', { $any: [] }, { ...replying(reply, ...http), validate: false })

/** Both sides of an element `box` with the given content. */
export const sides = (content, { schema = '', types = '', ...options } = {}) =>
  sidesOf(boxWsdl(content, schema, types), (xml) => `<box xmlns="urn:test">${xml}</box>`, options)

/** Proves that both sides read `xml` as `value`, and that `value` is sent as `sent`. */
export async function expectMapping({ read, receive, write }, xml, value, sent = xml) {
  expect(await read(xml)).toStrictEqual(value)
  expect(await receive(xml)).toStrictEqual(value)
  expect(await write(value)).toBe(sent)
}
