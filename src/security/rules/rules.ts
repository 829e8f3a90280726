// What protects one message. A sender does what the rules say, and a receiver demands it. Both the options of
// `wsSecurity` and a contract's policy become rules, so there is one writer and one reader.
import type { Hashes } from '../dsig/algorithms.js'
import type { TrustVersion } from '../names.js'
import type { KeyReference } from '../options.js'
import type { SecurityPolicy, TokenTemplate } from './policy.js'

export interface KeyUse {
  /**
   * Where the key comes from: the signer's certificate; a new secret, encrypted for the receiver's certificate; the
   * secret that protected the request; a security context; or a holder-of-key assertion.
   */
  readonly kind: 'certificate' | 'encryptedKey' | 'requestKey' | 'context' | 'issued'
  /** How a sender names the certificate. */
  readonly reference?: KeyReference
  /** Each use has a key of so many bytes, derived from the secret. */
  readonly derivedBytes?: number
}

/**
 * Parts are named as in the option `sign.parts`. Beside those, `#signature` is the message's first signature, `#key`
 * the token of the signature's own key, `#endorsers` the certificates that endorse it, and `#confirmations` those of
 * the request's signatures.
 */
export interface Coverage {
  readonly key: KeyUse
  readonly parts: readonly string[]
}

export interface Encryption extends Coverage {
  /** Whether the Body is encrypted before it is signed. A receiver without it reads both orders. */
  readonly isFirst?: boolean
  readonly allowPlainAttachments?: boolean
}

export interface PasswordForm {
  readonly digest?: boolean
  readonly nonce?: boolean
}

export interface Rules {
  /** A sender uses these algorithms. A receiver takes them, and any stronger one. */
  readonly hashes: Hashes
  readonly cipher: string
  readonly version: TrustVersion
  readonly timestamp?: 'first' | 'last'
  readonly usernameToken?: PasswordForm
  /** The message carries an assertion. The template says what to ask of its issuer. */
  readonly assertion?: TokenTemplate
  /** The first is the one whose parts are read. The others endorse it. */
  readonly signatures: readonly Coverage[]
  readonly encryption?: Encryption
  readonly confirmsSignatures?: boolean
  /** The headers that a receiver reads unsigned. With `body`, over TLS it reads the Body so too. */
  readonly allowUnsigned: readonly string[]
  /** What demands TLS, for an error; and what a server then demands of the connection. */
  readonly tls?: SecurityPolicy['tls']
  /** A header that is named need not be there, only demanded tokens are sent, and none that is secret in the clear. */
  readonly isPolicy?: boolean
}

/** The rules of one side for a request and its reply. */
export interface Pair {
  readonly sending: Rules
  readonly receiving: Rules
}

export interface Profile extends Pair {
  /** Calls use a security context, which these exchanges issue, renew and cancel. */
  readonly conversation?: Readonly<Record<'Issue' | 'Renew' | 'Cancel', Pair>>
  /** On a server: for a call that comes without a context. */
  readonly direct?: Pair
}

export type Side = 'client' | 'server'

export const pairFor = (side: Side, request: Rules, reply: Rules): Pair =>
  side === 'client' ? { sending: request, receiving: reply } : { sending: reply, receiving: request }

export const usesKey = ({ signatures, encryption }: Rules, kind: KeyUse['kind']): boolean =>
  encryption?.key.kind === kind || signatures.some(({ key }) => key.kind === kind)

export const coversBody = ({ signatures, encryption }: Rules): boolean =>
  [...signatures, ...(encryption ? [encryption] : [])].some(({ parts }) => parts.includes('body'))

/** The options that a call's own messages amount to. What only opens a context does not count. */
export function featuresOf({ sending, receiving, conversation }: Profile): string[] {
  const features = {
    usernameToken: sending.usernameToken,
    timestamp: sending.timestamp,
    sign: sending.signatures[0]?.key.kind === 'certificate',
    verify: receiving.signatures[0],
    encrypt: sending.encryption,
    decrypt: receiving.encryption,
    secureConversation: conversation,
  }
  return Object.entries(features).flatMap(([name, isOn]) => (isOn ? name : []))
}

/** A renewal proves the caller anew, and that it holds the context. */
export const endorsedByContext = (request: Rules, part: 'timestamp' | '#signature', derivedBytes?: number): Rules => ({
  ...request,
  signatures: [...request.signatures, { key: { kind: 'context', derivedBytes }, parts: [part] }],
})
