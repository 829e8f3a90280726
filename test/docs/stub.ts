import { text } from 'node:stream/consumers'
import { parseXml } from '../../src/entries/castile.js'
import { httpServer } from '../support/resources.js'

const SOAP_11 = 'http://schemas.xmlsoap.org/soap/envelope/'
const SOAP_12 = 'http://www.w3.org/2003/05/soap-envelope'

/**
 * Answers each operation with the XML that its function gives, in the request's version of SOAP, and keeps the calls.
 * `guard` may answer a request itself, and then gives `true`.
 */
export async function stub(namespaces, answers, guard = (_request, _response) => false) {
  const calls = []
  const declarations = Object.entries(namespaces).map(([prefix, name]) => `xmlns:${prefix}="${name}"`)
  const url = await httpServer(async (request, response) => {
    const xml = await text(request)
    if (await guard(request, response)) return
    const { Header: header, Body: body } = parseXml(xml).Envelope
    const [[operation, args]] = Object.entries(body)
    const call = { operation, args, header, xml, path: request.url, headers: request.headers }
    calls.push(call)
    const is12 = xml.includes(SOAP_12)
    response.setHeader('content-type', is12 ? 'application/soap+xml' : 'text/xml')
    response.end(`<s:Envelope xmlns:s="${is12 ? SOAP_12 : SOAP_11}" ${declarations.join(' ')}
      xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><s:Body><m:${operation}Response>${answers[operation](call)}</m:${operation}Response></s:Body></s:Envelope>`)
  })
  return { url, calls }
}
