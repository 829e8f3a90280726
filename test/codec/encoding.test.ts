import { expect, it } from 'vitest'
import { ENCODING, part, wsdl } from '../support/contracts.js'
import { complex, el, NILLABLE, seq, served, sides, sidesOf } from '../support/sides.js'

const ENCODING_12 = 'http://www.w3.org/2003/05/soap-encoding'
const array = (name, itemType) =>
  complex(
    name,
    `<complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="${itemType}"/></restriction></complexContent>`,
  )
const schema = [
  array('Ints', 'xsd:int[]'),
  array('Jagged', 'xsd:int[][]'),
  array('Grid', 'xsd:int[,]'),
  array('Nodes', 't:Node[]'),
  array('Rows', 'xsd:anyType[][]'),
  array('Strings', 'xsd:string[]'),
  complex('Node', seq(el('name'), el('next', 't:Node', NILLABLE))),
  complex('QueryBean', seq(el('columnList', 't:Strings'), el('data', 't:Rows'))),
].join('')
const contract = (type, version = '1.1') => {
  const operations = { echo: { input: part('v', type), output: part('v', type) } }
  const text = wsdl({ schema, style: 'rpc', use: 'encoded', version, operations })
  return version === '1.1' ? text : text.replaceAll('use="encoded"', `$& encodingStyle="${ENCODING_12}"`)
}
/** What follows a `|` stands beside the operation's element. */
const wrap = (xml) => `<t:echo xmlns:e="${ENCODING_12}">${xml.split('|')[0]}</t:echo>${xml.split('|')[1] ?? ''}`
const of = (type, version) => sidesOf(contract(type, version), wrap)
const items = (...texts) => texts.map((text) => `<i>${text}</i>`).join('')
const pair = (key, value) => `<item><key xsi:type="xsd:string">${key}</key>${value}</item>`

// biome-ignore format: one row for each case
it.each([
  ['an array', 't:Ints', `<v enc:arrayType="xsd:int[2]">${items(1, 2)}</v>`, [1, 2]],
  ['an empty array', 't:Ints', '<v enc:arrayType="xsd:anyType[0]"/>', []],
  ['an array with a wrong size', 't:Ints', `<v enc:arrayType="xsd:int[1]">${items(1, 2)}</v>`, [1, 2]],
  ['nested arrays', 't:Jagged', `<v enc:arrayType="xsd:int[][2]">${items(items(1), items(2, 3))}</v>`, [[1], [2, 3]]],
  ['two dimensions', 't:Grid', `<v enc:arrayType="xsd:int[2,2]">${items(1, 2, 3, 4)}</v>`, [[1, 2], [3, 4]]],
  ['an offset', 't:Ints', `<v enc:arrayType="xsd:int[3]" enc:offset="[1]">${items(1, 2)}</v>`, [null, 1, 2]],
  ['positions', 't:Ints', '<v enc:arrayType="xsd:int[3]"><i enc:position="[2]">1</i><i enc:position="[0]">2</i></v>', [2, null, 1]],
  ['positions in two dimensions', 't:Grid', '<v enc:arrayType="xsd:int[2,2]"><i enc:position="[1,0]">1</i></v>', [[null, null], [1, null]]],
  ["SOAP 1.2's sizes", 't:Grid', `<v e:itemType="xsd:int" e:arraySize="* 2">${items(1, 2, 3, 4)}</v>`, [[1, 2], [3, 4]]],
  ['items typed by their array', 'enc:Array', `<v enc:arrayType="xsd:int[1]">${items(1)}</v>`, [1]],
  ['items typed by their names', 'enc:Array', '<v enc:arrayType="xsd:ur-type[2]"><enc:int>1</enc:int><enc:string>1</enc:string></v>', [1, '1']],
  ['an array in anyType', 'xsd:anyType', `<v enc:arrayType="xsd:boolean[1]">${items(1)}</v>`, [true]],
  ['a struct in anyType', 'xsd:anyType', '<v xsi:type="enc:Struct"><a xsi:type="xsd:int">1</a></v>', { a: 1 }],
  ['a multiRef', 't:Ints', '<v href="#a"/>|<multiRef id="a"><i href="#b"/></multiRef><multiRef id="b" enc:root="0">1</multiRef>', [1]],
  ['a multiRef in anyType', 'xsd:anyType', '<v href="#a"/>|<multiRef id="a" xsi:type="xsd:int">1</multiRef>', 1],
  ["SOAP 1.2's ref", 't:Ints', '<v><i e:id="a">1</i><i e:ref="a"/></v>', [1, 1]],
  ['a Map', 'apache:Map', `<v>${pair('a', '<value xsi:type="xsd:double">1</value>')}${pair('b', '<value xsi:nil="true"/>')}</v>`, { a: 1, b: null }],
  ['a Map in a Map', 'apache:Map', `<v>${pair('a', `<value xsi:type="apache:Map">${pair('$type', '<value>x</value>')}</value>`)}</v>`, { a: { $type: 'x' } }],
  ['a Map with a referenced entry', 'apache:Map', `<v><item e:ref="a"/></v>|<m xmlns:e="${ENCODING_12}" e:id="a"><key>k</key><value>x</value></m>`, { k: 'x' }],
  ['a QueryBean', 't:QueryBean', `<v><columnList>${items('ID')}</columnList><data>${items('<i xsi:type="xsd:int">1</i>')}</data></v>`, { columnList: ['ID'], data: [[1]] }],
])('reads %s on both sides, and sends it back in both versions', async (_, type, xml, value) => {
  const { read, receive } = await of(type)
  const { v } = await read(xml)
  expect(v).toEqual(value)
  expect(await receive(xml)).toEqual({ v: value })
  for (const version of ['1.1', '1.2']) {
    const { ws } = await served(contract(type, version), (args) => args.v)
    expect((await ws.$invoke('echo', { v })).result).toEqual(value)
  }
})

