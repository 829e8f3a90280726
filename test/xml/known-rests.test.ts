import { expect, it } from 'vitest'
import { DEFAULT_LIMITS, Warnings } from '../../src/base/index.js'
import { XmlReader } from '../../src/xml/index.js'

/** A reader on the root's first child. Each test has names of its own, since names remember what has followed them. */
function childOf(xml, leniency = {}, limits = {}) {
  const reader = XmlReader.open(xml, leniency, { ...DEFAULT_LIMITS, ...limits })
  reader.nextChild()
  return reader
}

it('takes a repeated tag without reading its attributes again', () => {
  const xml = '<r xmlns:p="urn:1"><same xmlns="urn:2" p:type="x"/></r>'
  const [first, second, third] = [childOf(xml), childOf(xml), childOf(xml)]
  expect(third.attributes).toBe(second.attributes)
  expect([third.namespace, third.attributes, third.nextChild()]).toEqual(['urn:2', first.attributes, false])
})

it('gives the same letters the namespace that they have in each document', () => {
  const namespaces = ['urn:1', 'urn:2', 'urn:1', 'urn:2']
  const read = namespaces.map((one) => childOf(`<r xmlns:p="${one}"><moved p:a="1"/></r>`).attributes[0].namespace)
  expect(read).toEqual(namespaces)
  expect(() => childOf('<r><moved p:a="1"/></r>')).toThrow('the prefix p is not declared')
})

it('finds two attributes of one name, where only this document makes them so', () => {
  const xml = (namespace) => `<r xmlns:p="urn:1" xmlns:q="${namespace}"><twice p:a="1" q:a="2"/></r>`
  expect(childOf(xml('urn:2')).attributes).toHaveLength(2)
  expect(() => childOf(xml('urn:1'))).toThrow('is given twice')
})

it.each([
  [{ attributes: 1 }, 'limits.attributes'],
  [{ nameLength: 10 }, 'limits.nameLength'],
])('holds a known tag to the limits %j', (limits, option) => {
  const xml = '<r><limited xmlns:p="urn:a-long-namespace" p:a="1"/></r>'
  childOf(xml)
  expect(() => childOf(xml, {}, limits)).toThrow(option)
})

it.each(['&nbsp;', '\x01'])('lets no strict reader profit from the repair of %j', (text) => {
  const xml = `<r xmlns:p="urn:1"><repaired p:a="${text}"/></r>`
  for (const warnings of [new Warnings(), new Warnings()]) {
    childOf(xml, { repairs: true, warnings })
    expect(warnings.count).toBe(1)
  }
  expect(() => childOf(xml)).toThrow(/not supported|does not allow/)
})

it("keeps no attribute without a prefix, which is the user's data", () => {
  expect(childOf('<r><login password="secret"/></r>').tagName.rests).toEqual([])
})

it('keeps few tags for one name, and forgets old ones when many names have some', () => {
  const tagNameIn = (name, value) => childOf(`<r xmlns:p="urn:1"><${name} p:id="${value}"/></r>`).tagName
  for (let id = 0; id < 500; id++) tagNameIn('numbered', id)
  const numbered = tagNameIn('numbered', 0)
  expect(numbered.rests).toHaveLength(6)
  for (let name = 0; name < 1000; name++) tagNameIn(`other${name}`, 'x'.repeat(290))
  expect(numbered.rests).toEqual([])
})

it('stops keeping the tags of a document that has many new attributes', () => {
  const attributes = Array.from({ length: 100 }, (_, at) => ` p:a${at}=""`).join('')
  const children = Array.from({ length: 50 }, (_, at) => `<wide${at}${attributes}/>`)
  for (const name of children.keys()) childOf(`<r><wide${name}></wide${name}></r>`)
  const reader = childOf(`<r xmlns:p="urn:1">${children.join('')}</r>`)
  const kept = []
  do {
    kept.push(reader.tagName.rests.length)
    reader.skip()
  } while (reader.nextChild())
  expect([kept[0], kept.at(-1)]).toEqual([1, 0])
})
