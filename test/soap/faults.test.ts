import { describe, expect, it } from 'vitest'
import { createClient, raw, SoapFault } from '../../src/entries/castile.js'
import { envelope, part, SOAP12, wsdl } from '../support/contracts.js'
import { answered, complex, el, extension, seq, served } from '../support/sides.js'

const schema =
  complex('Problem', seq(el('n', 'int'))) + complex('Worse', extension('t:Problem')) + el('problem', 't:Problem')
const contract = (version = '1.1') =>
  wsdl({
    version,
    schema,
    style: 'rpc',
    operations: { echo: { input: '', output: '', fault: part('fault', 'element="t:problem"') } },
  })
const faultOf = async (reply, status = 500) =>
  answered(await createClient(contract()), reply, status).catch((error) => error)
const detailed = (detail, after = '') =>
  envelope(
    `<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring><detail>${detail}</detail></s:Fault>${after}`,
  )

// biome-ignore format: one row for each case
it.each([
  ['a declared element', detailed('<t:problem><t:n>1</t:n></t:problem>'), 'Trouble', { n: 1 }],
  ['a declared type', detailed('<x xsi:type="t:Problem"><n>1</n></x>'), 'Trouble', { n: 1 }],
  ['a derived type', detailed('<x xsi:type="t:Worse"><n>1</n></x>'), 'Trouble', { $type: 'Worse', n: 1 }],
  ['a multiRef', detailed('<host>a</host><x href="#a"/>', '<multiRef id="a" xsi:type="t:Problem"><n>1</n></multiRef>'), 'Trouble', { n: 1, $any: ['<host>a</host>'] }],
  ['a declared element that does not fit', detailed('<t:problem><n>x</n></t:problem>'), undefined, { problem: { n: 'x' } }],
  ['other elements', detailed('<a>1</a><a>2</a><b><c>3</c></b>'), undefined, { a: ['1', '2'], b: { c: '3' } }],
  ['text', detailed(' why '), undefined, 'why'],
  ['nothing', detailed(''), undefined, undefined],
])('reads a detail of %s', async (_, reply, type, detail) => {
  const fault = await faultOf(reply)
  expect(fault).toBeInstanceOf(SoapFault)
  expect([fault.message, fault.code, fault.type, fault.detail]).toEqual(['No', 'Client', type, detail])
})

it.each([
  [
    '<s:Value>s:Sender</s:Value><s:Subcode><s:Value>t:A</s:Value><s:Subcode><s:Value>t:B</s:Value></s:Subcode></s:Subcode>',
    ['A', 'B'],
  ],
  ['s:Sender', []],
])('reads the SOAP 1.2 code %s, whatever the status', async (code, subcodes) => {
  const reason = '<s:Reason><s:Text xml:lang="fr">Non</s:Text><s:Text xml:lang="en-GB">No</s:Text></s:Reason>'
  const reply = envelope(`<s:Fault><s:Code>${code}</s:Code>${reason}<s:Role>urn:me</s:Role></s:Fault>`, {
    namespace: SOAP12,
  })
  expect(await faultOf(reply, 200)).toMatchObject({
    message: 'No',
    code: 'Sender',
    subcodes,
    actor: 'urn:me',
    status: 200,
  })
})

describe.each(['1.1', '1.2'])('a fault that a method throws in SOAP %s', (version) => {
  const thrown = async (options) => {
    const { ws } = await served(contract(version), () => Promise.reject(new SoapFault('a < b', options)))
    return ws.echo().catch((error) => error)
  }

  it.each([
    [{ type: 'Trouble', detail: { n: 1 } }, { n: 1 }],
    [{ detail: 'x & y' }, 'x & y'],
    [{ detail: { a: [1, 2], b: { '@c': true } } }, { a: ['1', '2'], b: { '@c': 'true' } }],
    [{ detail: { $value: 'why', a: '1' } }, { $value: 'why', a: '1' }],
    [{ detail: raw('<a>1</a>') }, { a: '1' }],
  ])('arrives with %j', async (options, detail) => {
    const fault = await thrown(options)
    expect([fault.message, fault.type, fault.detail]).toEqual(['a < b', options.type, detail])
  })

  it.each([
    [{}, ['Server', 500], ['Receiver', 500]],
    [{ code: 'Sender' }, ['Client', 500], ['Sender', 400]],
    [{ code: 'Client', subcodes: ['Auth'] }, ['Client.Auth', 500], ['Sender', 'Auth', 400]],
    [{ code: 'Busy' }, ['Busy', 500], ['Receiver', 'Busy', 500]],
  ])("has its version's code for %j", async (options, in11, in12) => {
    const { code, subcodes, status } = await thrown(options)
    expect([code, ...subcodes, status]).toEqual(version === '1.1' ? in11 : in12)
  })
})
