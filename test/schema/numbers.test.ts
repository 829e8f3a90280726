import fc from 'fast-check'
import { expect, it } from 'vitest'
import { compareDecimals, formatDouble, parseDouble } from '../../src/schema/numbers.js'

const settings = { seed: 7, numRuns: 5000 }

it('reads short numbers as the engine does, and nothing else', () => {
  const texts = fc.array(fc.constantFrom(...'0123456789.-'), { maxLength: 17 }).map((parts) => parts.join(''))
  const expected = (text) => (text === '' || Number.isNaN(Number(text)) ? undefined : Number(text))
  fc.assert(
    fc.property(texts, (text) => Object.is(parseDouble(text), expected(text))),
    settings,
  )
  expect(parseDouble('-0.0')).toBe(-0)
})

it('writes amounts as the engine does', () => {
  const amounts = fc.tuple(fc.integer(), fc.constantFrom(1, 10, 100, 1000)).map(([digits, scale]) => digits / scale)
  fc.assert(
    fc.property(amounts, (value) => formatDouble(value) === String(value)),
    settings,
  )
})

it('compares decimals as whole numbers of their smallest unit compare', () => {
  const digits = (maxLength) => fc.string({ unit: fc.constantFrom(...'0019'), maxLength })
  const decimal = fc.tuple(fc.constantFrom('', '-', '+'), digits(3), digits(3))
  const units = ([sign, whole, fraction]) => BigInt(`${sign}0${whole}${fraction.padEnd(3, '0')}`)
  const text = ([sign, whole, fraction]) => `${sign}${whole || '0'}.${fraction}`
  fc.assert(
    fc.property(decimal, decimal, (a, b) => {
      expect(compareDecimals(text(a), text(b))).toBe(Math.sign(Number(units(a) - units(b))))
    }),
    { seed: 15, numRuns: 3000 },
  )
})
