// Verifies and decrypts a message. The order matters: the header's structure, each signer's trust and each signature
// over SignedInfo come before any work on the Body, so that a sender without a trusted key cannot cause much.
import { Envelope, leniencyFor } from '../../soap/index.js'
import { ElementHandle, XmlReader } from '../../xml/index.js'
import { base64In, childOf, firstChild } from '../elements.js'
import { DS, securityFault, XENC } from '../names.js'
import { Inliner, partsNamed, securityHeaderOf } from '../parts.js'
import type { Coverage } from '../rules/rules.js'
import type { CheckedAssertion } from '../tokens/saml.js'
import { Decryption, isData, requireEncryptedHeaders } from './decrypt.js'
import { Keyring, type Receiving } from './keyring.js'
import { checkDigests, checkSigners, type MatchedSignature, signaturesIn } from './signatures.js'
import { isReferredTo, verifiedEnvelope } from './signed-parts.js'

/** How the holder of an assertion's key proves it, where no rule says. */
const BY_HOLDER: Coverage = { key: { kind: 'issued' }, parts: ['body', 'timestamp'] }

export interface Unwrapped {
  /** Only what may be decoded. */
  readonly envelope: Envelope
  readonly keys: Keyring
  readonly signatures: readonly MatchedSignature[]
  readonly assertion?: CheckedAssertion
  readonly isBodySigned: boolean
  /** Children of the Security header; those that are signed, as their verified bytes spell them. */
  tokens(part: string): ElementHandle[]
}

/** Whether the header's order says that the Body is to be decrypted before the first signature is checked. */
function isEncryptedLast(envelope: Envelope, { index }: MatchedSignature, tokenIds: ReadonlySet<string>): boolean {
  const { start } = signaturesIn(envelope)[index]
  const namesBlock = (reference: ElementHandle): boolean => !tokenIds.has(reference.attribute('URI')?.slice(1) ?? '')
  const listsBlock = (one: ElementHandle): unknown =>
    firstChild(one.is(XENC, 'ReferenceList') ? one : childOf(one, XENC, 'ReferenceList'), namesBlock)
  return firstChild(securityHeaderOf(envelope), (one) => one.start < start && listsBlock(one)) !== undefined
}

/** What is encrypted must stand inline, and no other attachment is protected. */
const inlined = (envelope: Envelope, inliner: Inliner): Envelope =>
  envelope.payload.attachments
    ? new Envelope({ text: inliner.inline(envelope, envelope.body).reader.source }, envelope.options)
    : envelope

function requireHolder(keys: Keyring, signatures: readonly MatchedSignature[]): void {
  if (!signatures.some(({ rule, key }) => rule.key.kind === 'issued' || key.equals(keys.holdersKey())))
    throw securityFault('FailedAuthentication', 'The message is not signed with the key that its SAML assertion names')
}

/** Some stacks encrypt only the first signature, and not those that endorse it. */
function requireEncryptedSignature(received: Envelope, { value }: MatchedSignature): void {
  if (signaturesIn(received).some((plain) => base64In(childOf(plain, DS, 'SignatureValue')).equals(value)))
    throw securityFault('InvalidSecurity', 'The Signature is not encrypted')
}

export function unwrap(received: Envelope, receiving: Receiving, mayBePlain: boolean): Unwrapped {
  const { rules, exchange, settings } = receiving
  const inliner = new Inliner(received.payload)
  const hasKeys = rules.signatures.length > 0 || rules.assertion || settings.privateKey
  const plain = hasKeys ? inliner.inline(received, received.header) : received
  const keys = new Keyring(plain, receiving)
  const decryption = new Decryption(keys, receiving)
  if (!mayBePlain) requireEncryptedHeaders(plain, rules)
  decryption.decryptTokens()
  const assertion = rules.assertion && keys.assertion()
  const demanded = assertion?.keyInfo && rules.signatures.length === 0 ? [BY_HOLDER] : rules.signatures
  const signatures = demanded.length > 0 ? checkSigners(keys, demanded, rules) : []
  if (assertion?.keyInfo) requireHolder(keys, signatures)
  if (!mayBePlain && rules.encryption?.parts.includes('#signature')) requireEncryptedSignature(plain, signatures[0])

  const isBodySigned = signatures.some(({ references }) =>
    references.some(({ uri }) => isReferredTo(keys.envelope.body, uri)),
  )
  const isBodyHidden = rules.encryption?.parts.includes('body') || (hasKeys && isData(keys.envelope.peekBody()))
  if (isBodySigned || isBodyHidden) keys.envelope = inlined(keys.envelope, inliner)
  const decryptsFirst = !signatures[0] || isEncryptedLast(keys.envelope, signatures[0], decryption.tokenIds)
  if (decryptsFirst) keys.envelope = decryption.decryptBlocks(keys.envelope, mayBePlain)

  let { envelope } = keys
  let copies = new Map<number, string>()
  if (signatures.length > 0) {
    const mayLeaveBody = rules.allowUnsigned.includes('body') && exchange?.isSecure === true
    copies = checkDigests(signatures, keys, rules, mayLeaveBody)
    envelope = verifiedEnvelope(envelope, copies, rules.allowUnsigned)
    if (!decryptsFirst) envelope = decryption.decryptBlocks(envelope, mayBePlain)
    if (decryption.hasDecrypted && rules.encryption?.isFirst === decryptsFirst)
      throw securityFault(
        'InvalidSecurity',
        `The policy demands encryption ${decryptsFirst ? 'before' : 'after'} signing`,
      )
  } else {
    const security = securityHeaderOf(envelope)
    if (security) security.isConsumed = true
  }
  const { options } = received
  const asVerified = (token: ElementHandle): ElementHandle => {
    const copy = copies.get(token.start)
    return copy ? new ElementHandle(XmlReader.open(copy, leniencyFor(options), options.limits)) : token
  }
  const tokens = (part: string): ElementHandle[] => partsNamed(keys.envelope, part).map(asVerified)
  return { envelope, keys, signatures, assertion, isBodySigned, tokens }
}
