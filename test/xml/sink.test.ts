import fc from 'fast-check'
import { expect, test } from 'vitest'
import { escapeText, Sink, tagsOf } from '../../src/xml/index.js'

const SEED = { seed: 16, numRuns: 300 }
const pieces = fc.array(fc.string({ unit: 'grapheme', maxLength: 80 }), { maxLength: 20 })

test('what is added comes out as its UTF-8, between the two pieces', () => {
  fc.assert(
    fc.property(pieces, (texts) => {
      const sink = new Sink()
      for (const text of texts) sink.add(text)
      expect(sink.takeBytes('«', '»')).toEqual(Buffer.from(`«${texts.join('')}»`))
    }),
    SEED,
  )
})

test('a leaf is escaped as any other text, or is not added at all', () => {
  const unit = fc.oneof(fc.constantFrom(...'&<>"\r\n\t\0\x1F\x7F\x80\u07FF\u0800\uD7FF\uFFFE😀'), fc.constant('a'))
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 6 }), (text) => {
      const sink = new Sink()
      sink.add('x')
      const isAdded = sink.addLeaf(tagsOf('ä:b'), text)
      expect(isAdded).toBe(text !== '' && ![...'\0\x1F\uFFFE😀'].some((one) => text.includes(one)))
      expect(sink.takeText()).toBe(isAdded ? `x<ä:b>${escapeText(text)}</ä:b>` : 'x')
    }),
    SEED,
  )
})

test('nothing is lost where the room ends', () => {
  const sink = new Sink()
  const text = '&'.repeat(47)
  for (let count = 0; count < 10_000; count++) sink.addLeaf(tagsOf('a'), text)
  sink.insert(3, 'é'.repeat(3_000_000))
  const expected = `<a>${escapeText(text)}</a>`.repeat(10_000).replace('<a>', `<a>${'é'.repeat(3_000_000)}`)
  expect(sink.takeBytes('', '').equals(Buffer.from(expected))).toBe(true)
})

test('the end can be taken out, and the start stays', () => {
  const sink = new Sink()
  sink.add('é')
  const start = sink.length
  sink.add('ü')
  expect(sink.takeText(start)).toBe('ü')
  expect(sink.takeText()).toBe('é')
})

test('no two sinks share their room, and bytes that were taken stay as they are', () => {
  const [first, second, third] = [new Sink(), new Sink(), new Sink()]
  first.add('first')
  const taken = first.takeBytes('', '')
  second.add('second')
  third.add('third')
  first.add('again')
  expect([String(taken), second.takeText(), third.takeText(), first.takeText()]).toEqual([
    'first',
    'second',
    'third',
    'again',
  ])
})
