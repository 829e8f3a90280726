// The assertions of WS-SecurityPolicy 1.1 to 1.3, each as what it demands of a request.
import type { XmlElement } from '../../xml/index.js'
import type { Demand } from './demand.js'

/** Gives an assertion's own demands. Those of its nested policy are added by the caller. */
export type Meaning = Demand | ((assertion: XmlElement) => Demand[])

/** For assertions that only group others, or ask for what every message of ours does. */
export const askingNothing = (names: string): Record<string, Meaning> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, () => []]))

const holds = (node: XmlElement, local: string): boolean =>
  node.children.some((child) => child.local === local || holds(child, local))

const CERTIFICATE: Demand = { text: 'a TLS client certificate', need: 'clientCertificate' }
export const BASIC: Demand = { text: 'HTTP Basic authentication', need: 'basic' }
export const DIGEST: Demand = { text: 'HTTP Digest authentication', need: 'digest' }
const CONVERSATION: Demand = { text: 'a secure conversation (WS-SecureConversation)' }
const DERIVED_KEYS: Demand = { text: 'derived keys' }
const SINGLE_ELEMENTS: Demand = { text: 'the encryption of single elements' }
const NONCE: Demand = {
  text: 'a nonce and a time beside the password',
  need: 'usernameToken',
  setting: ['usernameToken.nonce', 'true'],
}

const signed = (what: string, ...parts: string[]): Demand => ({
  text: `a signature over ${what}`,
  need: 'sign',
  setting: ['sign.parts', ...parts],
})
const SIGNED_ADDRESSING: Demand = { ...signed('the addressing headers', 'addressing'), onlyWith: 'addressing' }

function signedPart(part: XmlElement): Demand {
  if (part.local === 'Body') return signed('the Body', 'body')
  const [name, namespace = ''] = [part.attribute('Name'), part.attribute('Namespace')]
  if (part.local === 'Header' && /\/addressing$/.test(namespace)) return SIGNED_ADDRESSING
  if (part.local === 'Header' && name) return signed(`the header ${name}`, name, `{${namespace}}${name}`)
  return { text: `a signature over ${part.local === 'Header' ? `all headers in ${namespace}` : 'attachments'}` }
}

const KEY_REFERENCES = Object.entries({
  RequireIssuerSerialReference: 'issuerSerial',
  RequireKeyIdentifierReference: 'subjectKeyIdentifier',
  RequireThumbprintReference: 'thumbprint',
})

/** How a request names the certificate of an `X509Token`. */
function keyReference(token: XmlElement, need: 'sign' | 'encrypt'): Demand {
  const inclusion = token.attributes.find(({ local }) => local === 'IncludeToken')?.value.trim() ?? ''
  const required = KEY_REFERENCES.filter(([assertion]) => holds(token, assertion))
  const ways = /\/(Never|AlwaysToInitiator)$/.test(inclusion)
    ? (required.length > 0 ? required : KEY_REFERENCES).map(([, way]) => way)
    : ['binaryToken']
  const how = ways[0] === 'binaryToken' ? 'sent in the message' : `named by ${ways.join(' or ')}`
  const text = `the ${need === 'sign' ? "signer's" : "receiver's"} certificate ${how}`
  return { text, need, setting: [`${need}.keyReference`, ...ways], onlyWith: need }
}

function recipientToken(assertion: XmlElement): Demand[] {
  const token = assertion.children.flatMap(function tokens(node): XmlElement[] {
    return node.local.endsWith('Token') ? [node] : node.children.flatMap(tokens)
  })[0]
  if (token?.local !== 'X509Token')
    return [{ text: 'encryption for a token that is no certificate', onlyWith: 'encrypt' }]
  const derives = holds(token, 'RequireDerivedKeys')
  return [keyReference(token, 'encrypt'), ...(derives ? [{ ...DERIVED_KEYS, onlyWith: 'encrypt' as const }] : [])]
}

/** Every suite signs with RSA-SHA1. Its name gives the cipher, the digest and the way in which a key travels. */
function suite(cipher: string, digest: string, transport: string): Meaning {
  const [hash, bits] = [digest ? 'sha256' : 'sha1', /128|256/.exec(cipher)?.[0]]
  const encryption: Demand =
    bits && !transport
      ? {
          text: `encryption by AES-${bits} in CBC mode`,
          need: 'encrypt',
          setting: ['encrypt.algorithm', `aes${bits}-cbc`],
        }
      : { text: `encryption by the suite ${cipher}${digest}${transport}` }
  return () => [
    { text: 'signatures by RSA-SHA1', need: 'sign', setting: ['sign.algorithm', 'rsa-sha1'], onlyWith: 'sign' },
    {
      text: `digests by ${digest ? 'SHA-256' : 'SHA-1'}`,
      need: 'sign',
      setting: ['sign.digest', hash],
      onlyWith: 'sign',
    },
    { ...encryption, onlyWith: 'encrypt' },
  ]
}

const SUITES = ['Basic256', 'Basic192', 'Basic128', 'TripleDes'].flatMap((cipher) =>
  ['', 'Sha256'].flatMap((digest) =>
    ['', 'Rsa15'].map((transport) => [cipher + digest + transport, suite(cipher, digest, transport)] as const),
  ),
)

