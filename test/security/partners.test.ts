import { createPrivateKey, generateKeyPairSync, sign } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { withPublicKey } from '../support/certificates.js'
import { envelope, SOAP12 } from '../support/contracts.js'
import { ann, BOX, bank, keysOf, opened, trusting, written } from './parties.js'
import { contractWith, LOGIN, layoutOf, serviceOf } from './policies.js'

const WSSE = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd'
const locked = ({ key }) =>
  createPrivateKey(key).export({ type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'open' })

describe('the Security header', () => {
  it.each([
    [{}, undefined, ' s:mustUnderstand="1"'],
    [{ mustUnderstand: false }, undefined, ''],
    [{ actor: 'urn:a"b' }, undefined, ' s:mustUnderstand="1" s:actor="urn:a&quot;b"'],
    [{ actor: 'urn:a', mustUnderstand: false }, SOAP12, ' s:role="urn:a"'],
  ])('has the attributes of %j', async (options, namespace, attributes) => {
    const xml = await written({ timestamp: true, ...options }, envelope(BOX, { namespace }))
    expect(/<wsse:Security xmlns:wsse="[^"]*" xmlns:wsu="[^"]*"(.*?)>/.exec(xml)[1]).toBe(attributes)
  })

  const own = (attributes = '') =>
    envelope(BOX, {
      header: `<o:Security xmlns:o="${WSSE}"${attributes}><o:BinarySecurityToken>AQID</o:BinarySecurityToken></o:Security>`,
    })

  it("is merged with one of the user's own, and still verifies", async () => {
    const xml = await written({ sign: keysOf(ann), usernameToken: LOGIN }, own())
    expect(layoutOf(xml)).toBe('Timestamp BinarySecurityToken UsernameToken BinarySecurityToken Signature')
    expect([xml.match(/:Security /g).length, xml.includes('>AQID<')]).toEqual([1, true])
    expect((await opened({ verify: trusting() }, xml)).text).toContain('pay 1')
  })

  it("leaves the user's own alone if that is for another actor", async () => {
    expect((await written({ timestamp: true }, own(' s:actor="urn:other"'))).match(/:Security /g)).toHaveLength(2)
  })

  it.each(['<a>', '</wsse:Security><a/>', '<a/><b/>', 'text', 7])('takes no token such as %s', async (token) => {
    await expect(written({ tokens: async () => [token] })).rejects.toThrow(/^tokens/)
  })
})

describe('a key', () => {
  it.each([
    ['with its passphrase', { key: locked(ann), passphrase: 'open' }, { key: locked(bank), passphrase: 'open' }],
    ['as a KeyObject', { key: createPrivateKey(ann.key) }, { key: createPrivateKey(bank.key) }],
    ['as a function', { key: async (data, hash) => sign(hash, data, ann.key) }, { key: bank.key }],
  ])('serves %s', async (_, signing, decrypt) => {
    const xml = await written({ sign: { ...signing, cert: ann.cert }, encrypt: { cert: bank.cert } })
    expect((await opened({ verify: trusting(), decrypt }, xml)).text).toContain('pay 1')
  })

  it.each([(data, hash) => sign(hash, data, bank.key), () => 'text'])(
    'that gives a wrong signature is found out before the call (%#)',
    async (key) => {
      await expect(written({ sign: { key, cert: ann.cert } })).rejects.toThrow(
        'sha256 signature by the key of sign.cert',
      )
    },
  )

  it('in a vault must be an RSA one, and a revocation list must be one', () => {
    const cert = withPublicKey(ann.cert, generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey)
    expect(() => wsSecurity({ sign: { key: () => Buffer.of(), cert } })).toThrow('sign.cert must hold an RSA key')
    expect(() => wsSecurity({ verify: trusting({ crls: 'list.crl' }) })).toThrow('verify.crls[0] must be')
  })

  it('that does not open is named, and not shown', () => {
    expect(() => wsSecurity({ sign: { key: locked(ann), cert: ann.cert } })).toThrow(
      /^sign.key .*needs its passphrase$/,
    )
    expect(() => wsSecurity({ decrypt: { key: locked(ann), passphrase: 'no' } })).toThrow('that the passphrase opens')
  })
})

describe('a signature over only the Timestamp and To', () => {
  const asked = { parts: ['timestamp', 'To'], allowUnsigned: ['addressing', 'body'] }
  async function call(verify, isSecure, more = {}) {
    const { client, calls } = await serviceOf(contractWith(''), { verify: trusting(verify) }, { isSecure })
    const ws = await client(
      { sign: keysOf(ann, { parts: ['timestamp', 'To'] }) },
      { addressing: { mustUnderstand: true }, ...more },
    )
    return ws.echo('x').then(
      () => calls[0].signer.subject,
      ({ message }) => message,
    )
  }

  it('is taken when asked for, and only over TLS', async () => {
    expect(await call(asked, true)).toBe('CN=ann')
    expect(await call(asked, false)).toContain('does not cover the body')
    expect(await call({ parts: asked.parts }, true)).toContain('does not cover the body')
  })

  it('is refused if it was made for another service', async () => {
    const soapHeaders = { $any: ['<To xmlns="http://www.w3.org/2005/08/addressing">https://shop.example/echo</To>'] }
    expect(await call(asked, true, { soapHeaders })).toContain('The message is for https://shop.example/echo')
  })

  it('may recur under another MessageID where its ids are fixed, as those of WCF are', async () => {
    const { client, endpoint, sent } = await serviceOf(
      contractWith(''),
      { verify: trusting({ ...asked, parts: ['To'] }) },
      { isSecure: true },
    )
    const to = `<To xmlns="http://www.w3.org/2005/08/addressing" xmlns:u="${WSSE.replace('secext', 'utility')}" u:Id="_1">${endpoint}</To>`
    const own = { sign: keysOf(ann, { parts: ['To'] }) }
    const ws = await client(own, { addressing: true, soapHeaders: { $any: [to] } })
    expect([await ws.echo('one'), await ws.echo('two')]).toEqual(['one', 'two'])
    await expect(
      (await client(own, { soapHeaders: { $any: [to] }, request: () => sent[0] })).echo('x'),
    ).rejects.toThrow('is a replay')
  })

  it('leaves MTOM its attachments', async () => {
    const { client } = await serviceOf(
      contractWith('').replaceAll('name="a" type="string"', 'name="a" type="base64Binary"'),
      { verify: trusting(asked) },
      { isSecure: true },
    )
    const ws = await client(
      { sign: keysOf(ann, { parts: asked.parts }) },
      { addressing: true, mtom: true, transport: undefined },
    )
    const { result, exchange } = await ws.$invoke('echo', { a: Buffer.from('the file') })
    expect([String(result), exchange.request.body.includes('the file')]).toEqual(['the file', true])
  })
})
