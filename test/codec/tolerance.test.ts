import { expect, it } from 'vitest'
import { boxWsdl, envelope } from '../support/contracts.js'
import { answered, complex, el, MANY, OPTIONAL, seq, served, sides } from '../support/sides.js'

const schema = complex('Tag', '<attribute name="on" type="boolean"/>')
const content = seq(el('a'), el('b', 'int'), el('c', 'int', MANY), el('d', 't:Tag', OPTIONAL))
const of = (options = {}) => sides(content, { schema, ...options })
const AB = '<a>x</a><b>1</b>'
const usual = { a: 'x', b: 1, c: [] }
const fragment = (name) => [expect.stringMatching(new RegExp(`^<${name} .*>2</${name}>$`))]

// The client's value, and then the server's value or the start of its fault.
// biome-ignore format: one row for each case
it.each([
  ['children out of order', '<c>2</c><b>1</b><a>x</a><c>3</c>', { ...usual, c: [2, 3] }, { ...usual, c: [2, 3] }],
  ['a missing namespace', '<a xmlns="">x</a><b xmlns="urn:wrong">1</b>', usual, usual],
  ['an unknown xsi:type', '<a xsi:type="t:New">x</a><b>1</b>', usual, usual],
  ['surrogate references', '<a>&#xD83D;&#xDE00;</a><b>1</b>', { ...usual, a: '😀' }, { ...usual, a: '😀' }],
  ['an unknown attribute', `${AB}<d x="1"/>`, { ...usual, d: { $attributes: { x: '1' } } }, { ...usual, d: { $attributes: { x: '1' } } }],
  ['a missing element', '<a>x</a>', { a: 'x', c: [] }, 'b: a required value is missing'],
  ['an empty number', '<a>x</a><b/>', { ...usual, b: null }, 'b: a required value is missing'],
  ['an empty attribute', `${AB}<d on=""/>`, { ...usual, d: { on: null } }, { ...usual, d: {} }],
  ['a forbidden nil', `${AB}<c xsi:nil="1"/><d xsi:nil="true"/>`, { ...usual, c: [null], d: null }, usual],
  ['a forbidden nil with attributes', `${AB}<d on="1" xsi:nil="true"/>`, { ...usual, d: { $value: null, on: true } }, usual],
  ['an identical copy', `${AB}<b>1</b>`, usual, 'b: is given twice'],
  ['a different copy', `${AB}<b>2</b>`, { ...usual, $any: fragment('b') }, 'b: is given twice'],
  ['an unknown element', '<a>x</a><e>2</e><b>1</b>', { ...usual, $any: fragment('e') }, 'e: is not an element'],
  ['a control character', '<a>&#1;</a><b>1</b>', { ...usual, a: '\x01' }, /character/],
])('reads %s, but not with strict', async (name, xml, onClient, onServer) => {
  const { read, receive, write } = await of()
  const value = await read(xml)
  expect(value).toEqual(onClient)
  if (onServer.constructor === Object) expect(await receive(xml)).toEqual(onServer)
  else await expect(receive(xml)).rejects.toThrow(onServer)
  if (name !== 'a control character') expect(await write(value, { validate: false })).toContain(`<a>${value.a}</a>`)
  const strict = await of({ strict: true })
  await expect(strict.read(xml)).rejects.toThrow()
  await expect(strict.receive(xml)).rejects.not.toHaveProperty('name', 'AssertionError')
})

it('reads a valid message with strict', async () => {
  const { read, receive } = await of({ strict: true })
  expect([await read(AB), await receive(AB)]).toEqual([usual, usual])
})

it("hands unknown elements to the method with unknown: 'keep'", async () => {
  const { receive } = await of({ unknown: 'keep' })
  expect(await receive(`<e>2</e>${AB}`)).toEqual({ ...usual, $any: fragment('e') })
})

it('misses the required attributes of a request that is nil', async () => {
  const { post } = await served(boxWsdl('<attribute name="id" type="int" use="required"/>'), (args) => args)
  expect(String((await post(envelope('<t:box xsi:nil="true"/>'))).body)).toMatch(/soap:Client.*id: a required/)
})

it('writes only the declared properties of a result', async () => {
  const { ws } = await served(boxWsdl(content, schema), () => ({ ...usual, hash: 'secret', d: { on: true, row: 7 } }))
  expect(await ws.echo(usual)).toEqual({ ...usual, d: { on: true } })
})

const reply = envelope('<box xmlns="urn:test"><a>é</a><b>1</b></box>')
const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>${reply}`

it.each([
  ['UTF-8 by default', Buffer.from(reply), ''],
  ['the declaration', Buffer.from(declared('ISO-8859-1'), 'latin1'), ''],
  ['a declaration after blank lines', Buffer.from(`\r\n\n${declared('ISO-8859-1')}`, 'latin1'), ''],
  ['the charset before the declaration', Buffer.from(declared('UTF-8'), 'latin1'), '; charset=iso-8859-1'],
  ['the byte order mark before the charset', Buffer.from(`\ufeff${reply}`, 'utf16le'), '; charset=utf-8'],
])('decodes by %s', async (_, bytes, charset) => {
  const headers = { 'content-type': `text/xml${charset}` }
  const { ws, post } = await served(boxWsdl(content, schema), (args) => args)
  expect((await answered(ws, bytes, 200, headers)).body.a).toBe('é')
  expect(String((await post(bytes, headers)).body)).toContain('>é<')
})

it('refuses bytes that it cannot decode', async () => {
  const { ws, post } = await served(boxWsdl(content, schema), (args) => args)
  await expect(answered(ws, Buffer.from(reply, 'latin1'))).rejects.toThrow(/utf-8/i)
  expect(String((await post(Buffer.from(reply, 'latin1'))).body)).toContain('soap:Client')
})

it.each([
  ['-2.5E-7', '-0.00000025'],
  ['1E+3', '1000'],
  ['1.2345678901234567890123e2', '123.45678901234567890123'],
  ['0E-3', '0.000'],
  ['0.5E1', '5'],
  ['25E-2', '0.25'],
])('a client reads the decimal %s as %s, but not with strict', async (text, v) => {
  const decimal = seq(el('v', 'decimal'))
  expect(await (await sides(decimal)).read(`<v>${text}</v>`)).toEqual({ v })
  await expect((await sides(decimal, { strict: true })).read(`<v>${text}</v>`)).rejects.toThrow('a decimal number')
})

it('an exponent does not get a decimal past the limit on digits', async () => {
  const { read } = await sides(seq(el('v', 'decimal')))
  for (const text of ['1E999999999', '1E-999999999']) await expect(read(`<v>${text}</v>`)).rejects.toThrow('digits')
})
