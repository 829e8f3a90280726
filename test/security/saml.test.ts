import { createPublicKey } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { authority } from '../support/certificates.js'
import { assertionOf, at, holding, issued, issuer, keyInfoOf, SAML } from './assertions.js'
import { ann, bank, keysOf, trusting } from './parties.js'
import {
  ANN,
  asymmetric,
  BANK,
  contractWith,
  flags,
  layoutOf,
  nest,
  parts,
  serviceOf,
  symmetric,
  token,
  transport,
} from './policies.js'

const PLAIN = contractWith('')
const SAML_TOKEN = token('SamlToken', 'AlwaysToRecipient', flags('WssSamlV20Token11'))
const holder = authority('Nobody trusts').client('holder')
const byHolder = (who = holder, more = {}) => ({ sign: keysOf(who, { keyReference: 'samlAssertion', ...more }) })

async function call(
  assertion,
  { own = {}, server = {}, contract = PLAIN, isSecure = false, times = 1, ...changes } = {},
) {
  const service = await serviceOf(contract, { saml: SAML, ...server }, { isSecure })
  const ws = await service.client({ tokens: () => [assertion], ...own }, changes)
  const errors = []
  for (let time = 0; time < times; time++) await ws.echo('pay 1').catch(({ message }) => errors.push(message))
  return { ...service, error: errors[0] }
}

