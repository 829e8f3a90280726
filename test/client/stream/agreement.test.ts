import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { wsSecurity } from '../../../src/entries/security.js'
import { boxWsdl, ENCODING, envelope, part, replying, wsdl } from '../../support/contracts.js'
import { complex, el, extension, MANY, OPTIONAL, seq } from '../../support/sides.js'

const literal = await createClient(
  boxWsdl(
    seq(el('head', 'int', OPTIONAL), el('v', 't:Row', 'minOccurs="0" maxOccurs="4"'), el('in', 't:In', OPTIONAL)),
    complex('Row', seq(el('n', 'int'), el('s', 'string', OPTIONAL))) +
      complex('In', seq(el('list', 't:ArrayOfInt'))) +
      complex('More', extension('t:In', seq(el('extra', 'int', MANY)))) +
      complex('ArrayOfInt', seq(el('int', 'int', 'maxOccurs="3"'))),
  ),
)
const encoded = await createClient(
  wsdl({
    schema: `<import namespace="${ENCODING}"/><complexType name="Ints"><complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="xsd:int[]"/></restriction></complexContent></complexType>`,
    style: 'rpc',
    use: 'encoded',
    operations: { echo: { input: '', output: part('a', 't:Ints') } },
  }),
)

const often = (usual, ...rare) =>
  fc.oneof({ weight: 8, arbitrary: fc.constantFrom(...usual) }, fc.constantFrom(...rare))
const many = (piece, maxLength = 5) => fc.array(piece, { maxLength }).map((pieces) => pieces.join(''))
const around = (start, content, end) => fc.tuple(start, content, end).map((pieces) => pieces.join(''))
const ASIDES = ['\r\n ', '<!-- <v> - -->', '<?pi a>b?>']

const row = often(
  ['<v><n>1</n></v>', '<v ><n> 2 </n><s>é😀\r\n&amp;<![CDATA[</v>]]]></s></v >', ...ASIDES],
  '<v/>',
  '<v xsi:nil="true"/>',
  '<v xmlns="urn:wrong"><n>3</n></v>',
  '<v a="/>"><n>x</n></v>',
  '<head>1</head>',
  '<head>x</head>',
  '<other><v><n>9</n></v></other>',
  'text',
  '<v><n>1</v>',
)
const int = often(['<int>1</int>', '<int>2</int>', ...ASIDES], '<item>3</item>', '<int/>', '<int>x</int>', '<other/>')
const list = around(often(['<list>'], '<list xmlns="">'), many(int, 4), fc.constant('</list>'))
const inner = around(
  often(['<in>'], '<in xsi:type="t:More">', '<in xsi:nil="1">'),
  many(list, 2),
  often(['</in>'], '<extra>1</extra></in>'),
)
const header = often(
  [''],
  '<t:h>1</t:h>',
  '<RelatesTo xmlns="http://www.w3.org/2005/08/addressing">urn:other</RelatesTo>',
)
const box = around(
  often(['<box xmlns="urn:test">'], '<box xmlns="urn:other">'),
  around(many(row), many(inner, 1), fc.constant('')),
  often(['</box>'], '</box><more/>', ''),
)
const item = often(['<i>1</i>', '<i xsi:type="xsd:int">2</i>', ...ASIDES], '<i xsi:nil="true"/>', '<i>x</i>')
const rpc = fc
  .tuple(fc.constantFrom('a', 'return'), many(item))
  .map(([name, items]) => `<t:anyName><${name} enc:arrayType="xsd:int[]">${items}</${name}></t:anyName>`)

async function* inChunks(text, size) {
  const bytes = Buffer.from(text)
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
}

async function streamed(ws, options) {
  const items = []
  for await (const one of ws.$stream('echo', {}, options)) items.push(one)
  return items
}

it.each([
  ['v', literal, box, (body) => body.v],
  ['in.list', literal, box, (body) => body.in?.list],
  ['a', encoded, rpc, (body) => body.a],
])('$stream gives the items at %s that a call gives, and fails where it fails', async (path, ws, content, pick) => {
  const seen = new Set()
  const outcome = (promise) =>
    promise.then(
      (items) => [...(items ?? [])],
      (error) => (error.exchange ? 'fails' : Promise.reject(error)),
    )
  await fc.assert(
    fc.asyncProperty(
      content,
      header,
      fc.boolean(),
      fc.constantFrom(1, 3, 50, 9999),
      async (body, blocks, strict, size) => {
        const reply = `<?xml version="1.0"?><!-- a -->${envelope(body, { header: blocks })}\n`
        const options = { strict, addressing: true }
        const called = await outcome(
          ws.$invoke('echo', {}, { ...options, ...replying(reply) }).then((one) => pick(one.body)),
        )
        expect(await outcome(streamed(ws, { ...options, ...replying(inChunks(reply, size)), path }))).toEqual(called)
        seen.add(called === 'fails' || Math.min(called.length, 2))
      },
    ),
    { seed: 13, numRuns: 400 },
  )
  expect(seen).toEqual(new Set([true, 0, 1, 2]))
})

it('checks the headers before it gives an item', async () => {
  const header = '<RelatesTo xmlns="http://www.w3.org/2005/08/addressing">urn:other</RelatesTo>'
  const reply = replying(envelope('<box xmlns="urn:test"><v><n>1</n></v></box>', { header }))
  await expect(literal.$stream('echo', {}, { ...reply, addressing: true, path: 'v' }).next()).rejects.toThrow(
    'urn:other',
  )
})

it('streams with a password, but not where the whole reply must be verified', async () => {
  const options = { ...replying(envelope('<box xmlns="urn:test"><v><n>1</n></v></box>')), path: 'v' }
  const security = wsSecurity({ usernameToken: { username: 'ann', password: 'secret' }, timestamp: true })
  expect(await streamed(literal, { ...options, security })).toEqual([{ n: 1 }])
  const own = { ...security, open: (...args) => security.open(...args) }
  await expect(streamed(literal, { ...options, security: own })).rejects.toThrow('security needs the whole reply')
})
