import {
  callback,
  choice,
  either,
  FLAG,
  group,
  type Identity,
  listOf,
  NAMES,
  numberFrom,
  type OptionsOf,
  oneOrMore,
  type SamlAssertion,
  TEXT,
  wholeNumberFrom,
  withMethods,
} from '../base/index.js'
import { SECURITY } from '../soap/index.js'
import { HTTP_OPTIONS, isHttpUrl, REDIS_URL } from '../transport/index.js'
import { indexOfForbidden } from '../xml/index.js'
import { CERTIFICATES, PEM, PRIVATE_KEY, SIGNER_OPTIONS, SIGNING_KEY, TRUST_OPTIONS } from './keys/options.js'
import type { ReplayCache } from './replay/cache.js'

type Supplied<Value> = Value | Promise<Value>

/** Gives who has this password, or `undefined` to refuse the message. */
export type PasswordCheck = (credentials: { username: string; password: string }) => Supplied<Identity | undefined>

/** Gives the user's password, or `undefined` for an unknown user. */
export type PasswordLookup = (username: string) => string | undefined | Promise<string | undefined>

/** How a message names a certificate. Only `binaryToken` sends the certificate itself. */
export type KeyReference = 'binaryToken' | 'issuerSerial' | 'subjectKeyIdentifier' | 'thumbprint'

/** One of these words, or a header's name: `Session` or `{urn:shop}Session`. */
export type MessagePart = 'body' | 'timestamp' | 'addressing' | 'usernameToken' | 'samlAssertion' | (string & {})

const PART_WORDS = ['body', 'timestamp', 'addressing', 'usernameToken']

// `Body` would count as a header that the message lacks, and the Body would go unsigned.
function misspeltPart(name: string): string | undefined {
  const word = PART_WORDS.find((one) => one !== name && one.toLowerCase() === name.toLowerCase())
  return word && `has ${name}; write ${word}, or {namespace}${name} for a header of that name`
}

const PARTS = NAMES.with<readonly MessagePart[]>({
  problem: (names: string[]) => names.map(misspeltPart).find(Boolean),
})
const KEY_REFERENCE = choice<KeyReference>('binaryToken', 'issuerSerial', 'subjectKeyIdentifier', 'thumbprint')
const XML_TEXT = TEXT.where((text) => indexOfForbidden(text) < 0, 'must be text that XML can carry')
const TRUST_VERSION = choice('2005', '1.3')
const LIFETIME = numberFrom(1000, Number.MAX_SAFE_INTEGER, 'milliseconds')

export const TOKEN_OPTIONS = {
  /** The user to call as. */
  username: XML_TEXT.required(),
  /** Travels as text unless `digest` is set, so use HTTPS. */
  password: XML_TEXT.required(),
  /** Sends a digest with a nonce in place of the password. */
  digest: FLAG,
  /** Sends a nonce and the time beside a password that travels as text. */
  nonce: FLAG,
}

export const SIGN_OPTIONS = {
  ...SIGNER_OPTIONS,
  /** What is signed. By default, `body` and `timestamp`. */
  parts: PARTS.where((parts) => parts.length > 0, 'must name at least one part'),
  /** That of the signature. */
  algorithm: choice('rsa-sha256', 'rsa-sha512', 'rsa-sha1').or('rsa-sha256'),
  /** That of each signed part. By default, the one in `algorithm`. */
  digest: choice('sha256', 'sha512', 'sha1'),
  /** How the message names the certificate. `samlAssertion` names the holder-of-key assertion in `tokens`. */
  keyReference: either(KEY_REFERENCE, choice('samlAssertion')).or('binaryToken'),
}

export const VERIFY_OPTIONS = {
  ...TRUST_OPTIONS,
  /** What must be there and signed, beside the Body. */
  parts: PARTS.or(['timestamp']),
  /** Headers that are read though no signature covers them. With `body`, so is the Body, but only over TLS. */
  allowUnsigned: PARTS.or(['addressing']),
  /** Accepts SHA-1. By default, only if `sign` uses it. */
  allowSha1: FLAG,
}

