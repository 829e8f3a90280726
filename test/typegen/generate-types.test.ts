import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { generateTypes } from '../../src/entries/build.js'
import { createClient } from '../../src/entries/castile.js'
import { box, boxWsdl, part, wsdl } from '../support/contracts.js'
import { castile, folderWith, ROOT } from '../support/resources.js'
import { typeErrors } from '../support/type-errors.mjs'

/** Compiles code beside a contract's types, as `t`, with `ws` for its client. Each of `wrong` must be an error. */
async function compile(contract, code, wrong = [], options = {}) {
  const folder = folderWith({
    'types.mts': await generateTypes(contract, options),
    'use.mts': `import * as c from 'castile'\nimport type * as t from './types.mjs'
      export const ws = await c.createClient<t.Test>('', ${JSON.stringify({ values: options.values })})\n${code}\n${wrong.map((line) => `// @ts-expect-error\n${line}`).join('\n')}`,
  })
  return typeErrors(['types.mts', 'use.mts'].map((name) => join(folder, name)))
}

function literal(value) {
  if (typeof value === 'bigint') return `${value}n`
  if (value instanceof Date) return `new Date(${value.getTime()})`
  if (Buffer.isBuffer(value)) return `Buffer.from([${[...value]}])`
  if (Array.isArray(value)) return `[${value.map(literal)}]`
  if (value === null || typeof value !== 'object') return JSON.stringify(value)
  return `{${Object.entries(value).map(([key, one]) => `${JSON.stringify(key)}: ${literal(one)}`)}}`
}

const element = (name, type, more = '') => `<element name="${name}" type="${type}" ${more}/>`
const sequence = (...children) => `<sequence>${children.join('')}</sequence>`
const complex = (name, content, more = '') => `<complexType name="${name}" ${more}>${content}</complexType>`
const MANY = 'minOccurs="0" maxOccurs="unbounded"'

const SCHEMA = [
  '<simpleType name="Color"><restriction base="string"><enumeration value="red"/><enumeration value="a&quot;b"/></restriction></simpleType>',
  '<simpleType name="Longs"><list itemType="long"/></simpleType><simpleType name="Either"><union memberTypes="int dateTime"/></simpleType>',
  complex('Animal', sequence(element('name', 'string')), 'abstract="true"'),
  complex(
    'Dog',
    `<complexContent><extension base="t:Animal">${sequence(element('barks', 'boolean'))}</extension></complexContent>`,
  ),
  complex(
    'Price',
    '<simpleContent><extension base="decimal"><attribute name="unit" type="string"/></extension></simpleContent>',
  ),
  complex('Pay', `<choice>${element('card', 'string')}${element('cash', 'int')}</choice>`),
  complex('Steps', `<choice ${MANY}>${element('up', 'int')}${element('down', 'int')}</choice>`),
  complex('Open', `${sequence(`<any ${MANY}/>`)}<anyAttribute/>`),
  complex('Prose', sequence(element('b', 'string')), 'mixed="true"'),
  complex('ArrayOfInt', sequence(element('int', 'int', MANY))),
  complex(
    'Grid',
    '<complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="int[,]"/></restriction></complexContent>',
  ),
].join('')
const FIELDS = {
  long: ['long', '>5'],
  decimal: ['decimal', '>1.50'],
  when: ['dateTime', '>2024-05-17T09:30:00Z'],
  bytes: ['base64Binary', '>AQI='],
  color: ['t:Color', '>red'],
  longs: ['t:Longs', '>1 2'],
  either: ['t:Either', '>2024-05-17T09:30:00Z'],
  pet: ['t:Animal', ' xsi:type="t:Dog"><name>Rex</name><barks>1</barks>'],
  price: ['t:Price', ' unit="EUR">2'],
  gone: ['t:Price', ' unit="EUR" xsi:nil="true">', 'nillable="true"'],
  pay: ['t:Pay', '><cash>3</cash>'],
  steps: ['t:Steps', '><down>1</down><up>2</up>'],
  open: ['t:Open', ' a="1"><x>1</x>'],
  prose: ['t:Prose', '>a <b>b</b>'],
  ints: ['t:ArrayOfInt', '><int>1</int>'],
  grid: ['t:Grid', ' enc:arrayType="xsd:int[1,2]"><i>1</i><i>2</i>'],
  map: ['apache:Map', '><item><key>k</key><value>v</value></item>'],
  tags: ['string', '>one', MANY],
}
const CONTENT = sequence(...Object.entries(FIELDS).map(([name, [type, , more]]) => element(name, type, more)))
const XML = Object.entries(FIELDS)
  .map(([name, [, rest]]) => `<${name}${rest}</${name}>`)
  .join('')

