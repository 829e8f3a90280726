import { expect, it } from 'vitest'
import { canonicalXml } from '../../src/xml/canonical.js'
import { XmlReader } from '../../src/xml/reader.js'

function ofChild(xml, formFor) {
  const reader = XmlReader.open(xml)
  const form = formFor(reader.attributes)
  reader.nextChild()
  return canonicalXml(reader, form)
}
const DOCUMENT =
  '<r xmlns="urn:d" xmlns:b="urn:b" xmlns:A="urn:a" xml:lang="en" xml:space="default"><b:c xml:lang="de" z="1"/></r>'

it('the inclusive form of one element has all the namespaces and xml: attributes in force', () => {
  expect(ofChild(DOCUMENT, (inherited) => ({ inherited }))).toBe(
    '<b:c xmlns="urn:d" xmlns:A="urn:a" xmlns:b="urn:b" z="1" xml:lang="de" xml:space="default"></b:c>',
  )
})

it('the exclusive form has only those that are used or listed', () => {
  const listing = (...prefixes) => ofChild(DOCUMENT, () => ({ inclusivePrefixes: new Set(prefixes) }))
  expect(listing()).toBe('<b:c xmlns:b="urn:b" z="1" xml:lang="de"></b:c>')
  expect(listing('', 'absent')).toBe('<b:c xmlns="urn:d" xmlns:b="urn:b" z="1" xml:lang="de"></b:c>')
})
