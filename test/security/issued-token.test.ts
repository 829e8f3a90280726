import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { SOAP12 } from '../support/contracts.js'
import { SAML } from './assertions.js'
import { ann, bank, keysOf, written } from './parties.js'
import { BANK, contractWith, DERIVED, LOGIN, nest, parts, SP_12, serviceOf, symmetric, transport } from './policies.js'
import { TRUST, tokenService } from './token-service.js'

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
