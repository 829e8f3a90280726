import { createHash, createSign, generateKeyPairSync, privateDecrypt, X509Certificate } from 'node:crypto'
import forge from 'node-forge'
import { describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { decipher, encipher } from '../../src/security/encryption/ciphers.js'
import { CIPHERS } from '../../src/security/names.js'
import { authority, withPublicKey } from '../support/certificates.js'
import { envelope, replying, SOAP11 } from '../support/contracts.js'
import { ann, BOX, bank, ca, keysOf, opened, secured, trusting, WSDL, written } from './parties.js'

const HOUR = 3_600_000
const DS = 'http://www.w3.org/2000/09/xmldsig#'
const WSS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-'
const WSU = `xmlns:wsu="${WSS}wssecurity-utility-1.0.xsd"`
const WSA = 'xmlns="http://www.w3.org/2005/08/addressing"'
const SECURITY = /<wsse:Security .*<\/wsse:Security>/s
const TIMESTAMP = /<wsu:Timestamp.*<\/wsu:Timestamp>/s
const sign = keysOf(ann)
const verify = trusting()
const login = { username: 'ann', password: 'secret' }
const lookup = (name) => (name === 'ann' ? 'secret' : undefined)
const signed = (xml?) => written({ sign }, xml)
const withHeader = (header) => envelope(BOX, { header })

/** A message whose SignedInfo was edited, and then signed properly. */
async function resigned(from, to, message?) {
  const xml = (message ?? (await signed())).replace(from, to)
  const canonical = /<ds:SignedInfo>.*<\/ds:SignedInfo>/s
    .exec(xml)[0]
    .replace('<ds:SignedInfo>', `<ds:SignedInfo xmlns:ds="${DS}">`)
    .replace(/<([\w:]+)([^<>]*)\/>/g, '<$1$2></$1>')
  const value = createSign('sha256').update(canonical).sign(ann.key, 'base64')
  return xml.replace(/(?<=<ds:SignatureValue>)[^<]*/, value)
}

describe("a signer's certificate is refused", () => {
  it('if a trusted certificate that is no CA issued it', async () => {
    const partner = authority('Partner', { isCa: false })
    const request = await written({ sign: keysOf(partner.client('mallory')) })
    await expect(opened({ verify: { trust: [partner.cert] } }, request)).rejects.toThrow('is not trusted')
  })

  it('if its CA has expired', async () => {
    const old = authority('Old', { life: -HOUR })
    const request = await written({ sign: keysOf(old.client('ann')) })
    await expect(opened({ verify: { trust: [old.cert] } }, request)).rejects.toThrow('has expired')
  })

  it('if its CA may not sign certificates', async () => {
    const limited = authority('Limited', { signsCertificates: false })
    const request = await written({ sign: keysOf(limited.client('ann')) })
    await expect(opened({ verify: { trust: [limited.cert] } }, request)).rejects.toThrow('is not trusted')
  })

  it("if its CA's key signed it under another name", async () => {
    await expect(opened({ verify }, await written({ sign: keysOf(ca.misnamed('ann')) }))).rejects.toThrow('not trusted')
  })

  it('after its end, beside a valid one with its serial number', async () => {
    const old = ca.expired('old', new X509Certificate(ann.cert).serialNumber)
    const request = await written({ sign: keysOf(old, { keyReference: 'issuerSerial' }) })
    await expect(opened({ verify: { trust: [ann.cert, old.cert] } }, request)).rejects.toThrow('was invalid')
  })

  it('before it is valid', async () => {
    await expect(opened({ verify }, await written({ sign: keysOf(ca.early('new')) }))).rejects.toThrow('not yet valid')
  })

  it('after its end, even if the clock is set back', async () => {
    const now = () => Date.now() - 2 * HOUR
    const request = await written({ sign: keysOf(ca.expired('old')), now })
    await expect(opened({ verify, now }, request)).rejects.toThrow('has expired')
  })

  it('if it is no certificate, or has no RSA key', async () => {
    const curved = withPublicKey(ann.cert, generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey)
    for (const token of ['AAAA', new X509Certificate(curved).raw.toString('base64')]) {
      const request = (await signed()).replace(/(?<=<wsse:BinarySecurityToken[^>]*>)[^<]*/, token)
      await expect(opened({ verify }, request)).rejects.toThrow('no X.509 certificate with an RSA key')
    }
    const request = await written({ sign: { ...sign, keyReference: 'issuerSerial' } })
    await expect(opened({ verify: { trust: [curved] } }, request)).rejects.toThrow('is not known')
  })

  it('if it is named in an unknown way', async () => {
    const request = (await written({ sign: { ...sign, keyReference: 'thumbprint' } })).replace('#Thumb', '#Toe')
    await expect(opened({ verify: { trust: [ann.cert] } }, request)).rejects.toThrow('of an unknown type')
  })
})

describe('a signature is refused', () => {
  it('unless it was made again after the edit', async () => {
    expect((await opened({ verify }, await resigned('<ds:Reference ', '<ds:Reference Id="r" '))).text).toContain(
      'pay 1',
    )
    const edited = (await signed()).replace('<ds:Reference ', '<ds:Reference Id="r" ')
    await expect(opened({ verify }, edited)).rejects.toThrow('was invalid')
  })

  it.each([
    ['a SHA-1 digest', 'http://www.w3.org/2001/04/xmlenc#sha256', `${DS}sha1`, 'sha1 is not accepted'],
    ['another canonical form', /(?<=CanonicalizationMethod Algorithm=")[^"]*/, 'urn:other', 'is not accepted'],
    ['another transform', /(?<=Transform Algorithm=")[^"]*/, 'urn:xslt', 'is not accepted'],
    ['a second transform', '</ds:Transforms>', '<ds:Transform Algorithm="urn:xslt"/>$&', 'its one transform'],
    ['no transform', /<ds:Transforms>.*?<\/ds:Transforms>/, '', 'its one transform'],
    ['a reference to another document', 'Reference URI="#', 'Reference URI="/', 'is not in the message'],
    ['a reference to nothing', 'Reference URI="#', 'Reference URI="#x', 'is not in the message'],
    ['no SignatureMethod', /<ds:SignatureMethod[^>]*>(<\/ds:SignatureMethod>)?/, '', 'has no SignatureMethod'],
  ])('with %s', async (_, from, to, words) => {
    await expect(opened({ verify }, await resigned(from, to))).rejects.toThrow(words)
  })

  it('over a header that was moved out of sight', async () => {
    const parts = ['body', 'timestamp', 'Session']
    const xml = await written({ sign: { ...sign, parts } }, withHeader('<t:Session>1</t:Session>'))
    const [session] = /<t:Session.*<\/t:Session>/.exec(xml)
    for (const moved of [
      xml.replace(session, `<t:aside>${session}</t:aside>`),
      xml.replace(session, '').replace('</wsse:Security>', `${session}$&`),
    ])
      await expect(opened({ verify }, moved)).rejects.toThrow('The signed Session is not in its place')
  })

  it('over a Timestamp or a Body that stands among the headers', async () => {
    const xml = await signed()
    const asHeader = (pattern, rest) =>
      xml
        .replace(pattern, rest)
        .replace('</s:Header>', `${pattern.exec(xml)[0].replace('<wsu:Timestamp', `$& ${WSU}`)}$&`)
    await expect(opened({ verify }, asHeader(TIMESTAMP, ''))).rejects.toThrow('Timestamp is not in its place')
    await expect(opened({ verify }, asHeader(/<s:Body.*<\/s:Body>/, '<s:Body/>'))).rejects.toThrow('not in its place')
  })

  it('that lacks a part that is demanded, or covers only one header of its name', async () => {
    const demanding = { verify: trusting({ parts: ['Session'] }) }
    await expect(opened(demanding, await signed())).rejects.toThrow('does not cover the Session')
    const xml = await written({ sign: { ...sign, parts: ['body', 'Session'] } }, withHeader('<t:Session/>'))
    const doubled = xml.replace('</s:Header>', '<t:Session/>$&')
    await expect(opened(demanding, doubled)).rejects.toThrow('does not cover the Session')
  })

  it('if an id stands twice, though a plain Id in the Body is data', async () => {
    const xml = await signed(envelope('<t:box Id="x"><t:a Id="x"/></t:box>'))
    expect((await opened({ verify }, xml)).text).toContain('Id="x"')
    const id = /<s:Body[^>]*Id="([^"]*)"/.exec(xml)[1]
    for (const twice of [
      xml.replace('</s:Header>', '<t:h Id="y"/><t:h Id="y"/>$&'),
      xml.replace('<t:a ', `<t:a ${WSU} wsu:Id="${id}" `),
    ])
      await expect(opened({ verify }, twice)).rejects.toThrow('Two elements have the id')
  })
})

