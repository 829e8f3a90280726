import fc from 'fast-check'
import { expect, test } from 'vitest'
import { replaceInSlices, TextBuilder } from '../../src/base/text.js'

const longText = (...pieces) =>
  fc
    .tuple(fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 9 }), fc.integer({ min: 1, max: 6000 }))
    .map(([unit, count]) => unit.join('').repeat(count))

test('slices give what one replace gives, also for a character of two units at the end of a slice', () => {
  const inBrackets = (character) => `[${character}]`
  fc.assert(
    fc.property(longText('a', '𐐀', 'é'), (text) => {
      expect(replaceInSlices(text, /\P{ASCII}/gu, inBrackets) === text.replace(/\P{ASCII}/gu, inBrackets)).toBe(true)
    }),
    { seed: 1 },
  )
})

test('a slice never ends inside a match of several characters', () => {
  fc.assert(
    fc.property(longText('x', '\r', '\n'), (text) => {
      expect(replaceInSlices(text, /\r\n?/g, '\n', /[^\n]/g) === text.replace(/\r\n?/g, '\n')).toBe(true)
    }),
    { seed: 2 },
  )
})

test('a builder gives its pieces in order', () => {
  const pieces = Array.from({ length: 1000 }, (_, index) => `${index},`)
  const builder = new TextBuilder()
  for (const piece of pieces) builder.add(piece)
  expect(builder.toString()).toBe(pieces.join(''))
})