export const ENCRYPT_OPTIONS = {
  /** The receiver's certificate, as PEM. Without it, a server encrypts for the request's signer. */
  cert: PEM,
  /** The cipher of the Body. Its key travels by RSA-OAEP. */
  algorithm: choice('aes256-gcm', 'aes128-gcm', 'aes256-cbc', 'aes128-cbc').or('aes256-gcm'),
  /** How the message names the certificate. */
  keyReference: KEY_REFERENCE.or('issuerSerial'),
  /** Both orders are read. */
  order: choice('signThenEncrypt', 'encryptThenSign').or('signThenEncrypt'),
  /** Lets attachments that cannot stand inline leave unencrypted. Otherwise a message with one is an error. */
  allowPlainAttachments: FLAG,
}

export const DECRYPT_OPTIONS = {
  /** An RSA private key, as PEM or a `KeyObject`. */
  key: PRIVATE_KEY.required(),
  /** Opens an encrypted key. */
  passphrase: TEXT,
  /** Accepts CBC, which cannot detect changes by itself. By default, only if `encrypt.algorithm` is a CBC one. */
  allowCbc: FLAG,
}

export const TIMESTAMP_OPTIONS = {
  /** Milliseconds for which a message is valid, and the greatest age that is accepted. */
  ttl: LIFETIME.or(300_000),
}

export const POLICY_OPTIONS = {
  /** For a UsernameToken. A server with several users has the option `usernameToken` instead. */
  username: XML_TEXT,
  /** Goes with `username`. It is never sent in the clear. */
  password: XML_TEXT,
  /** Your private key, as for `sign`. A function can sign, but not decrypt. */
  key: SIGNING_KEY,
  /** Opens an encrypted key. */
  passphrase: TEXT,
  /** Your certificate, as PEM. */
  cert: PEM,
  /** The other side's certificate, as PEM. It is encrypted for, and trusted. */
  peerCert: PEM,
  ...TRUST_OPTIONS,
  /** Other certificates that may sign, or those of their CAs. */
  trust: CERTIFICATES,
  /** Signs with this hash, where every suite names SHA-1. WCF reads the `Sha256` suites so. */
  algorithm: choice('rsa-sha256', 'rsa-sha512', 'rsa-sha1').or('rsa-sha1'),
  /** Lets attachments that cannot stand inline leave unencrypted. */
  allowPlainAttachments: FLAG,
}

export const CONVERSATION_OPTIONS = {
  /** The version that a client speaks, unless a policy says. A server speaks both. */
  version: TRUST_VERSION.or('2005'),
  /** On a server: milliseconds for which a context's key is valid. */
  ttl: LIFETIME.or(3_600_000),
  /** On a server: how many contexts one caller may hold. Its oldest gives way to a new one. */
  contextsPerCaller: wholeNumberFrom(1).or(1000),
  /** The URL of a Redis in which several servers share contexts. By default, that of `replay`. */
  redis: REDIS_URL,
}

export const ISSUED_TOKEN_OPTIONS = {
  /** The address of the security token service, such as `https://adfs.example.com/adfs/services/trust/13/usernamemixed`. */
  sts: TEXT.where(isHttpUrl, 'must be an http or https URL').required(),
  /** The service that the token is for. By default, the call's endpoint. */
  appliesTo: XML_TEXT,
  /** Who asks for the token. It needs HTTPS. */
  username: XML_TEXT,
  /** Goes with `username`. */
  password: XML_TEXT,
  /** Another way to prove who asks, in place of `username`. */
  security: SECURITY,
  /** `symmetric` and `public` give a holder-of-key token; `public` is for your own certificate. By default, as the policy says, or `bearer`. */
  keyType: choice('bearer', 'symmetric', 'public'),
  /** `saml1.1`, `saml2.0` or a URI. By default, as the policy says, or as the STS chooses. */
  tokenType: XML_TEXT,
  /** That of WS-Trust. */
  version: TRUST_VERSION.or('1.3'),
  /** That of SOAP. */
  soapVersion: choice('1.1', '1.2').or('1.2'),
  /** TLS options for the STS. The client's own serve only on the same origin. */
  tls: HTTP_OPTIONS.tls,
}

const SAML_OPTIONS = {
  ...TRUST_OPTIONS,
  /** The certificates with which issuers sign, or those of their CAs, as PEM. */
  trust: CERTIFICATES.required(),
  /** The names under which issuers know this service. An assertion must be for one of them. */
  audience: oneOrMore(TEXT.where(Boolean, 'must not be empty')).required(),
  /** Accepts an assertion that is signed with SHA-1. */
  allowSha1: FLAG,
  /** Gives `context.identity` with its roles, or `undefined` to refuse the message. By default, the subject with no roles. */
  identify: callback<(assertion: SamlAssertion) => Supplied<Identity | undefined>>(),
}

