import { describe, expect, it } from 'vitest'
import { ContractError, createClient, loadContract } from '../../src/entries/castile.js'
import { bodyOf, boxWsdl, envelope, part, replying, wsdl } from '../support/contracts.js'

const ONE = boxWsdl('<sequence><element name="v" type="int"/></sequence>')

describe('ports', () => {
  const twelve = /<w:binding.*<\/w:binding>/s
    .exec(ONE)[0]
    .replace('name="TestBinding"', 'name="Twelve" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap12/"')
  const http =
    '<w:binding name="Get" type="t:Test"><binding xmlns="http://schemas.xmlsoap.org/wsdl/http/" verb="GET"/></w:binding>'
  const several = ONE.replace('<w:binding', `${http}$&`)
    .replace('<w:port ', '<w:port name="GetPort" binding="t:Get"/>$&')
    .replace(
      '</w:definitions>',
      `${twelve}<w:service name="Second"><w:port name="P12" binding="t:Twelve"/></w:service>$&`,
    )

  it('the first SOAP one is the default, and others go by name', async () => {
    const contract = await loadContract(several)
    expect(contract.services.map(({ ports }) => ports.map(({ name }) => name))).toEqual([['TestPort'], ['P12']])
    expect((await createClient(contract)).$describe()).toMatchObject({ port: 'TestPort', soapVersion: '1.1' })
    for (const choice of [{ service: 'Second' }, { port: 'P12' }, { binding: 'Twelve' }]) {
      expect((await createClient(contract, choice)).$describe()).toMatchObject({ port: 'P12', soapVersion: '1.2' })
    }
    await expect(createClient(contract, { port: 'TestPrt' })).rejects.toThrow('did you mean TestPort?')
  })

  it('a contract with no service needs an endpoint', async () => {
    const ws = await createClient(ONE.replace(/<w:service.*<\/w:service>/s, ''))
    await expect(ws.echo(1)).rejects.toThrow('pass the option endpoint')
    expect((await ws.$request('echo', { v: 1 }, { endpoint: 'http://127.0.0.1:1/x' })).url).toBe('http://127.0.0.1:1/x')
  })
})

it('picks the overload that takes the arguments', async () => {
  const operations = [
    ['find', { input: part('id', 'xsd:int') }],
    ['find', { input: part('first', 'xsd:string') + part('last', 'xsd:string') }],
  ]
  const sent = []
  const ws = await createClient(wsdl({ style: 'rpc', operations }), {
    ...replying('', 202),
    onExchange: ({ request }) => sent.push(bodyOf(request.body)),
  })
  await ws.find(7)
  await ws.find('A', 'B')
  expect(sent).toEqual(['<find><id>7</id></find>', '<find><first>A</first><last>B</last></find>'])
  await expect(ws.find({ age: 1 })).rejects.toThrow(/find\(id\).*find\(first, last\)/)
})

it('takes positional arguments in parameterOrder, and sends them in the order of the message', async () => {
  const text = wsdl({ style: 'rpc', operations: { go: { input: part('a', 'xsd:int') + part('b', 'xsd:int') } } })
  let sent
  const ws = await createClient(text.replace('<w:operation name="go"', '$& parameterOrder="b a"'), {
    ...replying('', 202),
    onExchange: ({ request }) => (sent = request.body),
  })
  await ws.go(2, 1)
  expect(bodyOf(sent)).toBe('<go><a>1</a><b>2</b></go>')
})

it.each([
  ['b', ['b']],
  ['', []],
  ['Body', ['a', 'b']],
])('with parts=%j, the parameters are %j', async (listed, names) => {
  const text = wsdl({ style: 'rpc', operations: { go: { input: part('a', 'xsd:int') + part('b', 'xsd:int') } } })
  const ws = await createClient(text.replace('<soap:body', `$& parts="${listed}"`))
  expect(Object.keys(ws.$example('go'))).toEqual(names)
})

describe('a flawed contract', () => {
  const flawed = wsdl({
    schema: `<element name="odd" type="t:Nowhere"/><element name="loop" type="t:Loop"/>
      <complexType name="Loop"><complexContent><extension base="t:Loop"/></complexContent></complexType>`,
    operations: {
      odd: { input: part('v', 'element="t:odd"'), output: part('v', 'element="t:odd"') },
      lost: { input: part('v', 'element="t:lost"') },
      loop: { input: part('v', 'element="t:loop"') },
    },
  })

  it('reads a type that is defined nowhere as anyType, and lists it', async () => {
    const ws = await createClient(flawed, replying(envelope('<t:odd xsi:type="xsd:int">5</t:odd>')))
    expect(await ws.odd('x')).toBe(5)
    expect(ws.$describe().undefinedTypes).toEqual(['{urn:test}Nowhere'])
  })

  it('names a type whose attribute has that very type', async () => {
    const schema = '<complexType name="Loop"><attribute name="a" type="t:Loop"/></complexType>'
    const ws = await createClient(boxWsdl('<sequence><element name="v" type="t:Loop"/></sequence>', schema))
    await expect(ws.$request('echo', { v: {} })).rejects.toThrow('the type Loop is defined in terms of itself')
  })

  it('fails only the operation that reaches any other flaw', async () => {
    const ws = await createClient(flawed)
    await expect(ws.lost()).rejects.toThrow(ContractError)
    expect(ws.$describe().operations.map(({ problem }) => problem)).toEqual([
      undefined,
      expect.stringMatching(/^WSDL text:\d+: the element t:lost is defined nowhere/),
      expect.stringContaining('defined in terms of itself'),
    ])
  })
})
