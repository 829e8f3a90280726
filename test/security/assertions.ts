import { X509Certificate } from 'node:crypto'
import { signXml } from '../../src/entries/security.js'
import { authority } from '../support/certificates.js'
import { keysOf } from './parties.js'

export const issuer = authority('Issuers').client('sts')
export const SAML = { trust: [issuer.cert], audience: 'urn:bank' }
export const at = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString()

export const keyInfoOf = (content) => `<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">${content}</KeyInfo>`
export const holding = ({ cert }) =>
  keyInfoOf(
    `<X509Data><X509Certificate>${new X509Certificate(cert).raw.toString('base64')}</X509Certificate></X509Data>`,
  )

/** An unsigned assertion about ann. With `keyInfo` it is a holder-of-key one. `signature` stands where SAML has one. */
export function assertionOf(
  version,
  { keyInfo = '', signature = '', conditions = '', life = 5, audience = 'urn:bank' } = {},
) {
  const id = `_${crypto.randomUUID()}`
  const method = `urn:oasis:names:tc:SAML:${version === '2.0' ? '2.0' : '1.0'}:cm:${keyInfo ? 'holder-of-key' : 'bearer'}`
  const time = `NotBefore="${at(-9)}" NotOnOrAfter="${at(life)}"`
  const values = '<s:AttributeValue>staff</s:AttributeValue><s:AttributeValue>Zoë &amp; Co</s:AttributeValue>'
  const xml =
    version === '2.0'
      ? `<s:Assertion xmlns:s="urn:oasis:names:tc:SAML:2.0:assertion" ID="${id}" Version="2.0" IssueInstant="${at(0)}">\r
  <s:Issuer>urn:sts</s:Issuer>${signature}
  <s:Subject><s:NameID>ann@corp</s:NameID><s:SubjectConfirmation Method="${method}"><s:SubjectConfirmationData>${keyInfo}</s:SubjectConfirmationData></s:SubjectConfirmation></s:Subject>
  <s:Conditions ${time}><s:AudienceRestriction><s:Audience>${audience}</s:Audience></s:AudienceRestriction>${conditions}</s:Conditions>
  <s:AttributeStatement><s:Attribute Name="urn:claims/role">${values}</s:Attribute></s:AttributeStatement>
</s:Assertion>`
      : `<s:Assertion xmlns:s="urn:oasis:names:tc:SAML:1.0:assertion" AssertionID="${id}" MajorVersion="1" MinorVersion="1" Issuer="urn:sts" IssueInstant="${at(0)}">\r
  <s:Conditions ${time}><s:AudienceRestrictionCondition><s:Audience>${audience}</s:Audience></s:AudienceRestrictionCondition>${conditions}</s:Conditions>
  <s:AttributeStatement><s:Subject><s:NameIdentifier>ann@corp</s:NameIdentifier><s:SubjectConfirmation><s:ConfirmationMethod>${method}</s:ConfirmationMethod>${keyInfo}</s:SubjectConfirmation></s:Subject>
  <s:Attribute AttributeNamespace="urn:claims" AttributeName="role">${values}</s:Attribute></s:AttributeStatement>${signature}
</s:Assertion>`
  return xml.replace('URI="#"', `URI="#${id}"`)
}

export const issued = (xml, signer = issuer, more = {}) =>
  signXml(xml, keysOf(signer, { element: 'Assertion', ...more }))
