import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import { gateway, publish } from '../../src/entries/server.js'
import { boxWsdl, envelope, replying } from '../support/contracts.js'
import { complex, el, MANY, restricted, seq } from '../support/sides.js'

const list = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(',')
const WSDL = boxWsdl(
  seq(
    el('i', 'int', MANY),
    el('c', 'decimal', MANY),
    el('m', 'apache:Map', MANY),
    el('g', 't:Arrays', MANY),
    el('b', 'base64Binary', MANY),
    el('h', 't:Choice', MANY),
  ),
  complex('Choice', `<choice>${el('a')}${el('b')}</choice>`) +
    complex('Arrays', seq(...[...'abcdefghij'].map((name) => el(name, 'int', MANY)))),
).replace('<w:input message', '<w:input xmlns:castile="urn:castile" castile:http="POST /echo" message')

const route = (limits) => publish({ wsdl: WSDL, handlers: { echo: () => ({}) } }, { limits, logLevel: 'silent' })
const front = (limits) => gateway(WSDL, replying(envelope('<t:box/>')), { limits, logLevel: 'silent' })
const post = async (app, body, type = 'application/json') => {
  const { status, body: answer } = await (await app).handle({
    method: 'POST',
    url: '/echo',
    headers: { 'content-type': type },
    body,
  })
  return `${status} ${answer}`
}

test.each([
  ['values', `{"i":[${list(1000, () => 1)}]}`],
  ['numbers that keep their digits', `{"c":[${list(499, () => '1.10')}]}`],
  ['new keys', `{"m":[{${list(100, (index) => `"k${index}":1`)}}]}`],
  ['bytes', `{"b":[${list(300, () => '"AA"')}]}`],
  ['texts that are converted', `{"c":[${list(600, () => '"1"')}]}`],
  ['choices', `{"h":[${list(200, () => '{"a":"x"}')}]}`],
  ['objects', `{"m":[${list(400, () => '{}')}]}`],
  ['arrays that are filled in', `{"g":[${list(100, () => '{}')}]}`],
  ['XML', `<box xmlns="urn:test">${'<m/>'.repeat(500)}<i>${'</i><i>'.repeat(600)}</i></box>`, 'text/xml'],
  [
    'parts of a form',
    `${'--b\r\nContent-Disposition: form-data; name="i"\r\n\r\n1\r\n'.repeat(100)}--b--`,
    'multipart/form-data; boundary=b',
  ],
])('a route counts %s', async (_, body, type) => {
  expect(await post(route({}), body, type)).toMatch(/^200/)
  expect(await post(route({ elements: 1000 }), body, type)).toMatch(/^413.*limits\.elements/)
})

test('a gateway counts each value twice, since it also writes it', async () => {
  const body = `{"i":[${list(600, () => 1)}]}`
  expect(await post(route({ elements: 1000 }), body)).toMatch(/^200/)
  expect(await post(front({ elements: 1300 }), body)).toMatch(/^200/)
  expect(await post(front({ elements: 1000 }), body)).toMatch(/^413.*limits\.elements/)
})

test('XML in a value is counted, since it is parsed to be checked', async () => {
  const withRawXml = (limits) =>
    publish(
      { wsdl: WSDL, handlers: { echo: () => ({}) } },
      { limits, rawXml: true, unknown: 'keep', logLevel: 'silent' },
    )
  const body = `{"$any":[${list(100, () => '"<z/>"')}]}`
  expect(await post(withRawXml({}), body)).toMatch(/^200/)
  expect(await post(withRawXml({ elements: 1000 }), body)).toMatch(/^413.*limits\.elements/)
})

test.each([
  '{"a":1,"b":2},{"a":1,"a":2}',
  '{"a":1,"b":2},{"b":1,"b":2}',
  '{"a":1,"b":2},{"b":1,"a":2},{"b":1,"a":2,"b":3}',
])('a repeated key is found after objects that are alike: %s', async (rows) =>
  expect(await post(route({}), `{"m":[${rows}]}`)).toMatch(/^400.*is given twice/),
)

test('a text that fills the cache of patterns again and again is counted, on a route and over SOAP', async () => {
  const wsdl = WSDL.replace('name="i" type="int"', 'name="i" type="t:Odd"').replace(
    '<complexType name="Arrays"',
    `${restricted('Odd', 'string', '<pattern value=".*a.{30}b.*"/>')}$&`,
  )
  const app = await publish(
    { wsdl, handlers: { echo: () => ({}) } },
    { limits: { elements: 1000 }, logLevel: 'silent' },
  )
  const noise = createHash('shake256', { outputLength: 100_000 }).digest()
  const text = Array.from(noise, (byte) => 'ab'[byte & 1]).join('c')
  expect(await post(app, `{"i":["a${'c'.repeat(30)}b"]}`)).toMatch(/^200/)
  expect(await post(app, `{"i":["${text}"]}`)).toMatch(/^413.*limits\.elements/)
  const body = envelope(`<t:box><t:i>${text}</t:i></t:box>`)
  expect((await app.handle({ method: 'POST', url: '/Test', body })).status).toBe(413)
}, 60_000)

test('a key is bounded by limits.nameLength', async () => {
  expect(await post(route({}), `{"m":[{"${'k'.repeat(16_001)}":1}]}`)).toMatch(/^400.*limits\.nameLength/)
})

test.each([
  '{"c":[01.10]}',
  '{"c":[1.10 1.10]}',
  '{"c":[1.10.]}',
  '{"m":[{1.10:1}]}',
  '{"c":[1.10],}',
  '{"c":[-]}',
  '{}"c":1}',
])('keeping a number as text does not make JSON of %s', async (body) =>
  expect(await post(route({}), body)).toMatch(/^400.*expected JSON/),
)
