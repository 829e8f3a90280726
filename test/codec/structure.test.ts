import { expect, it } from 'vitest'
import { parseXml, raw } from '../../src/entries/castile.js'
import {
  complex,
  el,
  expectMapping,
  extension,
  MANY,
  NILLABLE,
  OPTIONAL,
  restricted,
  seq,
  sides,
} from '../support/sides.js'

const kind = (name) => `<attribute name="kind" type="string" fixed="${name}"/>`
const schema = [
  complex('ArrayOfInt', seq(el('int', 'int', `${MANY} ${NILLABLE}`))),
  complex('Entry', seq(el('key'), el('value', 'int'))),
  complex('MapOfInt', seq(el('entry', 't:Entry', MANY))),
  complex(
    'Price',
    '<simpleContent><extension base="decimal"><attribute name="unit" type="string"/></extension></simpleContent>',
  ),
  complex(
    'Named',
    `${seq(el('id', 'int', OPTIONAL))}<attribute name="id" type="int"/><attribute name="on" type="boolean"/>`,
  ),
  complex('Open', '<anyAttribute/>'),
  complex('Pet', seq(el('name'))),
  complex('Dog', extension('t:Pet', seq(el('barks', 'boolean')))),
  complex('Shape', '', 'abstract="true"'),
  complex('Circle', extension('t:Shape', kind('circle'))),
  complex('Object', extension('t:Shape', kind('object'))),
  complex('Note', `${seq(el('b', 'string', OPTIONAL))}<attribute name="by" type="string"/>`, 'mixed="true"'),
  restricted('Small', 'int', '<maxInclusive value="9"/>'),
  el('head'),
  el('member', 'string', 'substitutionGroup="t:head"'),
].join('')
const of = (content, options = {}) => sides(content, { schema, ...options })
const one = (type, more) => seq(el('v', type, more))
const ANY = `<any ${MANY}/>`
const entry = (key, value) => `<entry><key>${key}</key><value>${value}</value></entry>`