const SUPPORTING_TOKENS = ['', 'Signed'].flatMap((signs) =>
  ['', 'Endorsing'].flatMap((endorses) =>
    ['', 'Encrypted'].map((encrypts) => {
      const meaning: Meaning = (tokens) => {
        const covered = holds(tokens, 'UsernameToken')
          ? signed('the user name and password', 'usernameToken')
          : { text: 'a signature over a supporting token' }
        const ofMessage: (Demand | '')[] = [
          signs && covered,
          endorses && { text: 'a second signature that endorses the first' },
          encrypts && { text: 'encrypted supporting tokens' },
        ]
        return ofMessage.flatMap((demand) => (demand ? { ...demand, isMetByTls: true } : []))
      }
      return [`${signs}${endorses}${encrypts}SupportingTokens`, meaning] as const
    }),
  ),
)

const unsupported = (texts: Record<string, string>): Record<string, Meaning> =>
  Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, { text }]))

export const SECURITY_POLICY: Record<string, Meaning> = {
  ...askingNothing(`TransportBinding TransportToken InitiatorToken InitiatorSignatureToken InitiatorEncryptionToken
    RecipientSignatureToken AlgorithmSuite Layout Lax Strict LaxTsFirst OnlySignEntireHeadersAndBody EncryptBeforeSigning
    Wss10 Wss11 Trust10 Trust13 MustSupportRefKeyIdentifier MustSupportRefIssuerSerial MustSupportRefThumbprint
    MustSupportRefEncryptedKey MustSupportIssuedTokens RequireClientEntropy RequireServerEntropy HashPassword
    WssUsernameToken10 WssUsernameToken11 WssX509V3Token10 WssX509V3Token11 ${KEY_REFERENCES.map(([name]) => name).join(' ')}`),
  ...Object.fromEntries([...SUITES, ...SUPPORTING_TOKENS]),
  ...unsupported({
    SignedElements: 'signatures over single elements',
    EncryptSignature: 'an encrypted signature',
    ProtectTokens: "a signature over the signer's own token",
    RequireSignatureConfirmation: 'signature confirmation',
    LaxTsLast: 'the timestamp last in the Security header',
    InclusiveC14N: 'inclusive canonicalisation',
    NoPassword: 'a user name with no password',
    SymmetricBinding: 'signing and encryption with a shared key (symmetric binding)',
    SpnegoContextToken: 'Windows authentication in the message (SPNEGO)',
    SslContextToken: 'a TLS negotiation in the message',
    KerberosToken: 'a Kerberos ticket',
    SamlToken: 'a SAML token',
    IssuedToken: 'a token from a security token service (WS-Trust)',
    KeyValueToken: 'a bare public key as a token',
    RelToken: 'a REL token',
  }),
  HttpsToken: (token) => [
    { text: 'HTTPS', need: 'https' },
    ...(token.attribute('RequireClientCertificate') === 'true' ? [CERTIFICATE] : []),
  ],
  RequireClientCertificate: CERTIFICATE,
  HttpBasicAuthentication: BASIC,
  HttpDigestAuthentication: DIGEST,
  AsymmetricBinding(binding) {
    const isFirst = holds(binding, 'EncryptBeforeSigning')
    const setting = ['encrypt.order', isFirst ? 'encryptThenSign' : 'signThenEncrypt'] as const
    return [
      { text: `encryption ${isFirst ? 'before' : 'after'} signing`, need: 'encrypt', setting, onlyWith: 'encrypt' },
    ]
  },
  IncludeTimestamp: () => [
    { text: 'a timestamp', need: 'timestamp' },
    { ...signed('the timestamp', 'timestamp'), onlyWith: 'sign' },
  ],
  UsernameToken(token) {
    const isDigest = holds(token, 'HashPassword')
    const text = `a user name and password in the message${isDigest ? ', as a digest' : ''}`
    return [{ text, need: 'usernameToken', setting: ['usernameToken.digest', `${isDigest}`] }]
  },
  Nonce: NONCE,
  Created: NONCE,
  X509Token: (token) => [
    { text: 'an X.509 certificate that signs the message', need: 'sign' },
    keyReference(token, 'sign'),
  ],
  RecipientToken: recipientToken,
  RecipientEncryptionToken: recipientToken,
  SignedParts: ({ children }) =>
    children.length > 0 ? children.map(signedPart) : [signed('the Body', 'body'), SIGNED_ADDRESSING],
  EncryptedParts: (parts) => [
    ...(parts.children.length === 0 || parts.child('Body')
      ? [{ text: 'an encrypted Body', need: 'encrypt' as const }]
      : []),
    ...(parts.child('Header') ? [{ text: 'encrypted headers' }] : []),
    ...(parts.child('Attachments') ? [{ text: 'encrypted attachments' }] : []),
  ],
  EncryptedElements: SINGLE_ELEMENTS,
  ContentEncryptedElements: SINGLE_ELEMENTS,
  RequireDerivedKeys: DERIVED_KEYS,
  RequireExplicitDerivedKeys: DERIVED_KEYS,
  RequireImpliedDerivedKeys: DERIVED_KEYS,
  SecureConversationToken: CONVERSATION,
  SecurityContextToken: CONVERSATION,
}
