import { expect, it } from 'vitest'
import { toJson } from '../../src/entries/castile.js'
import { el, expectMapping, NILLABLE, restricted, seq, sides, simple } from '../support/sides.js'

const schema = [
  simple('Ints', '<list itemType="int"/>'),
  simple('IntOrText', '<union memberTypes="int string"/>'),
  simple('When', '<union memberTypes="date dateTime"/>'),
  simple('IntOrName', '<union memberTypes="int QName"/>'),
  restricted('Level', 'int', '<enumeration value="1"/><enumeration value="2"/>'),
].join('')
const of = (type, options = {}, more = '') => sides(seq(el('v', type, more)), { schema, ...options })
const v = (text) => `<v>${text}</v>`
const at = (text) => new Date(text)

it.each([
  ['string', ' a\t b ', ' a\t b '],
  ['normalizedString', ' a\tb', ' a b', ' a b'],
  ['token', ' a \n b ', 'a b', 'a b'],
  ['anyURI', ' urn:a ', 'urn:a', 'urn:a'],
  ['anySimpleType', '007', '007'],
  ['date', '2024-05-17+02:00', '2024-05-17+02:00'],
  ['time', '09:30:00.50', '09:30:00.50'],
  ['duration', '-P1DT2H', '-P1DT2H'],
  ['gYear', '2024', '2024'],
  ['gMonthDay', '--02-29', '--02-29'],
  ['QName', 'xsd:int', '{http://www.w3.org/2001/XMLSchema}int', 'q1:int'],
  ['t:Level', '2', 2],
  ['boolean', '1', true, 'true'],
  ['boolean', ' 0 ', false, 'false'],
  ['int', '+007', 7, '7'],
  ['unsignedInt', '4294967295', 4294967295],
  ['float', '-INF', -Infinity],
  ['double', 'NaN', Number.NaN],
  ['double', 'NAN', Number.NaN, 'NaN'],
  ['double', 'nan', Number.NaN, 'NaN'],
  ['double', 'inf', Infinity, 'INF'],
  ['double', '-inf', -Infinity, '-INF'],
  ['double', '1.5E3', 1500, '1500'],
  ['long', '9007199254740993', 9007199254740993n],
  ['nonNegativeInteger', '1', 1n],
  ['decimal', '1.10', '1.10'],
  ['dateTime', '2024-05-17T09:30:00+02:00', at('2024-05-17T07:30Z'), '2024-05-17T07:30:00.000Z'],
  ['dateTime', '0001-01-01T00:00:00', at('0001-01-01T00:00Z'), '0001-01-01T00:00:00.000Z'],
  ['dateTime', '2024-05-17T24:00:00Z', at('2024-05-18T00:00Z'), '2024-05-18T00:00:00.000Z'],
  ['base64Binary', 'aG\nk=', Buffer.from('hi'), 'aGk='],
  ['hexBinary', 'ff00', Buffer.from([255, 0]), 'FF00'],
  ['t:Ints', ' 1\n2 ', [1, 2], '1 2'],
  ['t:IntOrText', '5', 5],
  ['t:IntOrText', 'five', 'five'],
  ['t:When', '2024-05-17', '2024-05-17'],
  ['t:When', '2024-05-17T09:30:00.000Z', at('2024-05-17T09:30Z')],
  ['enc:int', '5', 5],
  ['enc:base64', 'aGk=', Buffer.from('hi')],
  ['string', '', ''],
  ['base64Binary', '', Buffer.alloc(0)],
  ['t:Ints', '', []],
])('maps the %s %j, also by way of JSON', async (type, text, value, sent = text) => {
  const both = await of(type)
  await expectMapping(both, v(text), { v: value }, v(sent))
  expect(await both.write(JSON.parse(JSON.stringify(toJson({ v: value }))))).toBe(v(sent))
})

it.each([
  ['int', '12', '12'],
  ['double', '1e3', '1e3'],
  ['long', 12, '12'],
  ['long', '9007199254740993', '9007199254740993'],
  ['decimal', 1e21, '1000000000000000000000'],
  ['decimal', -1.5e-7, '-0.00000015'],
  ['decimal', 5n, '5'],
  ['dateTime', '2024-05-17T09:30:00+02:00', '2024-05-17T09:30:00+02:00'],
  ['date', at('2024-05-17T23:30Z'), '2024-05-17'],
  ['base64Binary', new Uint8Array([0, 104, 105]).subarray(1), 'aGk='],
])('also sends as %s: %s', async (type, value, text) => {
  expect(await (await of(type)).write({ v: value })).toBe(v(text))
})