// biome-ignore format: one row for each case
it.each([
  ['an absent element', one('int', OPTIONAL), '', {}],
  ['an absent element with a default', one('int', `${OPTIONAL} default="1"`), '', {}],
  ['nil', one('t:Pet', NILLABLE), '<v xsi:nil="true"/>', { v: null }],
  ['nil with attributes', one('t:Price', NILLABLE), '<v unit="EUR" xsi:nil="true"/>', { v: { $value: null, unit: 'EUR' } }],
  ['no item', one('int', MANY), '', { v: [] }],
  ['one item', one('int', MANY), '<v>1</v>', { v: [1] }],
  ['ArrayOf', one('t:ArrayOfInt'), '<v><int>1</int><int xsi:nil="true"/></v>', { v: [1, null] }],
  ['an empty ArrayOf', one('t:ArrayOfInt'), '<v></v>', { v: [] }],
  ['MapOf', one('t:MapOfInt'), `<v>${entry('__proto__', 1)}${entry('$type', 2)}</v>`, { v: JSON.parse('{"__proto__":1,"$type":2}') }],
  ['names that objects inherit', seq(el('toString', 'int', OPTIONAL), el('valueOf', 'int', MANY)), '<valueOf>1</valueOf>', { valueOf: [1] }],
  ['names that clash', seq(el('a'), el('a', 'int', 'form="unqualified"')), '<a>x</a><a xmlns="">1</a>', { a: 'x', '{}a': 1 }, '<a>x</a><a>1</a>'],
  ['attributes', one('t:Named'), '<v id="1" on="true"><id>2</id></v>', { v: { '@id': 1, on: true, id: 2 } }],
  ['anyAttribute', one('t:Open'), '<v xml:lang="en"></v>', { v: { $attributes: { '{http://www.w3.org/XML/1998/namespace}lang': 'en' } } }],
  ['a link under anyAttribute', one('t:Open'), '<v id="a" href="#top"></v>', { v: { $attributes: { id: 'a', href: '#top' } } }],
  ['simple content', one('t:Price'), '<v unit="EUR">1.50</v>', { v: { unit: 'EUR', $value: '1.50' } }],
  ['a derived type', one('t:Pet'), '<v xsi:type="Dog"><name>a</name><barks>true</barks></v>', { v: { $type: 'Dog', name: 'a', barks: true } }],
  ['the declared type by name', one('t:Pet'), '<v xsi:type="Pet"><name>a</name></v>', { v: { name: 'a' } }, '<v><name>a</name></v>'],
  ['a derived simple type', one('long'), '<v xsi:type="Small">1</v>', { v: 1n }, '<v>1</v>'],
  ['a choice', `<choice>${el('a', 'int', 'maxOccurs="2"')}${el('b')}</choice>`, '<b>x</b>', { b: 'x' }],
  ['a substitute', seq('<element ref="t:head"/>'), '<member>x</member>', { member: 'x' }],
  ['repeating substitutes', seq(`<element ref="t:head" ${MANY}/>`), '<member>x</member><head>y</head>', { member: ['x'], head: ['y'], $order: ['member', 'head'] }],
  ['a repeating group', `<choice ${MANY}>${el('a')}${el('b')}</choice>`, '<b>1</b><a>2</a><b>3</b>', { a: ['2'], b: ['1', '3'], $order: ['b', 'a', 'b'] }],
  ['a name declared twice', seq(el('a'), el('b'), el('a')), '<a>1</a><b>2</b><a>3</a>', { a: ['1', '3'], b: '2', $order: ['a', 'b', 'a'] }],
  ['an all group', `<all>${el('a')}${el('b')}</all>`, '<b>2</b><a>1</a>', { a: '1', b: '2' }, '<a>1</a><b>2</b>'],
  ['an empty wildcard', seq(ANY), '', {}],
  ['mixed text', one('t:Note'), '<v by="me">a &amp; b</v>', { v: { by: 'me', $xml: 'a &amp; b' } }],
  ['mixed content without text', one('t:Note'), '<v><b>x</b></v>', { v: { b: 'x' } }],
  ['anyType as text', one('anyType'), '<v>5</v>', { v: '5' }, '<v xsi:type="xsd:string">5</v>'],
  ['anyType as a number', one('anyType'), '<v xsi:type="xsd:double">5</v>', { v: 5 }],
  ['anyType as a long', one('anyType'), '<v xsi:type="xsd:long">5</v>', { v: 5n }],
  ['anyType as a boolean', one('anyType'), '<v xsi:type="xsd:boolean">true</v>', { v: true }],
  ['anyType as a Date', one('anyType'), '<v xsi:type="xsd:dateTime">1970-01-01T00:00:00.000Z</v>', { v: new Date(0) }],
  ['anyType as bytes', one('anyType'), '<v xsi:type="xsd:base64Binary">aGk=</v>', { v: Buffer.from('hi') }],
  ['anyType as hexBinary', one('anyType'), '<v xsi:type="xsd:hexBinary">FF</v>', { v: { $type: 'xsd:hexBinary', $value: Buffer.from([255]) } }],
  ['anyType as a list', one('anyType'), '<v xsi:type="xsd:NMTOKENS">a b</v>', { v: { $type: 'xsd:NMTOKENS', $value: ['a', 'b'] } }],
  ['anyType as a record', one('anyType'), '<v xsi:type="Pet"><name>a</name></v>', { v: { $type: 'Pet', name: 'a' } }],
  ['anyType with attributes', one('anyType'), '<v a="1">x</v>', { v: { $xml: 'x', $attributes: { a: '1' } } }],
  ['anyType that blocks types', one('anyType', 'block="#all"'), '<v>x</v>', { v: 'x' }],
])('maps %s', async (_, content, xml, value, sent = xml) => {
  await expectMapping(await of(content), xml, value, sent)
})

it('gives a wildcard its elements, each self-contained, whatever their names', async () => {
  const { read, write } = await of(seq(el('a'), ANY))
  const value = await read('<a>1</a><a>2</a><t:c>3</t:c>')
  expect(value.$any.map(parseXml)).toEqual([parseXml('<a>2</a>'), parseXml('<c>3</c>')])
  expect(await write(value)).toMatch(/^<a>1<\/a><a[^>]*>2<\/a><t:c[^>]*>3<\/t:c>$/)
})

it("maps a wildcard to an object with any: 'object'", async () => {
  const both = await of(seq(`<any namespace="##targetNamespace" ${MANY}/>`), { values: { any: 'object' } })
  await expectMapping(both, '<Name xmlns="urn:test">a</Name>', { $any: { Name: 'a' } })
})

it('names a derived type in full where its local name is ambiguous', async () => {
  const types = `<schema targetNamespace="urn:other"><import namespace="urn:test"/>${complex('Dog', extension('t:Pet'))}</schema>`
  const { read, write } = await of(one('t:Pet'), { types })
  const value = await read('<v xmlns:o="urn:other" xsi:type="o:Dog"><name>a</name></v>')
  expect(value.v.$type).toBe('{urn:other}Dog')
  await expect(write({ v: { $type: 'Dog', name: 'a' } })).rejects.toMatchObject({ path: 'v.$type' })
})

