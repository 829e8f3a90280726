// The assertions of WS-SecurityPolicy 1.1 to 1.3, each as what it demands of a request.
import { isTrueText, type XmlElement } from '../../xml/index.js'
import type { Demand } from './demand.js'

/** Gives an assertion's own demands. Those of its nested policy are added by the caller. */
export type Meaning = Demand | ((assertion: XmlElement) => Demand[])

/** For assertions that only group others, or ask for what every message of ours does. */
export const askingNothing = (names: string): Record<string, Meaning> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, () => []]))

const holds = (node: XmlElement, local: string): boolean =>
  node.children.some((child) => child.local === local || holds(child, local))

/** For what no option of its own does. */
const byPolicy = (text: string): Demand => ({ text, need: 'policy' })

const CERTIFICATE: Demand = { text: 'a TLS client certificate', need: 'clientCertificate' }
export const BASIC: Demand = { text: 'HTTP Basic authentication', need: 'basic' }
export const DIGEST: Demand = { text: 'HTTP Digest authentication', need: 'digest' }
const DERIVED_KEYS: Demand = { text: 'derived keys', need: 'policy' }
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
  return part.local === 'Header'
    ? { text: `a signature over all headers in ${namespace}`, need: 'policy' }
    : { text: 'a signature over attachments' }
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

const tokensIn = ({ children }: XmlElement): XmlElement[] =>
  children.flatMap((node) => (node.local.endsWith('Token') ? [node] : tokensIn(node)))

/** A symmetric binding's key is new, and encrypted for the service's certificate. */
export const isSharedWithCertificate = (node: XmlElement): boolean =>
  /^(Protection|Signature|Encryption)Token$/.test(node.local) && tokensIn(node)[0]?.local === 'X509Token'

const protectionToken: Meaning = (role) =>
  isSharedWithCertificate(role)
    ? [{ text: "a key that is encrypted for the service's certificate", need: 'policy', credential: 'recipient' }]
    : []

function recipientToken(assertion: XmlElement): Demand[] {
  const [token] = tokensIn(assertion)
  if (token?.local !== 'X509Token')
    return [{ text: 'encryption for a token that is no certificate', onlyWith: 'encrypt' }]
  const derives = holds(token, 'RequireDerivedKeys')
  return [keyReference(token, 'encrypt'), ...(derives ? [{ ...DERIVED_KEYS, onlyWith: 'encrypt' as const }] : [])]
}

/** Every suite signs with RSA-SHA1. Its name gives the cipher, the digest and the way in which a key travels. */
function suite(cipher: string, digest: string, transport: string): Meaning {
  const [hash, bits] = [digest ? 'sha256' : 'sha1', /128|192|256/.exec(cipher)?.[0]]
  const text = `encryption by AES-${bits} in CBC mode`
  const byOption: Demand = { text, need: 'encrypt', setting: ['encrypt.algorithm', `aes${bits}-cbc`] }
  const encryption: Demand =
    !bits || transport
      ? { text: `encryption by the suite ${cipher}${digest}${transport}` }
      : bits === '192'
        ? { text, need: 'policy' }
        : byOption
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
          : byPolicy('a signature over a supporting token')
        const ofMessage: (Demand | '')[] = [
          signs && covered,
          endorses && byPolicy('a second signature that endorses the first'),
          encrypts && byPolicy('encrypted supporting tokens'),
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
    BootstrapPolicy MustNotSendCancel MustNotSendAmend MustNotSendRenew SC10SecurityContextToken SC13SecurityContextToken
    MustSupportRefExternalURI MustSupportRefEmbeddedToken MustSupportClientChallenge MustSupportServerChallenge STRTransform10
    SC200502SecurityContextToken RequireInternalReference RequireAppliesTo WssSamlV11Token10 WssSamlV11Token11 WssSamlV20Token11
    RecipientSignatureToken AlgorithmSuite Layout Lax Strict LaxTsFirst OnlySignEntireHeadersAndBody EncryptBeforeSigning
    Wss10 Wss11 Trust10 Trust13 MustSupportRefKeyIdentifier MustSupportRefIssuerSerial MustSupportRefThumbprint
    MustSupportRefEncryptedKey MustSupportIssuedTokens RequireClientEntropy RequireServerEntropy HashPassword
    WssUsernameToken10 WssUsernameToken11 WssX509V3Token10 WssX509V3Token11 ${KEY_REFERENCES.map(([name]) => name).join(' ')}`),
  ...Object.fromEntries([...SUITES, ...SUPPORTING_TOKENS]),
  ...unsupported({
    SignedElements: 'signatures over single elements',
    InclusiveC14N: 'inclusive canonicalisation',
    NoPassword: 'a user name with no password',
    RequireImpliedDerivedKeys: 'derived keys with no token of their own',
    SecurityContextToken: 'a security context that is agreed elsewhere',
    SpnegoContextToken: 'Windows authentication in the message (SPNEGO)',
    SslContextToken: 'a TLS negotiation in the message',
    KerberosToken: 'a Kerberos ticket',
    KeyValueToken: 'a bare public key as a token',
    RelToken: 'a REL token',
  }),
  EncryptSignature: byPolicy('an encrypted signature'),
  ProtectTokens: byPolicy("a signature over the signer's own token"),
  RequireSignatureConfirmation: byPolicy('signature confirmation'),
  LaxTsLast: byPolicy('the timestamp last in the Security header'),
  SymmetricBinding: byPolicy('signing and encryption with a shared key (symmetric binding)'),
  ProtectionToken: protectionToken,
  SignatureToken: protectionToken,
  EncryptionToken: protectionToken,
  SamlToken: { ...byPolicy('a SAML token'), credential: 'assertion' },
  IssuedToken: { ...byPolicy('a token from a security token service (WS-Trust)'), credential: 'assertion' },
  HttpsToken: (token) => [
    { text: 'HTTPS', need: 'https' },
    ...(isTrueText(token.attribute('RequireClientCertificate')) ? [CERTIFICATE] : []),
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
    return [{ text, need: 'usernameToken', credential: 'user', setting: ['usernameToken.digest', `${isDigest}`] }]
  },
  Nonce: NONCE,
  Created: NONCE,
  X509Token: (token) => [
    { text: 'an X.509 certificate that signs the message', need: 'sign', credential: 'certificate' },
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
    ...(parts.child('Header') ? [byPolicy('encrypted headers')] : []),
    ...(parts.child('Attachments') ? [{ text: 'encrypted attachments' }] : []),
  ],
  EncryptedElements: SINGLE_ELEMENTS,
  ContentEncryptedElements: SINGLE_ELEMENTS,
  RequireDerivedKeys: DERIVED_KEYS,
  RequireExplicitDerivedKeys: DERIVED_KEYS,
  SecureConversationToken: byPolicy('a secure conversation (WS-SecureConversation)'),
}
