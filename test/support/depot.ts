import { once } from 'node:events'
import { connect } from 'node:net'
import { publish } from '../../src/entries/server.js'
import { envelope, part, wsdl } from './contracts.js'
import { atEnd, memoryLogger } from './resources.js'

const optional = (name, type, more = '') => `<element name="${name}" type="${type}" minOccurs="0" ${more}/>`

/** One operation, whose request and reply may each hold every kind of stream. */
export const DEPOT_WSDL = wsdl({
  schema: `<complexType name="Doc"><sequence>${optional('size', 'int')}${optional('data', 'base64Binary')}</sequence></complexType>
    <complexType name="Scan"><complexContent><extension base="t:Doc"><sequence>${optional('image', 'base64Binary')}</sequence></extension></complexContent></complexType>
    <element name="box"><complexType><sequence>${optional('size', 'int')}${optional('text', 'string')}
      ${optional('data', 'base64Binary')}${optional('rows', 'string', 'maxOccurs="unbounded"')}
      ${optional('docs', 't:Doc', 'maxOccurs="unbounded"')}</sequence></complexType></element>`,
  operations: { echo: { input: part('box', 'element="t:box"'), output: part('box', 'element="t:box"') } },
})

export const XML = { 'content-type': 'text/xml' }

export const order = (text = '') => envelope(`<t:box><t:text>${text}</t:text></t:box>`)

/** The contract at /Test on a free port, for SOAP and for calls by URL. */
export async function depot(echo, options = {}, listener = {}) {
  const logger = { ...memoryLogger(), debug() {} }
  const app = await publish(
    { wsdl: DEPOT_WSDL, handlers: { echo } },
    { logger, urlCalls: !options.security, ...options },
  )
  const { url, close } = await app.listen({ port: 0, closeTimeout: 0, ...listener })
  atEnd(close)
  return { app, url, post: poster(url), log: logger.lines }
}

export const poster =
  (url) =>
  (body = order(), headers = {}, signal = undefined) =>
    fetch(`${url}/Test`, { method: 'POST', headers: { ...XML, ...headers }, body, signal })

export const rawRequest = (body = order(), headers = '', length = body.length) =>
  `POST /Test HTTP/1.1\r\nHost: x\r\nContent-Type: text/xml\r\n${headers}Content-Length: ${length}\r\n\r\n${body}`

/** Sends bytes, and reads nothing until it is told to. */
export async function rawCall(url, bytes = rawRequest(), localAddress = undefined) {
  const socket = connect({ port: Number(new URL(url).port), host: '127.0.0.1', localAddress })
  atEnd(() => socket.destroy())
  await once(socket, 'connect')
  socket.on('error', () => {}).write(bytes)
  return socket
}

/** A promise that the test settles. */
export function gate() {
  let open
  const opened = new Promise((resolve) => (open = resolve))
  return { open, opened }
}

export const forever = () => new Promise(() => {})

/** Options of `expect.poll` that a busy machine can meet. */
export const PATIENTLY = { timeout: 30_000 }
