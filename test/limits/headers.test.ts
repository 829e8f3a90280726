import { inspect } from 'node:util'
import { expect, test } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { boxWsdl, envelope } from '../support/contracts.js'
import { answered, served } from '../support/sides.js'

const WSDL = boxWsdl('<sequence/>')
const MESSAGE = envelope('<t:box/>', {
  header: `<large>${'<a/>'.repeat(2000)}</large><small>1</small><small>2</small>`,
})
const options = { limits: { elements: 1000 }, logLevel: 'silent' }

test('a header that no method asks for is not turned into values', async () => {
  const seen = []
  const { post } = await served(WSDL, (_, { soapHeaders }) => void seen.push(soapHeaders.small), options)
  expect((await post(MESSAGE)).status).toBe(200)
  expect(seen).toEqual([['1', '2']])
})

test('a method that asks for too large a header ends the call with the limit', async () => {
  const { post } = await served(WSDL, (_, { soapHeaders }) => soapHeaders.large, options)
  const { status, body } = await post(MESSAGE)
  expect([status, String(body)]).toEqual([413, expect.stringContaining('limits.elements')])
})

test('a client reads such a header only when it is asked for', async () => {
  const { soapHeaders } = await answered(await createClient(WSDL, { limits: options.limits }), MESSAGE)
  expect(Object.keys(soapHeaders)).toEqual(['large', 'small'])
  expect(() => soapHeaders.large).toThrow('limits.elements')
})

test('the headers act as a plain object', async () => {
  const reply = envelope('<t:box/>', { header: '<h><a>1</a></h><__proto__>p</__proto__>' })
  const { soapHeaders } = await answered(await createClient(WSDL), reply)
  expect(soapHeaders.h).toBe(soapHeaders.h)
  expect(JSON.stringify(soapHeaders)).toBe('{"h":{"a":"1"},"__proto__":"p"}')
  expect(inspect(soapHeaders)).toContain("h: { a: '1' }")
  soapHeaders.h = 'other'
  expect(structuredClone(soapHeaders).h).toBe('other')
})