describe('an envelope is refused', () => {
  it.each([
    ['two Security headers', SECURITY, '$&$&', 'more than one Security header'],
    ['two Timestamps', TIMESTAMP, '$&$&', 'more than one Timestamp'],
    ['a Header after its Body', '</s:Body>', '$&<s:Header/>', 'after its Body'],
    ['no Body', /s:Body/g, 's:Corpse', 'Body'],
    ['another root', /s:Envelope/g, 's:Letter', 'not a SOAP Envelope'],
    ['an unknown version', SOAP11, 'urn:soap', 'not that of SOAP 1.1 or 1.2'],
    ['a token for another actor only', '<wsse:Security ', '$&s:actor="urn:other" ', 'has no Timestamp'],
    ['a time that is none', /(?<=Created>)2[^<]*/, 'Dec 25 2999', 'no date and time'],
    ['an end that has passed', /(?<=Expires>)2\d+/, '2001', 'has expired'],
    ['too deep a header', '</s:Header>', `${'<a>'.repeat(300)}${'</a>'.repeat(300)}$&`, 'limits.depth'],
  ])('with %s', async (_, from, to, words) => {
    const { post, calls } = await secured({ timestamp: true })
    expect(await post((await written({ timestamp: true })).replace(from, to))).toContain(words)
    expect(calls).toEqual([])
  })

  it("that is older than the receiver's ttl, whatever end it names", async () => {
    const request = await written({ timestamp: { ttl: 2 * HOUR }, now: () => Date.now() - HOUR })
    await expect(opened({ timestamp: true }, request)).rejects.toThrow('has expired')
  })
})

