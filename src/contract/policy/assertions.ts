import { expandedName, type XmlElement } from '../../xml/index.js'
import type { AddressingVersion, Assertion, Demand, Need } from './demand.js'
import {
  askingNothing,
  BASIC,
  DIGEST,
  isSharedWithCertificate,
  type Meaning,
  SECURITY_POLICY,
} from './security-policy.js'

export const ADDRESSING_NAMESPACES: Readonly<Record<AddressingVersion, string>> = {
  '1.0': 'http://www.w3.org/2005/08/addressing',
  '2004': 'http://schemas.xmlsoap.org/ws/2004/08/addressing',
}
export const WSAM_NS = 'http://www.w3.org/2007/05/addressing/metadata'
export const WSAP_NS = `${ADDRESSING_NAMESPACES['2004']}/policy`
export const MTOM_POLICY_NS = 'http://schemas.xmlsoap.org/ws/2004/09/policy/optimizedmimeserialization'

const ADDRESSING: Demand = { text: 'WS-Addressing 1.0', need: 'addressing', addressing: '1.0' }
const MTOM: Demand = { text: 'MTOM for binary values', need: 'mtom' }
const OF_WS_SECURITY: (Need | undefined)[] = [undefined, 'usernameToken', 'timestamp', 'sign', 'encrypt', 'policy']

const SECURITY_NAMESPACE = /securitypolicy/i

/** By a pattern for the namespace, since most vocabularies have several editions. */
const VOCABULARIES: [RegExp, Record<string, Meaning>][] = [
  [SECURITY_NAMESPACE, SECURITY_POLICY],
  [
    /\/2004\/0[89]\/(policy\/)?addressing/,
    { UsingAddressing: { text: 'WS-Addressing of 2004', need: 'addressing', addressing: '2004' } },
  ],
  [
    /w3\.org\/.{0,100}\/addressing\//,
    {
      ...askingNothing('AnonymousResponses'),
      Addressing: ADDRESSING,
      UsingAddressing: ADDRESSING,
      NonAnonymousResponses: { text: 'replies sent to a separate address' },
    },
  ],
  [/optimizedmimeserialization|soap12-mtom-policy/, { OptimizedMimeSerialization: MTOM, MTOM }],
  [
    /microsoft\.com\/.{0,100}\/policy\/http/,
    {
      BasicAuthentication: BASIC,
      DigestAuthentication: DIGEST,
      NtlmAuthentication: { text: 'NTLM authentication', need: 'ntlm' },
      NegotiateAuthentication: { text: 'Windows authentication (Negotiate)', need: 'negotiate' },
    },
  ],
  [/\/rm\/policy|ws-rx\/wsrmp/, { RMAssertion: { text: 'reliable messaging (WS-ReliableMessaging)' } }],
  [/\/wsat/, { ATAssertion: { text: 'a distributed transaction (WS-AtomicTransaction)' } }],
  [/netbinary/, { BinaryEncoding: { text: "WCF's binary encoding" } }],
  [/\/duplex/, { CompositeDuplex: { text: 'a duplex channel' } }],
]

/** What stands inside these describes the other side, or a handshake before the call. */
export const isOpaque = (node: XmlElement): boolean =>
  /^(Recipient\w*Token|InitiatorEncryptionToken|BootstrapPolicy)$/.test(node.local) || isSharedWithCertificate(node)

/** A policy that the contract lacks may be about security too. */
export const isSecurityAssertion = ({ node, isMissing }: Assertion): boolean =>
  isMissing ?? SECURITY_NAMESPACE.test(node.namespace)

export function demandsOfAssertion(assertion: XmlElement): Demand[] {
  const vocabulary = VOCABULARIES.find(([pattern]) => pattern.test(assertion.namespace))?.[1]
  // A vendor's own assertions mostly set up its server, so they are shown but not held against the client.
  if (!vocabulary || !Object.hasOwn(vocabulary, assertion.local))
    return [{ text: `${expandedName(assertion)}, which Castile does not know`, need: 'nothing' }]
  const meaning = vocabulary[assertion.local]
  const demands = typeof meaning === 'function' ? meaning(assertion) : [meaning]
  if (vocabulary !== SECURITY_POLICY) return demands
  return demands.map((demand) => ({ ...demand, isWsSecurity: OF_WS_SECURITY.includes(demand.need) }))
}
