import { createPrivateKey, generateKeyPairSync, sign } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { signXml, verifyXml } from '../../src/entries/security.js'
import { EXCLUSIVE } from '../../src/security/dsig/algorithms.js'
import { signatureXml, signerOf } from '../../src/security/dsig/sign.js'
import { DS } from '../../src/security/names.js'
import { authority, withPublicKey } from '../support/certificates.js'
import { ann, ca, keysOf } from './parties.js'

const SIGNATURE = /<Signature .*?<\/Signature>/s
const DATA = '<data Id="b1"><!-- note --><sum>19.90</sum>\r\n<e/></data>'
const BILL = `\uFEFF<?xml version="1.0"?>\r\n<?style a?><bill xmlns="urn:tax" xmlns:z="urn:z" xml:lang="pt">\r\n${DATA}<note/></bill >\r\n<!-- <?no b?> -->`
const trust = [ca.cert]
const signed = (more = {}, xml = BILL) => signXml(xml, keysOf(ann, { element: 'data', ...more }))

it.each([
  ['data', 'exclusive', `${DATA}S<note/>`, '<data xmlns="urn:tax" Id="b1"><sum>19.90</sum>\n<e></e></data>'],
  [
    '{urn:tax}data',
    'inclusive',
    `${DATA}S<note/>`,
    '<data xmlns="urn:tax" xmlns:z="urn:z" Id="b1" xml:lang="pt"><sum>19.90</sum>\n<e></e></data>',
  ],
  [
    undefined,
    'exclusive',
    '<note/>S</bill >',
    '<?style a?>\n<bill xmlns="urn:tax" xml:lang="pt">\n<data Id="b1"><sum>19.90</sum>\n<e></e></data><note></note></bill>',
  ],
])(
  'signs %s in the %s form, changes no other byte, and gives back only what was signed',
  async (element, canonicalization, place, xml) => {
    const document = await signed({ element, canonicalization })
    expect(document.replace(SIGNATURE, '')).toBe(BILL)
    expect(document.replace(SIGNATURE, 'S')).toContain(place)
    const verified = await verifyXml(Buffer.from(document), { trust })
    expect([verified.xml, verified.signer.subject]).toEqual([xml, 'CN=ann'])
  },
)

it('opens an empty root for its signature', async () => {
  expect((await verifyXml(await signed({ element: undefined }, '<a/>'), { trust })).xml).toBe('<a></a>')
})

it.each(['prime256v1', 'secp521r1'])(
  'signs by ECDSA on %s, also with a function that gives DER',
  async (namedCurve) => {
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve })
    const cert = withPublicKey(ann.cert, publicKey)
    for (const key of [privateKey, (data, hash) => sign(hash, data, privateKey)]) {
      const document = await signed({ key, cert })
      expect(document).toContain('#ecdsa-sha256')
      expect((await verifyXml(document, { trust: [cert] })).xml).toContain('19.90')
    }
  },
)

it('takes SHA-1 only when asked', async () => {
  for (const more of [{ algorithm: 'rsa-sha1', digest: 'sha256' }, { digest: 'sha1' }]) {
    await expect(verifyXml(await signed(more), { trust })).rejects.toThrow('sha1 is not accepted (option allowSha1)')
    expect((await verifyXml(await signed(more), { trust, allowSha1: true })).xml).toContain('19.90')
  }
})

it('verifies each document of a batch by its id', async () => {
  const batch = await signed(
    { element: '#b2' },
    await signed({ element: '#b1' }, `<batch>${DATA}${DATA.replace('b1', 'b2')}</batch>`),
  )
  await expect(verifyXml(batch, { trust })).rejects.toThrow('more than one signature; the option element')
  await expect(verifyXml(batch, { trust, element: 'data' })).rejects.toThrow("as '#id'")
  expect((await verifyXml(batch, { trust, element: '#b2' })).xml).toContain('Id="b2"')
})

it('judges a certificate at a given time, and finds a listed one that the document leaves out', async () => {
  const old = await signed(keysOf(ca.expired('old')))
  await expect(verifyXml(old, { trust })).rejects.toThrow('has expired')
  expect((await verifyXml(old, { trust, at: new Date(Date.now() - 7_200_000) })).signer.subject).toBe('CN=old')
  const bare = (await signed()).replace(/<KeyInfo>.*<\/KeyInfo>/, '')
  expect((await verifyXml(bare, { trust: [ca.cert, ann.cert] })).signer.subject).toBe('CN=ann')
})