describe('a UsernameToken is refused', () => {
  it.each([
    ['an unknown type', '#PasswordDigest', '#PasswordRot13', 'neither text nor a digest'],
    ['a digest without a nonce', /<wsse:Nonce.*<\/wsse:Nonce>/, '', 'needs a Nonce and a Created'],
    ['a digest without a time', /<wsu:Created.*<\/wsu:Created>/, '', 'needs a Nonce and a Created'],
    ['a second name', /<wsse:Username>.*?<\/wsse:Username>/, '$&$&', 'more than one Username'],
  ])('with %s', async (_, from, to, words) => {
    const request = (await written({ usernameToken: { ...login, digest: true } })).replace(from, to)
    await expect(opened({ usernameToken: lookup }, request)).rejects.toThrow(words)
  })

  it('again under another spelling of its user', async () => {
    const { post } = await secured({ usernameToken: () => 'secret' })
    const request = await written({ usernameToken: { ...login, digest: true } })
    expect(await post(request)).toContain('pay 1')
    expect(await post(request.replace('>ann<', '>ANN<'))).toContain('is a replay')
  })

  it('before it takes room in the replay cache', async () => {
    const claims = []
    const replay = { claim: async (id) => claims.push(id) > 0 }
    const request = await written({ sign, usernameToken: { ...login, password: 'wrong', digest: true } })
    await expect(opened({ verify, usernameToken: lookup, replay }, request)).rejects.toThrow('password is wrong')
    expect(claims).toEqual([])
  })
})

describe('an encrypted Body is refused', () => {
  const encrypt = { cert: bank.cert }
  const decrypt = { key: bank.key }

  it.each([
    ['RSA 1.5', 'rsa-oaep-mgf1p', 'rsa-1_5', 'Only RSA-OAEP'],
    ['an unknown cipher', 'aes256-gcm', 'des-gcm', 'Only RSA-OAEP'],
    ['no key', /<xenc:EncryptedKey.*<\/xenc:EncryptedKey>/, '', 'has no EncryptedKey'],
    ['plain content beside it', '</s:Body>', `${BOX}$&`, 'box is not encrypted'],
  ])('with %s', async (_, from, to, words) => {
    await expect(opened({ decrypt }, (await written({ encrypt })).replace(from, to))).rejects.toThrow(words)
  })

  it('if its key was padded with other hashes than it names, though any that it names are read', async () => {
    const request = await written({ encrypt })
    const wrapped = /CipherValue>([^<]+)/.exec(request)[1]
    const key = privateDecrypt(bank.key, Buffer.from(wrapped, 'base64')).toString('latin1')
    const options = { md: forge.md.sha256.create(), mgf1: { md: forge.md.sha1.create() }, label: 'L' }
    const mixed = forge.pki.certificateFromPem(bank.cert).publicKey.encrypt(key, 'RSA-OAEP', options)
    const naming = (hash, label) =>
      request
        .replace(wrapped, btoa(mixed))
        .replace(
          'mgf1p"/>',
          `mgf1p"><xenc:OAEPparams>${btoa(label)}</xenc:OAEPparams><DigestMethod xmlns="${DS}" Algorithm="urn:x#${hash}"/></xenc:EncryptionMethod>`,
        )
    expect((await opened({ decrypt }, naming('sha256', 'L'))).text).toContain('pay 1')
    for (const wrong of [naming('sha512', 'L'), naming('sha256', 'M')])
      await expect(opened({ decrypt }, wrong)).rejects.toThrow('was invalid')
  })

  it('if its content would close the Body', async () => {
    const good = await written({ encrypt })
    const [wrapped, data] = [...good.matchAll(/CipherValue>([^<]+)</g)].map(([, value]) => value)
    const key = privateDecrypt(bank.key, Buffer.from(wrapped, 'base64'))
    const holding = (text) =>
      good.replace(data, encipher(CIPHERS['aes256-gcm'], key, Buffer.from(text)).toString('base64'))
    expect((await opened({ decrypt }, holding('<other/>'))).text).toContain('<other/>')
    const request = holding('</s:Body><s:Body>')
    await expect(opened({ decrypt }, request)).rejects.toThrow('was invalid')
  })

  it('by a receiver that cannot decrypt', async () => {
    await expect(opened({}, await written({ encrypt }))).rejects.toThrow('has no decrypt option')
  })

  it('if its content passes a limit', async () => {
    const request = await written({ encrypt }, envelope(`${'<a>'.repeat(50)}${'</a>'.repeat(50)}`))
    await expect(opened({ decrypt }, request, undefined, { depth: 20 })).rejects.toThrow('was invalid')
  })
})

