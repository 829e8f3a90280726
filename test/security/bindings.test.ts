import { constants, createHmac, publicEncrypt, randomBytes } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { authority } from '../support/certificates.js'
import { AWKWARD, ann, bank, ca, keysOf } from './parties.js'
import {
  ANN,
  asymmetric,
  BANK,
  CERTIFICATE,
  CONFIRMED,
  contractWith,
  DERIVED,
  flags,
  LOGIN,
  layoutOf,
  nest,
  parts,
  replaying,
  SESSION,
  SP_11,
  serversCertificate,
  serviceOf,
  symmetric,
  token,
  transport,
  USER,
} from './policies.js'

const SIGNED_USER = nest('SignedSupportingTokens', USER)
const HIDDEN_USER = nest('SignedEncryptedSupportingTokens', USER)
const ENDORSED = nest('EndorsingSupportingTokens', CERTIFICATE)
const WITH_SESSION = parts({ signed: `<sp:Body/>${SESSION}`, encrypted: `<sp:Body/>${SESSION}` })
const SIGNED_ONLY = parts({ encrypted: '' })
const derived = (more = {}) => symmetric({ protection: serversCertificate(DERIVED), ...more })
const soapHeaders = { Session: 'session-7' }
const stranger = authority().client('ann')

/** Calls a service of one policy as a client of another does. */
async function call(ofServer, { ofClient = ofServer, own = ANN, isSecure = false, ...changes } = {}) {
  const service = await serviceOf(contractWith(ofServer), BANK, { isSecure })
  const ws = await service.client(own, { wsdl: contractWith(ofClient), soapHeaders, ...changes })
  const outcome = await ws.$invoke('echo', { a: AWKWARD }).catch((error) => ({ error }))
  return { ...service, ...outcome, policy: ws.$describe().policy }
}

