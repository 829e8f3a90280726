// Finds the keys of a received message. The rules say what kind each must be, and a message can only say which one of
// that kind. So a sender can never have a key of its own making pass for one that proves something.
import { createHash, createSecretKey, type KeyObject } from 'node:crypto'
import { lazy } from '../../base/index.js'
import type { Envelope, SecuredExchange } from '../../soap/index.js'
import type { ElementHandle } from '../../xml/index.js'
import type { VerifyingKey } from '../dsig/verify.js'
import { childOf, firstChild, tokenReferenceXml } from '../elements.js'
import { cipherValueIn, decryptedKey } from '../encryption/data.js'
import { keyIdentifierXml, messageSigners } from '../keys/certificates.js'
import { derivedKeyOf, isDerivedKeyToken } from '../keys/derived.js'
import { ENCRYPTED_KEY, securityFault, WSC_NAMESPACES, WSS_11, WSSE, XENC } from '../names.js'
import { partsNamed, securityHeaderOf } from '../parts.js'
import type { KeyUse, Rules } from '../rules/rules.js'
import { type Settings, timeOfTrust } from '../settings.js'
import type { SharedKey } from '../tokens/held.js'
import { type CheckedAssertion, checkAssertion, publicKeyIn } from '../tokens/saml.js'
import { headerElementWithId } from './signed-parts.js'

/** Each costs a private-key operation, before its sender is known. */
const MOST_ENCRYPTED_KEYS = 4

export interface Receiving {
  readonly rules: Rules
  readonly settings: Settings
  readonly exchange?: SecuredExchange
  /** On a client, the key of its request. On a server, that of the message's security context. */
  readonly known?: SharedKey
}

export const contextTokenIn = (envelope: Envelope): ElementHandle | undefined =>
  firstChild(
    securityHeaderOf(envelope),
    ({ local, namespace }) => local === 'SecurityContextToken' && WSC_NAMESPACES.includes(namespace),
  )

/** The element of the header that a SecurityTokenReference leads to, by its id or by an assertion's. */
export function tokenNamedBy(reference: ElementHandle | undefined, envelope: Envelope): ElementHandle | undefined {
  const uri = childOf(reference, WSSE, 'Reference')?.attribute('URI')
  const identifier = childOf(reference, WSSE, 'KeyIdentifier')
  const id = /#SAML(Assertion)?ID$/.test(identifier?.attribute('ValueType') ?? '')
    ? identifier?.text.trim()
    : uri?.slice(1)
  return id ? headerElementWithId(envelope, id) : undefined
}

export class Keyring {
  private readonly secrets = new Map<string, Buffer>()

  constructor(
    /** It is replaced as parts of it are decrypted. */
    public envelope: Envelope,
    private readonly receiving: Receiving,
  ) {}

  readonly assertion = lazy((): CheckedAssertion => {
    const { settings, exchange } = this.receiving
    return checkAssertion(partsNamed(this.envelope, 'samlAssertion')[0], settings, exchange?.endpoint)
  })

  /** The key that the holder of the assertion must prove. */
  readonly holdersKey = lazy((): KeyObject => {
    const { keyInfo } = this.assertion()
    if (!keyInfo) throw securityFault('InvalidSecurityToken', 'The SAML assertion must be a holder-of-key one')
    const encrypted = childOf(keyInfo, XENC, 'EncryptedKey')
    return encrypted ? createSecretKey(this.decrypt(encrypted)) : publicKeyIn(keyInfo)
  })

  /** One secret signs and encrypts the whole message, so that no part can be lifted from another's. */
  get isSymmetric(): boolean {
    const { signatures, encryption } = this.receiving.rules
    const kind = signatures[0]?.key.kind
    return kind === 'encryptedKey' || kind === 'requestKey' || (kind !== undefined && kind === encryption?.key.kind)
  }

  keysFor(use: KeyUse, keyInfo: ElementHandle | undefined): VerifyingKey[] {
    const { settings } = this.receiving
    if (!keyInfo) throw securityFault('InvalidSecurity', 'The Signature has no KeyInfo')
    if (use.kind === 'certificate')
      return messageSigners(keyInfo, this.tokenOf(keyInfo), settings.trust, timeOfTrust(settings))
    if (use.kind === 'issued' && this.holdersKey().type === 'public') return [{ key: this.holdersKey() }]
    return [{ key: createSecretKey(this.secretFor(use, keyInfo)) }]
  }

  secretFor({ kind, derivedBytes }: KeyUse, keyInfo: ElementHandle | undefined): Buffer {
    const token = this.tokenOf(keyInfo)
    if (isDerivedKeyToken(token)) return derivedKeyOf(token, this.rootOf(kind, token).secret)
    if (derivedBytes) throw securityFault('InvalidSecurity', 'The policy demands derived keys')
    return this.rootOf(kind, keyInfo).secret
  }

  /** The element that a KeyInfo or a DerivedKeyToken refers to. */
  tokenOf(holder: ElementHandle | undefined): ElementHandle | undefined {
    return tokenNamedBy(childOf(holder, WSSE, 'SecurityTokenReference') ?? holder, this.envelope)
  }

  /** The secret of a kind, before any key is derived from it. */
  rootOf(kind: KeyUse['kind'], holder?: ElementHandle): SharedKey {
    if (kind === 'encryptedKey') {
      const encrypted = this.encryptedKeyFor(holder)
      const digest = createHash('sha1').update(cipherValueIn(encrypted)).digest()
      const reference = tokenReferenceXml(keyIdentifierXml(`${WSS_11}#EncryptedKeySHA1`, digest), ENCRYPTED_KEY)
      return { secret: this.decrypt(encrypted), reference }
    }
    if (kind === 'issued' && this.holdersKey().type === 'secret')
      return { secret: this.holdersKey().export(), reference: this.assertion().reference }
    if (kind !== 'issued' && this.receiving.known) return this.receiving.known
    throw securityFault('SecurityTokenUnavailable', 'The message has no token with a shared secret')
  }

  private encryptedKeyFor(holder?: ElementHandle): ElementHandle {
    const named = this.isSymmetric ? undefined : (childOf(holder, XENC, 'EncryptedKey') ?? this.tokenOf(holder))
    const found = named?.is(XENC, 'EncryptedKey')
      ? named
      : childOf(securityHeaderOf(this.envelope), XENC, 'EncryptedKey')
    if (!found) throw securityFault('InvalidSecurity', 'The message has no EncryptedKey')
    return found
  }

  decrypt(encrypted: ElementHandle): Buffer {
    const { settings, rules } = this.receiving
    if (!settings.privateKey)
      throw securityFault('InvalidSecurity', 'The message holds an encrypted key, but the receiver has no private key')
    const name = cipherValueIn(encrypted).toString('base64')
    if (!this.secrets.has(name) && this.secrets.size === MOST_ENCRYPTED_KEYS)
      throw securityFault('InvalidSecurity', `The message has more than ${MOST_ENCRYPTED_KEYS} encrypted keys`)
    const secret = this.secrets.get(name) ?? decryptedKey(encrypted, settings.privateKey, rules.cipher)
    this.secrets.set(name, secret)
    return secret
  }
}
