import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Bytes } from '../../src/platforms/portable/buffer.js'

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 })
const same = (use) => void expect(use(Bytes)).toEqual(use(Buffer))
const place = fc.nat(14)

it("decodes as Node's Buffer does", () =>
  holds(fc.uint8Array(), fc.constantFrom('utf8', 'latin1', 'base64', 'hex'), place, (bytes, encoding, start) =>
    same((Kind) => [undefined, 9].map((end) => Kind.from(bytes).toString(encoding, start, end))),
  ))

it("encodes as Node's Buffer does", () => {
  holds(fc.string({ unit: 'binary' }), fc.constantFrom('utf8', 'latin1'), (text, encoding) =>
    same((Kind) => [[...Kind.from(text, encoding)], Kind.byteLength(text, encoding)]),
  )
  holds(fc.stringMatching(/^[\w+/\r\n -]*={0,2}$/), (text) => same((Kind) => [...Kind.from(text, 'base64')]))
  holds(fc.stringMatching(/^([\da-fA-F]{2})*$/), (text) => same((Kind) => [...Kind.from(text, 'hex')]))
})

it("searches as Node's Buffer does", () =>
  holds(fc.stringMatching(/^[abé]{0,12}$/), fc.stringMatching(/^[abé]{1,3}$/), place, (text, sought, from) =>
    same((Kind) => {
      const bytes = Kind.from(text).subarray(1)
      return [bytes.indexOf(sought, from), bytes.lastIndexOf(sought), bytes.includes(sought), bytes.indexOf(97, from)]
    }),
  ))

it('takes more bytes than one call takes arguments', () =>
  same((Kind) => Kind.concat([Kind.alloc(300_000), Kind.from('x')]).toString('base64')))
