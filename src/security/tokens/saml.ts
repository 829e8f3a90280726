// SAML 1.1 and 2.0 assertions. All that is read of one comes from the bytes that its issuer has signed.
import { createPublicKey, type KeyObject } from 'node:crypto'
import { getOwn, type SamlAssertion, type SoapFault, setOwn, unlessThrown } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { ElementHandle, escapeText, XmlReader } from '../../xml/index.js'
import { weakestHashes } from '../dsig/algorithms.js'
import { outlineOf, verifyEnveloped } from '../dsig/enveloped.js'
import { base64In, childOf, firstChild, requiredChild, tokenReferenceXml } from '../elements.js'
import { documentSigners, pathInData } from '../keys/certificates.js'
import { DS, SAML_2, securityFault, WSS } from '../names.js'
import { type Settings, timeOfTrust } from '../settings.js'
import { CLOCK_SKEW, parseTime, timeText } from './timestamp.js'

const PROFILE = `${WSS}oasis-wss-saml-token-profile-1.`
export const SAML_TOKEN_TYPES = { 'saml1.1': `${PROFILE}1#SAMLV1.1`, 'saml2.0': `${PROFILE}1#SAMLV2.0` }
const METHOD = /^urn:oasis:names:tc:SAML:[12]\.0:cm:(bearer|holder-of-key)$/
const AUDIENCES = /^AudienceRestriction(Condition)?$/
const USED_ONCE = /^(OneTimeUse|DoNotCacheCondition)$/

export interface CheckedAssertion {
  readonly claims: SamlAssertion
  /** A SecurityTokenReference to it. */
  readonly reference: string
  /** For a holder-of-key assertion: names the key that its holder must prove. */
  readonly keyInfo?: ElementHandle
  /** For an assertion that may be used once: what no other has. */
  readonly mark?: string
}

const invalid = (problem: string): SoapFault => securityFault('InvalidSecurityToken', `The SAML assertion ${problem}`)

const assertionIdOf = (assertion: ElementHandle): string =>
  assertion.attribute(assertion.namespace === SAML_2 ? 'ID' : 'AssertionID') ?? ''

export function assertionReferenceXml(assertion: ElementHandle): string {
  const [valueType, tokenType] =
    assertion.namespace === SAML_2
      ? [`${PROFILE}1#SAMLID`, SAML_TOKEN_TYPES['saml2.0']]
      : [`${PROFILE}0#SAMLAssertionID`, SAML_TOKEN_TYPES['saml1.1']]
  const id = escapeText(assertionIdOf(assertion))
  return tokenReferenceXml(`<wsse:KeyIdentifier ValueType="${valueType}">${id}</wsse:KeyIdentifier>`, tokenType)
}

const childrenOf = (parent: ElementHandle, local: string): ElementHandle[] =>
  [...parent.elements()].filter((child) => child.is(parent.namespace, local))

function signedCopy(assertion: ElementHandle, settings: Settings): ElementHandle {
  const saml = settings.saml as NonNullable<Settings['saml']>
  const own = childOf(assertion, DS, 'Signature')
  const outline = outlineOf(assertion)
  const located = outline.signatures.find(({ element }) => element.start === own?.start)
  if (!located) throw invalid('is not signed')
  const { xml, target } = verifyEnveloped(outline, located, {
    families: ['rsa', 'ecdsa'],
    hashes: weakestHashes(saml.allowSha1),
    keysOf: (keyInfo) => documentSigners(keyInfo, saml, timeOfTrust(settings)),
  })
  if (target !== outline.root) throw invalid('has a signature over another element')
  return new ElementHandle(XmlReader.open(xml))
}

/** Gives when the element's time ends. */
function checkTime(element: ElementHandle | undefined, time: number): number {
  const [start = -Infinity, end = Infinity] = ['NotBefore', 'NotOnOrAfter'].map((name) => {
    const text = element?.attribute(name)
    return text === undefined ? undefined : parseTime(text, name)
  })
  const problem = time >= end ? 'has expired' : start > time + CLOCK_SKEW && 'is not yet valid'
  if (problem) throw invalid(`${problem}: the receiver's time is ${timeText(time)}`)
  return end
}

