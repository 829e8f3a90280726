import { createServer } from 'node:net'
import { describe, expect, it } from 'vitest'
import { PolicyReader } from '../../src/contract/index.js'
import { loadContract, loadModel } from '../../src/load/index.js'
import { box, boxWsdl, XSD } from '../support/contracts.js'

const ONE = '<sequence><element name="a" type="int"/></sequence>'
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')
const uses = (name) => `<sequence><element name="a" type="t:${name}"/></sequence>`
const usesGroup = (name) => `<group ref="t:${name}"/>`
const GROUP = `<group name="T0">${ONE}</group>`
const INTEGER = '<simpleType name="T0"><restriction base="int"/></simpleType>'
const derived = (name, base) =>
  `<complexType name="${name}"><complexContent><extension base="t:${base}"/></complexContent></complexType>`

/** A request of a contract in which `link` makes `T1` from `T0`, and so on. */
async function chained(count, first, link, use = uses) {
  const schema = first + times(count, (index) => link(`T${index + 1}`, `T${index}`))
  const { ws, write } = await box(use(`T${count}`), { schema })
  return write(ws.$example('echo'))
}

describe('comments before the root', () => {
  const comments = '<!-- A line of the licence -->\n'.repeat(60)

  it('are passed over', async () => {
    expect((await loadContract(comments + boxWsdl(ONE))).bindings).toEqual(['TestBinding'])
  })

  it('do not hide an HTML page', async () => {
    await expect(loadContract(`${comments}<!--\n-->\n<html>`)).rejects.toThrow('this is an HTML page')
  })
})

describe.each([
  ['extensions', `<complexType name="T0">${ONE}</complexType>`, derived, uses],
  [
    'restrictions',
    INTEGER,
    (name, base) => `<simpleType name="${name}"><restriction base="t:${base}"/></simpleType>`,
    uses,
  ],
  ['groups', GROUP, (name, base) => `<group name="${name}"><sequence>${usesGroup(base)}</sequence></group>`, usesGroup],
])('a chain of %s', (_, first, link, use) => {
  it('works at a length that no real schema has', async () => {
    expect(await chained(240, first, link, use)).toContain('<a>1</a>')
  })

  it('is refused with its place where it would overflow the stack', async () => {
    await expect(chained(6000, first, link, use)).rejects.toThrow(/^WSDL text:\d+: .* more than 500 levels/)
  })

  it('is refused too where its links are met one by one', async () => {
    const schema = first + times(600, (index) => link(`T${index + 1}`, `T${index}`))
    const step = (index) => `<element name="m${index}"><complexType>${use(`T${index * 100}`)}</complexType></element>`
    const { write } = await box(`<sequence>${times(7, step)}</sequence>`, { schema })
    const value = first.startsWith('<complexType') ? { a: { a: 1 } } : { a: 1 }
    const members = Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map((index) => [`m${index}`, value]))
    await expect(write(members)).rejects.toThrow('more than 500 levels')
  })
})

describe('definitions that double with each line', () => {
  const twice = (name, base) => `<group name="${name}"><sequence>${usesGroup(base).repeat(2)}</sequence></group>`

  it('are expanded while they are small', async () => {
    expect(await chained(3, GROUP, twice, usesGroup)).toBe('<a>1</a>'.repeat(8))
  })

  it('are refused as groups', async () => {
    await expect(chained(40, GROUP, twice, usesGroup)).rejects.toThrow(/:\d+: the type has groups within groups/)
  })

  it('are refused as unions', async () => {
    const union = (name, base) => `<simpleType name="${name}"><union memberTypes="t:${base} t:${base}"/></simpleType>`
    await expect(chained(40, INTEGER, union)).rejects.toThrow(/:\d+: the type T\d+ has unions within unions/)
  })

  it('are merged as attribute groups', async () => {
    const reference = (name) => `<attributeGroup ref="t:${name}"/>`
    const link = (name, base) => `<attributeGroup name="${name}">${reference(base).repeat(2)}</attributeGroup>`
    const first = '<attributeGroup name="T0"><attribute name="a" type="int"/></attributeGroup>'
    expect(await chained(40, first, link, reference)).toContain('a="1"')
  })
})

it('refuses an array of more ranks than the stack holds', async () => {
  const schema = `<complexType name="A"><complexContent><restriction base="enc:Array">
    <attribute ref="enc:arrayType" w:arrayType="xsd:int${'[]'.repeat(20_000)}"/></restriction></complexContent></complexType>`
  await expect((await box(uses('A'), { schema })).write({ a: [] })).rejects.toThrow('more than 500 levels')
})

describe('an example', () => {
  it('is refused where its required values go too deep', async () => {
    const link = (name, base) => `<complexType name="${name}">${uses(base)}</complexType>`
    await expect(chained(3000, INTEGER, link)).rejects.toThrow('its required values are more than 500 levels deep')
  })

  it('is refused where the counts of empty groups multiply', async () => {
    const { ws } = await box('<sequence minOccurs="9" maxOccurs="9">'.repeat(30) + '</sequence>'.repeat(30))
    expect(() => ws.$example('echo')).toThrow('its required values alone are too many')
  })
})

describe('policies', () => {
  const policy = (name, content) =>
    `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy" Name="${name}">${content}</p:Policy>`
  const reference = (name) => `<p:PolicyReference URI="${name}"/>`
  async function readerWith(policies, attached) {
    const text = boxWsdl(ONE)
      .replace('<w:types>', `${policies}$&`)
      .replace('<soap:binding', `${policy('own', attached)}$&`)
    const contract = await loadModel(text)
    return new PolicyReader(contract, contract.choose())
  }

  it('are refused in a chain that would overflow the stack, each time', async () => {
    const reader = await readerWith(
      times(5000, (index) => policy(index, reference(index + 1))),
      reference(0),
    )
    expect(() => reader.ofPort()).toThrow('more than 500 levels')
    expect(() => reader.ofPort()).toThrow('more than 500 levels')
  })

  it('are refused where they multiply', async () => {
    const large = policy(
      'large',
      times(1100, (index) => `<a${index}/>`),
    )
    const reader = await readerWith(large, `<p:All>${reference('large')}</p:All>`.repeat(1100))
    expect(() => reader.ofPort()).toThrow('more than 1000000 demands')
  })
})

describe('imports', () => {
  it('are refused where one large schema is included into very many namespaces', async () => {
    const including = (index) => `<schema targetNamespace="urn:${index}"><include schemaLocation="large"/></schema>`
    const large = `<schema xmlns="${XSD}">${times(1000, (index) => `<element name="e${index}"/>`)}</schema>`
    const loading = loadContract({ text: boxWsdl(ONE, '', times(600, including)), imports: { large } })
    await expect(loading).rejects.toThrow('large:1: this schema is included into so many namespaces')
  })

  it('name rewriteUrl where one cannot be reached', async () => {
    const server = createServer((socket) => socket.destroy())
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening))
    const link = `<include schemaLocation="http://127.0.0.1:${server.address().port}/a.xsd"/>`
    const loading = loadContract(boxWsdl(uses('Elsewhere'), link)).finally(() => server.close())
    await expect(loading).rejects.toThrow(/the include of .* failed: .*; the option rewriteUrl can name/)
  })
})
