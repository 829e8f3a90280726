import { describe, expect, it } from 'vitest'
import { generateTypes } from '../../src/entries/build.js'
import { createClient } from '../../src/entries/castile.js'
import { fake } from '../../src/entries/testing.js'
import { envelope, part, wsdl } from '../support/contracts.js'
import { answered, complex, el, seq, served, sidesOf } from '../support/sides.js'

const GRID = `<complexContent xmlns:e="http://www.w3.org/2003/05/soap-encoding"><restriction base="e:Array">
  <attribute ref="e:itemType" w:itemType="xsd:int"/><attribute ref="e:arraySize" w:arraySize="* 2"/></restriction></complexContent>`
const SCHEMA = `${complex('Item', seq(el('sku'), el('next', 't:Item')))}${complex('Grid', GRID)}<element name="Query" type="t:Item"/>`
const contract = (input, more = []) =>
  wsdl({
    style: 'rpc',
    use: 'encoded',
    schema: SCHEMA,
    operations: [...more, ['echo', { input, output: input }]],
  }).replace('"unqualified"', '"qualified"')
const LIST = contract(part('list', 't:Item') + part('count', 'xsd:int'))
const wrap = (xml) => `<t:echo>${xml}</t:echo>`
const list = { sku: 'a', next: { sku: 'b', next: null } }

it("writes a struct's members without a namespace, and reads them so even with strict", async () => {
  const ws = await createClient(contract(part('query', 'element="t:Query"')), { strict: true })
  expect(String((await ws.$request('echo', { query: list })).body)).toContain(
    '<n:Query xsi:type="n:Item"><sku xsi:type="xsd:string">a</sku><next ',
  )
  const { receive } = await sidesOf(LIST, wrap, { strict: true })
  await expect(receive('<list><sku>a</sku></list><count>1</count>')).rejects.toThrow(
    'list.next: a required value is missing',
  )
})

describe('nil members and omitted parts', () => {
  it("are sent by a client, and taken by a server with missing: 'allow'", async () => {
    const { ws } = await served(LIST, (args) => args, { missing: 'allow' })
    expect(await ws.echo({ list })).toEqual({ list })
    expect(await ws.echo({ count: null })).toEqual({ count: null })
    await expect((await served(LIST, (args) => args)).ws.echo({ list, count: 1 })).rejects.toThrow(
      "the server's option missing: 'allow'",
    )
  })

  it('reach a fake', async () => {
    const { client, calls } = await fake(LIST, { answers: { echo: { count: 1 } } })
    await client.echo({ list })
    expect(calls[0].args).toEqual({ list })
  })

  it('do not make a call pick an overload that wants more', async () => {
    const longer = ['echo', { input: part('a', 'xsd:int') + part('b', 'xsd:int') + part('c', 'xsd:int'), output: '' }]
    const ws = await createClient(contract(part('a', 'xsd:int'), [longer]))
    const reply = envelope('<t:r><a>1</a></t:r>')
    expect(await ws.$with({ transport: () => ({ status: 200, body: reply }) }).echo(1)).toBe(1)
    expect(String((await ws.$request('echo', { b: 2 })).body)).toContain('>2</b>')
  })
})

it('takes the dimensions of an array from arraySize', async () => {
  const { write, ws } = await sidesOf(contract(part('grid', 't:Grid')), wrap)
  const grid = [
    [1, 2],
    [3, 4],
  ]
  expect(await write({ grid })).toContain('soapenc:arrayType="xsd:int[2,2]"')
  expect((await answered(ws, envelope(wrap('<grid><i>1</i><i>2</i><i>3</i><i>4</i></grid>')))).result).toEqual(grid)
})

it('takes a part with an element under the name of the part, as PHP sends it', async () => {
  const { receive } = await sidesOf(
    contract(part('query', 'element="t:Word"')).replace(
      '<element name="Query"',
      '<element name="Word" type="string"/>$&',
    ),
    wrap,
  )
  expect(await receive('<query>a</query>')).toEqual({ query: 'a' })
})

it('generated types let a linked list end', async () => {
  expect(await generateTypes(LIST)).toMatch(/ItemInput = \{[^}]*next: ItemInput \| castile.RawXml \| null/)
})
