import { expect, it } from 'vitest'
import { parseXml, ValidationError } from '../../src/entries/castile.js'

it.each([
  ['<a/>', { a: '' }],
  ['<a> 007 </a>', { a: ' 007 ' }],
  ['<p:a xmlns:p="urn:p">\n <b>1</b><c/><b>2</b>\n</p:a>', { a: { b: ['1', '2'], c: '' } }],
  ['<a id="7">x &amp;amp; &#233;<![CDATA[<y>]]></a>', { a: { '@id': '7', $value: 'x &amp; é<y>' } }],
  ['<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><b i:nil="true"/></a>', { a: { b: null } }],
  ['<?style x="?><constructor><?pi?><toString>1</toString></constructor>', { constructor: { toString: '1' } }],
])('reads %j', (xml, value) => expect(parseXml(xml)).toEqual(value))

it('keeps __proto__ as data', () => {
  const { a } = parseXml('<a><__proto__><polluted>1</polluted></__proto__></a>')
  expect(Object.entries(a)).toEqual([['__proto__', { polluted: '1' }]])
  expect(a.polluted).toBeUndefined()
})

it('takes bytes in the encoding that they declare', () => {
  expect(parseXml(Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', 'latin1'))).toEqual({ a: 'é' })
})

it.each(['<a><b></a>', '<a>', '<!DOCTYPE a><a/>', '\n<?xml version="1.0"?><a/>', '<a>&#27;</a>', '<a/><b/>'])(
  'refuses %j',
  (xml) => expect(() => parseXml(xml)).toThrow(ValidationError),
)
