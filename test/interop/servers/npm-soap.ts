import { once } from 'node:events'
import { createServer } from 'node:http'
import npmSoap from 'soap'
import { atEnd } from '../../support/resources.js'
import { CASES } from '../scenario/cases.js'
import { NAMESPACE } from './driver.js'
import { ourWsdl } from './our-wsdl.js'

const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

/** npm soap hands over the request's attributes, whose prefixes mean nothing in the reply, and cannot write a Date. */
function plain(value) {
  if (value instanceof Date) return value.toISOString()
  if (Array.isArray(value)) return value.map(plain)
  if (value === null || typeof value !== 'object') return value
  const { attributes, ...fields } = value
  if ('$value' in fields) return plain(fields.$value)
  const result = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, plain(field)]))
  const isDog = attributes?.['xsi:type']?.endsWith(':Dog')
  return isDog ? { attributes: { 'xmlns:xsi': XSI, 'xsi:type': 'tns:Dog' }, ...result } : result
}

const echoes = Object.values(CASES)
  .flatMap(Object.keys)
  .map((name) => [name, ({ value }) => ({ return: plain(value) })])

const operations = (soap) => ({
  ...Object.fromEntries(echoes),
  echoDate: ({ value }) => ({ return: plain(value).slice(0, 10) }),
  echoHeader: () => ({}),
  // An instant and bytes must be text already.
  literals: () => ({
    return: {
      text: '<é&漢>',
      flag: true,
      ratio: 1 / 3,
      big: 2n ** 63n - 1n,
      price: 1234.56,
      moment: '2001-09-09T01:46:40Z',
      bytes: 'AP8Q',
    },
  }),
  reserve({ sku }) {
    const detail = { OutOfStock: { attributes: { xmlns: NAMESPACE }, sku: plain(sku), left: 3 } }
    const Fault =
      soap === '1.2'
        ? { Code: { Value: 'soap:Sender' }, Reason: { Text: 'Out of stock' }, Detail: detail }
        : { faultcode: 'soap:Client', faultstring: 'Out of stock', detail }
    throw { Fault: { ...Fault, statusCode: 500 } }
  },
})

/** Starts the server of npm `soap` on our WSDL of the scenario, and gives the URL at which it serves that. */
export async function startNpmSoap({ style = 'document', soap = '1.1' } = {}) {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close().closeAllConnections())
  const url = `http://127.0.0.1:${server.address().port}/Echo`
  const xml = ourWsdl({ style, soap }, url)
  const [, service, port] = /:service name="(\w+)".*?:port name="(\w+)"/s.exec(xml)
  const services = { [service]: { [port]: operations(soap) } }
  await new Promise((done, fail) => {
    const callback = (error) => (error ? fail(error) : done())
    npmSoap
      .listen(server, { path: '/Echo', xml, services, forceSoap12Headers: soap === '1.2', callback })
      .addSoapHeader((_name, _args, headers) => ({ Trace: headers?.Trace }), '', 'tns', NAMESPACE)
  })
  return `${url}?wsdl`
}
