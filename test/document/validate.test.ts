import { expect, it } from 'vitest'
import { loadSchema } from '../../src/entries/xml.js'
import { check } from '../../src/testing/check/check.js'
import { boxWsdl, envelope, part, wsdl } from '../support/contracts.js'
import { line, ORDERS, order, SIGNED, xsd } from '../support/orders.js'

const schema = await loadSchema(ORDERS)
const places = (findings) => findings.map(({ line, path }) => `${line} ${path ?? ''}`.trim())

it('gives every finding, with its path and line', () => {
  const lines = [line('abc', 0, ' weight="heavy" colour="red"'), line(), '<line><quantity>x</quantity></line>'].join(
    '\n',
  )
  expect(schema.validate(order({ placed: '<placed>today</placed>', lines, pay: '' }, 'version="2"'))).toEqual(
    [
      [1, 'version', 'expected the fixed value "1.0", got "2"'],
      [1, '', 'one of card, cash is required'],
      [2, 'placed', 'expected a date and time such as 2024-05-17T09:30:00Z, got "today"'],
      [4, 'line[0].weight', 'expected a number, got "heavy"'],
      [4, 'line[0]', 'has the attribute colour, which the schema does not allow'],
      [4, 'line[0].sku', 'expected text that matches [A-Z]{3}, got "abc"'],
      [4, 'line[0].quantity', 'expected an integer of at least 1, got "0"'],
      [6, 'line[2].sku', 'a required value is missing'],
      [6, 'line[2].quantity', 'expected an integer of at least 1, got "x"'],
    ].map(([line, path, text]) => ({ line, path, message: path ? `${path}: ${text}` : text })),
  )
})

it.each([
  [{}, []],
  [{ buyer: '<buyer/>' }, ['3 buyer.name', '3 buyer.age']],
  [{ buyer: '<buyer><age>1</age><name/>\n<age>x</age></buyer>' }, ['4 buyer.age', '4 buyer.age']],
  [{ buyer: '<buyer><name xsi:nil="true"/><age xsi:nil="true"/></buyer>' }, ['3 buyer.name']],
  [{ buyer: '<buyer><name xsi:nil="false"/><age xsi:nil="no">1</age></buyer>' }, ['3 buyer.name', '3 buyer.age']],
  [{ buyer: '<buyer><name xsi:kind="a"/><age xsi:nil="true"> </age></buyer>' }, ['3 buyer.name', '3 buyer.age']],
  [
    { buyer: '<buyer><name xsi:type="xsd:int">1</name><age xsi:type="xsd:byte">300</age></buyer>' },
    ['3 buyer.name', '3 buyer.age'],
  ],
  [{ buyer: '<buyer><name xsi:type="t:Code">ABC</name><age xsi:type="xsd:byte">30</age></buyer>' }, []],
  [{ buyer: '<buyer>hello<name><b/></name><age>x</age></buyer>' }, ['3 buyer', '3 buyer.name', '3 buyer.age']],
  [{ placed: '', more: '<placed>2024-05-17T09:30:00Z</placed>' }, ['6 placed']],
  [{ lines: `${line()}\n<lien/>\n${line('x')}` }, ['5 lien', '6 line[1].sku']],
  [{ lines: line().replace('<sku>', '<sku xmlns="">') }, ['4 line[0].sku']],
  [{ lines: line('ABC', 1, ' id="a"') + line('ABC', 1, ' id=" a"') }, ['4 line[1].id']],
  [
    { lines: line('ABC', 1, ' xsi:type="t:Gift"') + line('ABC', 1, ' xsi:type="t:Party"') },
    ['4 line[0].wrap', '4 line[1]'],
  ],
  [{ lines: line().replace('</line>', '<photo>AAA</photo></line>') }, ['4 line[0].photo']],
  [{ pay: '<card>ABC</card>\n<cash/>' }, ['6 cash']],
  [{ pay: '<cash> </cash>' }, ['5 cash']],
  [{ more: '<from>2024-01-01</from>' }, ['1 to']],
  [
    { more: '<tags>a<int>x</int><long/><int>1</int><int>y</int><int>2</int></tags>' },
    ['6 tags', '6 tags.int', '6 tags[0]', '6 tags.long', '6 tags[2]'],
  ],
  [{ more: '<rates><entry><value>1</value><key>a</key></entry></rates>' }, ['6 rates.entry[0].key']],
  [{ more: '<prose>one <n>x</n> two</prose>' }, ['6 prose.n']],
  [
    { more: '<free href="#a" t:rank="x"><a><Count>x</Count></a></free>' },
    ['6 free.$attributes.{urn:test}rank', '6 free.a.Count'],
  ],
  [{ more: '<free><a xsi:nil="true">text</a></free>' }, []],
  [{ more: '<remark>a</remark>' }, ['6 remark']],
  [{ more: '<extra><Count>x</Count><Other/></extra>' }, ['6 extra.$any[0]', '6 extra.$any[1]']],
  [{ more: '<extra/>' }, ['6 extra.$any']],
])('%o has the findings %o', (parts, expected) => expect(places(schema.validate(order(parts)))).toEqual(expected))

it('holds an attribute of a wildcard to its declaration', () => {
  const paths = schema.validate(order({}, 'version="1.0" t:rank="x" t:other="1"')).map(({ path }) => path)
  expect(paths).toEqual(['$attributes.{urn:test}rank', '$attributes.{urn:test}other'])
})

