// Replies that are XML, but depart from their contract.
import { describe, expect, it } from 'vitest'
import { generateTypes } from '../../../src/entries/build.js'
import { createClient, SoapFault, toJson } from '../../../src/entries/castile.js'
import { boxWsdl, envelope, part, replying, wsdl } from '../../support/contracts.js'
import { answered, complex, el, MANY, OPTIONAL, seq, sides } from '../../support/sides.js'

const TYPES = [
  complex('Tree', seq(el('row', 'int'), el('sort', 'string', OPTIONAL))),
  complex('ArrayOfTree', seq(el('tree', 't:Tree', MANY))),
  complex('ArrayOfString', seq(el('string', 'string', MANY))),
  complex('ArrayOfOne', seq(el('string', 'string', OPTIONAL))),
].join('')

async function reading(content, xml, options = {}) {
  const ws = await createClient(boxWsdl(content, TYPES), options)
  return answered(ws, envelope(`<box xmlns="urn:test">${xml}</box>`))
}
const beside = (type, more = '') => seq(el('v', type, more), el('w', 'int', OPTIONAL))
const own = (xml) => xml.replace(/^<\w+/, '$& xmlns="urn:test"')

// biome-ignore format: one row for each case
describe.each([
  ['children out of order', beside('int'), '<w>2</w><v>1</v>', { v: 1, w: 2 }, 'wrong-order', 'v'],
  ['a required child missing', beside('int'), '<w>2</w>', { w: 2 }, 'missing-value', 'v'],
  ['a required choice missing', `<choice>${el('v')}${el('w')}</choice>`, '', {}, 'missing-value', undefined],
  ['two branches of a choice', `<choice>${el('v')}${el('w')}</choice>`, '<v/><w/>', { v: '', w: '' }, 'wrong-order', 'w'],
  ['too many items', beside('int', 'maxOccurs="2"'), '<v>1</v><v>2</v><v>3</v>', { v: [1, 2, 3] }, 'repeated-element', 'v'],
  ['a required attribute missing', `${beside('int', OPTIONAL)}<attribute name="n" use="required"/>`, '', {}, 'missing-value', 'n'],
  ['a wrong namespace', beside('t:ArrayOfTree'), '<v><tree><row>1</row></tree><tree><row xmlns="">2</row></tree><tree><row xmlns="">3</row></tree></v>', { v: [{ row: 1 }, { row: 2 }, { row: 3 }] }, 'wrong-namespace', 'v[1].row'],
  ['an unknown element', beside('int'), '<v>1</v><x>2</x>', { v: 1, $any: [own('<x>2</x>')] }, 'unknown-element', 'x'],
  ['an unknown attribute', beside('t:Tree'), '<v n="1"><row>1</row></v>', { v: { row: 1, $attributes: { n: '1' } } }, 'unknown-attribute', 'v'],
  ['an attribute on a simple element', beside('int'), '<v unit="kg">1</v>', { v: 1 }, 'unknown-attribute', 'v'],
  ['an attribute on a list', beside('t:ArrayOfString'), '<v count="0"/>', { v: [] }, 'unknown-attribute', 'v'],
  ['an unknown xsi:type', beside('int'), '<v xsi:type="t:Other">1</v>', { v: 1 }, 'unknown-type', 'v'],
  ['an xsi:type whose prefix is not declared', beside('anyType'), '<v xsi:type="xs:int">1</v>', { v: 1 }, 'unknown-type', 'v'],
  ['a type whose prefix the contract does not declare', beside('u:Tree'), '<v><row>1</row></v>', { v: { row: 1 } }, 'undeclared-prefix', 'v'],
  ['a nil that is not allowed', beside('int'), '<v xsi:nil="true"/>', { v: null }, 'missing-value', 'v'],
  ['a nil in capitals', beside('string', 'nillable="true"'), '<v xsi:nil="True"/>', { v: null }, 'invalid-text', 'v'],
  ['content in a nil', beside('int', 'nillable="true"'), '<v xsi:nil="1">5</v>', { v: null }, 'invalid-text', 'v'],
  ['an empty number', beside('int'), '<v/>', { v: null }, 'missing-value', 'v'],
  ['a boolean in capitals', beside('boolean'), '<v>TRUE</v>', { v: true }, 'invalid-text', 'v'],
  ['a space for the T', beside('dateTime'), '<v>2030-06-01 07:15:00.5 +0530</v>', { v: new Date('2030-06-01T01:45:00.5Z') }, 'invalid-text', 'v'],
  ['an offset without minutes', beside('time'), '<v>07:15:00-05</v>', { v: '07:15:00-05:00' }, 'invalid-text', 'v'],
  ['an offset without its colon on a date', beside('date'), '<v>2030-06-01+0100</v>', { v: '2030-06-01+01:00' }, 'invalid-text', 'v'],
  ['an exponent in a decimal', beside('decimal'), '<v>2.5E-3</v>', { v: '0.0025' }, 'invalid-text', 'v'],
  ['items of other names', beside('t:ArrayOfString'), '<v><item0>a</item0><item1>a</item1></v>', { v: ['a', 'a'] }, 'wrong-name', 'v'],
  ['items named Struct', beside('t:ArrayOfTree'), '<v><enc:Struct><row>1</row></enc:Struct></v>', { v: [{ row: 1 }] }, 'wrong-name', 'v'],
  ['an identical second copy', beside('int'), '<v>1</v><v>1</v>', { v: 1 }, 'repeated-element', 'v'],
  ['equal items where one is declared', beside('t:ArrayOfOne'), '<v><string>a</string><string>a</string></v>', { v: { string: 'a', $any: [own('<string>a</string>')] } }, 'repeated-element', 'v.string'],
])('a reply with %s', (_, content, xml, body, code, path) => {
  it('is read, with one warning', async () => {
    const invocation = await reading(content, xml)
    expect(invocation.body).toStrictEqual(body)
    expect(invocation.warnings.map((warning) => [warning.code, warning.path])).toEqual([[code, path]])
  })

  it('is refused by strict', () =>
    expect(reading(content, xml, { strict: true })).rejects.toMatchObject({ name: 'ValidationError' }))
})