describe.each(['1.1', '2.0'])('an assertion of SAML %s', (version) => {
  const bearer = (change = (xml) => xml, more = {}) => issued(change(assertionOf(version, more)))

  it('travels byte for byte, and names the caller', async () => {
    const assertion = await bearer()
    const { calls, sent } = await call(assertion, { times: 2, own: { timestamp: true } })
    expect(sent[0]).toContain(assertion)
    expect(calls[1]).toMatchObject({
      identity: { name: 'ann@corp', roles: [] },
      assertion: { issuer: 'urn:sts', subject: 'ann@corp', attributes: { 'urn:claims/role': ['staff', 'Zoë & Co'] } },
    })
  })

  it('is read whole, though a comment was put into its name', async () => {
    const { calls } = await call((await bearer()).replace('ann@', 'ann<!---->@'))
    expect(calls[0].assertion.subject).toBe('ann@corp')
  })

  it('is proven by the key that it names', async () => {
    const { calls, error } = await call(await bearer(undefined, { keyInfo: holding(holder) }), { own: byHolder() })
    expect(error ?? calls[0].identity.name).toBe('ann@corp')
    expect(calls[0].signer).toBeUndefined()
  })

  const wrapped = async () => {
    const real = await bearer()
    const [signature] = /<Signature.*<\/Signature>/s.exec(real)
    const forged = assertionOf(version).replace('ann@', 'boss@')
    return forged.replace('</s:Assertion>', () => `${real.replace(signature, '')}${signature}</s:Assertion>`)
  }
  it.each([
    ['that was changed', async () => (await bearer()).replace('ann@', 'boss@'), 'was invalid'],
    ['that is not signed', () => assertionOf(version), 'is not signed'],
    ['that holds a signed one, and its signature', wrapped, 'signature over another element'],
    ['beside a second', async () => `${await bearer()}${await bearer()}`, 'must be one XML element'],
    ['from a stranger', () => issued(assertionOf(version), holder), 'is not trusted'],
    ['with SHA-1', () => issued(assertionOf(version), issuer, { algorithm: 'rsa-sha1' }), 'sha1 is not accepted'],
    ['that has expired', () => bearer(undefined, { life: -1 }), 'has expired'],
    [
      'that is not yet valid',
      () => bearer((xml) => xml.replace(/NotBefore="[^"]*"/, `NotBefore="${at(3)}"`)),
      'not yet valid',
    ],
    ['that never expires', () => bearer((xml) => xml.replace(/NotOnOrAfter="[^"]*"/, '')), 'never expires'],
    ['for another service', () => bearer(undefined, { audience: 'urn:shop' }), 'is not for this service'],
    [
      'for any service',
      () => bearer((xml) => xml.replace(/<s:AudienceR.*AudienceR\w+>/, '')),
      'is not for this service',
    ],
    [
      'that a second restriction keeps from us',
      () => bearer((xml) => xml.replace(/<s:AudienceR.*AudienceR\w+>/, (one) => one + one.replace('bank', 'shop'))),
      'is not for this service',
    ],
    [
      'with an unknown condition',
      () => bearer(undefined, { conditions: '<s:Condition/>' }),
      'which Castile cannot check',
    ],
    [
      'with two subjects',
      () => bearer((xml) => xml.replace(/<s:Subject>.*<\/s:Subject>/, (one) => one + one.replace('ann', 'bob'))),
      'one subject',
    ],
    [
      'that only its sender vouches for',
      () => bearer((xml) => xml.replace('bearer', 'sender-vouches')),
      'neither a bearer nor',
    ],
    ['whose holder proves no key', () => bearer(undefined, { keyInfo: holding(holder) }), 'is not signed'],
  ])('is refused %s', async (_, make, words) => {
    const { error, calls } = await call(await make())
    expect([error, calls]).toEqual([expect.stringContaining(words), []])
  })

  it('is refused a second time if it says so', async () => {
    const conditions = version === '2.0' ? '<s:OneTimeUse/>' : '<s:DoNotCacheCondition/>'
    const { error, calls } = await call(await bearer(undefined, { conditions }), { times: 2 })
    expect([error, calls.length]).toEqual([expect.stringContaining('is a replay'), 1])
  })
})

describe('a server refuses', () => {
  const ofHolder = () => issued(assertionOf('2.0', { keyInfo: holding(holder) }))

  it('a message with no assertion, or with two', async () => {
    const tokens = [await issued(assertionOf('2.0')), await issued(assertionOf('1.1'))]
    expect((await call('', { own: { tokens: [] } })).error).toContain('has no SAML assertion')
    expect((await call('', { own: { tokens } })).error).toContain('more than one Assertion')
  })

  it.each([
    ['NotOnOrAfter="2001-01-01T00:00:00Z"', 'has expired'],
    ['Recipient="https://shop.example/"', 'another Recipient'],
  ])('a confirmation with %s', async (attribute, words) => {
    const assertion = await issued(assertionOf('2.0').replace('<s:SubjectConfirmationData', `$& ${attribute}`))
    expect((await call(assertion)).error).toContain(words)
  })

  it.each([
    ['another key', { own: byHolder(ann) }, 'was invalid'],
    [
      'a trusted key that it does not name',
      { own: { sign: keysOf(ann) }, server: { verify: trusting() } },
      'not signed with the key that',
    ],
    [
      'a signature over the Timestamp alone, without TLS',
      { own: byHolder(holder, { parts: ['timestamp'] }) },
      'does not cover the body',
    ],
    ['a changed Body', { own: byHolder(), request: (xml) => xml.replace('pay 1', 'pay 9') }, 'was invalid'],
  ])('a holder-of-key assertion with %s', async (_, setting, words) => {
    expect((await call(await ofHolder(), setting)).error).toContain(words)
  })

  it('a subject that identify does not know, and takes its roles otherwise', async () => {
    const identify = ({ subject, attributes }) =>
      subject === 'ann@corp' ? { name: 'ann', roles: attributes['urn:claims/role'] } : undefined
    const server = { saml: { ...SAML, identify } }
    expect((await call(await issued(assertionOf('2.0')), { server })).calls[0].identity.roles).toContain('staff')
    expect((await call(await issued(assertionOf('2.0').replace('ann@', 'bob@')), { server })).error).toContain(
      'may not call',
    )
  })
})

it('takes a bare RSA key for the holder, and under TLS a signature over the Timestamp', async () => {
  const { n, e } = createPublicKey(holder.cert).export({ format: 'jwk' })
  const base64 = (text) => Buffer.from(text, 'base64url').toString('base64')
  const keyInfo = keyInfoOf(
    `<KeyValue><RSAKeyValue><Modulus>${base64(n)}</Modulus><Exponent>${base64(e)}</Exponent></RSAKeyValue></KeyValue>`,
  )
  const own = byHolder(holder, { parts: ['timestamp'] })
  expect((await call(await issued(assertionOf('2.0', { keyInfo })), { own, isSecure: true })).calls).toHaveLength(1)
})

describe('under a policy', () => {
  const following = (assertions, more = {}) => ({ contract: contractWith(assertions), own: ANN, server: BANK, ...more })
  const SIGNED = asymmetric() + parts({ encrypted: '' }) + nest('SignedSupportingTokens', SAML_TOKEN)

  it('a signature covers an assertion by the STR transform, so no other can take its place', async () => {
    const [assertion, other] = [await issued(assertionOf('2.0')), assertionOf('2.0').replace('ann@', 'boss@')]
    const { sent, calls } = await call(assertion, following(SIGNED, { isSecure: true }))
    expect(layoutOf(sent[0])).toBe('Timestamp Assertion BinarySecurityToken SecurityTokenReference Signature')
    expect([sent[0].includes('#STR-Transform'), calls.length]).toEqual([true, 1])
    const sameId = await issued(other.replace(/ID="[^"]*"/, /ID="[^"]*"/.exec(assertion)[0]))
    const request = (xml) => xml.replace(assertion, () => sameId)
    expect((await call(assertion, following(SIGNED, { isSecure: true, request }))).error).toContain('was invalid')
  })

  it('a bearer assertion never travels in the clear', async () => {
    const assertion = await issued(assertionOf('2.0'))
    expect((await call(assertion, following(SIGNED))).error).toContain('would travel in the clear')
    const { sent, calls } = await call(assertion, following(SIGNED.replaceAll('SignedSupp', 'SignedEncryptedSupp')))
    expect([sent[0].includes('ann@corp'), calls[0].assertion.subject]).toEqual([false, 'ann@corp'])
  })

  it.each([
    transport() + nest('EndorsingSupportingTokens', SAML_TOKEN),
    asymmetric({ initiator: SAML_TOKEN, within: flags('ProtectTokens') }) + parts({ encrypted: '' }),
  ])('an assertion that signs must name a key (%#)', async (assertions) => {
    const setting = following(assertions, {
      own: { policy: { ...keysOf(holder), peerCert: bank.cert } },
      isSecure: true,
    })
    const { error, calls } = await call(await issued(assertionOf('2.0', { keyInfo: holding(holder) })), setting)
    expect(error ?? calls.length).toBe(1)
    expect((await call(await issued(assertionOf('2.0')), setting)).error).toContain('must be a holder-of-key one')
  })
})

describe('no key is made up', () => {
  const SHARED = symmetric({ protection: SAML_TOKEN })
  const ofHolder = () => issued(assertionOf('2.0', { keyInfo: holding(holder) }))
  const following = (assertions, policy = keysOf(holder)) => ({
    contract: contractWith(assertions),
    own: { policy },
    server: BANK,
    isSecure: true,
  })
  const ENCRYPTED = '<EncryptedAssertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion"/>'

  it.each([
    [
      () => '<other/>',
      following(transport() + nest('SupportingTokens', SAML_TOKEN)),
      'demands a SAML assertion, but tokens gives none',
    ],
    [() => '<other/>', { own: byHolder() }, 'is to name a SAML assertion, but tokens gives none'],
    [() => ENCRYPTED, { own: byHolder() }, 'no signature can name it'],
    [ofHolder, following(SHARED, {}), 'needs your key and cert'],
    [ofHolder, following(SHARED + parts()), 'a token that has none'],
    [
      () => issued(assertionOf('2.0', { keyInfo: keyInfoOf('<KeyName>a</KeyName>') })),
      { own: byHolder() },
      'in a way that Castile cannot read',
    ],
    [
      () =>
        issued(assertionOf('2.0', { keyInfo: keyInfoOf('<EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#"/>') })),
      { own: byHolder() },
      'the receiver has no private key',
    ],
  ])('for an assertion that gives none (%#)', async (make, setting, words) => {
    expect((await call(await make(), setting)).error).toContain(words)
  })

  it('by a server whose policy encrypts with the secret of an assertion that has none', async () => {
    const own = { ...byHolder(), encrypt: { cert: bank.cert, algorithm: 'aes256-cbc' } }
    expect((await call(await ofHolder(), { ...following(SHARED + parts()), own })).error).toContain(
      'no token with a shared secret',
    )
  })

  it('for a signature that is to name an assertion which no option gives', () => {
    expect(() => wsSecurity(byHolder())).toThrow('needs the option tokens or issuedToken')
  })
})