describe('verifyXml refuses', () => {
  const FORGED = '<data><sum>0</sum></data>'
  it.each([
    ['a changed element', (xml) => xml.replace('19.90', '1.90'), 'was changed after it was signed'],
    ['a doubled id', (xml) => xml.replace('<note/>', '<note Id="b1"/>'), 'Two elements have the id b1'],
    ['a namesake', (xml) => xml.replace('<note/>', FORGED), 'another {urn:tax}data'],
    ['an element moved from its signature', (xml) => xml.replace(DATA, `<aside>${DATA}</aside>`), 'not in its place'],
    [
      'one moved aside with its signature',
      (xml) => xml.replace(DATA, `${FORGED}<aside>${DATA}`).replace('<note/>', '</aside>'),
      'another {urn:tax}data',
    ],
    ['a missing element', (xml) => xml.replace(DATA, ''), 'not in the document'],
    ['no signature', (xml) => xml.replace(SIGNATURE, ''), 'The document is not signed'],
    ['a MAC', (xml) => xml.replace('#rsa-sha256', '#hmac-sha256'), 'is not accepted'],
    ['a DOCTYPE', (xml) => xml.replace('<bill', '<!DOCTYPE bill><bill'), 'cannot be read'],
    ['text after the root', (xml) => `${xml}<bill/>`, 'cannot be read'],
  ])('%s', async (_, change, words) => {
    await expect(verifyXml(change(await signed()), { trust })).rejects.toMatchObject({
      name: 'ValidationError',
      message: expect.stringContaining(words),
    })
  })

  it('a changed instruction outside the root of a whole document', async () => {
    const xml = await signed({ element: undefined })
    await expect(verifyXml(xml.replace('<?style a', '<?style b'), { trust })).rejects.toThrow('was changed')
  })

  it('a stranger, and a signature over another element than is asked for', async () => {
    await expect(verifyXml(await signed(keysOf(authority().client('ann'))), { trust })).rejects.toThrow(
      'is not trusted',
    )
    await expect(verifyXml(await signed(), { trust, element: 'note' })).rejects.toThrow('The note is not signed')
  })
})

it.each([
  [{ element: 'sum' }, BILL, 'needs an attribute Id'],
  [{ element: 'total' }, BILL, 'has no element total'],
  [{}, BILL.replace('<note', '$& id="b1"'), 'Two elements have the id'],
  [{}, '<bill>', 'cannot be read'],
  [{ algorithm: 'ecdsa-sha256' }, BILL, 'the key is for rsa'],
  [{ elemnt: 'data' }, BILL, 'did you mean element'],
])('signXml says what is wrong (%#)', async (more, xml, words) => {
  await expect(signed(more, xml)).rejects.toThrow(words)
})

describe('a signature with several references', () => {
  const KEY_INFO = `<KeyInfo xmlns="${DS}" Id="k"><KeyName>ann</KeyName></KeyInfo>`
  const CANONICAL = { '#a': '<a Id="a"></a>', '#b': '<b Id="b"></b>', '#k': KEY_INFO }
  async function over(...uris) {
    const references = uris.map((uri) => ({ uri, transforms: [[EXCLUSIVE]], canonical: CANONICAL[uri] }))
    const hashes = { signature: 'sha256', digest: 'sha256' }
    const signature = await signatureXml(references, {
      signer: signerOf(createPrivateKey(ann.key)),
      hashes,
      keyInfo: '',
      prefix: '',
    })
    return `<r><a Id="a"/><b Id="b"/>${signature.replace('<KeyInfo/>', KEY_INFO)}</r>`
  }
  const verified = (xml, element?) => verifyXml(xml, { trust: [ann.cert], element })

  it('may cover its own KeyInfo, which is checked but never given', async () => {
    const xml = await over('#k', '#a')
    expect((await verified(xml)).xml).toBe(CANONICAL['#a'])
    await expect(verified(xml.replace('>ann<', '>bob<'))).rejects.toThrow('was changed')
    await expect(verified(xml, '#k')).rejects.toThrow('is not signed')
  })

  it.each([[['#a', '#b']], [['#k']]])('must cover one element of the document, not %s', async (uris) => {
    await expect(verified(await over(...uris))).rejects.toThrow('exactly one element')
  })
})

it('takes no object for a document', async () => {
  await expect(signed({}, { data: 1 })).rejects.toThrow('takes the document as a string')
  await expect(verifyXml({ data: 1 }, { trust })).rejects.toThrow('as a string or bytes')
})
