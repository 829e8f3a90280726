import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { bodyOf, boxWsdl, envelope, part, wsdl } from '../support/contracts.js'
import { answered, el, MANY, OPTIONAL, seq, served } from '../support/sides.js'

const [A, B] = [part('a', 'xsd:int'), part('b', 'xsd:int')]
const rpc = (output) => wsdl({ style: 'rpc', operations: { echo: { input: A + B, output } } })
const box = (xml) => `<box xmlns="urn:test">${xml}</box>`

// biome-ignore format: one row for each case
it.each([
  ['one child', boxWsdl(seq(el('a', 'int'))), box('<a>1</a>'), 1, { a: 1 }],
  ['one child that is left out', boxWsdl(seq(el('a', 'int', OPTIONAL))), box(''), undefined, {}],
  ['one child that may repeat', boxWsdl(seq(el('a', 'int', MANY))), box('<a>1</a>'), [1], { a: [1] }],
  ['one of two children', boxWsdl(seq(el('a', 'int'), el('b', 'int', OPTIONAL))), box('<a>1</a>'), { a: 1 }, { a: 1 }],
  ['a child and an attribute', boxWsdl(`${seq(el('a', 'int'))}<attribute name="b"/>`), box('<a>1</a>'), { a: 1 }, { a: 1 }],
  ['no child', boxWsdl(''), box(''), undefined, {}],
  ['one part', rpc(A), '<t:echoResponse><a>1</a></t:echoResponse>', 1, { a: 1 }],
  ['one part under other names', rpc(A), '<t:answer><return>1</return></t:answer>', 1, { a: 1 }],
  ['two parts', rpc(A + B), '<t:echoResponse><b>2</b><a>1</a></t:echoResponse>', { a: 1, b: 2 }, { a: 1, b: 2 }],
  ['no part', rpc(''), '<t:echoResponse/>', undefined, {}],
])('gives the result of %s', async (_, text, xml, result, body) => {
  const call = await answered(await createClient(text), envelope(xml))
  expect([call.result, call.body]).toEqual([result, body])
})

it('takes the parts of a bare document message as parameters', async () => {
  const parts = part('first', 'element="t:a"') + part('second', 'element="t:b"')
  const text = wsdl({ schema: el('a', 'int') + el('b'), operations: { echo: { input: parts, output: parts } } })
  const { ws } = await served(text, (args) => args)
  expect(bodyOf((await ws.$request('echo', { second: 'x', first: 1 })).body)).toBe('<a>1</a><b>x</b>')
  expect(await ws.echo(1, 'x')).toEqual({ first: 1, second: 'x' })
})

it('gives nothing for a one-way call', async () => {
  const seen = []
  const { ws } = await served(rpc(undefined), (args) => seen.push(args))
  expect(await ws.echo(1, 2)).toBeUndefined()
  await expect.poll(() => seen).toEqual([{ a: 1, b: 2 }])
})

const header = (message) => `<soap:header message="t:${message}" part="session" use="literal"/>`
const withHeaders = (version) => {
  const parts = part('session', 'element="t:Session"') + A
  const echo = { input: parts, output: parts, inputHeader: header('m0In'), outputHeader: header('m0Out') }
  return wsdl({ version, style: 'rpc', schema: el('Session', 'long'), operations: { echo } })
}

it.each(['1.1', '1.2'])('carries headers both ways in SOAP %s, apart from the parameters', async (version) => {
  const { ws } = await served(withHeaders(version), (args, { soapHeaders, responseSoapHeaders }) => {
    Object.assign(responseSoapHeaders, {
      session: soapHeaders.session + 1n,
      $any: [`<Seen xmlns="urn:x">${soapHeaders.Trace}</Seen>`],
    })
    return args.a
  })
  const call = await ws.$invoke(
    'echo',
    { a: 5 },
    { soapHeaders: { session: 1n, $any: ['<Trace xmlns="urn:x">7</Trace>'] } },
  )
  expect([call.result, call.soapHeaders]).toEqual([5, { session: 2n, Seen: '7' }])
})

it('names a header that does not fit', async () => {
  const { ws, post } = await served(withHeaders('1.1'), () => 1)
  await expect(ws.$request('echo', { a: 1 }, { soapHeaders: { session: 'x' } })).rejects.toMatchObject({
    path: 'soapHeaders.session',
  })
  const request = envelope('<t:echo><a>1</a></t:echo>', { header: '<t:Session>x</t:Session>' })
  expect(String((await post(request)).body)).toMatch(/soap:Client.*soapHeaders\.session/)
})
