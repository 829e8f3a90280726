// Reads the assertions of WS-SecurityPolicy 1.1 to 1.3 that hold for one operation into what they mean together.
// Which of them are known, and which Castile can meet, is said in contract/policy/.
import { ContractError } from '../../base/index.js'
import { type Assertion, type Demand, isSecurityAssertion } from '../../contract/index.js'
import { innerXml, isTrueText, type XmlElement } from '../../xml/index.js'
import type { TrustVersion } from '../names.js'
import type { KeyReference } from '../options.js'

/** What a policy wants of an issued token. */
export interface TokenTemplate {
  readonly keyType?: 'bearer' | 'symmetric' | 'public'
  readonly keyBytes?: number
  readonly tokenType?: string
  readonly claims?: { readonly dialect: string; readonly xml: string }
}

export interface PolicyToken {
  readonly node: XmlElement
  readonly kind: 'username' | 'certificate' | 'issued' | 'context'
  readonly isInRequest: boolean
  readonly isInReply: boolean
  /** How a certificate is named where it is not in the message. */
  readonly reference?: KeyReference
  readonly derivesKeys: boolean
  readonly isDigest: boolean
  readonly hasNonce: boolean
  readonly template: TokenTemplate
  readonly bootstrap?: SecurityPolicy
}

export interface SupportingToken {
  readonly token: PolicyToken
  readonly isSigned: boolean
  readonly isEncrypted: boolean
  readonly endorses: boolean
  /** What its own signature covers as well. */
  readonly signedParts: readonly string[]
}

export interface MessageParts {
  readonly signed: readonly string[]
  readonly encrypted: readonly string[]
}

export interface Suite {
  readonly node: XmlElement
  readonly digest: 'sha1' | 'sha256'
  readonly cipherBits: 128 | 192 | 256
  readonly hasTripleDes: boolean
  readonly hasRsa15: boolean
}

/** An asymmetric binding has `initiator` and `recipient`, a symmetric one `protection`, and a transport binding neither. */
export interface SecurityPolicy {
  readonly initiator?: PolicyToken
  readonly recipient?: PolicyToken
  readonly protection?: PolicyToken
  readonly tls?: { readonly source: string; readonly hasCertificate?: boolean; readonly hasLogin?: boolean }
  readonly suite: Suite
  readonly version: TrustVersion
  readonly timestamp?: 'first' | 'last'
  readonly encryptsFirst: boolean
  readonly encryptsSignature: boolean
  readonly protectsTokens: boolean
  readonly confirmsSignatures: boolean
  readonly supporting: readonly SupportingToken[]
  readonly request: MessageParts
  readonly reply: MessageParts
}

const TOKEN_KINDS: Record<string, PolicyToken['kind']> = {
  UsernameToken: 'username',
  X509Token: 'certificate',
  IssuedToken: 'issued',
  SamlToken: 'issued',
  SecureConversationToken: 'context',
}
const KEY_REFERENCES: Record<string, KeyReference> = {
  RequireThumbprintReference: 'thumbprint',
  RequireIssuerSerialReference: 'issuerSerial',
  RequireKeyIdentifierReference: 'subjectKeyIdentifier',
}

export const cannotFollow = (node: XmlElement, problem: string): ContractError =>
  new ContractError(`the policy's ${node.local} ${problem}`, node.place)

const named = (assertions: readonly Assertion[] | undefined, pattern: RegExp): Assertion | undefined =>
  assertions?.find(({ node }) => pattern.test(node.local))

const has = (assertion: Assertion | undefined, pattern: RegExp): boolean =>
  named(assertion?.nested, pattern) !== undefined

function partsOf(assertions: readonly Assertion[], local: 'SignedParts' | 'EncryptedParts'): string[] {
  const nameOf = (part: XmlElement): string =>
    part.local === 'Body' ? 'body' : `{${part.attribute('Namespace') ?? ''}}${part.attribute('Name') ?? '*'}`
  const whenEmpty = local === 'SignedParts' ? ['body', '*'] : ['body']
  return assertions.flatMap(({ node }) =>
    node.local !== local ? [] : node.children[0] ? node.children.map(nameOf) : whenEmpty,
  )
}

const messagePartsOf = (assertions: readonly Assertion[]): MessageParts => ({
  signed: partsOf(assertions, 'SignedParts'),
  encrypted: partsOf(assertions, 'EncryptedParts'),
})

