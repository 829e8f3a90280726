import fc from 'fast-check'
import { expect, it } from 'vitest'
import { toJson } from '../../src/entries/castile.js'
import { box } from '../support/contracts.js'

const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.array(fc.constantFrom('<', '&', '&amp;', ']]>', '"', '\r', '\n', '\t', ' ')).map((parts) => parts.join('')),
)
const SIMPLE = {
  string: text,
  boolean: fc.boolean(),
  int: fc.integer(),
  long: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  integer: fc.bigInt(),
  double: fc.double(),
  decimal: fc.tuple(fc.bigInt(), fc.nat()).map(([whole, fraction]) => `${whole}.${fraction}0`),
  dateTime: fc.date({ min: new Date('0001-01-01'), noInvalidDate: true }),
  base64Binary: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  hexBinary: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
}
const simple = fc.constantFrom(...Object.keys(SIMPLE))

/** A complex type's content, with the values that it has. */
const { content } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 2 },
    simple.map((name) => ({ rest: `type="${name}">`, values: SIMPLE[name] })),
    tie('content').map(({ xml, values }) => ({ rest: `><complexType>${xml}</complexType>`, values })),
  ),
  content: fc
    .tuple(
      fc.array(fc.tuple(tie('type'), fc.constantFrom('one', 'optional', 'nillable', 'many')), { maxLength: 4 }),
      fc.array(simple, { maxLength: 2 }),
    )
    .map(([children, attributes]) => {
      const OCCURS = {
        one: '',
        optional: 'minOccurs="0"',
        nillable: 'nillable="true"',
        many: 'minOccurs="0" maxOccurs="unbounded"',
      }
      const valuesOf = (values, occurs) =>
        ({ nillable: fc.option(values), many: fc.array(values, { maxLength: 3 }) })[occurs] ?? values
      const model = Object.fromEntries([
        ...children.map(([{ values }, occurs], index) => [`e${index}`, valuesOf(values, occurs)]),
        ...attributes.map((name, index) => [`a${index}`, SIMPLE[name]]),
      ])
      const requiredKeys = children.flatMap(([, occurs], index) => (occurs === 'optional' ? [] : `e${index}`))
      const elements = children.map(
        ([{ rest }, occurs], index) => `<element name="e${index}" ${OCCURS[occurs]} ${rest}</element>`,
      )
      return {
        xml: `<sequence>${elements.join('')}</sequence>${attributes.map((name, index) => `<attribute name="a${index}" type="${name}"/>`).join('')}`,
        values: fc.record(model, { requiredKeys, noNullPrototype: true }),
      }
    }),
}))
const schemaAndValue = content.chain(({ xml, values }) => fc.tuple(fc.constant(xml), values))

it('values survive a round trip through generated schemas', () =>
  fc.assert(
    fc.asyncProperty(schemaAndValue, async ([xml, value]) => {
      expect(await (await box(xml, { strict: true })).roundTrip(value)).toStrictEqual(value)
    }),
    { seed: 2, numRuns: 300 },
  ))

it('what toJson gives is sent as the value itself is', () =>
  fc.assert(
    fc.asyncProperty(schemaAndValue, async ([xml, value]) => {
      const { write } = await box(xml)
      expect(await write(toJson(value))).toBe(await write(value))
    }),
    { seed: 3, numRuns: 200 },
  ))