describe('what is decoded', () => {
  it('has no unsigned header beside signed ones of its group', async () => {
    const parts = ['body', 'timestamp', 'addressing']
    const xml = await written({ sign: { ...sign, parts } }, withHeader(`<To ${WSA}>bank</To>`))
    const { text } = await opened({ verify }, xml.replace('</s:Header>', `<ReplyTo ${WSA}>mallory</ReplyTo>$&`))
    expect(text).toContain('bank')
    expect(text).not.toContain('mallory')
  })

  it('drops an unsigned mandatory header that is for another actor', async () => {
    const xml = (await signed()).replace('</s:Header>', '<t:h s:mustUnderstand="1" s:actor="urn:other"/>$&')
    expect((await opened({ verify }, xml)).text).not.toContain('urn:other')
  })

  it('has unsigned declarations only for prefixes that the signed bytes leave open', async () => {
    const xml = await signed(envelope('<t:box><a>t:Cheap xsd:int</a></t:box>'))
    const id = /<s:Body[^>]*Id="([^"]*)"/.exec(xml)[1]
    const canonical = `<s:Body xmlns:s="${SOAP11}" ${WSU} wsu:Id="${id}"><t:box xmlns:t="urn:test"><a>t:Cheap xsd:int</a></t:box></s:Body>`
    const digest = createHash('sha256').update(canonical).digest('base64')
    const unlisted = await resigned(/PrefixList="[^"]*"(.*?<ds:DigestValue>)[^<]*/, `PrefixList=""$1${digest}`, xml)
    const { text } = await opened({ verify }, unlisted.replace('<a>', '<a xmlns:t="urn:forged">'))
    expect(text).toContain('xmlns:xsd=')
    expect(text).not.toContain('urn:forged')
  })

  it('has an attachment that stands for cipher text', async () => {
    const xml = await written({ encrypt: { cert: bank.cert } })
    const data = /<s:Body.*CipherValue>([^<]+)</s.exec(xml)[1]
    const text = xml.replace(data, '<Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:a"/>')
    const parts = new Map([['a', Buffer.from(data, 'base64')]])
    expect(await opened({ decrypt: { key: bank.key } }, text, parts)).toEqual({
      text: expect.stringContaining('pay 1'),
    })
  })

  it('includes each attachment once at most', async () => {
    const include = '<Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:a"/>'
    const xml = await signed(envelope('<t:box><t:a>AQID</t:a><t:a>AQID</t:a></t:box>'))
    const parts = new Map([['a', Buffer.of(1, 2, 3)]])
    expect((await opened({ verify }, xml.replace('>AQID<', `>${include}<`), parts)).text).toMatch(/AQID.*AQID/)
    await expect(opened({ verify }, xml.replaceAll('>AQID<', `>${include}<`), parts)).rejects.toThrow('included twice')
  })
})

