// From the second record on, a leaf is read by a quicker way. That must not show.

import fc from 'fast-check'
import { expect, test } from 'vitest'
import { XSD } from '../support/contracts.js'
import { complex, el, MANY, restricted, seq, sides } from '../support/sides.js'

const TYPES = {
  int: '1',
  unsignedByte: '1',
  long: '1',
  positiveInteger: '1',
  decimal: '1',
  double: '1',
  float: '1',
  boolean: '1',
  string: 'a',
  token: 'a',
  't:Small': '1',
  't:Short': 'a',
}
const FACETS =
  restricted('Small', 'int', '<maxInclusive value="9"/>') + restricted('Short', 'string', '<maxLength value="2"/>')
const rowsOf = (member, options) =>
  sides(seq(el('row', 't:Row', MANY)), { schema: complex('Row', seq(member)) + FACETS, ...options })
const outcome = (reading) =>
  reading.then(
    ({ row }) => row[1],
    ({ message }) => message.replace(/line \d+, column \d+/, ''),
  )
const texts = fc.string({
  unit: fc.constantFrom('0', '1', '9', '255', '9999999', '.', '-', '+', 'e', ' ', '\n', 'true', 'false', 'ı', 'ä'),
  maxLength: 4,
})

test.each(Object.entries(TYPES))('a %s is read or refused alike, guessed or not', async (type, usual) => {
  for (const options of [
    {},
    { strict: true, limits: { digits: 5 } },
    { values: { long: 'string', decimal: 'number' } },
  ]) {
    const { read, receive } = await rowsOf(el('v', type), options)
    const property = fc.asyncProperty(texts, fc.constantFrom(read, receive), async (text, side) => {
      // A space in the tag keeps the guess from matching.
      const [guessed, unguessed] = ['<v>', '<v >'].map(
        (tag) => `<row><v>${usual}</v></row><row>${tag}${text}</v></row>`,
      )
      expect(await outcome(side(guessed))).toStrictEqual(await outcome(side(unguessed)))
    })
    await fc.assert(property, {
      seed: 16,
      numRuns: 120,
      examples: [
        ['9999999', read],
        ['-0', read],
        ['falsı', read],
      ],
    })
  }
})

test.each([
  ['default="5"', '', { v: 5 }],
  ['fixed="1"', '2', expect.stringContaining('fixed')],
])('a guessed element keeps its %s', async (more, text, expected) => {
  const { receive } = await rowsOf(el('v', 'int', more))
  expect(await outcome(receive(`<row><v>1</v></row><row><v>${text}</v></row>`))).toEqual(expected)
})

test('a guessed element named __proto__ is a key like any other', async () => {
  const { read } = await rowsOf(el('__proto__'))
  const row = await outcome(read('<row><__proto__>a</__proto__></row>'.repeat(2)))
  expect(Object.entries(row)).toEqual([['__proto__', 'a']])
})

test('a record with many members is a plain object with only its own keys', async () => {
  const keys = Array.from({ length: 40 }, (_, index) => `k${index}`)
  const { read } = await rowsOf(keys.map((key) => el(key, 'string', 'minOccurs="0"')).join(''))
  const kept = [keys, keys.slice(1), keys.slice(0, -1)]
  const { row } = await read(
    kept.map((some) => `<row>${some.map((key) => `<${key}>a</${key}>`).join('')}</row>`).join(''),
  )
  expect(row).toStrictEqual(kept.map((some) => Object.fromEntries(some.map((key) => [key, 'a']))))
  expect(Object.getPrototypeOf(row[2])).toBe(Object.prototype)
})

test('reads the same xsi:type by what its prefix means in each message', async () => {
  const { read } = await sides('<sequence><element name="v" type="anyType"/></sequence>', {
    schema: '<simpleType name="int"><restriction base="string"/></simpleType>',
  })
  const readIn = async (namespace) =>
    (await read(`<v xmlns:p="${namespace}" xmlns:i="${XSD}-instance" i:type="p:int">07</v>`)).v
  expect([await readIn(XSD), await readIn('urn:test'), await readIn(XSD)]).toEqual([7, '07', 7])
})
