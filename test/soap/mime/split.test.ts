import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Warnings } from '../../../src/base/warnings.js'
import { splitMime } from '../../../src/soap/mime/split.js'
import { unpack } from '../../../src/soap/mime/unpack.js'

const split = (text, repairs = undefined) =>
  [...splitMime(Buffer.from(text, 'latin1'), 'b', repairs)].map(({ headers, bytes }) => [
    Object.fromEntries(headers),
    bytes.toString('latin1'),
  ])

// biome-ignore format: one row for each case
it.each([
  ['a preamble, padding and an epilogue', 'Hello\r\n--b \t\r\nA: 1\r\n\r\nx\r\n--b-- \r\nBye', [[{ a: '1' }, 'x']]],
  ['a folded header', '--b\r\nA: 1;\r\n\t2\r\nB :3\r\n\r\nx\r\n--b--', [[{ a: '1;\t2', b: '3' }, 'x']]],
  ['a file name in Latin-1', '--b\r\nA: name="größe"\r\n\r\nx\r\n--b--', [[{ a: 'name="größe"' }, 'x']]],
  ['a part with no headers', '--b\r\n\r\nx\r\n--b--', [[{}, 'x']]],
  ['parts with no body', '--b\r\nA: 1\r\n\r\n--b\r\nA: 2\r\n--b\r\n\r\n--b--', [[{ a: '1' }, ''], [{ a: '2' }, ''], [{}, '']]],
  ['content that resembles the boundary', '--b\r\n\r\nx--b\r\n--bc\n--b\r\ny\r\n--b--', [[{}, 'x--b\r\n--bc\n--b\r\ny']]],
])('reads %s', (_, text, parts) => expect(split(text)).toEqual(parts))

it.each([
  ['--b\nA: 1\n\nx\n--b--', 'LF alone'],
  ['--c\r\n\r\nx\r\n--c--', 'lacks the boundary'],
  ['--b\r\nA: 1\n\r\nx\r\n--b--', 'LF alone'],
  ['--b\r\n\r\nx\r\n--b\r\n', 'ends before its closing boundary'],
  ['--b\r\nno header\r\n\r\nx\r\n--b--', '"no header" among its headers'],
  [`--b\r\nA: ${'1'.repeat(70_000)}\r\n\r\nx\r\n--b--`, 'headers of a part exceed'],
])('refuses what is not lawful, unless it may repair it', (text, message) => expect(() => split(text)).toThrow(message))

it("leaves an attachment's bytes as they are, whatever ends the lines", () => {
  const content = fc.string({ unit: fc.constantFrom('\r', '\n', '-', '\0', 'x', '\xff') })
  fc.assert(
    fc.property(fc.array(content, { minLength: 1 }), fc.constantFrom('\r\n', '\n'), (contents, end) => {
      const text = `${contents.map((one) => `--b${end}A: 1${end}${end}${one}${end}`).join('')}--b--`
      expect(split(text, new Warnings()).map(([, bytes]) => bytes)).toEqual(contents)
    }),
    { seed: 14, numRuns: 500 },
  )
})

it('takes comments and spaces in the headers that it reads', () => {
  const body =
    '--b\r\nContent-Type: text/xml (the root); charset = ISO-8859-1 (old)\r\nContent-Transfer-Encoding: Quoted-Printable (qp)\r\n\r\n<a>=F8= \r\n</a>\r\n--b--'
  expect(unpack(Buffer.from(body), 'Multipart/Related; BOUNDARY = "b"').text).toBe('<a>ø</a>')
})