function templateOf({ node, nested }: Assertion): TokenTemplate {
  const fields = node.child('RequestSecurityTokenTemplate')?.children ?? []
  const [keyType, keySize, tokenType, claims] = ['KeyType', 'KeySize', 'TokenType', 'Claims'].map((name) =>
    fields.find(({ local }) => local === name),
  )
  const key = keyType?.text.trim() ?? ''
  const profile = named(nested, /^WssSamlV/)?.node.local
  return {
    keyType: key.endsWith('/SymmetricKey')
      ? 'symmetric'
      : key.endsWith('/PublicKey')
        ? 'public'
        : key
          ? 'bearer'
          : undefined,
    keyBytes: Number(keySize?.text) / 8 || undefined,
    tokenType: tokenType?.text.trim() ?? (profile && (profile.includes('V20') ? 'saml2.0' : 'saml1.1')),
    claims: claims && { dialect: claims.attribute('Dialect') ?? '', xml: innerXml(claims.open(), claims.mark) },
  }
}

class PolicyModel {
  private readonly followed = new Map<Assertion, Assertion>()

  constructor(private readonly canMeet: (demand: Demand) => boolean) {}

  /** Those to follow: the optional ones only if they can be met. Throws for any other that Castile cannot meet or does not know. */
  toFollow(assertions: readonly Assertion[]): Assertion[] {
    return assertions
      .filter(
        ({ isOptional, demands }) => !isOptional || demands.every((one) => one.need !== 'nothing' && this.canMeet(one)),
      )
      .map((assertion) => {
        const { node, own, nested } = assertion
        // What counts only where something is encrypted is judged there.
        const unmet = own.find(({ need, onlyWith }) => need === 'nothing' || (!need && !onlyWith))
        if (unmet)
          throw cannotFollow(
            node,
            unmet.need
              ? 'is an assertion that Castile does not know'
              : `demands ${unmet.text}, which Castile cannot do`,
          )
        const kept = this.followed.get(assertion) ?? { ...assertion, nested: this.toFollow(nested) }
        this.followed.set(assertion, kept)
        return kept
      })
  }

  policyOf(
    request: readonly Assertion[],
    reply: readonly Assertion[],
    outer?: Pick<SecurityPolicy, 'version'>,
  ): SecurityPolicy {
    const transport = named(request, /^TransportBinding$/)
    const binding = named(request, /^(Asymmetric|Symmetric)Binding$/) ?? transport
    const { node } = binding ?? request[0] ?? reply[0]
    const isOld = named(request, /^Trust10$/) || (!named(request, /^Trust13$/) && node.namespace.includes('/2005/'))
    const version = outer?.version ?? (isOld ? '2005' : '1.3')
    const tokenOf = (assertion: Assertion): PolicyToken => this.tokenOf(assertion, outer ? undefined : version)
    const [initiator, recipient, protection] = [
      /^Initiator/,
      /^Recipient/,
      /^(Protection|Signature|Encryption)Token$/,
    ].map((role) => this.tokenIn(binding, role, tokenOf))
    if (binding && binding !== transport && !initiator && !protection)
      throw cannotFollow(binding.node, 'names no token to sign with')
    // Without a binding, only TLS can sign or encrypt a supporting token.
    const leftToTls = binding ? undefined : named(request, /^(Signed|Encrypted|Endorsing).*SupportingTokens$/)
    const parts = [request, reply].map(messagePartsOf)
    const unbound = !binding && [...request, ...reply].find(({ node }) => /^(Signed|Encrypted)Parts$/.test(node.local))
    if (unbound) throw cannotFollow(unbound.node, 'stands without a binding that says which keys to use')
    if (!recipient && initiator && parts[0].encrypted.length + parts[1].signed.length > 0)
      throw cannotFollow(node, 'has no RecipientToken')
    if (initiator && initiator.kind !== 'certificate' && parts[1].encrypted.length > 0)
      throw cannotFollow(initiator.node, 'is to be encrypted for, but is no certificate')
    return {
      initiator,
      recipient,
      protection,
      tls: transport ? tlsOf(transport) : leftToTls && { source: `The policy's ${leftToTls.node.local}` },
      suite: suiteOf(binding, node),
      version,
      timestamp: has(binding, /^IncludeTimestamp$/)
        ? has(named(binding?.nested, /^Layout$/), /^LaxTsLast$/)
          ? 'last'
          : 'first'
        : undefined,
      encryptsFirst: has(binding, /^EncryptBeforeSigning$/),
      encryptsSignature: has(binding, /^EncryptSignature$/),
      protectsTokens: has(binding, /^ProtectTokens$/),
      confirmsSignatures: request.some((one) => has(one, /^RequireSignatureConfirmation$/)),
      supporting: request.flatMap((one) => supportingTokensOf(one, tokenOf)),
      request: parts[0],
      reply: parts[1],
    }
  }