/** Gives whether it may be used only once. */
function checkConditions(conditions: readonly ElementHandle[], audiences: readonly string[]): boolean {
  const restrictions = conditions.filter(({ local }) => AUDIENCES.test(local))
  const namesUs = (one: ElementHandle): boolean =>
    childrenOf(one, 'Audience').some(({ text }) => audiences.includes(text.trim()))
  if (restrictions.length === 0 || !restrictions.every(namesUs))
    throw invalid('is not for this service (option saml.audience)')
  const unknown = conditions.find(
    ({ local }) => !AUDIENCES.test(local) && !USED_ONCE.test(local) && local !== 'ProxyRestriction',
  )
  if (unknown) throw invalid(`has the condition ${shorten(unknown.local)}, which Castile cannot check`)
  return conditions.some(({ local }) => USED_ONCE.test(local))
}

/** SAML 1.1 has a subject in each statement. */
function subjectOf(assertion: ElementHandle): { subject: ElementHandle; name: string } {
  const subjects = [assertion, ...assertion.elements()].flatMap((holder) => childrenOf(holder, 'Subject'))
  const names = subjects.map(
    (one) => firstChild(one, ({ local }) => /^NameI(D|dentifier)$/.test(local))?.text.trim() ?? '',
  )
  if (new Set(names).size !== 1) throw invalid('must have one subject')
  return { subject: subjects[0], name: names[0] }
}

function confirmationOf(subject: ElementHandle): { data?: ElementHandle; keyInfo?: ElementHandle } {
  for (const confirmation of childrenOf(subject, 'SubjectConfirmation')) {
    const method = confirmation.attribute('Method') ?? childrenOf(confirmation, 'ConfirmationMethod')[0]?.text
    const [, kind] = METHOD.exec(method?.trim() ?? '') ?? []
    const [data] = childrenOf(confirmation, 'SubjectConfirmationData')
    if (kind === 'bearer') return { data }
    if (kind) return { data, keyInfo: childOf(data, DS, 'KeyInfo') ?? requiredChild(confirmation, DS, 'KeyInfo') }
  }
  throw securityFault('UnsupportedSecurityToken', 'The SAML assertion is neither a bearer nor a holder-of-key one')
}

function attributesOf(assertion: ElementHandle): SamlAssertion['attributes'] {
  const attributes: Record<string, string[]> = {}
  for (const one of childrenOf(assertion, 'AttributeStatement').flatMap((statement) =>
    childrenOf(statement, 'Attribute'),
  )) {
    const name =
      one.attribute('Name') ??
      [one.attribute('AttributeNamespace'), one.attribute('AttributeName')].filter(Boolean).join('/')
    if (!getOwn(attributes, name)) setOwn(attributes, name, [])
    for (const { text } of childrenOf(one, 'AttributeValue')) attributes[name].push(text)
  }
  return attributes
}

/** Checks the issuer's signature, the time and the audience. `endpoint` is where the assertion was presented. */
export function checkAssertion(
  received: ElementHandle | undefined,
  settings: Settings,
  endpoint?: string,
): CheckedAssertion {
  if (!received) throw securityFault('InvalidSecurity', 'The message has no SAML assertion')
  const assertion = signedCopy(received, settings)
  const audiences = [settings.saml?.audience ?? []].flat()
  const conditions = childOf(assertion, assertion.namespace, 'Conditions')
  const { subject, name } = subjectOf(assertion)
  const { data, keyInfo } = confirmationOf(subject)
  const expires = Math.min(...[conditions, data].map((one) => checkTime(one, settings.now())))
  if (expires === Infinity) throw invalid('never expires')
  const isUsedOnce = checkConditions([...(conditions?.elements() ?? [])], audiences)
  const recipient = data?.attribute('Recipient')
  if (recipient && recipient !== endpoint && !audiences.includes(recipient)) throw invalid('is for another Recipient')
  const issuer = (assertion.attribute('Issuer') ?? childOf(assertion, SAML_2, 'Issuer')?.text ?? '').trim()
  return {
    claims: { issuer, subject: name, attributes: attributesOf(assertion), expires: new Date(expires) },
    reference: assertionReferenceXml(assertion),
    keyInfo,
    mark: isUsedOnce ? `assertion ${issuer} ${assertionIdOf(assertion)}` : undefined,
  }
}

/** The public key in a holder-of-key assertion. Its issuer vouches for it, so a certificate needs no trust of its own. */
export function publicKeyIn(keyInfo: ElementHandle): KeyObject {
  const value = childOf(childOf(keyInfo, DS, 'KeyValue'), DS, 'RSAKeyValue')
  const [n, e] = ['Modulus', 'Exponent'].map((name) => base64In(childOf(value, DS, name)).toString('base64url'))
  const key = value
    ? unlessThrown(Error, () => createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' }))
    : pathInData(keyInfo)?.[0].publicKey
  if (!key) throw invalid("names its holder's key in a way that Castile cannot read")
  return key
}
