import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createClient, loadContract, raw, ValidationError } from '../../src/entries/castile.js'
import { loadSchema } from '../../src/entries/xml.js'
import { boxWsdl } from '../support/contracts.js'
import { line, ORDERS, order, SIGNED, xsd } from '../support/orders.js'
import { folderWith, httpServer } from '../support/resources.js'

const schema = await loadSchema(ORDERS)
const VALUE = {
  version: '1.0',
  placed: new Date('2024-05-17T09:30:00Z'),
  buyer: { name: 'Ana', age: 30 },
  line: [{ sku: 'ABC', quantity: 1n }],
  cash: {},
}
const bare = (source, wire = {}, options = {}) =>
  loadSchema(source, { wire: { xmlDeclaration: false, ...wire }, ...options })

describe('loading', () => {
  const files = {
    'a.xsd': xsd('<include schemaLocation="parts/b.xsd"/><element name="a" type="t:N"/>'),
    'c.xsd': xsd('<include schemaLocation="parts/b.xsd"/><element name="c" type="t:N"/>'),
    'parts/b.xsd': xsd('<simpleType name="N"><restriction base="int"/></simpleType><element name="b" type="int"/>'),
  }
  const folder = folderWith(files)

  it('takes a file, a URL, texts, several of them, and a contract', async () => {
    const url = await httpServer((request, response) => response.end(files[request.url.slice(1)]))
    const texts = { text: files['a.xsd'], imports: files }
    for (const source of [join(folder, 'a.xsd'), `${url}/a.xsd`, texts]) {
      const loaded = await loadSchema(source)
      expect([loaded.roots, loaded.read('<a xmlns="urn:test">5</a>')]).toEqual([['a', 'b'], 5])
    }
    const wsdl = boxWsdl('<attribute name="n" type="int"/>')
    const all = await loadSchema([join(folder, 'a.xsd'), join(folder, 'c.xsd'), await loadContract(wsdl)])
    expect(all.roots).toEqual(['a', 'b', 'c', 'box'])
    expect((await loadSchema(wsdl)).read('<box xmlns="urn:test" n="1"/>')).toEqual({ n: 1 })
  })

  it('applies a redefinition once, though two sources reach it', async () => {
    const more =
      '<complexContent><extension base="t:T"><sequence><element name="n" type="int"/></sequence></extension></complexContent>'
    const home = folderWith({
      'base.xsd': xsd('<complexType name="T"/><element name="r" type="t:T"/>'),
      'new.xsd': xsd(`<redefine schemaLocation="base.xsd"><complexType name="T">${more}</complexType></redefine>`),
      'top.xsd': xsd('<include schemaLocation="new.xsd"/>'),
    })
    const loaded = await loadSchema(['top.xsd', 'new.xsd'].map((name) => join(home, name)))
    expect(loaded.validate('<r xmlns="urn:test"><n>1</n></r>')).toEqual([])
  })

  it('says what is wrong', async () => {
    await expect(loadSchema([])).rejects.toThrow('The list of schemas is empty')
    await expect(loadSchema(files['a.xsd'])).rejects.toThrow('a schema given as text reads no files')
    await expect(loadSchema(ORDERS, { strikt: true })).rejects.toThrow('did you mean strict?')
    await expect(createClient(ORDERS)).rejects.toThrow('an XML Schema, not a WSDL')
  })
})

describe('read', () => {
  it('takes text and bytes in any charset', () => {
    const xml = `<?xml version="1.0" encoding="ISO-8859-1"?>${order().replace('Ana', 'João')}`
    expect(schema.read(order())).toEqual(VALUE)
    expect(schema.read(new Uint8Array(Buffer.from(xml, 'latin1'))).buyer.name).toBe('João')
    expect(schema.read(Buffer.from(`\uFEFF${order()}`, 'utf16le'))).toEqual(VALUE)
  })

  it('is tolerant and says so, unless it is strict', async () => {
    const untidy = order({ lines: line('abc'), more: '<new/>' })
    const warnings = []
    const watched = await loadSchema(ORDERS, { onWarning: (warning) => warnings.push(warning) })
    expect(watched.read(untidy).$any).toHaveLength(1)
    expect(warnings).toMatchObject([{ code: 'unknown-element', path: 'new' }])
    const strict = await loadSchema(ORDERS, { strict: true })
    expect(() => strict.read(untidy)).toThrow(/^line\[0\]\.sku: .* at line 4; the option strict: false lets it through/)
    expect(() => strict.read(order({ placed: '', buyer: '', lines: '', pay: '' }, 'xsi:nil="true"'))).toThrow(
      'is nil, but not nillable',
    )
  })

  it('takes an id and an href for data', () => {
    const free = '<free id="a" href="#a"/>'
    expect(schema.read(order({ free })).free).toEqual({ $xml: '', $attributes: { id: 'a', href: '#a' } })
  })

  it('reads an element below a root, and refuses another than the one named', () => {
    expect(schema.read(line().replace('>', ' xmlns="urn:test">'), 'Order.line')).toEqual(VALUE.line[0])
    expect(() => schema.read(order(), 'Count')).toThrow(
      'The root is {urn:test}Order, where {urn:test}Count was expected',
    )
    expect(() => schema.read(order(), 'Order.lines')).toThrow('Order has no child element lines; did you mean line?')
    expect([schema.rootOf(order()), schema.rootOf('<Order/>')]).toEqual(['Order', '{}Order'])
  })

  it('refuses what is no document', async () => {
    expect(() => schema.read('<Order')).toThrow(ValidationError)
    expect(() => schema.read(`${order()}<a/>`)).toThrow('content after the root')
    expect(() => schema.read('orders/1.xml')).toThrow("not a file's name")
    expect(() => schema.read({})).toThrow('must be XML')
    const shallow = await loadSchema(ORDERS, { limits: { depth: 12 } })
    expect(() => shallow.read(order({ free: `<free>${'<a>'.repeat(20)}` }))).toThrow('limits.depth')
  })
})