it('keeps every copy of an element that comes three times', async () => {
  const { body } = await reading(beside('int'), '<v>6</v><v>6</v><v>2</v>')
  expect(body).toEqual({ v: 6, $any: [own('<v>6</v>'), own('<v>2</v>')] })
})

it('takes no other element for an item where a list has its own, or where it cannot be one', async () => {
  const counted = await reading(beside('t:ArrayOfString'), '<v><count>1</count><string>a</string></v>')
  expect([[...counted.body.v], counted.body.v.$any]).toEqual([['a'], [own('<count>1</count>')]])
  expect((await reading(beside('t:ArrayOfTree'), '<v><traceId>7</traceId></v>')).body.v).toHaveLength(0)
})

it('refuses hexBinary where the contract says base64Binary', () =>
  expect(reading(beside('base64Binary'), '<v xsi:type="xsd:hexBinary">CAFE</v>')).rejects.toThrow(
    'v: has the xsi:type hexBinary',
  ))

it('keeps the entries of both details of a fault', async () => {
  const fault = '<Fault><faultstring>No</faultstring><detail><a>1</a></detail><detail>why<b>2</b></detail></Fault>'
  const { detail } = await answered(await createClient(boxWsdl('')), envelope(fault)).catch((error) => error)
  expect(detail).toEqual({ a: '1', b: '2', $value: 'why' })
})

it('names editIncoming for an envelope with two Bodies', async () => {
  const reply = envelope('<t:box/>').replace(/<(\w+):Body>.*<\/\1:Body>/s, '$&$&')
  await expect(answered(await createClient(boxWsdl('')), reply)).rejects.toThrow(
    'after its Body; the option editIncoming',
  )
})

it('lists a hundred warnings, and says that there are more', async () => {
  const unknown = Array.from({ length: 300 }, (_, index) => `<x${index}/>`).join('')
  const { warnings } = await reading(beside('int'), `<v>1</v>${unknown}`)
  expect([warnings.length, warnings.at(-1)]).toEqual([101, { code: 'too-many-warnings', message: expect.any(String) }])
})

it.each([
  ["values.invalid: 'text'", '<v>1,250</v>', {}],
  ['strict: false', '<w>1</w>', { strict: true }],
])('names the option %s', (option, xml, options) =>
  expect(reading(beside('int'), xml, options)).rejects.toThrow(`the option ${option} lets it through`),
)