it('lists the same mistake in each of many rows', () => {
  const findings = schema.validate(order({ lines: Array(500).fill('<line><sku>ABC</sku></line>').join('\r\n') }))
  expect(findings).toHaveLength(500)
  expect(findings.at(-1)).toMatchObject({ line: 503, path: 'line[499].quantity' })
})

it.each([
  ['<Order xmlns="urn:test">\n<a></b>', 2, '</b> closes <a>'],
  ['<!DOCTYPE a><a/>', 1, 'DOCTYPE'],
  ['<Count xmlns="urn:test">1</Count>\n<a/>', 2, 'content after the root'],
  ['\n<Ordre/>', 2, 'did you mean Order?'],
  ['<Order><placed/></Order>', 1, 'expected the namespace "urn:test"'],
  ['<remark xmlns="urn:test"/>', 1, 'is abstract'],
  [Uint8Array.of(60, 97, 62, 255), 1, 'not valid UTF-8'],
])('%s has one finding', (xml, line, words) => {
  expect(schema.validate(xml)).toEqual([{ path: '', line, message: expect.stringContaining(words) }])
})

it('is not swayed by how values are read', async () => {
  const lenient = await loadSchema(ORDERS, { values: { long: 'number', invalid: 'text' }, validate: false })
  expect(lenient.validate('<Count xmlns="urn:test">9007199254740993</Count>')).toEqual([])
  expect(lenient.validate('<Count xmlns="urn:test">x</Count>')).toHaveLength(1)
})

it('wants the Signature unless the document is called unsigned', async () => {
  const bills = await loadSchema(SIGNED)
  const xml = bills.write('Bill', { data: { sum: 1 } })
  expect(places(bills.validate(xml))).toEqual(['1 Signature'])
  expect(bills.validate(xml, { unsigned: true })).toEqual([])
  expect(bills.validate(xml, { unsigned: true, root: 'Batch' })[0].message).toContain('Batch was expected')
  expect(() => bills.validate(xml, { signed: false })).toThrow('Unknown option signed')
})

it('refuses to validate by a schema that lacks a type', async () => {
  const main = xsd('<import namespace="urn:b"/>\n<element name="a" xmlns:b="urn:b" type="b:N"/>')
  const partial = await loadSchema(main)
  expect(() => partial.validate('<a xmlns="urn:test">x</a>')).toThrow(
    'schema text:2: the type {urn:b}N is defined nowhere',
  )
  const other = xsd('<simpleType name="N"><restriction base="int"/></simpleType>', 'targetNamespace="urn:b"')
  expect((await loadSchema([main, other])).validate('<a xmlns="urn:test">x</a>')).toHaveLength(1)
})

it('honours block', async () => {
  const blocked = await loadSchema(ORDERS.replace('name="line" type="t:Line"', '$& block="extension"'))
  const gift = order({ lines: line('ABC', 1, ' xsi:type="t:Gift"').replace('</line>', '<wrap>1</wrap></line>') })
  expect([schema.validate(gift), places(blocked.validate(gift))]).toEqual([[], ['4 line[0]']])
})

it('counts findings against limits.elements', async () => {
  const limited = await loadSchema(ORDERS, { limits: { elements: 1000 } })
  expect(() => limited.validate(order({ more: '<a/>'.repeat(200) }))).toThrow(/in the document.*limits\.elements/)
})

it('refuses a text that fills the cache of patterns again and again', async () => {
  const odd = '<simpleType><restriction base="string"><pattern value=".*a.{30}b.*"/></restriction></simpleType>'
  const limited = await loadSchema(xsd(`<element name="v">${odd}</element>`), { limits: { elements: 100_000 } })
  const word = (_, index) => (Math.imul(index, 2654435761) >>> 0).toString(2).replace(/./g, (bit) => `${'ab'[bit]}c`)
  const text = Array.from({ length: 10_000 }, word).join('')
  expect(() => limited.validate(`<v xmlns="urn:test">${text}</v>`)).toThrow('limits.elements')
})

it('check gives every finding of a captured message', async () => {
  const content =
    '<sequence><element name="n" type="int" maxOccurs="9"/><element name="m" type="int"/><any minOccurs="0" namespace="##other"/></sequence>'
  const message = envelope('\n<box xmlns="urn:test">\n<n>x</n>\n<n>1</n>\n<n>y</n>\n<o/></box>')
  for (const direction of ['request', 'reply'])
    expect(places(await check(boxWsdl(content), { [direction]: message }))).toEqual(['2 m', '3 n[0]', '5 n[2]', '6 o'])
  const foreign = envelope('<box xmlns="urn:test"><n>1</n><m>1</m><bill xmlns="urn:tax"/></box>')
  expect(await check(boxWsdl(content), { request: foreign })).toEqual([])
})

it('check follows references, and reports their target once', async () => {
  const input = ['a', 'b', 'c'].map((name) => part(name, 'xsd:int')).join('')
  const contract = wsdl({ style: 'rpc', use: 'encoded', operations: { add: { input } } })
  const request = envelope('<t:add><a href="#1"/><b href="#1"/>\n<c>y</c></t:add>\n<multiRef id="1">x</multiRef>')
  expect(places(await check(contract, { request }))).toEqual(['2 c', '3 a'])
})
