import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { part, wsdl } from '../support/contracts.js'
import { atEnd } from '../support/resources.js'
import { ann, bank, ca, keysOf } from './parties.js'

export const SP_12 = 'http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702'
export const SP_11 = 'http://schemas.xmlsoap.org/ws/2005/07/securitypolicy'

export const nest = (name, inner = '', attributes = '') =>
  `<sp:${name} ${attributes}><p:Policy>${inner}</p:Policy></sp:${name}>`
export const flags = (...names) => names.map((name) => `<sp:${name}/>`).join('')
export const policyXml = (assertions, namespace = SP_12) =>
  `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:sp="${namespace}">${assertions}</p:Policy>`

export const token = (name, inclusion, inner = '') =>
  nest(name, inner, `sp:IncludeToken="${SP_12}/IncludeToken/${inclusion}"`)
export const USER = token('UsernameToken', 'AlwaysToRecipient')
export const CERTIFICATE = token('X509Token', 'AlwaysToRecipient', flags('RequireThumbprintReference'))
export const DERIVED = flags('RequireDerivedKeys')
export const serversCertificate = (inner = '') =>
  token('X509Token', 'Never', flags('RequireThumbprintReference') + inner)
export const SESSION = '<sp:Header Name="Session" Namespace="urn:test"/>'
export const parts = ({ signed = '<sp:Body/>', encrypted = '<sp:Body/>' } = {}) =>
  (signed && `<sp:SignedParts>${signed}</sp:SignedParts>`) +
  (encrypted && `<sp:EncryptedParts>${encrypted}</sp:EncryptedParts>`)
export const CONFIRMED = nest('Wss11', flags('RequireSignatureConfirmation'))

const binding = (name, tokens, { suite = 'Basic256Sha256', within = '', timestamp = true }) =>
  nest(name, tokens + nest('AlgorithmSuite', flags(suite)) + (timestamp ? flags('IncludeTimestamp') : '') + within)

export const transport = ({ https = '', ...more } = {}) =>
  binding('TransportBinding', nest('TransportToken', nest('HttpsToken', https)), more)
export const asymmetric = ({ initiator = CERTIFICATE, recipient = serversCertificate(), ...more } = {}) =>
  binding('AsymmetricBinding', nest('InitiatorToken', initiator) + nest('RecipientToken', recipient), more)
export const symmetric = ({ protection = serversCertificate(), ...more } = {}) =>
  binding('SymmetricBinding', nest('ProtectionToken', protection), more)
export const contextToken = (bootstrap, inner = '') =>
  token('SecureConversationToken', 'AlwaysToRecipient', inner + nest('BootstrapPolicy', bootstrap))

const element = (name) =>
  `<element name="${name}"><complexType><sequence><element name="a" type="string"/></sequence></complexType></element>`
const HEADER = '<soap:header message="t:session" part="Session" use="literal"/>'
const operation = (name, { input = '', output = '' } = {}) => ({
  input: part('box', `element="t:${name}"`),
  output: part('box', `element="t:${name}"`),
  inputHeader: HEADER + (input && policyXml(input)),
  outputHeader: HEADER + (output && policyXml(output)),
})

/** The operations `echo` and `ping`, with the header Session. `ofMessages` has more assertions by operation and direction. */
export const contractWith = (assertions, { namespace = SP_12, version = '1.1', ...ofMessages } = {}) =>
  wsdl({
    version,
    top: `<w:message name="session">${part('Session', 'element="t:Session"')}</w:message>`,
    schema: `${element('box')}${element('ping')}<element name="Session" type="string"/>`,
    operations: { echo: operation('box', ofMessages.echo), ping: operation('ping', ofMessages.ping) },
  }).replace('<soap:binding', `${assertions && policyXml(assertions, namespace)}$&`)

export const LOGIN = { username: 'ann', password: 'TopSecret' }
export const passwords = (name) => ({ ann: 'TopSecret', bob: 'Other' })[name]
export const ANN = { policy: { ...LOGIN, ...keysOf(ann), peerCert: bank.cert } }
export const BANK = { policy: { ...keysOf(bank), trust: [ca.cert] }, usernameToken: passwords }
const TLS = keysOf(ca.server())

/** A service on a socket. `calls` holds what reached a handler, and `sent` every request of its clients. */
export async function serviceOf(contract, security = BANK, { isSecure = false, ...options } = {}) {
  const [calls, sent] = [[], []]
  const echo = ({ a }, { security, identity, soapHeaders, responseSoapHeaders }) => {
    calls.push({ a, ...security, identity, session: soapHeaders.Session })
    if (soapHeaders.Session) responseSoapHeaders.Session = soapHeaders.Session
    return a
  }
  const app = await publish(
    { wsdl: contract, path: '/echo', handlers: { echo, ping: echo } },
    { security: wsSecurity(security), logLevel: 'silent', ...options },
  )
  const { url, close } = await app.listen({ port: 0, tls: isSecure ? TLS : undefined })
  atEnd(close)
  const endpoint = `${url}/echo`
  /** `request` and `reply` change a message on its way. */
  const client = (own = ANN, { wsdl = contract, request = (xml) => xml, reply = (xml) => xml, ...more } = {}) =>
    createClient(wsdl, {
      endpoint,
      tls: { ca: ca.cert },
      security: own.protect ? own : wsSecurity(own),
      async transport(outgoing, send) {
        const body = await request(String(outgoing.body))
        sent.push(body)
        const { status, headers, body: stream } = await send({ ...outgoing, body: Buffer.from(body) })
        const text = await reply(String(Buffer.concat(await stream.toArray())))
        return { status, headers: { 'content-type': headers['content-type'] }, body: text }
      },
      ...more,
    })
  return { endpoint, calls, sent, client }
}

/** Gives the first message that it has seen in place of each. */
export function replaying() {
  const seen = []
  return (xml) => seen.push(xml) && seen[0]
}

/** The local names of the Security header's children. */
export function layoutOf(xml) {
  const names = []
  let depth = 0
  for (const [, end, name, empty] of /<wsse:Security .*?>(.*)<\/wsse:Security>/s
    .exec(xml)[1]
    .matchAll(/<(\/?)(?:\w+:)?(\w+)[^>]*?(\/?)>/g)) {
    if (!end && depth === 0) names.push(name)
    if (!empty) depth += end ? -1 : 1
  }
  return names.join(' ')
}
