import fc from 'fast-check'
import { expect, it } from 'vitest'
import { compact, rangeOfPath, readJson } from '../../src/workbench/browser/text/json.js'
import {
  headersWithoutSecrets,
  jsonWithoutSecrets,
  xmlWithoutSecrets,
} from '../../src/workbench/browser/text/secrets.js'
import { indented } from '../../src/workbench/browser/text/xml.js'

it.each([
  ['<a><b>1</b><c/></a>', '<a>\n  <b>1</b>\n  <c/>\n</a>'],
  ['<a>\n\t<b> </b><c></c></a>', '<a>\n  <b> </b>\n  <c></c>\n</a>'],
  ['<a><p><b>x</b><i>y</i> z</p></a>', '<a>\n  <p><b>x</b><i>y</i> z</p>\n</a>'],
  [
    "<a t='>'><b><![CDATA[<c><d>]]></b><!-- <e> --></a>",
    "<a t='>'>\n  <b><![CDATA[<c><d>]]></b>\n  <!-- <e> -->\n</a>",
  ],
  ['<a><b>', '<a><b>'],
  ['Not found <a></a>', 'Not found <a></a>'],
])('indents %j without changing a value', (xml, expected) => expect(indented(xml)).resolves.toBe(expected))

it('lets other work run while it indents a large text', async () => {
  let hasRun = false
  setTimeout(() => (hasRun = true))
  expect(await indented(`<a>${'<b>1</b>'.repeat(20_000)}</a>`)).toBe(`<a>${'\n  <b>1</b>'.repeat(20_000)}\n</a>`)
  expect(hasRun).toBe(true)
})

it('changes only white space between tags, whatever the text', async () => {
  const pieces = fc.array(fc.constantFrom('<a>', '</a>', '<b/>', 'x', ' ', '<', '>', '"', '<!--', '-->'), {
    maxLength: 14,
  })
  const tight = (xml) => xml.replace(/>\s+</g, '><').trim()
  await fc.assert(
    fc.asyncProperty(
      pieces,
      async (all) => tight(await indented(`<r>${all.join('')}</r>`)) === tight(`<r>${all.join('')}</r>`),
    ),
    { seed: 1, numRuns: 2000 },
  )
})

it.each([
  ['{"n": 1.10, "password": "a\\"b"}', '{"n": 1.10, "password": "[hidden]"}'],
  [
    '{"credentials": {"$type": "T", "pins": [12], "on": true}}',
    '{"credentials": {"$type": "T", "pins": ["[hidden]"], "on": true}}',
  ],
  [
    '[{"key": "token", "value": "a"}, {"key": "size", "value": "b"}]',
    '[{"key": "token", "value": "[hidden]"}, {"key": "size", "value": "b"}]',
  ],
  ['{"$any": ["<Token>a</Token>"]}', '{"$any": ["<Token>[hidden]</Token>"]}'],
  ['{"password" "half typed', undefined],
  ['{"name": "half typed', '{"name": "half typed'],
])('stores %s as %s', (text, stored) => expect(jsonWithoutSecrets(text)).toBe(stored))

it('stores no secret of XML or of HTTP headers, also while they are half typed', () => {
  expect(xmlWithoutSecrets('<a><password>x</password></a>')).toBe('<a><password>[hidden]</password></a>')
  expect(xmlWithoutSecrets('<a><password x</password></a>')).toBeUndefined()
  expect(xmlWithoutSecrets('<a>password>x</password></a>')).toBeUndefined()
  expect(headersWithoutSecrets('X-Trace: 1\nX-Api-Key: abc\nBearer abc')).toBe('X-Trace: 1\nX-Api-Key: [hidden]')
})

it.each([
  ['a[1].b', '"b": 2'],
  ['a[1].missing', '{'],
  ['a.b', '"a.b": 3'],
  ['ab', '{'],
])('finds the place of %s', (path, shown) => {
  const text = '{"a": [{"b": 1}, {"b": 2}], "a.b": 3}'
  const { from, to } = rangeOfPath(readJson(text).root, path)
  expect(text.slice(from, to)).toBe(shown)
})

it('puts JSON on one line with its digits and its strings', () =>
  expect(compact('{ "a \\" b": [ 1.10,\n 9007199254740993 ] }')).toBe('{"a \\" b":[1.10,9007199254740993]}'))