describe('a client and a server follow', () => {
  it.each([
    ['a password under TLS', transport() + SIGNED_USER, 'Timestamp UsernameToken'],
    ['a certificate under TLS', transport() + ENDORSED, 'Timestamp BinarySecurityToken Signature'],
    [
      'the timestamp last',
      transport({ within: nest('Layout', flags('LaxTsLast')) }) + SIGNED_USER,
      'UsernameToken Timestamp',
    ],
    [
      'a suite whose cipher TLS replaces',
      transport({ suite: 'TripleDesRsa15' }) + HIDDEN_USER,
      'Timestamp UsernameToken',
    ],
    ['signatures alone', asymmetric() + SIGNED_ONLY, 'Timestamp BinarySecurityToken Signature'],
    ['signing, then encryption', asymmetric() + parts(), 'Timestamp EncryptedKey BinarySecurityToken Signature'],
    [
      'encryption, then signing',
      asymmetric({ within: flags('EncryptBeforeSigning') }) + parts(),
      'Timestamp BinarySecurityToken Signature EncryptedKey',
    ],
    [
      'an encrypted password',
      asymmetric() + parts() + HIDDEN_USER,
      'Timestamp EncryptedKey EncryptedData BinarySecurityToken Signature',
    ],
    ['a shared key', symmetric() + parts(), 'Timestamp EncryptedKey ReferenceList Signature'],
    [
      "WCF's password with message security",
      derived({ within: flags('EncryptSignature') }) + parts() + SIGNED_USER,
      'Timestamp EncryptedKey DerivedKeyToken ReferenceList EncryptedData DerivedKeyToken EncryptedData',
    ],
    [
      "WCF's certificate with message security",
      derived({ within: flags('EncryptSignature') }) + parts() + ENDORSED + CONFIRMED,
      'Timestamp EncryptedKey DerivedKeyToken ReferenceList DerivedKeyToken EncryptedData BinarySecurityToken EncryptedData',
    ],
  ])('%s', async (_, assertions, layout) => {
    const { result, error, sent, calls, policy } = await call(assertions, { isSecure: assertions.includes('Https') })
    expect(error ?? result).toBe(AWKWARD)
    expect(layoutOf(sent[0])).toBe(layout)
    expect(policy.filter(({ status }) => status !== 'met')).toEqual([])
    expect(calls[0].identity?.name).toBe(
      assertions.includes(USER) ? 'ann' : assertions.includes(CERTIFICATE) ? 'CN=ann' : undefined,
    )
  })

  it('any mix of the properties, and hide what it says', async () => {
    const some = (...options) => fc.subarray(options).map((chosen) => chosen.join(''))
    const mixes = fc.record({
      make: fc.constantFrom(asymmetric, symmetric, derived, (more) =>
        asymmetric({ ...more, recipient: serversCertificate(DERIVED) }),
      ),
      suite: fc.constantFrom('Basic128', 'Basic192Sha256', 'Basic256'),
      within: some(flags('EncryptBeforeSigning'), flags('EncryptSignature'), flags('ProtectTokens')),
      timestamp: fc.boolean(),
      beside: some(HIDDEN_USER, nest('SignedEndorsingSupportingTokens', CERTIFICATE), CONFIRMED),
      version: fc.constantFrom('1.1', '1.2'),
      namespace: fc.constantFrom(SP_11, undefined),
      wire: fc.constantFrom({}, { prefixes: { 'http://schemas.xmlsoap.org/soap/envelope/': '' } }),
    })
    const holds = async ({ make, beside, version, namespace, wire, ...more }) => {
      const { client, calls } = await serviceOf(
        contractWith(make(more) + WITH_SESSION + beside, { version, namespace }),
      )
      const {
        result,
        exchange,
        soapHeaders: back,
      } = await (await client(ANN, { soapHeaders, wire })).$invoke('echo', { a: 'pay 1' })
      expect([result, calls[0].session, back.Session]).toEqual(['pay 1', 'session-7', 'session-7'])
      const text = `${exchange.request.body}${exchange.response.body}`
      expect(text).not.toMatch(/pay 1|session-7|TopSecret/)
      expect(text.includes('SignatureValue')).toBe(!more.within.includes('EncryptSignature'))
    }
    await fc.assert(fc.asyncProperty(mixes, holds), { seed: 17, numRuns: 60 })
  })

  it.each([
    ['Basic128', undefined, /aes128-cbc.*#rsa-sha1.*xmldsig#sha1/s],
    ['Basic256Sha256', undefined, /aes256-cbc.*#rsa-sha1.*xmlenc#sha256/s],
    ['Basic256Sha256', 'rsa-sha256', /aes256-cbc.*#rsa-sha256.*xmlenc#sha256/s],
  ])('the suite %s, with the algorithm %s', async (suite, algorithm, pattern) => {
    const { sent, result } = await call(asymmetric({ suite }) + parts(), {
      own: { policy: { ...ANN.policy, algorithm } },
    })
    expect(sent[0].replace(/(.*)(<soap:Body.*)/s, '$2$1')).toMatch(pattern)
    expect(result).toBe(AWKWARD)
  })

  it('the alternative that the credentials can meet, with a suite that Castile has', async () => {
    const either = (...options) =>
      `<p:ExactlyOne>${options.map((one) => `<p:All>${one}</p:All>`).join('')}</p:ExactlyOne>`
    const binding = symmetric({ suite: 'TripleDes' }).replace(
      flags('TripleDes'),
      either(flags('TripleDes'), flags('Basic128')),
    )
    const offered = either('', binding + parts() + ENDORSED, binding + parts() + HIDDEN_USER)
    const own = { policy: { ...LOGIN, peerCert: bank.cert } }
    const { calls } = await call(symmetric({ suite: 'Basic128' }) + parts() + HIDDEN_USER, { ofClient: offered, own })
    expect(calls).toMatchObject([{ username: 'ann' }])
  })

  it('an optional assertion if they can, and need no derived keys that are optional', async () => {
    const optional = (xml) => xml.replace(/<sp:\w+/, '$& p:Optional="true"')
    const offered = symmetric({ protection: serversCertificate(optional(DERIVED)) }) + parts() + optional(HIDDEN_USER)
    const rsaToken = nest('EndorsingSupportingTokens', optional(flags('KeyValueToken')))
    expect((await call(offered + rsaToken, { ofClient: symmetric() + parts() + HIDDEN_USER })).calls).toHaveLength(1)
    const own = { policy: { peerCert: bank.cert } }
    expect((await call(symmetric() + parts(), { ofClient: offered, own })).result).toBe(AWKWARD)
  })

  it('a policy for each operation and direction', async () => {
    const contract = contractWith(asymmetric(), {
      echo: { input: parts(), output: SIGNED_ONLY },
      ping: { output: parts() },
    })
    const ws = await (await serviceOf(contract)).client()
    const isReadable = async (name) => {
      const { exchange } = await ws.$invoke(name, { a: 'pay 1' })
      return [exchange.request, exchange.response].map(({ body }) => body.includes('pay 1'))
    }
    expect([await isReadable('echo'), await isReadable('ping')]).toEqual([
      [false, true],
      [true, false],
    ])
  })

  it('no token for an operation without a policy', async () => {
    const contract = contractWith('', { echo: { input: asymmetric() + parts() } })
    const { client, sent } = await serviceOf(contract)
    const ws = await client({ ...ANN, tokens: ['<Ticket xmlns="urn:test">bearer</Ticket>'] })
    expect([await ws.echo('x'), await ws.ping('y')]).toEqual(['x', 'y'])
    expect(sent.join()).not.toContain('Ticket')
  })

  it("but no operation's in place of another's", async () => {
    const strict = { input: asymmetric() + parts() + HIDDEN_USER }
    const lax = { input: asymmetric() + parts() }
    const { client, calls } = await serviceOf(contractWith('', { echo: lax, ping: strict }))
    const ws = await client(ANN, { wsdl: contractWith('', { echo: lax, ping: lax }), headers: { soapaction: '""' } })
    expect(await ws.echo('x')).toBe('x')
    await expect(ws.ping('x')).rejects.toThrow('ping has a security policy of its own')
    expect(calls).toHaveLength(1)
  })
})

describe('a server refuses a request', () => {
  const withDigest = (inner) => nest('SupportingTokens', token('UsernameToken', 'AlwaysToRecipient', inner))
  it.each([
    [
      'with a weaker digest',
      asymmetric() + parts(),
      asymmetric({ suite: 'Basic256' }) + parts(),
      'sha1 is not accepted',
    ],
    [
      'with a weaker cipher',
      asymmetric() + parts(),
      asymmetric({ suite: 'Basic128Sha256' }) + parts(),
      'of 256 bits or more',
    ],
    ['with a plain Body', asymmetric() + parts(), asymmetric() + SIGNED_ONLY, 'box is not encrypted'],
    ['with an unsigned Body', asymmetric() + SIGNED_ONLY, asymmetric(), 'does not cover the Body'],
    [
      'with a plain header',
      asymmetric() + WITH_SESSION,
      asymmetric() + parts({ signed: `<sp:Body/>${SESSION}` }),
      'Session is not encrypted',
    ],
    [
      'with an unsigned header',
      asymmetric() + WITH_SESSION,
      asymmetric() + parts({ encrypted: `<sp:Body/>${SESSION}` }),
      'does not cover the Session',
    ],
    ['with no timestamp', asymmetric() + parts(), asymmetric({ timestamp: false }) + parts(), 'has no Timestamp'],
    [
      'in the other order',
      asymmetric() + parts(),
      asymmetric({ within: flags('EncryptBeforeSigning') }) + parts(),
      'encryption after signing',
    ],
    [
      'with a plain signature',
      symmetric({ within: flags('EncryptSignature') }) + parts(),
      symmetric() + parts(),
      'Signature is not encrypted',
    ],
    [
      'with a plain signature behind an encrypted token',
      symmetric({ within: flags('EncryptSignature') }) + parts() + HIDDEN_USER,
      symmetric() + parts() + HIDDEN_USER,
      'Signature is not encrypted',
    ],
    [
      'with an unsigned token',
      asymmetric({ within: flags('ProtectTokens') }) + parts(),
      asymmetric() + parts(),
      'does not cover the BinarySecurityToken',
    ],
    ['with keys that are not derived', derived() + parts(), symmetric() + parts(), 'demands derived keys'],
    [
      'that nobody endorses',
      symmetric() + parts() + ENDORSED,
      symmetric() + parts(),
      'lacks a signature that endorses',
    ],
    ['with a signature too many', symmetric() + parts(), symmetric() + parts() + ENDORSED, 'more than one Signature'],
    [
      "with a shared key in place of a certificate's",
      asymmetric() + parts(),
      symmetric() + parts(),
      'hmac-sha1 is not accepted',
    ],
    ['with no password', symmetric() + parts() + HIDDEN_USER, symmetric() + parts(), 'has no UsernameToken'],
    [
      'with an unsigned password',
      symmetric() + parts() + HIDDEN_USER,
      symmetric() + parts() + nest('EncryptedSupportingTokens', USER),
      'does not cover the UsernameToken',
    ],
    [
      'with a plain password',
      asymmetric() + parts() + HIDDEN_USER,
      asymmetric() + parts() + SIGNED_USER,
      'UsernameToken is not encrypted',
    ],
    ['with a password for a digest', withDigest(flags('HashPassword')), withDigest(''), 'must be a digest'],
    ['with no nonce', withDigest(flags('Nonce', 'Created')), withDigest(''), 'needs a Nonce'],
    [
      'with no client certificate',
      transport({ https: flags('RequireClientCertificate') }),
      transport(),
      'needs a TLS client certificate',
    ],
    [
      'with no HTTP login',
      transport({ https: flags('HttpBasicAuthentication') }),
      transport(),
      'needs HTTP authentication',
    ],
  ])('%s', async (_, ofServer, ofClient, words) => {
    const { error, calls } = await call(ofServer, { ofClient, isSecure: true })
    expect(error?.message).toContain(words)
    expect(calls).toEqual([])
  })

  it('without the TLS that a transport binding relies on', async () => {
    const { error } = await call(transport() + nest('SupportingTokens', USER), {
      ofClient: withDigest(flags('HashPassword')),
    })
    expect(error.message).toContain('TransportBinding needs HTTPS')
  })

  const SHARED = derived() + parts({ signed: `<sp:Body/>${SESSION}`, encrypted: '' }) + ENDORSED
  const moved = (xml) => {
    const [session] = /<(\w+:)?Session.*Session>/.exec(xml)
    return xml.replace(session, `<x:aside xmlns:x="urn:x">${session}</x:aside>`)
  }
  it.each([
    ['that was changed', { request: (xml) => xml.replace('session-7', 'session-8') }, 'was invalid'],
    ['with a part moved aside', { request: moved }, 'Session is not in its place'],
    ['that has expired', { own: { ...ANN, now: () => Date.now() - 3_600_000 } }, 'has expired'],
    ['that a stranger endorses', { own: { policy: { ...ANN.policy, ...keysOf(stranger) } } }, 'is not trusted'],
    [
      "whose key is for another's certificate",
      { own: { policy: { ...ANN.policy, peerCert: ann.cert } } },
      'was invalid',
    ],
    [
      'with a shortened MAC',
      { request: (xml) => xml.replace(/(?<=SignatureValue>)[^<]*/, (value) => value.slice(0, 4)) },
      'was invalid',
    ],
    ['with no KeyInfo', { request: (xml) => xml.replace(/<ds:KeyInfo>.*?<\/ds:KeyInfo>/, '') }, 'has no KeyInfo'],
    ['with a short derived key', { request: (xml) => xml.replace('Length>24', 'Length>1') }, 'at least 16 bytes'],
    [
      'with a derived key far out',
      { request: (xml) => xml.replace('Offset>0', 'Offset>9999999999') },
      'within the first 1024',
    ],
    [
      'with another way to derive keys',
      { request: (xml) => xml.replace('<wsc:DerivedKeyToken', '$& Algorithm="urn:xor"') },
      'urn:xor is not accepted',
    ],
  ])('%s', async (_, changes, words) => {
    const { error, calls } = await call(SHARED, changes)
    expect(error?.message).toContain(words)
    expect(calls).toEqual([])
  })

  it('whose shared key could be guessed', async () => {
    const shortened = (length) => (xml) => {
      const key = randomBytes(length)
      const wrapped = publicEncrypt({ key: bank.cert, padding: constants.RSA_PKCS1_OAEP_PADDING }, key)
      const info = /<ds:SignedInfo>.*<\/ds:SignedInfo>/
        .exec(xml)[0]
        .replace('<ds:SignedInfo', '$& xmlns:ds="http://www.w3.org/2000/09/xmldsig#"')
        .replace(/<([\w:]+)([^<>]*)\/>/g, '<$1$2></$1>')
      return xml
        .replace(/(?<=CipherValue>)[^<]+/, wrapped.toString('base64'))
        .replace(/(?<=SignatureValue>)[^<]+/, createHmac('sha1', key).update(info).digest('base64'))
    }
    expect((await call(symmetric() + SIGNED_ONLY, { request: shortened(16) })).calls).toHaveLength(1)
    expect((await call(symmetric() + SIGNED_ONLY, { request: shortened(15) })).calls).toEqual([])
  })

  it.each([SHARED, transport() + ENDORSED])('a second time (%#)', async (assertions) => {
    const { client, calls } = await serviceOf(contractWith(assertions), BANK, { isSecure: true })
    const replay = replaying()
    const request = (xml) => replay(xml).replace(/(?<=MessageID[^>]*>)[^<]*/, /MessageID[^>]*>([^<]*)/.exec(xml)[1])
    const ws = await client(ANN, { addressing: true, request })
    await ws.echo('x')
    await expect(ws.echo('x')).rejects.toThrow('is a replay')
    expect(calls).toHaveLength(1)
  })

  it("whose endorsement is another message's", async () => {
    const LAST = /<wsse:BinarySecurityToken.*<\/ds:Signature>/s
    const other = (await call(SHARED)).sent[0]
    const id = (xml) => /<ds:Signature [^>]*Id="([^"]*)"/.exec(xml)[1]
    const request = (xml) => xml.replace(id(xml), id(other)).replace(LAST, LAST.exec(other)[0])
    expect((await call(SHARED, { request })).error.message).toContain('was invalid')
  })

  it("with a password that is lifted from another's message", async () => {
    const policy = symmetric() + SIGNED_ONLY + nest('EncryptedSupportingTokens', USER)
    const [DATA, KEY] = [/<xenc:EncryptedData.*<\/xenc:EncryptedData>/s, /<xenc:EncryptedKey.*<\/xenc:EncryptedKey>/s]
    const theirs = (await call(policy)).sent[0]
    const lifted = DATA.exec(theirs)[0].replace(
      /<wsse:SecurityTokenReference.*<\/wsse:SecurityTokenReference>/,
      () => KEY.exec(theirs)[0],
    )
    const own = { policy: { username: 'mallory', password: 'none', peerCert: bank.cert } }
    const { error, calls } = await call(policy, { own, request: (xml) => xml.replace(DATA, () => lifted) })
    expect([error?.message, calls]).toEqual([expect.stringContaining('was invalid'), []])
  })

  it.each([
    [33, (data) => data, 'more than 32 encrypted'],
    [
      5,
      (data, key, index) =>
        data.replace(/<wsse:SecurityTokenReference.*<\/wsse:SecurityTokenReference>/, () => key(index)),
      'more than 4 encrypted keys',
    ],
  ])('with %i encrypted tokens', async (count, copy, words) => {
    const policy = asymmetric() + SIGNED_ONLY + HIDDEN_USER
    const [DATA, KEY] = [/<xenc:EncryptedData.*<\/xenc:EncryptedData>/s, /<xenc:EncryptedKey.*<\/xenc:EncryptedKey>/s]
    const messages = []
    for (let index = 0; index < Math.min(count, 5); index++) messages.push((await call(policy)).sent[0])
    const many = Array.from({ length: count }, (_, index) =>
      copy(DATA.exec(messages[index % 5])[0], (at) => KEY.exec(messages[at])[0], index),
    )
    expect((await call(policy, { request: (xml) => xml.replace(DATA, () => many.join('')) })).error.message).toContain(
      words,
    )
  })
})

describe('a client refuses a reply', () => {
  it('that confirms no signature', async () => {
    const { error } = await call(asymmetric() + parts(), { ofClient: asymmetric() + parts() + CONFIRMED })
    expect(error.message).toContain('does not confirm')
  })

  it.each([
    [asymmetric() + parts() + CONFIRMED, 'does not confirm'],
    [symmetric() + parts(), 'was invalid'],
  ])('to another request (%#)', async (assertions, words) => {
    const ws = await (await serviceOf(contractWith(assertions))).client(ANN, { reply: replaying() })
    await ws.echo('x')
    await expect(ws.echo('x')).rejects.toThrow(words)
  })

  it('that is its own request, under a shared key', async () => {
    const sent = []
    const { error } = await call(symmetric() + parts(), {
      request: (xml) => sent.push(xml) && xml,
      reply: () => sent[0],
    })
    expect(error?.message).toContain('The reply is the request itself')
  })

  it('whose confirmation is not signed', async () => {
    const values = []
    const { error } = await call(asymmetric() + SIGNED_ONLY, {
      ofClient: asymmetric() + SIGNED_ONLY + CONFIRMED,
      request: (xml) => values.push(/SignatureValue>([^<]+)/.exec(xml)[1]) && xml,
      reply: (xml) =>
        xml.replace(
          '</wsu:Timestamp>',
          `$&<SignatureConfirmation xmlns="http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd" Value="${values[0]}"/>`,
        ),
    })
    expect(error.message).toContain('does not cover the SignatureConfirmation')
  })

  it('from a stranger', async () => {
    const { client } = await serviceOf(contractWith(asymmetric() + SIGNED_ONLY), {
      policy: { ...keysOf(stranger), trust: [ca.cert] },
    })
    await expect((await client()).echo('x')).rejects.toThrow('The client refuses the reply')
  })
})

describe('what cannot be met is an error before the first call', () => {
  const clientOf = (assertions, options = ANN, more = {}) =>
    createClient(contractWith(assertions, more), { security: wsSecurity(options) })
  const MICROSOFT = '<m:SslContextToken xmlns:m="http://schemas.microsoft.com/ws/2005/07/securitypolicy"/>'

  it.each([
    [symmetric({ protection: nest('SpnegoContextToken') }) + parts(), /SpnegoContextToken demands .*SPNEGO/],
    [symmetric({ protection: MICROSOFT }) + parts(), 'SslContextToken demands a TLS negotiation'],
    [asymmetric({ suite: 'TripleDes' }) + parts(), 'TripleDes demands Triple DES'],
    [asymmetric({ suite: 'Basic256Rsa15' }) + parts(), 'Basic256Rsa15 demands RSA 1.5'],
    [asymmetric({ within: flags('SomethingNew') }), 'SomethingNew is an assertion that Castile does not know'],
    [asymmetric({ within: '<v:Own xmlns:v="urn:vendor"/>' }), 'Own is an assertion that Castile does not know'],
    [`${asymmetric()}<sp:SignedElements/>`, 'SignedElements demands'],
    [`${asymmetric()}<p:PolicyReference URI="urn:elsewhere"/>`, 'urn:elsewhere'],
    [symmetric({ protection: USER }), 'UsernameToken is to give a key'],
    [parts(), 'SignedParts stands without a binding'],
    [nest('AsymmetricBinding'), 'names no token to sign with'],
    [asymmetric({ recipient: '' }) + parts(), 'has no RecipientToken'],
    [asymmetric({ recipient: flags('SamlToken') }) + parts(), 'SamlToken is to be encrypted for'],
    [asymmetric({ initiator: flags('SamlToken') }) + parts(), 'SamlToken is to be encrypted for'],
    [asymmetric({ initiator: token('X509Token', 'Always', DERIVED) }), 'is to sign with derived keys'],
    [asymmetric({ initiator: CERTIFICATE + USER }), 'is another kind of token'],
    [transport() + nest('SupportingTokens', USER + parts({ signed: '' })), 'EncryptedParts is for a supporting token'],
    [transport() + nest('SupportingTokens', CERTIFICATE), 'X509Token only stands in the message'],
    ['', 'TestBinding has no security policy'],
  ])('and names the assertion (%#)', async (assertions, words) => {
    await expect(clientOf(assertions)).rejects.toThrow(words)
    const serving = publish({ wsdl: contractWith(assertions), handlers: {} }, { security: wsSecurity(BANK) })
    await expect(serving).rejects.toThrow(words)
  })

  it.each([
    [transport() + SIGNED_USER, {}, 'UsernameToken needs policy.username and policy.password'],
    [asymmetric(), { peerCert: bank.cert }, 'X509Token needs policy.key and policy.cert'],
    [asymmetric(), keysOf(ann), 'needs policy.peerCert or policy.trust'],
    [symmetric(), {}, 'X509Token needs policy.peerCert'],
    [asymmetric() + parts(), { ...ANN.policy, key: () => Buffer.of() }, 'needs a private key as policy.key'],
    [
      transport() + nest('SignedSupportingTokens', flags('SamlToken')),
      {},
      'SamlToken needs the option issuedToken or tokens',
    ],
  ])('and the credentials that it lacks (%#)', async (assertions, policy, words) => {
    await expect(clientOf(assertions, { policy })).rejects.toMatchObject({
      name: 'ContractError',
      line: expect.any(Number),
      message: expect.stringContaining(words),
    })
  })

  it('though only for the operation that has it, which is then not shown as met', async () => {
    const ws = await clientOf(asymmetric({ suite: 'TripleDes' }), ANN, { ping: { input: parts() } })
    expect((await ws.$request('echo', { a: 'x' })).body.includes('SignatureValue')).toBe(true)
    await expect(ws.$request('ping', { a: 'x' })).rejects.toThrow('Triple DES')
    expect(ws.$describe().policy.filter(({ status }) => status === 'met')).toEqual([])
  })

  it.each([
    [transport() + SIGNED_USER, 'TransportBinding needs HTTPS'],
    [nest('SupportingTokens', USER), 'password in the clear'],
    [SIGNED_USER, 'SignedSupportingTokens needs HTTPS'],
    [asymmetric() + parts() + SIGNED_USER, 'password in the clear'],
  ])('as is a password over plain HTTP (%#)', async (assertions, words) => {
    const { error, sent } = await call(assertions)
    expect([error.message, sent]).toEqual([expect.stringContaining(words), []])
  })

  it.each([
    [{ policy: {}, sign: keysOf(ann) }, 'sign cannot stand beside policy'],
    [{ policy: { username: 'ann' } }, 'needs both username and password'],
    [{ policy: { cert: bank.cert } }, 'policy.peerCert'],
    [{ policy: LOGIN, usernameToken: LOGIN }, 'either policy.username or usernameToken'],
  ])('or a wrong option (%#)', (options, words) => expect(() => wsSecurity(options)).toThrow(words))
})
