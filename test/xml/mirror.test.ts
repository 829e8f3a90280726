// The reader finds markup in a copy with one byte for each character, and guesses names. Neither may show.
import { expect, test } from 'vitest'
import { parseXml } from '../../src/entries/castile.js'
import { XmlReader } from '../../src/xml/index.js'
import { complex, el, MANY, OPTIONAL, seq, sides } from '../support/sides.js'

test('a character whose low byte is markup is text', () => {
  const text = [...'<>&"/'].map((one) => String.fromCharCode(0x100 + one.charCodeAt(0))).join('')
  expect(parseXml(`<a b="${text}">${text}😀</a>`).a).toEqual({ '@b': text, $value: `${text}😀` })
})

test('names that differ only in wide characters are told apart', () => {
  expect(() => parseXml('<Ж></Ф>')).toThrow('</Ф> closes <Ж>')
  expect(() => parseXml('<ÿ></Ф>')).toThrow('</Ф> closes <ÿ>')
})

test.each(['<a>x@</a>', '<a b="x@"/>', '<a><!--x@--></a>', '<a><![CDATA[@]]></a>', '<?p x@?><a/>', '<a/><!--@-->'])(
  'every control character is found in %s',
  (xml) => {
    for (let code = 0; code < 33; code++) {
      const parse = () => parseXml(xml.replace('@', String.fromCharCode(code)))
      if ([9, 10, 13, 32].includes(code)) expect(parse).not.toThrow()
      else expect(parse).toThrow('XML does not allow the character U+00')
    }
  },
)

test('readers that take turns each see their own document', () => {
  const readers = ['<a><b>Ж</b><c>1</c></a>', '<x y="z"><longer>2</longer></x>'].map((xml) => XmlReader.open(xml))
  const seen = []
  while (readers[1].depth > 0) for (const reader of readers) seen.push(reader.nextChild() ? reader.local : reader.text)
  expect(seen).toEqual(['b', 'longer', 'Ж', '2', 'c', ''])
})

test('nothing of an earlier document completes a later one', () => {
  const whole = '<a b="c"><d>e</d></a>'
  for (let end = 1; end < whole.length; end++) {
    parseXml(whole)
    expect(() => parseXml(whole.slice(0, end))).toThrow('the document ends inside')
  }
})

const ROWS = [
  seq(el('row', 't:Row', MANY)),
  { schema: complex('Row', seq(el('id', 'int'), el('name', 'string', OPTIONAL))) },
]
const FIRST = '<row><id>1</id><name>a</name></row>'

test.each([
  ['<id>2</id> <name>a &amp; b</name>', { id: 2, name: 'a & b' }],
  ['<id >2</id ><name>a<!-- c -->b></name>', { id: 2, name: 'ab>' }],
  ['<id>2</id><name/>', { id: 2, name: '' }],
  ['<id>2</id><names>b</names>', { id: 2, $any: ['<names xmlns="urn:test">b</names>'] }],
  ['<t:id>2</t:id><name><![CDATA[<]]></name>', { id: 2, name: '<' }],
])('a row that is spelt unlike the one before it: %s', async (content, row) => {
  const { read } = await sides(...ROWS)
  expect((await read(`${FIRST}<row>${content}</row>${FIRST}`)).row).toEqual([
    { id: 1, name: 'a' },
    row,
    { id: 1, name: 'a' },
  ])
})

test.each([
  ['<row><id>2</ix></row>', 'closes <id>'],
  ['<row><id>2</id2></row>', 'closes <id>'],
  ['<row><id>2</id><name>]]></name></row>', ']]> is not allowed'],
  ['<row><id>2</id><name>a\x01</name></row>', 'U+0001'],
  ['<row><id>x</id></row>', 'row[1].id: expected an integer'],
  ['<row/><id>2</id>', 'row[1].id'],
  ['<t:row xmlns="urn:other"><id>2</id></t:row>', 'row[1].id: expected the namespace'],
])('a guess does not let %s pass', async (second, problem) => {
  const { read } = await sides(ROWS[0], { ...ROWS[1], strict: true })
  await expect(read(FIRST + second)).rejects.toThrow(problem)
})

test('an element that was guessed is held to limits.depth', async () => {
  const { read } = await sides(seq(el('row', 't:Row', MANY)), {
    schema: complex('Row', seq(el('id', 'int'), el('row', 't:Row', OPTIONAL))),
    limits: { depth: 8 },
  })
  const nested = (depth) => `${'<row><id>1</id>'.repeat(depth)}${'</row>'.repeat(depth)}`
  await read(nested(4))
  await expect(read(nested(5))).rejects.toThrow('limits.depth')
})