describe('write', () => {
  it("makes the root's namespace the default one, unless it is given a prefix", async () => {
    expect(schema.write('Order', VALUE)).toBe(
      `<?xml version="1.0" encoding="UTF-8"?><Order xmlns="urn:test" version="1.0"><placed>2024-05-17T09:30:00.000Z</placed><buyer><name>Ana</name><age>30</age></buyer>${line()}<cash></cash></Order>`,
    )
    const prefixed = await bare(ORDERS, { prefixes: { 'urn:test': 'o', 'urn:more': 'm' }, declareOnEnvelope: true })
    expect(prefixed.write('{urn:test}Count', 5)).toBe('<o:Count xmlns:o="urn:test" xmlns:m="urn:more">5</o:Count>')
  })

  it('adds a schemaLocation', async () => {
    const two = await bare([ORDERS, xsd('<element name="n" type="int"/>', '')])
    const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    expect(two.write('Count', 1, { schemaLocation: 'urn:test a&b.xsd' })).toBe(
      `<Count ${xsi} xsi:schemaLocation="urn:test a&amp;b.xsd" xmlns="urn:test">1</Count>`,
    )
    expect(two.write('n', 1, { schemaLocation: 'n.xsd' })).toBe(`<n ${xsi} xsi:noNamespaceSchemaLocation="n.xsd">1</n>`)
  })

  it('takes a prefix where a QName has no namespace', async () => {
    const names = await bare(xsd('<element name="q" type="QName"/>'))
    expect(names.read(names.write('q', 'plain'))).toBe('plain')
  })

  it('tells roots of one local name apart, and takes dots in names', async () => {
    const two = await bare([ORDERS, xsd('<element name="Count" type="int"/><element name="Count.1" type="int"/>', '')])
    expect(() => two.write('Count', 1)).toThrow('it has {urn:test}Count and {}Count')
    expect([two.write('{}Count', 1), two.write('Count.1', 1)]).toEqual(['<Count>1</Count>', '<Count.1>1</Count.1>'])
    expect(() => schema.write('Ordr', {})).toThrow('no root element Ordr; did you mean Order?')
    expect(() => schema.write('remark', 'a')).toThrow('abstract')
  })

  it('checks values unless validate is false', async () => {
    const wrong = { ...VALUE, line: [{ sku: 'abc', quantity: 1 }] }
    expect(() => schema.write('Order', wrong)).toThrow(/^line\[0\]\.sku: .*validate: false/)
    expect((await bare(ORDERS, {}, { validate: false })).write('Order', wrong)).toContain('abc')
    expect(() => schema.write('Order', { ...VALUE, tags: ReadableStream.from([1]) })).toThrow('in place of the stream')
  })

  it('writes text that is right in the charset that it declares', async () => {
    const wire = { encoding: 'ISO-8859-1' }
    const xml = (await loadSchema(ORDERS, { wire })).write('Order', { ...VALUE, buyer: { name: 'João €', age: 1 } })
    for (const charset of ['latin1', 'utf8']) expect(schema.read(Buffer.from(xml, charset)).buyer.name).toBe('João €')
    const accented = await loadSchema(xsd('<element name="é" type="int"/>'), { wire })
    expect(() => accented.write('é', 1)).toThrow('must be UTF-8')
  })

  it('leaves out the Signature, gives one no prefix, and keeps a ready element as it is', async () => {
    const bills = await bare(SIGNED, {}, { strict: true })
    const xml = bills.write('Bill', { data: { sum: '1.50' } })
    expect(xml).toBe('<Bill xmlns="urn:test"><data><sum>1.50</sum></data></Bill>')
    expect(bills.read(xml)).toEqual({ data: { sum: '1.50' } })
    const signed = bills.write('Bill', bills.example('Bill')).replace('<data', '\r\n<data')
    expect(signed).toContain('<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"')
    const batch = bills.write('Batch', { Bill: [raw(`<?xml version="1.0"?>${signed}`), raw('<a/>')] })
    expect(batch).toBe(`<Batch xmlns="urn:test">${signed}<Bill><a xmlns=""/></Bill></Batch>`)
  })
})

it('an example is valid, and comes back as it went', async () => {
  for (const one of [schema, await loadSchema(SIGNED)]) {
    for (const root of one.roots.filter((name) => name !== 'remark')) {
      const xml = one.write(root, one.example(root))
      expect(one.validate(xml)).toEqual([])
      expect(one.write(root, one.read(xml))).toBe(xml)
    }
  }
})
