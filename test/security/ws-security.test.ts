import { describe, expect, it } from 'vitest'
import { SoapFault } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { authority } from '../support/certificates.js'
import { envelope, SOAP12 } from '../support/contracts.js'
import { AWKWARD, ann, BOX, bank, ca, keysOf, opened, secured, trusting, written } from './parties.js'

const BODY = /<s:Body.*<\/s:Body>/s
const HOUR = 3_600_000
const sign = keysOf(ann)
const login = { username: 'ann', password: 'pä<ss' }
const lookup = async (name) => (name === 'ann' ? login.password : undefined)
const codeOf = (reply) => /<faultcode[^>]*secext[^>]*>code:(\w+)/.exec(reply)?.[1]

describe('a call', () => {
  it.each(['binaryToken', 'issuerSerial', 'subjectKeyIdentifier', 'thumbprint'])(
    'is signed by %s',
    async (keyReference) => {
      const { client, calls } = await secured({ sign: keysOf(bank), verify: { trust: [bank.cert, ann.cert] } })
      const ws = await client({ sign: { ...sign, keyReference }, verify: trusting() })
      expect(await ws.echo(AWKWARD)).toBe(AWKWARD)
      expect(calls[0].signer.subject).toBe('CN=ann')
    },
  )

  it.each([
    ['signThenEncrypt', 'aes256-gcm'],
    ['encryptThenSign', 'aes128-gcm'],
    ['signThenEncrypt', 'aes128-cbc'],
    ['encryptThenSign', 'aes256-cbc'],
  ])('goes %s with %s, and is answered for its signer', async (order, algorithm) => {
    const side = (own, cert?) => ({
      sign: keysOf(own),
      verify: trusting(),
      encrypt: { cert, order, algorithm },
      decrypt: { key: own.key },
    })
    const { client, post } = await secured(side(bank))
    expect(await (await client(side(ann, bank.cert))).echo(AWKWARD)).toBe(AWKWARD)
    const request = await written(side(ann, bank.cert))
    const reply = await post(request)
    expect(reply).toContain('EncryptedData')
    expect(request + reply).not.toContain('pay 1')
  })

  it.each([false, true])('names its user (digest: %s), whose password stays out of the reply', async (digest) => {
    const { client, calls, post } = await secured({ usernameToken: { lookup }, timestamp: true })
    const options = { usernameToken: { ...login, digest }, timestamp: true }
    await (await client(options)).echo('x')
    expect(calls).toEqual([{ a: 'x', username: 'ann' }])
    expect(await post(await written(options))).not.toContain('Password')
  })

  it('follows a wrong clock', async () => {
    const now = () => new Date(Date.now() - 9 * HOUR)
    const { client } = await secured({ usernameToken: lookup, now })
    const usernameToken = { ...login, digest: true }
    await expect((await client({ usernameToken })).echo('x')).rejects.toThrow('is from the future')
    expect(await (await client({ usernameToken, now })).echo('x')).toBe('x')
  })

  it('shows an unsigned fault as unverified, a signed one as it is, and refuses an unsigned result', async () => {
    const fail = () => {
      throw new SoapFault('No funds', { detail: 'low' })
    }
    const call = async (options, answer?) =>
      (await (await secured(options, answer)).client({ verify: trusting() })).echo('x')
    await expect(call({}, fail)).rejects.toMatchObject({
      message: 'Unverified fault (not signed): No funds',
      detail: undefined,
    })
    await expect(call({ verify: trusting() })).rejects.toMatchObject({
      code: 'InvalidSecurity',
      message: expect.stringMatching(/^Unverified/),
    })
    await expect(call({ sign }, fail)).rejects.toMatchObject({ message: 'No funds', detail: 'low' })
    await expect(call({})).rejects.toThrow(/^The client refuses the reply. The message is not signed/)
  })
})