describe('generated types', { timeout: 60_000 }, () => {
  it.each([
    {},
    { long: 'number' },
    { long: 'string' },
    { decimal: 'number' },
    { dateTime: 'string' },
    { any: 'object' },
    { invalid: 'text' },
  ])('fit what is read, and take it back, with values %j', async (values) => {
    const xml = 'invalid' in values ? XML.replace('<long>5', '<long>many') : XML
    const value = literal(await (await box(CONTENT, { schema: SCHEMA, values })).read(xml))
    const code = `const value: Awaited<ReturnType<t.Test['echo']>> = ${value}\nawait ws.echo(value)`
    expect(await compile(boxWsdl(CONTENT, SCHEMA), code, [], { values })).toEqual([])
    // The types of the default options must refuse what another option reads.
    if (Object.keys(values).length > 0) expect(await compile(boxWsdl(CONTENT, SCHEMA), code)).not.toEqual([])
  })

  it('take what sending takes, and refuse what it refuses', async () => {
    const fields = Object.entries(FIELDS).map(([name, [type]]) =>
      element(name, type, name === 'tags' ? MANY : 'minOccurs="0"'),
    )
    const contract = boxWsdl(sequence(...fields), SCHEMA)
    const right = [
      {},
      { long: 5 },
      { long: '5' },
      { decimal: 1.5 },
      { price: 2 },
      { tags: null },
      { steps: { up: [1] } },
    ]
    const wrong = [
      { color: 'blue' },
      { long: 'five' },
      { pay: { card: 'x', cash: 1 } },
      { pay: {} },
      { pet: { name: 'Rex', barks: true } },
      { pet: { $type: 'Dog', name: 'Rex' } },
      { tags: 'one' },
      { grid: [1] },
      { colour: 'red' },
    ]
    const ws = await createClient(contract)
    for (const args of right) await ws.$request('echo', args)
    for (const args of wrong) await expect(ws.$request('echo', args)).rejects.toThrow()
    const call = (args) => `ws.echo(${literal(args)})`
    const code = [...right.map(call), "ws.echo({ pay: c.raw('<x/>'), bytes: new Uint8Array() })"].join('\n')
    expect(await compile(contract, code, wrong.map(call))).toEqual([])
  })

  it('type calls, overloads, headers, faults and handlers', async () => {
    const header = '<soap:header message="t:Session" part="token" use="literal"/>'
    const contract = wsdl({
      style: 'rpc',
      schema: element('token', 'int'),
      operations: [
        [
          'add',
          {
            input: part('a', 'int') + part('b', 'int'),
            output: part('sum', 'int'),
            fault: part('why', 'element="t:token"'),
            inputHeader: header,
            outputHeader: header,
          },
        ],
        ['find', { input: part('id', 'int'), output: part('r', 'string') }],
        ['find', { input: part('name', 'string'), output: part('r', 'string') }],
        ['ping', { input: '' }],
      ],
    }).replace('<w:portType', `<w:message name="Session">${part('token', 'element="t:token"')}</w:message>$&`)
    const code = `import { publish } from 'castile/server'
      const reply = await ws.$with({ soapHeaders: { token: 1 } }).$invoke('add', { a: 1, b: 2 })
      const detail: t.TestFaults['Trouble'] = 1
      export const all: (number | undefined)[] = [await ws.add(1, 2), await ws.add({ a: 1, b: 2 }), reply.result, reply.soapHeaders.token, detail]
      await ws.ping(); await ws.$invoke('ping'); await ws.$request('find', { id: 1 }); await ws.find('x')
      const handlers = { add: ({ a, b }) => a + b, find: async (args) => ('id' in args ? 'id' : args.name), ping() {} } satisfies t.TestHandlers
      await publish<t.TestHandlers>({ wsdl: '', handlers })`
    const wrong = [
      "ws.add('1', 2)",
      'ws.add(1)',
      'ws.add({ a: 1 })',
      'ws.multiply(1, 2)',
      "ws.$invoke('add')",
      "ws.$request('add', { a: 1, c: 2 })",
      "ws.$with({ soapHeaders: { token: 'x' } })",
      'ws.$with({ soapHeaders: { tokn: 1 } })',
      "publish<t.TestHandlers>({ wsdl: '', handlers: { ...handlers, add: () => 'x' } })",
    ]
    expect(await compile(contract, code, wrong)).toEqual([])
  })

  it('compile whatever the names and the documentation, beside a flawed operation', async () => {
    const names = [
      'class',
      'Date',
      'Promise',
      'string',
      'a.b',
      'a-b',
      'Test',
      'Order',
      'OrderInput',
      'castile',
      'new',
      'this',
    ]
    const note = '<annotation><documentation>@ts-expect-error */ ends</documentation></annotation>'
    const contract = wsdl({
      style: 'rpc',
      types: `<schema targetNamespace="urn:other">${complex('Order', sequence())}</schema>`,
      schema: names.map((name) => complex(name, note + sequence(element(name, 'dateTime')))).join(''),
      operations: [
        ...[...names, 'then'].map((name) => [
          name,
          {
            input: names.map((one) => part(one, `t:${one}`)).join(''),
            output: part('r', 'xmlns:o="urn:other" type="o:Order"'),
          },
        ]),
        ['flawed', { input: part('p', 'int') }],
      ],
    }).replace(`message="t:m${names.length + 1}In"`, 'message="t:absent"')
    const code = 'export const order: t.OrderInput = { OrderInput: new Date() }'
    expect(await compile(contract, code, ['ws.flawed({ p: 1 })'])).toEqual([])
    expect(await generateTypes(contract)).toContain('/** \\@ts-expect-error *\\/ ends */')
  })

  it('come from the command line, with a contract that needs no files', async () => {
    const folder = folderWith({
      'a.wsdl': boxWsdl(sequence(element('v', 't:Big')), '<include schemaLocation="sub/b.xsd"/>'),
      'sub/b.xsd':
        '<schema xmlns="http://www.w3.org/2001/XMLSchema"><simpleType name="Big"><restriction base="long"/></simpleType></schema>',
    })
    const args = ['types', join(folder, 'a.wsdl'), '--embed', '--long', 'number']
    const file = join(folderWith(), 'out/a.ts')
    expect((await castile([...args, '-o', file])).status).toBe(0)
    expect(readFileSync(file, 'utf8')).toContain('export type Big = number')
    expect((await castile(args)).stdout).toBe(readFileSync(file, 'utf8'))
    const ws = await createClient((await import(file)).contract)
    await expect(ws.$request('echo', { v: 'x' })).rejects.toThrow('an integer')
    expect((await castile([...args, '--decimal', 'float'])).status).toBe(2)
  })

  it('replace an earlier run, but no other file', async () => {
    const own = 'export class Calculator {}'
    const cwd = folderWith({ 'a.wsdl': boxWsdl(''), 'own.ts': own })
    const write = (file) => castile(['types', 'a.wsdl', '-o', file], { cwd })
    expect([(await write('a.ts')).status, (await write('a.ts')).status]).toEqual([0, 0])
    expect(await write('own.ts')).toMatchObject({ status: 2, stderr: expect.stringContaining('own.ts exists') })
    expect(readFileSync(join(cwd, 'own.ts'), 'utf8')).toBe(own)
  })

  it('are up to date in the sample, which compiles', async () => {
    const stock = join(ROOT, 'samples/stock')
    const generated = join(stock, 'stock.generated.ts')
    expect(readFileSync(generated, 'utf8')).toBe(await generateTypes(join(stock, 'stock.wsdl'), { embed: true }))
    expect(typeErrors([generated, join(ROOT, 'samples/use-generated-types.ts')])).toEqual([])
  })
})