const ONE = '<item xsi:type="xsd:int">1</item>'
const soap11 = (tag, type, content) =>
  `<${tag} xsi:type="soapenc:Array" soapenc:arrayType="${type}">${content}</${tag}>`

// biome-ignore format: one row for each case
it.each([
  ['t:Ints', '1.1', [1], soap11('v', 'xsd:int[1]', ONE)],
  ['t:Jagged', '1.1', [[1]], soap11('v', 'xsd:int[][1]', soap11('item', 'xsd:int[1]', ONE))],
  ['t:Grid', '1.1', [[1, 1]], soap11('v', 'xsd:int[1,2]', ONE + ONE)],
  ['t:Grid', '1.2', [[1, 1]], `<v xsi:type="enc:Array" enc:itemType="xsd:int" enc:arraySize="1 2">${ONE}${ONE}</v>`],
  ['t:Node', '1.1', { name: 'a' }, '<v xsi:type="Node"><name xsi:type="xsd:string">a</name><next xsi:nil="true"/></v>'],
  ['apache:Map', '1.1', { a: 1n }, `<v xsi:type="apachesoap:Map">${pair('a', '<value xsi:type="xsd:long">1</value>')}</v>`],
])('writes %s in SOAP %s', async (type, version, v, xml) => {
  expect(await (await of(type, version)).write({ v })).toBe(xml)
})

it("names the encoding on the operation's element", async () => {
  const { body } = await (await of('xsd:int')).ws.$request('echo', { v: 1 })
  expect(String(body)).toMatch(new RegExp(`:echo [^>]*encodingStyle="${ENCODING}"`))
})

it('reads shared and cyclic references as one object, and sends no cycle', async () => {
  const { read, receive, write } = await of('t:Nodes')
  const xml = '<v><i href="#a"/><i href="#a"/></v>|<multiRef id="a"><name>a</name><next href="#a"/></multiRef>'
  for (const { v } of [await read(xml), await receive(xml)]) {
    expect(v[1]).toBe(v[0])
    expect(v[0].next).toBe(v[0])
    await expect(write({ v })).rejects.toThrow('a cycle cannot be sent')
  }
})

it('follows a reference in a literal message', async () => {
  const { read, receive } = await sides(seq(el('a', 'int'), el('b', 'int')))
  const xml = '<a href="#n"/><b id="n">1</b>'
  for (const side of [read, receive]) expect(await side(xml)).toEqual({ a: 1, b: 1 })
})

it.each([
  ['<v href="#gone"/>', 'v: refers to #gone'],
  ['<v href="#a"/>|<multiRef id="a" href="#a"/>', 'leads back to itself'],
  ['<v><i>1</i><i enc:position="[0]">2</i></v>', 'v[0]: is given twice'],
  ['<v><i enc:position="[999999999]">1</i></v>', 'referencedValues'],
  ['<v><i>1</i><i>x</i></v>', 'v[1]: expected an integer'],
])('refuses %s', async (xml, words) => {
  const { read, receive } = await of('t:Ints')
  for (const side of [read, receive]) await expect(side(xml)).rejects.toThrow(words)
})

it('refuses to send rows of different lengths as two dimensions', async () => {
  await expect((await of('t:Grid')).write({ v: [[1], [2, 3]] })).rejects.toMatchObject({ path: 'v[1]' })
})
