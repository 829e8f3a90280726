import fc from 'fast-check'
import { expect, it } from 'vitest'
import { compilePattern } from '../../src/schema/pattern.js'
import { output } from '../support/resources.js'

const LIBXML2 = `
import json, sys
from lxml import etree
SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="v"><simpleType><restriction base="string"><pattern/></restriction></simpleType></element></schema>'
def verdicts(pattern, texts):
    root = etree.fromstring(SCHEMA)
    root[0][0][0][0].set('value', pattern)
    schema, value = etree.XMLSchema(root), etree.Element('v')
    def takes(text):
        value.text = text
        return schema.validate(value)
    return [takes(text) for text in texts]
json.dump([verdicts(*row) for row in json.load(sys.stdin)], sys.stdout)`

const CHARACTERS = String.raw`a b 1 é \. \- . \d \D \s \S \w \W \i \c \p{Lu} \p{IsBasicLatin} [ab] [^a] [^a\d] [a-z-[b]] [\s1]`
// libxml2 2.9 refuses the empty text for `(a?){2}`, takes `ab` for `x(b)*|a`, and misjudges which classes overlap.
// So each pattern has two spellings. libxml2's has its counts written out, an empty group after each piece, and each
// class joined with a character that no text holds.
const QUANTIFIERS = [
  ...['', '', '', '?', '*', '+'].map((sign) => [sign, [sign]]),
  ['{2}', ['', '']],
  ['{0,2}', ['?', '?']],
  ['{1,3}', ['', '?', '?']],
  ['{2,}', ['', '+']],
]
const character = fc.constantFrom(...CHARACTERS.split(' ')).map((one) => [one, /^\\\w/.test(one) ? `[${one}z]` : one])
const repeated = (atom) =>
  fc
    .tuple(atom, fc.constantFrom(...QUANTIFIERS))
    .map(([[ours, theirs], [count, signs]]) => [ours + count, `${signs.map((sign) => theirs + sign).join('')}()`])
const joined = (piece, maxLength, separator) =>
  fc
    .array(piece, { minLength: 1, maxLength })
    .map((pieces) => [0, 1].map((side) => pieces.map((spellings) => spellings[side]).join(separator)))
const either = (piece) => joined(joined(piece, 3, ''), 2, '|')
const group = either(repeated(character)).map((spellings) => spellings.map((one) => `(${one})`))
const pattern = either(repeated(fc.oneof(character, group)))
const texts = fc.array(fc.string({ unit: fc.constantFrom(...'aab1é .-A\n'), maxLength: 5 }), {
  minLength: 30,
  maxLength: 30,
})

it('a pattern takes the texts that it takes in libxml2', async () => {
  const rows = fc.sample(fc.tuple(pattern, texts), { seed: 15, numRuns: 2000 })
  const input = JSON.stringify(rows.map(([[, unrolled], samples]) => [unrolled, samples]))
  const theirs = JSON.parse(await output('/usr/bin/python3', ['-c', LIBXML2], { input }))
  const differences = rows.flatMap(([[source], samples], row) => {
    const ours = compilePattern(source)
    return samples.filter((text, at) => ours.test(text) !== theirs[row][at]).map((text) => [source, text])
  })
  expect(differences).toEqual([])
  expect(theirs.flat().filter(Boolean).length).toBeGreaterThan(5000)
})