describe('a server refuses', () => {
  const changed =
    (from, to, options = { sign }) =>
    async () =>
      (await written(options)).replace(from, to)
  const moved = (forge) => async () => {
    const xml = await written({ sign })
    const [body] = BODY.exec(xml)
    return xml
      .replace(body, forge(body.replace('pay 1', 'pay 9')))
      .replace('</s:Header>', `<t:aside>${body}</t:aside>$&`)
  }
  it.each([
    ['an unsigned message', 'InvalidSecurity', () => envelope(BOX)],
    ['a changed Body', 'FailedCheck', changed('pay 1', 'pay 9')],
    ['a changed Timestamp', 'FailedCheck', changed('Expires>2', 'Expires>3')],
    ['a changed digest', 'FailedCheck', changed('<ds:DigestValue>', '$&AAAA')],
    ['a changed prefix that only values use', 'FailedCheck', changed(/xmlns:xsd="/g, '$&x')],
    ['a Body moved aside', 'InvalidSecurity', moved((body) => body.replace(/ wsu:Id="[^"]*"/, ''))],
    ['duplicate ids', 'InvalidSecurity', moved((body) => body)],
    ['a second Body', 'InvalidSecurity', changed('</s:Body>', `$&<s:Body>${BOX}</s:Body>`)],
    ['an unsigned Body', 'InvalidSecurity', () => written({ sign: { ...sign, parts: ['timestamp'] } })],
    [
      'an unsigned Timestamp',
      'InvalidSecurity',
      () => written({ sign: { ...sign, parts: ['body'] }, timestamp: true }),
    ],
    [
      'a stranger from a CA of the same name',
      'FailedAuthentication',
      () => written({ sign: keysOf(authority().client('ann')) }),
    ],
    ['an expired certificate', 'InvalidSecurityToken', () => written({ sign: keysOf(ca.expired('old')) })],
    [
      'an unknown thumbprint',
      'SecurityTokenUnavailable',
      () => written({ sign: { ...sign, keyReference: 'thumbprint' } }),
    ],
    ['a stale timestamp', 'MessageExpired', () => written({ sign, now: () => Date.now() - HOUR })],
    ['SHA-1', 'UnsupportedAlgorithm', () => written({ sign: { ...sign, algorithm: 'rsa-sha1' } })],
    ['HMAC', 'UnsupportedAlgorithm', changed('#rsa-sha256', '#hmac-sha256')],
    ['an unsigned mandatory header', 'InvalidSecurity', changed('</s:Header>', '<t:h s:mustUnderstand="1"/>$&')],
  ])('%s with %s', async (_, code, request) => {
    const { post, calls } = await secured({ verify: trusting() })
    expect(codeOf(await post(await request()))).toBe(code)
    expect(calls).toEqual([])
  })

  it.each([
    [{ verify: trusting() }, { sign }],
    [{ usernameToken: lookup }, { usernameToken: { ...login, digest: true } }],
  ])('a replay, even if it is spelt differently (%#)', async (server, client) => {
    const { post, calls } = await secured(server)
    const request = await written(client)
    await post(request)
    expect(await post(request.replace(/<ds:SignatureValue>|<wsse:Nonce[^>]*>/, '$&\n'))).toContain('is a replay')
    expect(calls).toHaveLength(1)
  })

  it('a wrong password and an unknown user alike, and a missing token', async () => {
    const { post } = await secured({ usernameToken: lookup })
    const as = async (username) => post(await written({ usernameToken: { username, password: '' } }))
    expect(codeOf(await as('ann'))).toBe('FailedAuthentication')
    expect(await as('bob')).toBe(await as('ann'))
    expect(codeOf(await post(envelope(BOX)))).toBe('InvalidSecurity')
  })

  it.each(['aes128-gcm', 'aes128-cbc'])('every failed %s decryption in the same words', async (algorithm) => {
    const { post } = await secured({ verify: trusting(), decrypt: { key: bank.key, allowCbc: true } })
    const good = await written({ sign, encrypt: { cert: bank.cert, algorithm } })
    const data = /<s:Body.*CipherValue>([^<]+)</s.exec(good)[1]
    const flipped = (at) => {
      const bytes = Buffer.from(data, 'base64')
      bytes[(at + bytes.length) % bytes.length] ^= 0x40
      return good.replace(data, bytes.toString('base64'))
    }
    const bad = [...[0, 12, -1, -17].map(flipped), await written({ sign, encrypt: { cert: ann.cert, algorithm } })]
    expect([...new Set(await Promise.all(bad.map(post)))].map(codeOf)).toEqual(['FailedCheck'])
  })

  it('a plain Body where it decrypts, CBC unasked, and a DOCTYPE', async () => {
    const { post } = await secured({ decrypt: { key: bank.key } })
    expect(await post(envelope(BOX))).toContain('is not encrypted')
    expect(codeOf(await post(await written({ encrypt: { cert: bank.cert, algorithm: 'aes128-cbc' } })))).toBe(
      'UnsupportedAlgorithm',
    )
    expect(await post(`<!DOCTYPE a>${envelope(BOX)}`)).toMatch(/soap:Client.*(DOCTYPE|document type)/)
  })
})

describe('what is decoded', () => {
  it('holds only signed and allowed headers', async () => {
    const header = '<t:Session>1</t:Session><t:Loose/><To xmlns="http://www.w3.org/2005/08/addressing">x</To>'
    const request = (...more) =>
      written(
        { sign: { ...sign, parts: ['body', 'timestamp', ...more] } },
        envelope(BOX, { header, namespace: SOAP12 }),
      )
    const { text } = await opened({ verify: trusting() }, await request('Session'))
    expect(text).toMatch(/<t:Session.*<To/)
    expect(text).not.toMatch(/Loose|Security/)
    expect(
      (await opened({ verify: trusting({ allowUnsigned: ['{urn:test}Loose'] }) }, await request())).text,
    ).toContain('Loose')
    const strict = { verify: trusting({ parts: ['addressing'] }) }
    await expect(opened(strict, await request())).rejects.toThrow('does not cover the addressing')
    expect((await opened(strict, await request('addressing'))).text).toContain('<To')
  })

  it('holds included attachments inline, and no others', async () => {
    const include = '<Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:a%40b"/>'
    const text = (await written({ sign }, envelope('<t:box>AQID</t:box>'))).replace('>AQID<', `>${include}<`)
    const parts = (...bytes) => new Map(['a@b', 'other'].map((id) => [id, Buffer.from(bytes)]))
    expect(await opened({ verify: trusting() }, text, parts(1, 2, 3))).toEqual({
      text: expect.stringContaining('>AQID<'),
    })
    await expect(opened({ verify: trusting() }, text, parts(9))).rejects.toThrow('was invalid')
  })
})

it.each([
  [{ sing: {} }, 'did you mean sign'],
  [{ sign: { key: ann.key, cert: bank.cert } }, 'sign.key is not the key of sign.cert'],
  [{ sign: { key: 'key.pem', cert: ann.cert } }, 'sign.key must be an RSA private key'],
  [{ verify: { trust: [] } }, 'at least one certificate'],
  [{ verify: { trust: ['ca.pem'] } }, 'verify.trust[0] must be a certificate'],
  [{ timestamp: { ttl: 300 } }, 'milliseconds'],
  [{ encrypt: {} }, 'encrypt needs a cert'],
])('names a bad option (%#)', (options, words) => expect(() => wsSecurity(options)).toThrow(words))