describe('the one result', () => {
  const only = (type, more = OPTIONAL) => seq(el('v', type, more))

  // biome-ignore format: one row for each case
  it.each([
    ['given twice', only('int'), '<v>1</v><v>2</v>', 'v'],
    ['given twice alike', only('int'), '<v>1</v><v>1</v>', 'v'],
    ['given as its members', only('t:Tree'), '<row>1</row>', 'row'],
    ['under another name', only('t:Tree'), '<plant><row>1</row></plant>', 'plant'],
    ['named as results are', only('string'), '<GetNameResult>a</GetNameResult>', 'GetNameResult'],
    ['required, beside text of another name', only('int', ''), '<total>1</total>', 'total'],
    ['as a repeating element of another name', only('string', MANY), '<e0>a</e0><e1>b</e1>', 'e1'],
    ['as one item', only('string', MANY), '<item>a</item>', 'item'],
    ['as a list of one item', only('string', MANY), '<all><item>a</item></all>', 'all'],
    ['as items without their list', only('t:ArrayOfTree'), '<tree><row>1</row></tree>', 'tree'],
    ['as a list in place of a repeating element', only('string', MANY), '<all><e>a</e><e>b</e></all>', 'all'],
  ])('is an error where it is %s', async (_, content, xml, name) => {
    await expect(reading(content, xml)).rejects.toThrow(new RegExp(`^v: .*<${name}>.*editIncoming`))
  })

  it('is the text that its wrapper holds in its place, with values.invalid', async () => {
    expect((await reading(only('string'), 'busy', { values: { invalid: 'text' } })).result).toBe('busy')
  })

  it('does not hide a fault that follows it', async () => {
    const fault =
      '<e:Fault xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><faultstring>Late</faultstring></e:Fault>'
    const ws = await createClient(boxWsdl(only('int', MANY)), replying(envelope(`<t:box/>${fault}`)))
    await expect(ws.echo()).rejects.toMatchObject({ name: 'SoapFault', message: 'Late' })
    await expect(ws.$stream('echo', {}).next()).rejects.toThrow('holds <Fault> after <box>')
  })

  it('is an error in a stream too', async () => {
    const ws = await createClient(boxWsdl(only('string', MANY)), replying(envelope('<t:box><e>a</e><e>b</e></t:box>')))
    await expect(ws.$stream('echo', {}).next()).rejects.toThrow('<e>')
  })

  it('is an error where its wrapper is given twice', async () => {
    const ws = await createClient(boxWsdl(only('int')))
    await expect(answered(ws, envelope('<t:box><t:v>1</t:v></t:box>'.repeat(2)))).rejects.toThrow('<box> after <box>')
  })

  it.each([
    [only('string', MANY), []],
    [only('t:Tree', ''), undefined],
    [only('string'), undefined],
  ])('is still absent beside a new element', async (content, result) => {
    const invocation = await reading(content, '<traceId>7</traceId>')
    expect([invocation.result, invocation.warnings[0].code]).toEqual([result, 'unknown-element'])
  })
})

describe('in rpc style', async () => {
  const contract = (output) => wsdl({ style: 'rpc', schema: TYPES, operations: { echo: { input: '', output } } })
  const call = async (output, xml, options = {}) =>
    answered(await createClient(contract(output), options), envelope(xml))
  const FAULT = '<faultcode>7</faultcode><faultstring>No</faultstring>'

  it('a wrapper that does not name the operation is a warning', async () => {
    const { result, warnings } = await call(part('v', 'xsd:int'), '<t:AuthError><v>1</v></t:AuthError>', {
      strict: true,
    })
    expect([result, warnings[0].message]).toEqual([1, 'the reply is <AuthError>, not <echoResponse>'])
  })

  it('a result may have any name, once', async () => {
    const once = await call(part('v', 'xsd:int'), '<t:echoResponse><out>1</out></t:echoResponse>')
    expect([once.result, once.warnings[0].code]).toEqual([1, 'wrong-name'])
    await expect(call(part('v', 'xsd:int'), '<t:r><out>1</out><out>2</out></t:r>')).rejects.toThrow(
      'several times as <out>',
    )
    await expect(call(part('v', 't:Tree'), '<t:r><row>1</row></t:r>')).rejects.toThrow('holds <row>')
  })

  it.each([
    ['under another name', `<t:Trouble><when>now</when>${FAULT}</t:Trouble>`],
    ['in another namespace', `<t:Fault>${FAULT}</t:Fault>`],
    ['as the reply', `<t:echoResponse>${FAULT}</t:echoResponse>`],
    ['inside the reply', `<t:echoResponse><s:Fault>${FAULT}</s:Fault></t:echoResponse>`],
    ['after another element', `<t:note/><s:Fault>${FAULT}</s:Fault>`],
    ['bare in the Body', FAULT],
  ])('a fault %s is never the result', async (_, xml) => {
    const error = await call(part('v', 'xsd:string'), xml).catch((thrown) => thrown)
    expect([error instanceof SoapFault, error.code, error.message]).toEqual([true, '7', 'No'])
    await expect(call(part('v', 'xsd:string'), xml, { strict: true })).rejects.toThrow('holds a fault')
  })

  it('parts that are named as those of a fault are the result', async () => {
    const output = part('faultcode', 'xsd:int') + part('faultstring', 'xsd:string')
    for (const name of ['echoResponse', 'other'])
      expect((await call(output, `<t:${name}>${FAULT}</t:${name}>`)).result).toEqual({
        faultcode: 7,
        faultstring: 'No',
      })
  })
})

