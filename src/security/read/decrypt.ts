// Puts the plain text in the place of what is encrypted: tokens of the Security header, header blocks and the Body.
import { shorten } from '../../codec/index.js'
import { type Envelope, leniencyFor } from '../../soap/index.js'
import { checkContent, type ElementHandle, type QName, withoutDeclaration, XmlReader } from '../../xml/index.js'
import { childOf, firstChild, requiredChild } from '../elements.js'
import { acceptedCipher, alike, cipherValueIn, decryptedText } from '../encryption/data.js'
import { DS, failedCheck, SAML_2, securityFault, WSSE_11, XENC } from '../names.js'
import { isAssertion, partsNamed, type Replacement, securityHeaderOf, withText } from '../parts.js'
import type { KeyUse, Rules } from '../rules/rules.js'
import type { Keyring, Receiving } from './keyring.js'

/** For each, the header is searched for its key. */
const MOST_ENCRYPTED = 32
const ANY_KEY: KeyUse = { kind: 'encryptedKey' }

export const isData = (element?: QName): boolean => element?.local === 'EncryptedData' && element.namespace === XENC

/** The EncryptedData that a token or a header block is, or holds. */
function dataOf(element: ElementHandle): ElementHandle | undefined {
  const isWrapper = element.is(WSSE_11, 'EncryptedHeader') || element.is(SAML_2, 'EncryptedAssertion')
  return isWrapper ? requiredChild(element, XENC, 'EncryptedData') : isData(element) ? element : undefined
}

function encryptedAmong(elements: Iterable<ElementHandle>): ElementHandle[] {
  const found: ElementHandle[] = []
  for (const element of elements) {
    if (!dataOf(element)) continue
    if (found.push(element) > MOST_ENCRYPTED)
      throw securityFault('InvalidSecurity', `The message has more than ${MOST_ENCRYPTED} encrypted tokens or headers`)
  }
  return found
}

/** The EncryptedKey that an encrypted token brings along, as an issuer's does. */
const ownKeyOf = (token: ElementHandle): ElementHandle | undefined =>
  childOf(childOf(dataOf(token), DS, 'KeyInfo'), XENC, 'EncryptedKey') ?? childOf(token, XENC, 'EncryptedKey')

/** Refuses a message in which a token or a header that must be encrypted is not. */
export function requireEncryptedHeaders(envelope: Envelope, { encryption }: Rules): void {
  for (const name of encryption?.parts.filter((one) => one !== 'body') ?? []) {
    const [plain] = partsNamed(envelope, name)
    if (plain) throw securityFault('InvalidSecurity', `The ${shorten(plain.local)} is not encrypted`)
  }
}

export class Decryption {
  /** The ids of the tokens that were encrypted. */
  readonly tokenIds = new Set<string>()
  /** Whether the message has had a Body or a header block encrypted. */
  hasDecrypted = false
  private readonly use: KeyUse
  private readonly isPossible: boolean

  constructor(
    private readonly keys: Keyring,
    private readonly receiving: Receiving,
  ) {
    const { rules, settings } = receiving
    const [signature] = rules.signatures
    this.use = rules.encryption?.key ?? (keys.isSymmetric ? { kind: signature.key.kind } : ANY_KEY)
    this.isPossible = this.use.kind !== 'encryptedKey' || settings.privateKey !== undefined
  }

  /** Tokens with a key of their own come first, since an assertion may hold the key of the others. */
  decryptTokens(): void {
    const { keys } = this
    for (const hasOwnKey of this.isPossible ? [true, false] : []) {
      const tokens = encryptedAmong(securityHeaderOf(keys.envelope)?.elements() ?? [])
      const replacements = tokens
        .filter((token) => Boolean(ownKeyOf(token)) === hasOwnKey)
        .map((token) => this.decryptedToken(token))
      keys.envelope = withText(keys.envelope, ...replacements)
    }
  }

  private decryptedToken(token: ElementHandle): Replacement {
    const ownKey = ownKeyOf(token)
    const replacement = this.decrypted(token, this.keys.envelope, ownKey)
    const { leniency, limits, budget } = token.open()
    const plain = alike(() => XmlReader.open(replacement.text, leniency, limits, budget, token.mark.outerScope))
    // Only an assertion, which its issuer has signed, may have another key than the message.
    if (ownKey && this.keys.isSymmetric && !isAssertion(plain)) throw failedCheck()
    this.tokenIds.add(dataOf(token)?.attribute('Id') ?? '')
    return replacement
  }

  /** `envelope` may be the verified one, which has no Security header. */
  decryptBlocks(envelope: Envelope, mayBePlain: boolean): Envelope {
    const { body, headers } = envelope
    const isEncrypted = isData(envelope.peekBody())
    if (!this.isPossible) {
      if (!isEncrypted || !childOf(securityHeaderOf(this.keys.envelope), XENC, 'EncryptedKey')) return envelope
      throw securityFault('InvalidSecurity', 'The Body is encrypted, but the receiver has no decrypt option')
    }
    const isDemanded = !mayBePlain && this.receiving.rules.encryption?.parts.includes('body')
    const plain = isDemanded && firstChild(body, (child) => !isData(child))
    if (plain) throw securityFault('InvalidSecurity', `The Body's ${shorten(plain.local)} is not encrypted`)
    const data = isEncrypted ? childOf(body, XENC, 'EncryptedData') : undefined
    const encrypted = [...encryptedAmong(headers.filter(({ isOurs }) => isOurs)), ...(data ? [data] : [])]
    this.hasDecrypted ||= encrypted.length > 0
    const replacements = encrypted.map((element) => this.decrypted(element, envelope))
    return alike(() => withText(envelope, ...replacements))
  }

  private decrypted(element: ElementHandle, { options }: Envelope, ownKey?: ElementHandle): Replacement {
    const data = dataOf(element) as ElementHandle
    const cipher = acceptedCipher(data, this.receiving.rules.cipher)
    const value = cipherValueIn(data)
    const secret = ownKey ? this.keys.decrypt(ownKey) : this.keys.secretFor(this.use, childOf(data, DS, 'KeyInfo'))
    const text = alike(() => {
      const plain = withoutDeclaration(decryptedText(cipher, secret, value))
      // It must be well-formed by itself, or it could close the Body and open another.
      checkContent(plain, options.limits, leniencyFor(options), options.budget, element.mark.outerScope)
      return plain
    })
    return { start: element.start, end: element.end, text }
  }
}
