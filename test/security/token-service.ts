import { createCipheriv, publicEncrypt, randomBytes } from 'node:crypto'
import { text } from 'node:stream/consumers'
import { pSha1 } from '../../src/security/keys/derived.js'
import { envelope, SOAP12 } from '../support/contracts.js'
import { secureServer } from '../support/echo.js'
import { assertionOf, at, holding, issued, keyInfoOf } from './assertions.js'
import { ann, bank, ca, keysOf } from './parties.js'
import { LOGIN } from './policies.js'

export const TRUST = {
  '1.3': 'http://docs.oasis-open.org/ws-sx/ws-trust/200512',
  2005: 'http://schemas.xmlsoap.org/ws/2005/02/trust',
}
const WSS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-'
const XENC = 'http://www.w3.org/2001/04/xmlenc#'
const cipherData = (bytes) => `<e:CipherData><e:CipherValue>${bytes.toString('base64')}</e:CipherValue></e:CipherData>`
const keyForBank = (key) =>
  keyInfoOf(
    `<e:EncryptedKey xmlns:e="${XENC}"><e:EncryptionMethod Algorithm="${XENC}rsa-oaep-mgf1p"/>${cipherData(publicEncrypt(bank.cert, key))}</e:EncryptedKey>`,
  )

function encryptedForBank(xml) {
  const [key, iv] = [randomBytes(32), randomBytes(16)]
  const cipher = createCipheriv('aes-256-cbc', key, iv)
  const data = cipherData(Buffer.concat([iv, cipher.update(xml), cipher.final()]))
  return `<e:EncryptedData xmlns:e="${XENC}" Type="${XENC}Element"><e:EncryptionMethod Algorithm="${XENC}aes256-cbc"/>${keyForBank(key)}${data}</e:EncryptedData>`
}

/** A token service that answers in the shapes of ADFS. */
export async function tokenService({ encrypts = false, edit = (xml) => xml } = {}) {
  const requests = []
  const answer = async (xml) => {
    if (!xml.includes('>TopSecret<'))
      return '<s:Fault><s:Code><s:Value>s:Sender</s:Value></s:Code><s:Reason><s:Text>ID3242</s:Text></s:Reason></s:Fault>'
    const version = xml.includes(TRUST['1.3']) ? '1.3' : '2005'
    const [theirs, ours] = [/BinarySecret[^>]*>([^<]+)/.exec(xml)?.[1], randomBytes(32)]
    const keyInfo = theirs
      ? keyForBank(pSha1(Buffer.from(theirs, 'base64'), ours, 32))
      : xml.includes('UseKey')
        ? holding(ann)
        : ''
    const assertion = await issued(assertionOf('1.1', { keyInfo, life: 60 }))
    const id = /AssertionID="([^"]*)"/.exec(assertion)[1]
    const proof = `<t:Entropy><t:BinarySecret>${ours.toString('base64')}</t:BinarySecret></t:Entropy><t:KeySize>256</t:KeySize>
      <t:RequestedProofToken><t:ComputedKey>${TRUST[version]}/CK/PSHA1</t:ComputedKey></t:RequestedProofToken>`
    const response = `<t:RequestSecurityTokenResponse xmlns:t="${TRUST[version]}" xmlns:u="${WSS}utility-1.0.xsd" xmlns:o="${WSS}secext-1.0.xsd">
      <t:Lifetime><u:Created>${at(0)}</u:Created><u:Expires>${at(120)}</u:Expires></t:Lifetime>
      <t:RequestedSecurityToken>${encrypts ? encryptedForBank(assertion) : assertion}</t:RequestedSecurityToken>${theirs ? proof : ''}
      <t:RequestedAttachedReference><o:SecurityTokenReference><o:KeyIdentifier ValueType="http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.0#SAMLAssertionID">${id}</o:KeyIdentifier></o:SecurityTokenReference></t:RequestedAttachedReference>
      </t:RequestSecurityTokenResponse>`
    return version === '2005'
      ? response
      : `<t:RequestSecurityTokenResponseCollection xmlns:t="${TRUST[version]}">${response}</t:RequestSecurityTokenResponseCollection>`
  }
  const sts = await secureServer(keysOf(ca.server()), async (request, response) => {
    requests.push({ xml: await text(request), headers: request.headers })
    response.end(edit(envelope(await answer(requests.at(-1).xml), { namespace: SOAP12 })))
  })
  return { requests, issuedToken: { sts, ...LOGIN, appliesTo: 'urn:bank', tls: { ca: ca.cert } } }
}
