import fc from 'fast-check'
import { SaxesParser } from 'saxes'
import { describe, expect, it } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/base/limits.js'
import { decodeDocument } from '../../src/xml/decode.js'
import { takeElement } from '../../src/xml/fragment.js'
import { XmlReader } from '../../src/xml/reader.js'
import { XmlError } from '../../src/xml/scanner.js'

function ourEvents(text, leniency = {}, limits = DEFAULT_LIMITS) {
  const reader = XmlReader.open(text, leniency, limits)
  const opening = () => [
    'open',
    reader.namespace,
    reader.local,
    reader.attributes.map((one) => [one.namespace, one.local, one.value]),
  ]
  const events = [opening()]
  while (reader.depth > 0) {
    const isChild = reader.nextChild()
    if (reader.text) events.push(['text', reader.text])
    events.push(isChild ? opening() : ['close'])
  }
  reader.finish()
  return events
}

function saxesEvents(text) {
  const parser = new SaxesParser({ xmlns: true })
  const events = []
  let depth = 0
  const addText = (more) => {
    if (depth === 0 || !more) return
    if (events.at(-1)[0] === 'text') events.at(-1)[1] += more
    else events.push(['text', more])
  }
  parser.on('opentag', ({ uri, local, attributes }) => {
    const data = Object.values(attributes).filter(({ name, prefix }) => name !== 'xmlns' && prefix !== 'xmlns')
    events.push(['open', uri, local, data.map((one) => [one.uri, one.local, one.value])])
    depth++
  })
  parser.on('closetag', () => events.push(['close']) && depth--)
  parser.on('text', addText)
  parser.on('cdata', addText)
  parser.write(text).close()
  return events
}

const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''))
const name = fc.constantFrom('a', 'bb', 'p:a', 'q:c', 'é', 'a-1.x', '_')
const words = joined(
  fc.constantFrom(
    'x',
    ' ',
    '\n',
    '\r\n',
    '\t',
    'é',
    '😀',
    '&amp;',
    '&lt;',
    '&#65;',
    '&#x1F600;',
    '&#13;',
    '>',
    ']',
    "'",
  ),
  4,
)
const attribute = fc.oneof(
  fc.tuple(name, words).map(([key, value]) => ` ${key}="${value}"`),
  fc.constantFrom(' xmlns="urn:d"', ' xmlns=""', " xmlns:p='urn:other'", ' xml:lang="en"'),
)
const aside = fc.constantFrom('<!-- c -->', '<?pi data?>', '<![CDATA[<&]]]>')
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(name, joined(attribute, 2), joined(fc.oneof({ maxDepth: 3 }, words, aside, tie('element')), 3))
    .map(([tag, attributes, content]) =>
      content ? `<${tag}${attributes}>${content}</${tag} >` : `<${tag}${attributes}/>`,
    ),
}))
const document = element.map((xml) => `<?xml version="1.0"?><r xmlns:p="urn:p" xmlns:q="urn:q">${xml}</r>\n`)
const damaged = fc
  .tuple(document, fc.nat(), fc.nat(3), fc.constantFrom('', '<', '>', '&', '"', '/', '=', ';', '--', ']]>', '\x01'))
  .map(([xml, place, length, insert]) => {
    const characters = [...xml]
    const start = xml.indexOf('">') + 2
    characters.splice(start + (place % (characters.length - start)), length, insert)
    return characters.join('')
  })
  // saxes lets these two pass, although the specifications do not.
  .filter((xml) => !/<\?[^\s?]*\?[^>]|:[-.\d]/.test(xml))

function outcome(read, Refusal) {
  try {
    return read()
  } catch (error) {
    if (error instanceof Refusal) return 'refused'
    throw error
  }
}

describe('the reader agrees with saxes', () => {
  it.each([
    ['on generated documents', document],
    ['on damaged ones', damaged],
  ])('%s', (_, documents) => {
    const agree = (xml) =>
      expect(outcome(() => ourEvents(xml), XmlError)).toEqual(outcome(() => saxesEvents(xml), Error))
    fc.assert(
      fc.property(documents, (xml) => void agree(xml)),
      { seed: 1, numRuns: 2000 },
    )
  })
})

