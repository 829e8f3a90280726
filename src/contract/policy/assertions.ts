import { expandedName, type XmlElement } from '../../xml/index.js'

export type AddressingVersion = '1.0' | '2004'

/** What a client must be given: an option, a feature of `wsSecurity`, or a type of HTTP authentication. */
export type Need =
  | 'nothing'
  | 'addressing'
  | 'mtom'
  | 'https'
  | 'clientCertificate'
  | 'basic'
  | 'digest'
  | 'ntlm'
  | 'usernameToken'
  | 'timestamp'
  | 'sign'
  | 'encrypt'

export interface Demand {
  readonly text: string
  /** Absent where Castile cannot meet it. */
  readonly need?: Need
  readonly addressing?: AddressingVersion
  readonly isOptional?: boolean
}

export const ADDRESSING_NAMESPACES: Readonly<Record<AddressingVersion, string>> = {
  '1.0': 'http://www.w3.org/2005/08/addressing',
  '2004': 'http://schemas.xmlsoap.org/ws/2004/08/addressing',
}
export const WSAM_NS = 'http://www.w3.org/2007/05/addressing/metadata'
export const WSAP_NS = `${ADDRESSING_NAMESPACES['2004']}/policy`
export const MTOM_POLICY_NS = 'http://schemas.xmlsoap.org/ws/2004/09/policy/optimizedmimeserialization'

/** Gives an assertion's own demands. Those of its nested policy are added by the caller. */
type Meaning = Demand | ((assertion: XmlElement) => Demand[])

const ADDRESSING: Demand = { text: 'WS-Addressing 1.0', need: 'addressing', addressing: '1.0' }
const MTOM: Demand = { text: 'MTOM for binary values', need: 'mtom' }
const CERTIFICATE: Demand = { text: 'a TLS client certificate', need: 'clientCertificate' }
const BASIC: Demand = { text: 'HTTP Basic authentication', need: 'basic' }
const DIGEST: Demand = { text: 'HTTP Digest authentication', need: 'digest' }
const SIGNED: Demand = { text: 'a signed message', need: 'sign' }
const CONVERSATION: Demand = { text: 'a secure conversation (WS-SecureConversation)' }

const holds = (node: XmlElement, local: string): boolean =>
  node.children.some((child) => child.local === local || holds(child, local))

const SECURITY: Record<string, Meaning> = {
  HttpsToken: (token) => [
    { text: 'HTTPS', need: 'https' },
    ...(token.attribute('RequireClientCertificate') === 'true' ? [CERTIFICATE] : []),
  ],
  RequireClientCertificate: CERTIFICATE,
  HttpBasicAuthentication: BASIC,
  HttpDigestAuthentication: DIGEST,
  IncludeTimestamp: { text: 'a timestamp', need: 'timestamp' },
  UsernameToken: (token) => [
    {
      text: `a user name and password in the message${holds(token, 'HashPassword') ? ', as a digest' : ''}`,
      need: 'usernameToken',
    },
  ],
  X509Token: { text: 'an X.509 certificate that signs the message', need: 'sign' },
  SignedParts: SIGNED,
  SignedElements: SIGNED,
  EncryptedParts: (parts) => [
    ...(parts.children.length === 0 || parts.child('Body')
      ? [{ text: 'an encrypted Body', need: 'encrypt' as const }]
      : []),
    ...(parts.child('Header') ? [{ text: 'encrypted headers' }] : []),
  ],
  EncryptedElements: { text: 'the encryption of single elements' },
  ContentEncryptedElements: { text: 'the encryption of single elements' },
  EncryptSignature: { text: 'an encrypted signature' },
  SymmetricBinding: { text: 'signing and encryption with a shared key (symmetric binding)' },
  RequireDerivedKeys: { text: 'derived keys' },
  SecureConversationToken: CONVERSATION,
  SecurityContextToken: CONVERSATION,
  SpnegoContextToken: { text: 'Windows authentication in the message (SPNEGO)' },
  SslContextToken: { text: 'a TLS negotiation in the message' },
  KerberosToken: { text: 'a Kerberos ticket' },
  SamlToken: { text: 'a SAML token' },
  IssuedToken: { text: 'a token from a security token service (WS-Trust)' },
  KeyValueToken: { text: 'a bare public key as a token' },
  RelToken: { text: 'a REL token' },
}

/** By a pattern for the namespace, since most vocabularies have several editions. */
const VOCABULARIES: [RegExp, Record<string, Meaning>][] = [
  [/securitypolicy/i, SECURITY],
  [
    /\/2004\/0[89]\/(policy\/)?addressing/,
    { UsingAddressing: { text: 'WS-Addressing of 2004', need: 'addressing', addressing: '2004' } },
  ],
  [
    /w3\.org\/.{0,100}\/addressing\//,
    {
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
      NegotiateAuthentication: { text: 'Windows authentication (Negotiate), where it allows NTLM', need: 'ntlm' },
    },
  ],
  [/\/rm\/policy|ws-rx\/wsrmp/, { RMAssertion: { text: 'reliable messaging (WS-ReliableMessaging)' } }],
  [/\/wsat/, { ATAssertion: { text: 'a distributed transaction (WS-AtomicTransaction)' } }],
  [/netbinary/, { BinaryEncoding: { text: "WCF's binary encoding" } }],
  [/\/duplex/, { CompositeDuplex: { text: 'a duplex channel' } }],
]

/** What stands inside these describes the other side, or a handshake that we do not make. */
export const isOpaque = ({ local }: XmlElement): boolean =>
  /^(Recipient\w*Token|InitiatorEncryptionToken|BootstrapPolicy)$/.test(local)

export function demandsOfAssertion(assertion: XmlElement): Demand[] {
  const vocabulary = VOCABULARIES.find(([pattern]) => pattern.test(assertion.namespace))?.[1]
  // A vendor's own assertions mostly set up its server, so they are shown but not held against the client.
  if (!vocabulary) return [{ text: `${expandedName(assertion)}, which Castile does not know`, need: 'nothing' }]
  // The rest of a known vocabulary groups or refines the assertions above.
  if (!Object.hasOwn(vocabulary, assertion.local)) return []
  const meaning = vocabulary[assertion.local]
  return typeof meaning === 'function' ? meaning(assertion) : [meaning]
}
