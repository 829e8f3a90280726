import fc from 'fast-check'
import { expect, it, vi } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/base/index.js'
import { XmlReader } from '../../src/xml/index.js'
import { mutationsOf } from '../fuzz/mutate.js'

const rooted = (content) => `<root xmlns:p="urn:p"><first>${content}</first><second/></root>`
const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth)

/** Where the reader stands once it has skipped the root's first child, or why it fails. */
function outcome(method, xml, limits = {}) {
  try {
    const reader = XmlReader.open(xml, {}, { ...DEFAULT_LIMITS, ...limits })
    if (!reader.nextChild()) return 'empty'
    reader[method]()
    return [reader.position, reader.depth, reader.nextChild() && reader.local]
  } catch (error) {
    return error.message
  }
}

const PLAIN = `
  <!-- a - note --><p:type name="A" id="1"><doc xml:lang="de">größer &amp; weiter</doc>
    <sequence><element name="a"
      type="p:B" /></sequence>
  </p:type><p:type name="B"/>`

it('passes plain content without reading its tags', () => {
  const reader = XmlReader.open(rooted(PLAIN))
  reader.nextChild()
  const nextChild = vi.spyOn(reader, 'nextChild')
  reader.skipInBulk()
  expect(nextChild).toHaveBeenCalledTimes(1)
  expect([reader.nextChild(), reader.local]).toEqual([true, 'second'])
})

it.each([
  ['<a b="1" c="2" b="3"/>', 'the attribute b is given twice'],
  ['<a b="1" c=">" b="3"/>', 'the attribute b is given twice'],
  ['<a b="1"c="2"/>', 'expected white space'],
  ['<a b="<"/>', '< is not allowed'],
  ['<a b="&"/>', 'a bare &'],
  ['<a b="\x01"/>', 'XML does not allow'],
  ['<a q:b="1"/>', 'the prefix q is not declared'],
  ['<a xmlns="http://www.w3.org/2000/xmlns/"/>', 'reserved'],
  ['<p:a><q:b/></p:a>', 'the prefix q is not declared'],
  ['<a xmlns:q="urn:q"><q:b/></a><q:b/>', 'the prefix q is not declared'],
  ['<a><b></a></b>', '</a> closes <b>'],
  ['<ab></a>', '</a> closes <ab>'],
  ['<1a/>', 'expected a name'],
  ['<a>]]></a>', ']]> is not allowed'],
  ['<a>&nbsp;</a>', 'the entity &nbsp; is not supported'],
  ['<a>\x0B</a>', 'XML does not allow'],
  ['<!-- a -- b -->', 'after -- in a comment'],
  ['<!-- \x1F -->', 'XML does not allow'],
])('refuses %j among plain content, at its place', (flaw, problem) => {
  const xml = rooted(PLAIN + flaw + PLAIN)
  expect(outcome('skipInBulk', xml)).toContain(problem)
  expect(outcome('skipInBulk', xml)).toBe(outcome('skip', xml))
})

it('holds every limit to the unit', () => {
  const attributes = (count) => Array.from({ length: count }, (_, index) => ` a${index}=""`).join('')
  for (let size = 1; size <= 12; size++) {
    for (const [content, limit, needed] of [
      [nested(size), 'depth', size + 2],
      [`<a${attributes(size + 1)}/>`, 'attributes', size + 1],
      [`<p:${'a'.repeat(size * 12)}/>`, 'nameLength', size * 12 + 2],
    ]) {
      expect(outcome('skipInBulk', rooted(content), { [limit]: needed })).toEqual(outcome('skip', rooted(content)))
      expect(outcome('skipInBulk', rooted(content), { [limit]: needed - 1 })).toContain(`limits.${limit}`)
    }
  }
})

it('skips content of any length', () => {
  for (const content of [PLAIN.repeat(3000), `<a>${'x'.repeat(300_000)}</a>`, '<a/>'.repeat(3_000_000)])
    expect(outcome('skipInBulk', rooted(content))).toEqual([rooted(content).indexOf('<second'), 1, 'second'])
})

it('does not guess again within content that it had to give back', () => {
  const reader = XmlReader.open(rooted(`${'<a/>'.repeat(100)}<!-- <q:b/> -->`))
  reader.nextChild()
  const declares = vi.spyOn(reader.scope, 'declares')
  reader.skipInBulk()
  expect(declares).toHaveBeenCalledTimes(1)
})

it('ends where `skip` ends, and fails as it fails', () => {
  const change = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...'<>/&"\'-!?:= \n\0a', ']]>', ' name="x"'))
  const property = fc.property(
    mutationsOf(rooted(PLAIN + nested(8))),
    fc.array(change, { maxLength: 2 }),
    (start, changes) => {
      let xml = start
      for (const [number, length, text] of changes) {
        const at = number % (xml.length + 1)
        xml = xml.slice(0, at) + text + xml.slice(at + length)
      }
      expect(outcome('skipInBulk', xml)).toEqual(outcome('skip', xml))
    },
  )
  fc.assert(property, { seed: 16, numRuns: 3000 })
})
