import fc from 'fast-check'
import { expect, it } from 'vitest'
import { canonicalXml } from '../../src/xml/canonical.js'
import { XmlReader } from '../../src/xml/reader.js'
import { output } from '../support/resources.js'

const LIBXML2 = `
import json, sys
from lxml import etree
def forms(xml, prefixes):
    root = etree.fromstring(xml.encode())
    c14n = lambda element, **more: etree.tostring(element, method='c14n', with_comments=False, **more).decode()
    return [c14n(root), c14n(root, exclusive=True), c14n(root[-1], exclusive=True), c14n(root[-1], exclusive=True, inclusive_ns_prefixes=prefixes)]
json.dump([forms(*row) for row in json.load(sys.stdin)], sys.stdout)`

// Locales sort these otherwise than code points do.
const PREFIXES = ['a', 'B', 'SOAP-ENV', 'é', 'a1']
const NAMESPACES = ['urn:a', 'urn:B', 'urn:a:b', 'http://x/y']
const joined = (piece, maxLength) => fc.array(piece, { maxLength }).map((pieces) => pieces.join(''))
const prefix = fc.constantFrom('', '', ...PREFIXES.map((one) => `${one}:`))
const declarations = fc
  .uniqueArray(fc.tuple(fc.constantFrom('', ...PREFIXES), fc.constantFrom('', ...NAMESPACES)), {
    maxLength: 2,
    selector: ([one]) => one,
  })
  .map((all) => all.map(([one, uri]) => (one ? ` xmlns:${one}="${uri || 'urn:a'}"` : ` xmlns='${uri}'`)).join(''))
const attributes = fc
  .uniqueArray(
    fc.tuple(
      prefix,
      fc.constantFrom('k', 'K', 'z', 'ü', '\uF900', '\u{10000}'),
      joined(fc.constantFrom('x', '>', '&lt;', '&amp;', '&quot;', "'", '\t', '\n', '&#9;', '&#10;', '&#13;'), 3),
    ),
    { maxLength: 3, selector: ([, local]) => local },
  )
  .map((all) => all.map(([one, local, value]) => `\n ${one}${local} = "${value}"`).join(''))
const text = fc.constantFrom(
  't',
  ' ',
  '\r\n',
  '&#13;',
  '>',
  '&gt;',
  '&amp;',
  '&#x41;',
  '"',
  '😀',
  '<![CDATA[<&>]]>',
  '<!-- c -->',
  '<?pi  d ?>',
  '<?pi?>',
)
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      prefix,
      declarations,
      attributes,
      joined(fc.oneof({ maxDepth: 4 }, text, text, tie('element')), 4),
      fc.constantFrom('', ' '),
    )
    .map(
      ([one, own, given, content, space]) =>
        `<${one}e${own}${given}${space}${content ? `>${content}</${one}e${space}>` : '/>'}`,
    ),
}))
const document = fc
  .tuple(fc.constantFrom('', ' xmlns="urn:default"'), element)
  .map(
    ([start, last]) =>
      `<root${start}${PREFIXES.map((one, index) => ` xmlns:${one}="urn:${index}"`).join('')}>${last}</root>`,
  )

it('the inclusive and exclusive canonical forms are those of libxml2', async () => {
  const rows = fc.sample(fc.tuple(document, fc.subarray(PREFIXES)), { seed: 13, numRuns: 3000 })
  const theirs = JSON.parse(await output('/usr/bin/python3', ['-c', LIBXML2], { input: JSON.stringify(rows) }))
  for (const [index, [xml, listed]] of rows.entries()) {
    const child = () => {
      const reader = XmlReader.open(xml)
      reader.nextChild()
      return reader
    }
    const exclusive = (reader, prefixes = []) => canonicalXml(reader, { inclusivePrefixes: new Set(prefixes) })
    const ours = [
      canonicalXml(XmlReader.open(xml), {}),
      exclusive(XmlReader.open(xml)),
      exclusive(child()),
      exclusive(child(), listed),
    ]
    expect(ours, xml).toEqual(theirs[index])
  }
})
