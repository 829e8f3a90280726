import fc from 'fast-check'
import { expect, it } from 'vitest'
import { DEFAULT_LIMITS } from '../../../src/base/limits.js'
import { numeralIn, parseJson } from '../../../src/codec/json/parse.js'
import { jsonPattern } from '../../../src/rest/openapi/json-pattern.js'
import { compilePattern } from '../../../src/schema/pattern.js'

const SEEDED = { seed: 9, numRuns: 500 }
const withNumbers = (json) =>
  JSON.stringify(json, (_, value) => (typeof value === 'string' && numeralIn(value) ? Number(numeralIn(value)) : value))

it('reads what JSON.parse reads', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'"\\{}[],:1.e\0') })
  const value = fc.oneof(fc.jsonValue(), fc.dictionary(awkward, fc.array(fc.oneof(awkward, fc.double()))))
  fc.assert(
    fc.property(value, fc.nat(2), (json, indent) => {
      expect(withNumbers(parseJson(JSON.stringify(json, undefined, indent), DEFAULT_LIMITS))).toBe(JSON.stringify(json))
    }),
    SEEDED,
  )
})

it.each(['01', '1.', '-', '1e', '[1.50 2]', '{1.50:1}', '"a', '{"a":1,"\\u0061":2}'])('refuses %s', (text) => {
  expect(() => parseJson(text, DEFAULT_LIMITS)).toThrow()
})

it('takes a long string of escapes', () => {
  expect(parseJson(`"${'\\"'.repeat(4_000_000)}"`, DEFAULT_LIMITS)).toHaveLength(4_000_000)
})

it.each([
  ['[A-Z]{2}\\d', '^[A-Z]{2}[\\p{Nd}]$'],
  ['a|b\\.c$', '^(?:a|b\\.c\\$)$'],
  ['[+\\-\\]\\d^]\\-\\\\u0041', '^[+\\-\\]\\p{Nd}\\^]-\\\\u0041$'],
  ['[^\\s@]+\\S.', '^[^ \\t\\n\\r@]+[^ \\t\\n\\r][^\\n\\r]$'],
  ['[\\S]', '^[^ \\t\\n\\r]$'],
  ['[a-z-[aeiou]]', undefined],
  ['[^\\S]', undefined],
  ['(', undefined],
])('writes the pattern %s for JSON Schema', (pattern, written) => expect(jsonPattern([pattern])).toBe(written))

it('writes a pattern that takes the same texts', () => {
  const atom = fc.constantFrom(
    ...'a - \\- \\. . \\d \\S \\\\ ^ [a-c] [^a\\d] [\\-^\\]] [\\s\\\\] [\\c] (a|1) \\| \\['.split(' '),
  )
  const pattern = fc
    .array(fc.tuple(atom, fc.constantFrom('', '', '?', '*')), { maxLength: 3 })
    .map((parts) => parts.flat().join(''))
  const texts = fc.array(fc.string({ unit: fc.constantFrom(...'ab1-.\\^] |['), maxLength: 3 }), {
    minLength: 30,
    maxLength: 30,
  })
  fc.assert(
    fc.property(pattern, texts, (source, samples) => {
      const [ours, theirs] = [compilePattern(source), new RegExp(jsonPattern([source]), 'u')]
      expect(samples.filter((text) => theirs.test(text))).toEqual(samples.filter((text) => ours.test(text)))
    }),
    SEEDED,
  )
})
