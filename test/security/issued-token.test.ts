import { createCipheriv, publicEncrypt, randomBytes } from 'node:crypto'
import { text } from 'node:stream/consumers'
import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { pSha1 } from '../../src/security/keys/derived.js'
import { envelope, SOAP12 } from '../support/contracts.js'
import { secureServer } from '../support/echo.js'
import { assertionOf, at, holding, issued, keyInfoOf, SAML } from './assertions.js'
import { ann, bank, ca, keysOf, written } from './parties.js'
import { BANK, contractWith, DERIVED, LOGIN, nest, parts, SP_12, serviceOf, symmetric, transport } from './policies.js'

const TRUST = {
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
async function tokenService({ encrypts = false, edit = (xml) => xml } = {}) {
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

const PLAIN = contractWith('')
const issuedTokenOf = (keyType, inner = '') =>
  `<sp:IssuedToken sp:IncludeToken="${SP_12}/IncludeToken/AlwaysToRecipient"><sp:RequestSecurityTokenTemplate xmlns:t="${TRUST['1.3']}">
    <t:KeyType>${TRUST['1.3']}/${keyType}</t:KeyType><t:Claims Dialect="urn:claims"><c:Claim xmlns:c="urn:c">role</c:Claim></t:Claims>
  </sp:RequestSecurityTokenTemplate><p:Policy>${inner}</p:Policy></sp:IssuedToken>`

describe('a client fetches a token', () => {
  it.each([
    ['1.3', `${TRUST['1.3']}/Bearer`],
    ['2005', 'http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey'],
  ])('by WS-Trust %s, and keeps it until its assertion is about to expire', async (version, keyType) => {
    const { requests, issuedToken } = await tokenService()
    const { client, calls } = await serviceOf(PLAIN, { saml: SAML })
    let ahead = 0
    const own = { issuedToken: { ...issuedToken, version, tokenType: 'saml1.1' }, now: () => Date.now() + ahead }
    const ws = await client(own, { headers: { 'x-api-key': 'for the bank alone' } })
    await Promise.all([ws.echo('one'), ws.echo('two')])
    ahead = 50 * 60_000
    await ws.echo('three')
    expect([requests.length, calls.length, calls[0].identity.name]).toEqual([1, 3, 'ann@corp'])
    ahead = 58 * 60_000
    await ws.echo('four')
    expect(requests).toHaveLength(2)
    const [{ xml, headers }] = requests
    for (const sent of [
      `>${TRUST[version]}/RST/Issue<`,
      `>${keyType}<`,
      'Address>urn:bank<',
      '#SAMLV1.1<',
      'Timestamp',
      SOAP12,
    ])
      expect(xml).toContain(sent)
    expect(headers).not.toHaveProperty('x-api-key')
  })

  it.each([
    ['a bearer token under TLS', transport() + nest('SignedSupportingTokens', issuedTokenOf('Bearer'))],
    [
      'a secret that endorses under TLS',
      transport() + nest('EndorsingSupportingTokens', issuedTokenOf('SymmetricKey')),
    ],
    [
      'a public key that endorses under TLS',
      transport() + nest('EndorsingSupportingTokens', issuedTokenOf('PublicKey')),
    ],
    [
      'a secret that protects the message',
      symmetric({ protection: issuedTokenOf('SymmetricKey', DERIVED), within: '<sp:EncryptSignature/>' }) + parts(),
    ],
  ])('as the policy wants it, plain or encrypted for the service: %s', async (_, assertions) => {
    for (const encrypts of [false, true]) {
      const { requests, issuedToken } = await tokenService({ encrypts })
      const { client, calls } = await serviceOf(
        contractWith(assertions),
        { ...BANK, saml: SAML },
        { isSecure: assertions.includes('Https') },
      )
      expect(await (await client({ policy: keysOf(ann), issuedToken })).echo('x')).toBe('x')
      expect(calls[0].assertion.subject).toBe('ann@corp')
      expect(requests[0].xml).toMatch(/Claims Dialect="urn:claims"><c:Claim[^>]*>role</)
    }
  })

  it('with a secret, and signs with that by options', async () => {
    const { issuedToken } = await tokenService()
    const { client, calls } = await serviceOf(PLAIN, { saml: SAML, decrypt: { key: bank.key } })
    await (await client({ issuedToken: { ...issuedToken, keyType: 'symmetric' }, encrypt: { cert: bank.cert } })).echo(
      'x',
    )
    expect(calls).toHaveLength(1)
  })
})

describe('no call is sent', () => {
  it.each([
    ['after a fault of the token service', {}, { password: 'wrong' }, 'ID3242'],
    [
      'after an answer with no token',
      { edit: (xml) => xml.replace(/<t:RequestedSecurityToken>.*SecurityToken>/s, '') },
      {},
      'holds none',
    ],
    [
      'with a key that could be guessed',
      { edit: (xml) => xml.replace('>256<', '>8<') },
      { keyType: 'symmetric' },
      'no key of 128 bits',
    ],
    ["with the service's TLS options for another origin", {}, { tls: undefined }, 'certificate'],
  ])('%s', async (_, setting, changes, words) => {
    const { issuedToken } = await tokenService(setting)
    const { client, calls } = await serviceOf(PLAIN, { saml: SAML })
    await expect((await client({ issuedToken: { ...issuedToken, ...changes } })).echo('x')).rejects.toThrow(words)
    expect(calls).toEqual([])
  })

  it.each([
    [{ sts: 'http://127.0.0.1/', ...LOGIN }, 'must be an https URL'],
    [{ sts: 'https://127.0.0.1/', keyType: 'public' }, 'needs your key and cert'],
    [{ sts: 'https://127.0.0.1/', ...LOGIN, security: wsSecurity({}) }, 'either username or security'],
  ])('with a wrong option (%#)', (issuedToken, words) => expect(() => wsSecurity({ issuedToken })).toThrow(words))
})

it('asks for no token for a public key that it lacks, and for none outside a client', async () => {
  const { requests, issuedToken } = await tokenService()
  const contract = contractWith(transport() + nest('EndorsingSupportingTokens', issuedTokenOf('PublicKey')))
  const { client } = await serviceOf(contract, { ...BANK, saml: SAML }, { isSecure: true })
  await expect((await client({ policy: {}, issuedToken })).echo('x')).rejects.toThrow(
    'needs policy.key and policy.cert',
  )
  await expect(written({ issuedToken })).rejects.toThrow('works only as the option security')
  expect(requests).toEqual([])
})
