import { expect, it } from 'vitest'
import { box } from '../../support/contracts.js'

const restricted = (base, facets) =>
  `<sequence><element name="v"><simpleType><restriction base="${base}">${facets}</restriction></simpleType></element></sequence>`
const facets = (all) =>
  Object.entries(all)
    .map(([name, value]) => `<${name} value="${value}"/>`)
    .join('')

it.each([
  ['string', { pattern: '[A-Z]{2}\\d{2}[\\p{L}-[a-z]]{4,30}' }],
  ['string', { pattern: '\\d+', length: 40 }],
  ['string', { pattern: '\\p{IsCyrillic}+' }],
  ['string', { minLength: 20 }],
  ['int', { minExclusive: 100, maxExclusive: 102 }],
  ['int', { pattern: '0\\d{3}' }],
  ['decimal', { minExclusive: '0', maxExclusive: '0.5', fractionDigits: 2 }],
  ['negativeInteger', {}],
  ['date', { maxExclusive: '1990-01-01' }],
  ['hexBinary', { length: 16 }],
  ['dateTime', { pattern: '.{19}[+\\-]\\d\\d:\\d\\d' }],
  ['date', { pattern: '.+Z' }],
])('a %s with %j gets a value that a strict reader takes', async (base, all) => {
  const { ws, roundTrip } = await box(restricted(base, facets(all)), { strict: true })
  expect(await roundTrip(ws.$example('echo'))).toEqual(ws.$example('echo'))
})

it('fills in optional members, takes one branch, names a derived type and ends recursion', async () => {
  const schema = `<complexType name="Shape" abstract="true"/>
    <complexType name="Ring"><complexContent><extension base="t:Shape"><attribute name="size" type="long"/></extension></complexContent></complexType>
    <complexType name="Tree"><choice><element name="fork" type="t:Tree"/><element name="leaf" type="boolean"/></choice></complexType>`
  const content = `<sequence><element name="note" type="string" minOccurs="0" maxOccurs="3"/>
    <element name="shape" type="t:Shape"/><element name="tree" type="t:Tree"/><any namespace="##other" processContents="lax"/></sequence>`
  expect((await box(content, { schema })).ws.$example('echo')).toEqual({
    note: ['note'],
    shape: { $type: 'Ring', size: 1n },
    tree: { leaf: true },
    $any: ['<example xmlns="urn:example"/>'],
  })
})

it.each([
  '<sequence><element name="v" type="int" minOccurs="99999999999" maxOccurs="unbounded"/></sequence>',
  restricted('string', facets({ length: 99999999999 })),
  restricted('string', facets({ pattern: '((a{1000}){1000}){1000}' })),
])('refuses to make an example of absurd size: %s', async (content) => {
  const { ws } = await box(content)
  expect(() => ws.$example('echo')).toThrow('no example can be made')
})

it('says why a type has no value', async () => {
  const schema = '<complexType name="Loop"><sequence><element name="again" type="t:Loop"/></sequence></complexType>'
  const { ws } = await box('<sequence><element name="v" type="t:Loop"/></sequence>', { schema })
  expect(() => ws.$example('echo')).toThrow('again must contain itself')
})