it.each([
  ['string', 5],
  ['boolean', 'true'],
  ['int', 1.5],
  ['int', 2 ** 31],
  ['int', ''],
  ['unsignedByte', -1],
  ['long', 2 ** 53],
  ['long', 2n ** 63n],
  ['float', 1e39],
  ['decimal', Number.NaN],
  ['decimal', '1e3'],
  ['dateTime', at('never')],
  ['dateTime', '2024-05-17'],
  ['date', '2023-02-29'],
  ['base64Binary', 'not base64!'],
  ['QName', 'a:b'],
  ['t:Ints', 1],
])('never sends as %s: %s', async (type, value) => {
  const sending = (await of(type)).write({ v: value }, { validate: false })
  await expect(sending).rejects.toMatchObject({ name: 'ValidationError', path: 'v' })
})

it.each([
  ['int', '1,250'],
  ['int', '12px'],
  ['int', '0x10'],
  ['byte', '128'],
  ['long', '1.0'],
  ['double', '1,5'],
  ['boolean', 'yes'],
  ['date', '0000-00-00'],
  ['dateTime', '2024-05-17 09:30'],
  ['hexBinary', 'f'],
  ['base64Binary', 'a*'],
  ['QName', 'undeclared:a'],
])('refuses the %s %j, or keeps it as text if asked', async (type, text) => {
  const both = await of(type)
  await expect(both.read(v(text))).rejects.toMatchObject({ name: 'ValidationError', path: 'v' })
  await expect(both.receive(v(text))).rejects.toThrow('v: expected')
  const keeping = await of(type, { values: { invalid: 'text' } })
  expect(await keeping.read(v(text))).toEqual({ v: text })
  expect(await keeping.write({ v: text }, { validate: false })).toBe(v(text))
})

it.each([
  [{ long: 'number' }, 'long', '12', 12],
  [{ long: 'string' }, 'integer', '12', '12'],
  [{ decimal: 'number' }, 'decimal', '1.5', 1.5],
  [{ dateTime: 'string' }, 'dateTime', '2024-05-17T09:30:00.1234567+02:00', '2024-05-17T09:30:00.1234567+02:00'],
  [{ zone: 'Europe/Paris' }, 'dateTime', '2024-07-01T12:00:00', at('2024-07-01T10:00Z'), '2024-07-01T10:00:00.000Z'],
  [{ zone: 'Europe/Paris' }, 'dateTime', '2024-10-27T02:30:00', at('2024-10-27T00:30Z'), '2024-10-27T00:30:00.000Z'],
])('with %j, maps the %s %j', async (values, type, text, value, sent = text) => {
  await expectMapping(await of(type, { values }), v(text), { v: value }, v(sent))
})

it('sends the day that a Date has in the zone', async () => {
  const { write } = await of('date', { values: { zone: 'Asia/Tokyo' } })
  expect(await write({ v: at('2024-05-17T23:30Z') })).toBe(v('2024-05-18'))
})

it('refuses a long that a number would round', async () => {
  const { read } = await of('long', { values: { long: 'number' } })
  await expect(read(v('9007199254740993'))).rejects.toThrow('values.long')
})

it('lets a client, but no server, read a new member of an enumeration', async () => {
  const { read, receive } = await of('t:Level')
  expect(await read(v(3))).toEqual({ v: 3 })
  await expect(receive(v(3))).rejects.toThrow('v: expected one of')
})

it.each([
  ['default="7"', 7, v(7)],
  ['fixed="07"', 7, v('07')],
  [NILLABLE, null, '<v xsi:nil="true"/>'],
])('reads an empty int with %s', async (more, value, sent) => {
  await expectMapping(await of('int', {}, more), '<v/>', { v: value }, sent)
})

it.each(['QName', 't:IntOrName'])('compares the fixed value of a %s by namespace, not by prefix', async (type) => {
  const { ws, receive, write } = await of(type, {}, 'fixed="t:a"')
  expect(await receive('<v xmlns:p="urn:test">p:a</v>')).toEqual({ v: '{urn:test}a' })
  await expect(receive('<v xmlns:p="urn:other">p:a</v>')).rejects.toThrow('fixed value')
  await expect(write({ v: '{urn:other}a' })).rejects.toThrow('fixed value')
  for (const value of [{}, { v: '{urn:test}a' }]) {
    expect(await ws.$with({ transport: ({ body }) => ({ status: 200, body }) }).echo(value)).toBe('{urn:test}a')
  }
})

it('spells the fixed value of such a union as the schema does, where it is no name', async () => {
  const { write } = await of('t:IntOrName', {}, 'fixed="05"')
  expect([await write({}), await write({ v: 5 }), await write({ v: '5' })]).toEqual([v('05'), v('05'), v('05')])
})