/** A client's user name and password, sent in the Security header. */
export interface UsernameToken extends OptionsOf<typeof TOKEN_OPTIONS> {}
/** Who signs outgoing messages, and which parts. */
export interface SignOptions extends OptionsOf<typeof SIGN_OPTIONS> {}
/** Whose signatures are trusted, and which parts they must cover. */
export interface VerifyOptions extends OptionsOf<typeof VERIFY_OPTIONS> {}
/** For whom and how outgoing messages are encrypted. */
export interface EncryptOptions extends OptionsOf<typeof ENCRYPT_OPTIONS> {}
/** The key that decrypts incoming messages. */
export interface DecryptOptions extends OptionsOf<typeof DECRYPT_OPTIONS> {}
/** The credentials with which a contract's policy is followed. */
export interface PolicyCredentials extends OptionsOf<typeof POLICY_OPTIONS> {}
/** WS-SecureConversation, on both sides. */
export interface ConversationOptions extends OptionsOf<typeof CONVERSATION_OPTIONS> {}
/** How a client gets a token by WS-Trust. */
export interface IssuedTokenOptions extends OptionsOf<typeof ISSUED_TOKEN_OPTIONS> {}
/** Which SAML assertions a server takes. */
export interface SamlOptions extends OptionsOf<typeof SAML_OPTIONS> {}

const LOOKUP = callback<PasswordLookup>()
export const WS_SECURITY_OPTIONS = {
  /** Credentials. The contract's WS-SecurityPolicy decides what is done with them. */
  policy: group(POLICY_OPTIONS).with<PolicyCredentials>({}),
  /** A client gives its credentials, and a server a look-up or a check. */
  usernameToken: either(
    LOOKUP,
    group({
      /** The same as giving the function itself. */
      lookup: LOOKUP.required(),
    }).with({ fits: (value) => 'lookup' in Object(value) }),
    group({
      /** Checks a password that travels as text, so that it can be stored as a hash. */
      verify: callback<PasswordCheck>().required(),
    }).with({ fits: (value) => 'verify' in Object(value) }),
    group(TOKEN_OPTIONS).with<UsernameToken>({}),
  ),
  /** Sends a Timestamp; a server also demands one. Signing turns it on. */
  timestamp: either(FLAG, group(TIMESTAMP_OPTIONS)),
  /** The clock, for following a device whose own is wrong. */
  now: callback<() => Date | number>(),
  /** Signs what is sent. */
  sign: group(SIGN_OPTIONS).with<SignOptions>({}),
  /** Demands a trusted signature on what is received. */
  verify: group(VERIFY_OPTIONS).with<VerifyOptions>({}),
  /** Encrypts the Body that is sent. */
  encrypt: group(ENCRYPT_OPTIONS).with<EncryptOptions>({}),
  /** Demands an encrypted Body in what is received. */
  decrypt: group(DECRYPT_OPTIONS).with<DecryptOptions>({}),
  /** Gives ready tokens for the Security header, such as a SAML assertion. They are sent byte for byte. */
  tokens: either(callback<() => Supplied<readonly string[]>>(), listOf(TEXT, 'a list of XML texts')),
  /** `false` leaves `mustUnderstand` off the Security header. */
  mustUnderstand: FLAG.or(true),
  /** Whom the Security header is for: its `actor`, or in SOAP 1.2 its `role`. */
  actor: XML_TEXT,
  /** Proves who calls once, and then uses a security context, as WCF does by default. */
  secureConversation: either(FLAG, group(CONVERSATION_OPTIONS).with<ConversationOptions>({})),
  /** A client fetches a token from a security token service, and keeps it until it expires. */
  issuedToken: group(ISSUED_TOKEN_OPTIONS).with<IssuedTokenOptions>({}),
  /** A server demands a SAML assertion from a trusted issuer. */
  saml: group(SAML_OPTIONS).with<SamlOptions>({}),
  /** Where seen messages are remembered. By default, in memory. */
  replay: either(
    withMethods<ReplayCache>('an object with the method claim', 'claim'),
    group({
      /** The URL of a Redis that several servers share. */
      redis: REDIS_URL.required(),
    }),
  ),
}

/** The options of `wsSecurity`. */
export interface WsSecurityOptions extends OptionsOf<typeof WS_SECURITY_OPTIONS> {}