describe('a server', () => {
  it("reads nothing of an unknown sender's Body", async () => {
    const broken = (xml) => xml.replace('</t:box>', '</t:other>')
    const unknown = await written({ sign: keysOf(authority().client('ann')) })
    await expect(opened({ verify }, broken(unknown))).rejects.toThrow('is not trusted')
    await expect(opened({ verify }, broken(await signed()).replace('<ds:DigestValue>', '$&AAAA'))).rejects.toThrow(
      'was invalid',
    )
    await expect(opened({ usernameToken: lookup }, broken(envelope(BOX)))).rejects.toThrow('has no UsernameToken')
  })

  it('remembers a message for as long as a sender whose clock is ahead can keep it fresh', async () => {
    const lives = []
    await opened({ verify, replay: { claim: async (_, life) => lives.push(life) > 0 } }, await signed())
    expect(lives[0]).toBeGreaterThanOrEqual(300_000 + 60_000)
  })

  it('signs no reply for a caller who has proven nothing', async () => {
    const { post } = await secured({ sign: keysOf(bank), verify })
    expect(await post(await signed())).toContain('SignatureValue')
    for (const request of [envelope(BOX), (await signed()).replace('pay 1', 'pay 9'), '<broken'])
      expect(await post(request)).not.toContain('Signature')
  })

  it('does not take an unsigned fault for a request that needs no signature', async () => {
    await expect(opened({ verify }, envelope('<s:Fault/>'))).rejects.toThrow('is not signed')
    await expect(opened({ decrypt: { key: bank.key } }, envelope('<s:Fault/>'))).rejects.toThrow('is not encrypted')
  })
})

describe('a client', () => {
  const client = (options, reply = '') => createClient(WSDL, { ...replying(reply), security: wsSecurity(options) })

  it('refuses a stale signed reply', async () => {
    const ws = await client({ verify }, await written({ sign, now: () => Date.now() - HOUR }))
    await expect(ws.echo('x')).rejects.toThrow('has expired')
  })

  it('reads a plain fault where it decrypts', async () => {
    const ws = await client({ decrypt: { key: ann.key } }, envelope('<s:Fault><faultstring>No</faultstring></s:Fault>'))
    await expect(ws.echo('x')).rejects.toThrow(/^No$/)
  })

  it('adds no second Security header', async () => {
    await expect(written({ timestamp: true }, await written({ timestamp: true }))).rejects.toThrow('more than one')
  })

  it('checks a signed fault', async () => {
    const fault = await signed(envelope('<s:Fault><faultstring>pay 1</faultstring></s:Fault>'))
    await expect((await client({ verify }, fault.replace('pay 1', 'pay 9'))).echo('x')).rejects.toThrow('was invalid')
  })

  it.each([
    [{ usernameToken: lookup }, 'not a look-up'],
    [{ encrypt: {}, verify }, 'needs the cert of the server'],
    [{ sign: { ...sign, parts: ['Session'] } }, 'has none of sign.parts'],
  ])('sends nothing that it cannot protect (%#)', async (options, words) => {
    await expect((await client(options)).echo('x')).rejects.toThrow(words)
  })

  it('sends nothing by a clock that gives no time', async () => {
    await expect((await client({ timestamp: true, now: () => undefined })).echo('x')).rejects.toThrow('now must give')
  })
})

it.each([
  [{ sign: { ...sign, parts: ['Body'] } }, 'write body'],
  [{ sign: { ...sign, parts: [] } }, 'sign.parts'],
  [{ sign: { ...sign, parts: ['usernameToken'] } }, 'that option is not given'],
  [{ sign: { ...sign, algorithm: 'rsa-md5' } }, 'sign.algorithm must be'],
  [{ verify: trusting({ parts: 'body' }) }, 'verify.parts must be'],
  [{ usernameToken: { username: 'a', password: '\0' } }, 'text that XML can carry'],
  [{ usernameToken: { lookup: 'a' } }, 'usernameToken.lookup must be a function'],
  [{ now: 5 }, 'now must be a function'],
])('names a wrong option (%#)', (options, words) => expect(() => wsSecurity(options)).toThrow(words))

it('refuses CBC padding that counts more than a block', () => {
  const key = Buffer.alloc(16)
  const value = encipher(CIPHERS['aes128-cbc'], key, Buffer.alloc(48, 32))
  expect(() => decipher(CIPHERS['aes128-cbc'], key, value.subarray(0, -16))).toThrow('padding')
})

it('takes only RSA keys', () => {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const key = pair.privateKey.export({ type: 'pkcs8', format: 'pem' })
  expect(() => wsSecurity({ decrypt: { key } })).toThrow('must be an RSA private key')
  expect(() => wsSecurity({ encrypt: { cert: withPublicKey(ann.cert, pair.publicKey) } })).toThrow('an RSA key')
})
