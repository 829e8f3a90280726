// Turns a contract's WS-SecurityPolicy into rules, and says what the given credentials lack for it.
import { withDefaults } from '../../base/index.js'
import { ADDRESSING_NAMESPACES } from '../../contract/index.js'
import type { XmlElement } from '../../xml/index.js'
import { weakestHashes } from '../dsig/algorithms.js'
import { CIPHERS } from '../names.js'
import { POLICY_OPTIONS, type WsSecurityOptions } from '../options.js'
import type { Settings } from '../settings.js'
import { hashOf } from './from-options.js'
import {
  cannotFollow,
  type MessageParts,
  type PolicyToken,
  type SecurityPolicy,
  type SupportingToken,
} from './policy.js'
import {
  type Coverage,
  type Encryption,
  endorsedByContext,
  type KeyUse,
  type Pair,
  type Profile,
  pairFor,
  type Rules,
  type Side,
} from './rules.js'

type Direction = 'request' | 'reply'
type Use = 'signature' | 'encryption'

const TO = Object.values(ADDRESSING_NAMESPACES).map((namespace) => `{${namespace}}To`)
const PART_OF_TOKEN: Partial<Record<PolicyToken['kind'], string>> = {
  username: 'usernameToken',
  issued: 'samlAssertion',
}

/** For an operation that the contract's policies leave alone. */
const NO_RULES: Rules = {
  hashes: weakestHashes(false),
  cipher: CIPHERS['aes256-gcm'],
  version: '1.3',
  signatures: [],
  allowUnsigned: [],
  isPolicy: true,
}

/** The length of each key that is derived from a token; `undefined` if its secret is used as it is. */
const derivedBytesOf = (token: PolicyToken, { suite }: SecurityPolicy, use: Use): number | undefined =>
  token.derivesKeys ? Math.min(suite.cipherBits, use === 'signature' ? 192 : 256) / 8 : undefined

/** The rules of one side for one message. */
class MessageRules {
  private readonly isRequest: boolean
  private readonly isSending: boolean
  private readonly supporting: readonly SupportingToken[]
  private readonly parts: MessageParts

  constructor(
    private readonly policy: SecurityPolicy,
    direction: Direction,
    side: Side,
    private readonly settings: Settings,
    private readonly options: WsSecurityOptions,
  ) {
    this.isRequest = direction === 'request'
    this.isSending = this.isRequest === (side === 'client')
    this.supporting = this.isRequest ? policy.supporting : []
    this.parts = policy[direction]
  }

  build(): Rules {
    const { policy, isRequest, isSending, supporting } = this
    const { suite, tls } = policy
    const tokens = [
      ...(isRequest ? [policy.initiator ?? policy.protection ?? []].flat() : []),
      ...supporting.map(({ token }) => token),
    ]
    const [user, issued] = (['username', 'issued'] as const).map((kind) => tokens.find((one) => one.kind === kind))
    if (user) this.requireUser(user)
    if (issued) this.requireAssertion(issued)
    const message = this.messageSignature()
    const signatures = [...(message ? [message] : []), ...this.endorsements(message)]
    // Under TLS a reply's Timestamp proves nothing, and many servers leave it out.
    const hasTimestamp =
      (policy.timestamp && (isRequest || isSending || message)) || signatures[0]?.parts.includes('timestamp')
    return {
      hashes: {
        signature: isSending ? hashOf(withDefaults(POLICY_OPTIONS, this.options.policy).algorithm) : 'sha1',
        digest: suite.digest,
      },
      cipher: CIPHERS[`aes${suite.cipherBits}-cbc`],
      version: policy.version,
      timestamp: hasTimestamp ? (policy.timestamp ?? 'first') : undefined,
      usernameToken: user && { digest: user.isDigest, nonce: user.hasNonce },
      assertion: issued?.template,
      signatures,
      encryption: this.encryption(message),
      confirmsSignatures: !isRequest && policy.confirmsSignatures,
      allowUnsigned: ['*'],
      tls: isRequest ? tls : undefined,
      isPolicy: true,
    }
  }