it('refuses a key that a map has twice', async () => {
  const { read } = await of(one('t:MapOfInt'))
  await expect(read(`<v>${entry('a', 1)}${entry('a', 2)}</v>`)).rejects.toMatchObject({ path: 'v.a' })
})

class Circle {}

// biome-ignore format: one row for each case
it.each([
  ["the schema's order", seq(el('a'), el('b')), { b: '2', a: '1' }, '<a>1</a><b>2</b>'],
  ['null as absent', one('int', OPTIONAL), { v: null }, ''],
  ['undefined as nil', one('int', NILLABLE), {}, '<v xsi:nil="true"/>'],
  ['undefined as the fixed value', one('decimal', 'fixed="1.0"'), {}, '<v>1.0</v>'],
  ['the bare value of simple content', one('t:Price'), { v: 2 }, '<v>2</v>'],
  ['a group without $order', `<sequence ${MANY}>${el('a')}${el('b')}</sequence>`, { a: ['1', '3'], b: ['2', '4'] }, '<a>1</a><b>2</b><a>3</a><b>4</b>'],
  ['the type of its class', one('t:Shape'), { v: new Circle() }, '<v xsi:type="Circle"></v>'],
  ['the type whose fixed values match', one('t:Shape'), { v: { kind: 'circle' } }, '<v xsi:type="Circle" kind="circle"></v>'],
  ['$any at the wildcard', seq(el('a'), '<any namespace="##other"/>', el('b')), { b: '2', a: '1', $any: ['<x xmlns="urn:x"/>'] }, '<a>1</a><x xmlns="urn:x"/><b>2</b>'],
  ['$any last', one('int'), { $any: ['<x/>'], v: 1 }, '<v>1</v><x/>'],
  ['raw XML', one('int'), { v: raw('<x/>') }, '<v><x/></v>'],
  ['a named type into anyType', one('anyType'), { v: { $type: 'xsd:int', $value: 5 } }, '<v xsi:type="xsd:int">5</v>'],
])('sends %s', async (_, content, value, xml) => {
  expect(await (await of(content)).write(value)).toBe(xml)
})

// biome-ignore format: one row for each case
it.each([
  [one('t:Pet'), { v: { nmae: 'a' } }, 'v.nmae', 'name'],
  [one('t:Pet', MANY), { v: [{ name: 'a' }, { name: 5 }] }, 'v[1].name', 'expected a string, got 5'],
  [one('int', MANY), { v: 1 }, 'v', 'expected an array'],
  [`<choice>${el('a')}${el('b')}</choice>`, { a: '1', b: '2' }, 'b', 'another branch'],
  [one('string'), { v: 'a\0' }, 'v', 'XML cannot carry'],
  [one('string'), { v: '\ud83d' }, 'v', 'XML cannot carry'],
  [one('t:Pet'), { v: { $xml: 'x' } }, 'v.$xml', 'only for mixed content'],
  [one('t:Pet'), { v: { $type: 'Circle' } }, 'v.$type', 'names no type'],
  [one('t:Note'), { v: { $xml: '<b>' } }, 'v.$xml', 'well-formed'],
  [one('string'), { v: JSON.parse(JSON.stringify(raw('<x/>'))) }, 'v', 'expected a string'],
  [seq(ANY), { $any: ['<a></b>'] }, '$any[0]', 'well-formed'],
  [one('t:MapOfInt'), { v: new Map([['a', 1]]) }, 'v', 'got a Map'],
  [one('anyType'), { v: new Set([1]) }, 'v', 'got a Set'],
])('refuses to send, even with validate: false (%#)', async (content, value, path, words) => {
  const sending = (await of(content)).write(value, { validate: false })
  await expect(sending).rejects.toMatchObject({ name: 'ValidationError', path, message: expect.stringContaining(words) })
})

it.each([
  [one('t:Pet'), { v: {} }, 'v.name', '<v></v>'],
  [one('t:Small'), { v: 10 }, 'v', '<v>10</v>'],
  [one('int'), { v: null }, 'v', '<v xsi:nil="true"/>'],
  [one('int', 'fixed="1"'), { v: 2 }, 'v', '<v>2</v>'],
  [one('int', 'maxOccurs="2"'), { v: [1, 2, 3] }, 'v', '<v>1</v><v>2</v><v>3</v>'],
  [one('t:Shape'), { v: {} }, 'v', '<v></v>'],
])('refuses to send, unless validate is false (%#)', async (content, value, path, xml) => {
  const { write } = await of(content)
  await expect(write(value)).rejects.toMatchObject({ name: 'ValidationError', path })
  expect(await write(value, { validate: false })).toBe(xml)
})