describe('the reader', () => {
  it.each([
    ['<a>\n<b></c></a>', '</c> closes <b> at line 2, column 4'],
    ['<a><b>', 'the document ends inside <b>'],
    ['<a/><a/>', 'content after the root'],
    ['<p:a/>', 'the prefix p is not declared'],
    ['<a x="1" x="2"/>', 'the attribute x is given twice'],
    ['<a>&nbsp;</a>', 'the entity &nbsp; is not supported'],
    ['<a>salt & pepper</a>', 'a bare & must be &amp;'],
    ['<!DOCTYPE a><a/>', 'a DOCTYPE is not allowed'],
    ['<a>\x00</a>', 'U+0000'],
    ['', 'no root element'],
  ])('refuses %j and says why', (xml, problem) => expect(() => ourEvents(xml)).toThrow(problem))

  it.each([
    ['\n<?xml version="1.0"?><a>x</a>', 'leadingSpace', 'x'],
    ['<a>&#27;</a>', 'controlReferences', '\x1B'],
    ['<a>&#xD83D;&#xDE00;</a>', 'surrogateReferences', '😀'],
    ['<!DOCTYPE a [<!ENTITY e "]>"><!-- ]> -->]><a>x</a>', 'doctype', 'x'],
  ])('takes %j only with %s', (xml, leniency, text) => {
    expect(() => ourEvents(xml)).toThrow(XmlError)
    expect(ourEvents(xml, { [leniency]: true })[1]).toEqual(['text', text])
  })

  it('names the limit that a document passes', () => {
    const limits = { ...DEFAULT_LIMITS, depth: 2, attributes: 1 }
    expect(() => ourEvents('<a><a><a/></a></a>', {}, limits)).toThrow('limit of 2 (option limits.depth)')
    expect(() => ourEvents('<a x="" y=""/>', {}, limits)).toThrow('limit of 1 (option limits.attributes)')
  })
})

it('gives a fragment the declarations that it needs, those of prefixes in values too', () => {
  const reader = XmlReader.open(
    '<r xmlns="urn:d" xmlns:p="urn:p" xmlns:unused="urn:u"><a type="p:T">&#xD83D;&#xDE00;</a></r>',
    { surrogateReferences: true },
  )
  reader.nextChild()
  expect(takeElement(reader)).toBe('<a xmlns="urn:d" xmlns:p="urn:p" type="p:T">😀</a>')
})

describe('the encoding', () => {
  const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?><a>é</a>`
  it.each([
    ['the byte order mark', Buffer.from(`\uFEFF${declaring('utf-8')}`, 'utf16le'), 'iso-8859-1'],
    ['a big-endian mark', Buffer.from(`\uFEFF${declaring('utf-16')}`, 'utf16le').swap16(), undefined],
    ['the HTTP charset', Buffer.from(declaring('utf-8'), 'latin1'), 'ISO-8859-1'],
    ['the declaration', Buffer.from(declaring('ISO-8859-1'), 'latin1'), undefined],
    ['the bytes, where the declaration cannot be true', Buffer.from(declaring('utf-16')), undefined],
  ])('comes from %s', (_, bytes, charset) => expect(decodeDocument(bytes, charset)).toContain('<a>é</a>'))

  it('may be a code page', () => {
    expect(decodeDocument(Buffer.from([0x80, 0x93]), 'windows-1252')).toBe('€“')
    expect(decodeDocument(Buffer.from([0x82, 0xa0]), 'Shift_JIS')).toBe('あ')
  })

  it('must fit the bytes, and be known', () => {
    expect(() => decodeDocument(Buffer.from('<a>é</a>', 'latin1'))).toThrow('not valid UTF-8')
    expect(() => decodeDocument(Buffer.from('<a/>'), 'klingon')).toThrow('"klingon" is not known')
  })
})