  private require(isGiven: unknown, node: XmlElement, options: string): void {
    if (!isGiven) throw cannotFollow(node, `needs ${options} in wsSecurity`)
  }

  private requireUser({ node, isDigest }: PolicyToken): void {
    const { credentials, lookup, verifyUser } = this.settings
    if (this.isSending) this.require(credentials, node, 'policy.username and policy.password')
    else if (isDigest) this.require(lookup, node, 'a look-up of passwords as usernameToken')
    else this.require(lookup ?? verifyUser, node, 'the option usernameToken')
  }

  private requireAssertion({ node }: PolicyToken): void {
    const { issuedToken, tokens, saml } = this.options
    if (this.isSending) this.require(issuedToken ?? tokens, node, 'the option issuedToken or tokens')
    else this.require(saml, node, 'the option saml')
  }

  private signingKey(token: PolicyToken): KeyUse {
    const { kind, node } = token
    if (kind === 'username') throw cannotFollow(node, 'is to give a key, which Castile cannot derive from a password')
    if (kind !== 'certificate') return { kind, derivedBytes: derivedBytesOf(token, this.policy, 'signature') }
    if (this.isSending) this.require(this.settings.party, node, 'policy.key and policy.cert')
    else this.require(this.settings.trust.trust.length, node, 'policy.peerCert or policy.trust')
    return { kind, reference: this.referenceTo(token) }
  }

  private encryptedKey(token: PolicyToken, use: Use): KeyUse {
    const { suite } = this.policy
    if (suite.hasRsa15) throw cannotFollow(suite.node, 'demands RSA 1.5 for keys, which Castile does not do')
    if (token.kind !== 'certificate') throw cannotFollow(token.node, 'is to be encrypted for, but is no certificate')
    if (!this.isSending) this.require(this.settings.privateKey, token.node, 'a private key as policy.key')
    else if (this.isRequest) this.require(this.settings.peerCert, token.node, 'policy.peerCert')
    const derivedBytes = derivedBytesOf(token, this.policy, use)
    return { kind: 'encryptedKey', reference: this.referenceTo(token), derivedBytes }
  }

  /** The key of a symmetric binding. */
  private sharedKey(token: PolicyToken, use: Use): KeyUse {
    const derivedBytes = derivedBytesOf(token, this.policy, use)
    if (!this.isRequest) return { kind: 'requestKey', derivedBytes }
    return token.kind === 'certificate' ? this.encryptedKey(token, use) : { ...this.signingKey(token), derivedBytes }
  }

  private referenceTo({ isInRequest, isInReply, reference }: PolicyToken): KeyUse['reference'] {
    return (this.isRequest ? isInRequest : isInReply) ? 'binaryToken' : (reference ?? 'issuerSerial')
  }

  private partsOfTokens(isCovered: (supporting: SupportingToken) => unknown): string[] {
    return this.supporting.filter(isCovered).flatMap(({ token }) => PART_OF_TOKEN[token.kind] ?? [])
  }

  private messageSignature(): Coverage | undefined {
    const { policy, isRequest, supporting } = this
    const token = policy.protection ?? (isRequest ? policy.initiator : policy.recipient)
    const parts = [
      ...this.parts.signed,
      ...(policy.timestamp ? ['timestamp'] : []),
      ...this.partsOfTokens(({ isSigned }) => isSigned),
      ...(supporting.some(({ isSigned, token }) => isSigned && token.kind === 'certificate') ? ['#endorsers'] : []),
      ...(!isRequest && policy.confirmsSignatures ? ['#confirmations'] : []),
    ]
    if (!token || (parts.length === 0 && !isRequest)) return undefined
    if (!policy.protection && token.derivesKeys && isRequest)
      throw cannotFollow(token.node, 'is to sign with derived keys, which a certificate cannot give')
    const key = policy.protection ? this.sharedKey(token, 'signature') : this.signingKey(token)
    // A request with nothing to sign must still prove its key.
    return { key, parts: [...(parts.length > 0 ? parts : ['timestamp']), ...(policy.protectsTokens ? ['#key'] : [])] }
  }

