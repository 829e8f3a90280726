import { expect, it } from 'vitest'
import { challengesOf } from '../../src/transport/auth/challenge.js'

const realmIn = (header) =>
  challengesOf({ status: 401, headers: { 'www-authenticate': header }, body: '' }, 'Digest')[0].parameters.get('realm')

it.each([
  ['escaped quotes in one that is never closed', `a="${'\\"'.repeat(450_000)}`],
  ['spaces before a value that is none', `a=${' '.repeat(900_000)}b=`],
])('reads a challenge of the largest size with %s', (_, tail) => {
  expect(realmIn(`Digest realm = "a, \\"b\\"", ${tail}`)).toBe('a, "b"')
})
