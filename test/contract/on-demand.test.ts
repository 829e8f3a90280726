// A contract is checked whole when it is loaded, and its parts are read when something needs them.
import { Readable } from 'node:stream'
import { afterEach, expect, it, vi } from 'vitest'
import { ContractError, createClient, loadContract } from '../../src/entries/castile.js'
import { loadModel } from '../../src/load/index.js'
import { XmlReader } from '../../src/xml/index.js'
import { bodyOf, boxWsdl, part, wsdl, XSD } from '../support/contracts.js'

const schema = (name, content) =>
  `<schema xmlns="${XSD}" xmlns:t="urn:test" targetNamespace="urn:${name}" elementFormDefault="qualified">${content}</schema>`
const simple = (name) => `<simpleType name="${name}"><restriction base="int"/></simpleType>`

afterEach(() => vi.restoreAllMocks())

it('reads no schema and no operation that the call does not need', async () => {
  const text = wsdl({
    types: schema('other', simple('Unused')),
    schema:
      '<element name="head" type="int"/><element name="box"><complexType><sequence><element ref="t:head"/></sequence></complexType></element>',
    operations: { used: { input: part('p', 'element="t:box"') }, unused: { input: '', output: '' } },
  })
  const fork = vi.spyOn(XmlReader.prototype, 'fork')
  await (await createClient(text)).$request('used', { head: 1 })
  const opened = fork.mock.calls.map(([{ start }]) => text.slice(start, text.indexOf('>', start))).join('\n')
  expect(opened).toContain('name="used"')
  expect(opened).not.toMatch(/urn:other|unused|m1In/i)
})

it.each([
  ['a schema', '<simpleType name="Unused">'],
  ['an operation', '<w:operation name="echo">'],
])('refuses %s that is not well-formed, although nothing needs it', async (_, tag) => {
  const text = boxWsdl('', '', schema('other', simple('Unused'))).replace(tag, `${tag}<a b="1" b="2"/>`)
  await expect(loadContract(text)).rejects.toThrow('the attribute b is given twice')
})

it.each(['<import', `<x:import xmlns:x="${XSD}"`, '<import\n'])('follows %j after the declarations', async (tag) => {
  const late = `${simple('Early')}<!-- <import schemaLocation="no.xsd"/> -->${tag} namespace="urn:other" schemaLocation="o.xsd"/>${simple('Late')}`
  const text = boxWsdl(
    '<sequence><element name="v" type="o:Size" xmlns:o="urn:other"/><element name="w" type="t:Late"/></sequence>',
    late,
  )
  const ws = await createClient({ text, imports: { 'o.xsd': schema('other', simple('Size')) } })
  expect(ws.$example('echo')).toEqual({ v: expect.any(Number), w: expect.any(Number) })
})

it('finds a substitute in a schema that nothing else has needed', async () => {
  const types = schema('other', '<element name="member" type="int" substitutionGroup="t:head"/>')
  const ws = await createClient(
    boxWsdl('<sequence><element ref="t:head"/></sequence>', '<element name="head" type="int"/>', types),
  )
  expect(bodyOf((await ws.$request('echo', { member: 1 })).body)).toContain('<member>1</member>')
})

it('lists declarations in the order of the schemas, whichever was searched first', async () => {
  const types = schema('one', simple('A') + simple('B')) + schema('two', simple('C') + simple('A'))
  const { schemas } = await loadModel(boxWsdl('', '', types))
  schemas.type({ namespace: 'urn:two', local: 'C' })
  const names = schemas.declared('type').map(({ name }) => `${name.namespace} ${name.local}`)
  expect(names).toEqual(['urn:one A', 'urn:two A', 'urn:one B', 'urn:two C'])
})

it('scans nested elements a fixed number of times, however deep they go', async () => {
  const scans = async (depth) => {
    const { schemas } = await loadModel(boxWsdl('', '<schema>'.repeat(depth) + '</schema>'.repeat(depth)))
    const skipInBulk = vi.spyOn(XmlReader.prototype, 'skipInBulk').mockClear()
    schemas.unresolvedReferences()
    return skipInBulk.mock.calls.length
  }
  expect(await scans(100)).toBe(await scans(10))
})

it('looks into a value only by the members of the type that it names', async () => {
  const derived = (name, member) =>
    `<complexType name="${name}"><complexContent><extension base="t:Base"><sequence><element name="${member}" type="int"/></sequence></extension></complexContent></complexType>`
  const types = `<complexType name="Base"/>${derived('Named', 'own')}${derived('Other', 'foreign')}`
  const ws = await createClient(boxWsdl('<sequence><element name="v" type="t:Base"/></sequence>', types))
  const asked = new Set()
  const v = new Proxy({ $type: 'Named', own: 1 }, { get: (target, key) => asked.add(key) && target[key] })
  await ws.$request('echo', { v })
  expect([asked.has('own'), asked.has('foreign')]).toEqual([true, false])
})

it('closes a stream in a value that names a broken type', async () => {
  const types = `<complexType name="Base"><sequence><element name="file" type="base64Binary"/></sequence></complexType>
    <complexType name="Broken"><complexContent><extension base="t:Broken"/></complexContent></complexType>`
  const ws = await createClient(boxWsdl('<sequence><element name="v" type="t:Base"/></sequence>', types))
  const file = Readable.from([Buffer.from('a')])
  await expect(ws.echo({ v: { $type: 'Broken', file } })).rejects.toThrow(ContractError)
  expect(file.destroyed).toBe(true)
})
