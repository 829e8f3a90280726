import { DEFAULT_LIMITS as limits } from '../../src/base/limits.js'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { authority } from '../support/certificates.js'
import { boxWsdl, envelope } from '../support/contracts.js'
import { listening } from '../support/resources.js'

export const WSDL = boxWsdl('<sequence><element name="a" type="string"/></sequence>')
export const AWKWARD = 'Zoë 😀 <&> "\r\n\t\u0085\u2028 '
export const ca = authority()
export const ann = ca.client('ann')
export const bank = ca.client('bank')
export const keysOf = ({ key, cert }, more = {}) => ({ key, cert, ...more })
export const trusting = (more = {}) => ({ trust: [ca.cert], ...more })

export const BOX = '<t:box><t:a>pay 1</t:a></t:box>'

/** An envelope as a client with these options sends it. */
export const written = (options, xml = envelope(BOX)) => wsSecurity(options).protect(xml, { side: 'client', limits })

/** What a server with these options goes on to decode. */
export const opened = async (options, text, attachments?, ownLimits = {}) =>
  (await wsSecurity(options).open({ text, attachments }, { side: 'server', limits: { ...limits, ...ownLimits } }))
    .payload

/** An echo service on a socket. `calls` holds what reached its method. */
export async function secured(options, answer = (a) => a) {
  const calls = []
  const echo = ({ a }, context) => {
    calls.push({ a, ...context.security })
    return answer(a)
  }
  const app = await publish({ wsdl: WSDL, path: '/echo', handlers: { echo } }, { security: wsSecurity(options) })
  const endpoint = `${await listening(app)}/echo`
  const post = async (body) =>
    (await fetch(endpoint, { method: 'POST', headers: { 'content-type': 'text/xml' }, body })).text()
  const client = (own, more = {}) => createClient(WSDL, { endpoint, security: wsSecurity(own), ...more })
  return { endpoint, calls, post, client }
}