  private endorsements(message?: Coverage): Coverage[] {
    return this.supporting.flatMap(({ token, endorses, signedParts }) => {
      if (!endorses && token.kind === 'certificate')
        throw cannotFollow(
          token.node,
          'only stands in the message, which proves nothing; Castile takes one that endorses',
        )
      if (!endorses && token.kind !== 'context') return []
      // WCF wants `To` signed by a certificate, also where its policy does not say so.
      const to = !message && this.isSending && token.kind !== 'context' ? TO : []
      const own = message && this.policy.protectsTokens ? ['#key'] : []
      return {
        key: this.signingKey(token),
        parts: [message ? '#signature' : 'timestamp', ...to, ...signedParts, ...own],
      }
    })
  }

  private encryption(message?: Coverage): Encryption | undefined {
    const { policy, isRequest, isSending } = this
    const token = policy.protection ?? (isRequest ? policy.recipient : policy.initiator)
    // WCF always encrypts a password under a symmetric binding, and its policies do not say so.
    const hidesPassword = isSending && policy.protection
    const parts = [
      ...this.parts.encrypted,
      ...this.partsOfTokens(({ isEncrypted, token }) => isEncrypted || (hidesPassword && token.kind === 'username')),
      ...(policy.encryptsSignature && message ? ['#signature', '#confirmations'] : []),
    ]
    if (!token || parts.length === 0) return undefined
    if (policy.suite.hasTripleDes)
      throw cannotFollow(policy.suite.node, 'demands Triple DES, which Castile does not do')
    return {
      key: policy.protection ? this.sharedKey(token, 'encryption') : this.encryptedKey(token, 'encryption'),
      parts,
      isFirst: policy.encryptsFirst,
      allowPlainAttachments: this.options.policy?.allowPlainAttachments,
    }
  }
}

/** Throws a `ContractError` that names the assertion which cannot be met. */
export function profileOfPolicy(
  policy: SecurityPolicy | undefined,
  side: Side,
  settings: Settings,
  options: WsSecurityOptions,
): Profile {
  if (!policy) return { sending: NO_RULES, receiving: NO_RULES }
  const rulesOf = (one: SecurityPolicy): [Rules, Rules] => [
    new MessageRules(one, 'request', side, settings, options).build(),
    new MessageRules(one, 'reply', side, settings, options).build(),
  ]
  const calls: Pair = pairFor(side, ...rulesOf(policy))
  const tokens = [policy.protection, policy.initiator, ...policy.supporting.map(({ token }) => token)]
  const context = tokens.find((token) => token?.kind === 'context')
  if (!context) return calls
  const { bootstrap, node } = context
  if (!bootstrap) throw cannotFollow(node, 'has no BootstrapPolicy that says how to get it')
  const [request, reply] = rulesOf({ ...bootstrap, tls: bootstrap.tls ?? policy.tls })
  if (!request.tls && !reply.encryption?.parts.includes('body'))
    throw cannotFollow(node, 'is issued with neither TLS nor an encrypted Body, so its key would travel in the clear')
  const endorsed = bootstrap.protection || bootstrap.initiator ? '#signature' : 'timestamp'
  const derivedBytes = derivedBytesOf(context, bootstrap, 'signature')
  const timed: Rules = { ...request, timestamp: request.timestamp ?? 'first' }
  return {
    ...calls,
    conversation: {
      Issue: pairFor(side, request, reply),
      Renew: pairFor(side, endorsedByContext(timed, endorsed, derivedBytes), reply),
      Cancel: pairFor(side, ...rulesOf({ ...policy, request: bootstrap.request, reply: bootstrap.reply })),
    },
  }
}