  /** A role may be split into a token that signs and one that encrypts, which must then be alike. */
  private tokenIn(
    binding: Assertion | undefined,
    role: RegExp,
    tokenOf: (one: Assertion) => PolicyToken,
  ): PolicyToken | undefined {
    const tokens = (binding?.nested ?? [])
      .filter(({ node }) => role.test(node.local))
      .flatMap(({ nested }) => nested.map(tokenOf))
    const other = tokens.find(({ kind }) => kind !== tokens[0].kind)
    if (other)
      throw cannotFollow(other.node, 'is another kind of token than the one that signs, which Castile cannot do')
    return tokens[0]
  }

  /** `version` is absent within a bootstrap policy, where no further context can be opened. */
  private tokenOf(assertion: Assertion, version?: TrustVersion): PolicyToken {
    const { node, nested } = assertion
    const kind = Object.hasOwn(TOKEN_KINDS, node.local) ? TOKEN_KINDS[node.local] : undefined
    if (!kind || (kind === 'context' && !version)) throw cannotFollow(node, 'is no token that Castile can use there')
    const inclusion =
      node.attributes
        .find(({ local }) => local === 'IncludeToken')
        ?.value.trim()
        .split('/')
        .at(-1) ?? 'Always'
    const bootstrap = named(nested, /^BootstrapPolicy$/)?.nested
    return {
      node,
      kind,
      isInRequest: !/^(Never|AlwaysToInitiator)$/.test(inclusion),
      isInReply: /^Always(ToInitiator)?$/.test(inclusion),
      reference: Object.entries(KEY_REFERENCES).find(([name]) => nested.some((one) => one.node.local === name))?.[1],
      // WCF offers derived keys as optional where it does without them itself. A receiver takes them either way.
      derivesKeys: named(nested, /^Require(Explicit)?DerivedKeys$/)?.isOptional === false,
      isDigest: has(assertion, /^HashPassword$/),
      hasNonce: has(assertion, /^(Nonce|Created)$/),
      template: templateOf(assertion),
      bootstrap: bootstrap?.[0] && version ? this.policyOf(bootstrap, bootstrap, { version }) : undefined,
    }
  }
}

function tlsOf(binding: Assertion): SecurityPolicy['tls'] {
  const token = named(named(binding.nested, /^TransportToken$/)?.nested, /^HttpsToken$/)
  return {
    source: "The policy's TransportBinding",
    hasCertificate:
      has(token, /^RequireClientCertificate$/) || isTrueText(token?.node.attribute('RequireClientCertificate')),
    hasLogin: has(token, /^Http\w+Authentication$/),
  }
}

function suiteOf(binding: Assertion | undefined, fallback: XmlElement): Suite {
  const node = named(named(binding?.nested, /^AlgorithmSuite$/)?.nested, /^(Basic|TripleDes)/)?.node
  const name = node?.local ?? 'Basic256'
  return {
    node: node ?? fallback,
    digest: name.includes('Sha256') ? 'sha256' : 'sha1',
    cipherBits: name.startsWith('Basic128') ? 128 : name.startsWith('Basic256') ? 256 : 192,
    hasTripleDes: name.startsWith('TripleDes'),
    hasRsa15: name.endsWith('Rsa15'),
  }
}

function supportingTokensOf({ node, nested }: Assertion, tokenOf: (one: Assertion) => PolicyToken): SupportingToken[] {
  if (!node.local.endsWith('SupportingTokens')) return []
  const [isSigned, isEncrypted, endorses] = ['Signed', 'Encrypted', 'Endorsing'].map((word) =>
    node.local.includes(word),
  )
  const encrypting = named(nested, /^EncryptedParts$/)
  if (encrypting) throw cannotFollow(encrypting.node, 'is for a supporting token, with which Castile does not encrypt')
  const signedParts = partsOf(nested, 'SignedParts')
  return nested
    .filter((one) => one.node.local.endsWith('Token'))
    .map((one) => ({ token: tokenOf(one), isSigned, isEncrypted, endorses, signedParts }))
}

/** `undefined` if none of the assertions is about security. Throws a `ContractError` that names one which cannot be met. */
export function securityPolicyOf(
  request: readonly Assertion[],
  reply: readonly Assertion[],
  canMeet: (demand: Demand) => boolean,
): SecurityPolicy | undefined {
  const model = new PolicyModel(canMeet)
  const [ofRequest, ofReply] = [request, reply].map((assertions) =>
    model.toFollow(assertions.filter(isSecurityAssertion)),
  )
  return ofRequest.length + ofReply.length > 0 ? model.policyOf(ofRequest, ofReply) : undefined
}