describe("a reply's wrapper", async () => {
  const element = (name) => `<element name="${name}"><complexType>${seq(el('v', 'int'))}</complexType></element>`
  const operation = (name) => ({ input: '', output: part('p', `element="t:${name}"`) })
  const contract = (other) =>
    wsdl({
      schema: element('Answer') + element(other),
      operations: { echo: operation('Answer'), other: operation(other) },
    })
  const named = async (name, other = 'Else') =>
    answered(await createClient(contract(other)), envelope(`<t:${name}><t:v>1</t:v></t:${name}>`))

  it.each(['echoResponse', 'EchoResponse', 'answer'])('may be named %s', async (name) => {
    expect(await named(name)).toMatchObject({ result: 1, warnings: [{ code: 'wrong-name' }] })
    await expect(named(name, name)).rejects.toThrow(`The Body holds <${name}>`)
  })
})

describe('what is given is written', async () => {
  it('xsi:type inside $any as an object, through JSON too', async () => {
    const { read, ws } = await sides(seq('<any maxOccurs="unbounded"/>'), { values: { any: 'object' } })
    const value = await read('<Owner xsi:type="t:Person"><Age xsi:type="xsd:int">7</Age></Owner>')
    expect(value.$any.Owner).toMatchObject({ '@type': 't:Person', $type: '{urn:test}Person' })
    const sent = String((await ws.$request('echo', toJson(value))).body)
    expect(sent).toMatch(/<Owner [^>]*xmlns:q1="urn:test"[^>]* xsi:type="q1:Person"><Age [^>]*xsi:type="xsd:int">7</)
    expect(sent).not.toContain(' type=')
  })

  it('a $type that is the declared one, or one for anySimpleType', async () => {
    const { write } = await sides(seq(el('v', 't:Tree', OPTIONAL), el('w', 'anySimpleType', OPTIONAL)), {
      schema: TYPES,
    })
    expect(await write({ v: { $type: 'Tree', row: 1 } })).toBe('<v xsi:type="Tree"><row>1</row></v>')
    expect(await write({ w: { $type: 'xsd:unsignedInt', $value: 7 } })).toBe('<w xsi:type="xsd:unsignedInt">7</w>')
  })
})

describe("values.arrays: 'wrapped'", () => {
  const values = { arrays: 'wrapped' }

  it('keeps the child, on both sides, and still takes a bare array', async () => {
    const { read, receive, write } = await sides(beside('t:ArrayOfString'), { schema: TYPES, values })
    const xml = '<v><string>a</string></v>'
    expect([await read(xml), await receive(xml)]).toEqual([{ v: { string: ['a'] } }, { v: { string: ['a'] } }])
    expect([await write({ v: { string: ['a'] } }), await write({ v: ['a'] })]).toEqual([xml, xml])
    expect(await read('<v><other>a</other></v>')).toEqual({ v: { string: ['a'] } })
  })

  it('is in generated types too', async () => {
    const types = await generateTypes(boxWsdl(beside('t:ArrayOfString'), TYPES), { values })
    expect(types).toMatch(/ArrayOfString = \{\s*string: /)
  })

  it('can differ in a copy of a client', async () => {
    const ws = await createClient(
      boxWsdl(seq(el('v', 't:ArrayOfString')), TYPES),
      replying(envelope('<t:box><t:v/></t:box>')),
    )
    expect([await ws.$with({ values }).echo([]), await ws.echo([])]).toEqual([{ string: [] }, []])
  })
})
