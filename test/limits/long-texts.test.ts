// Long texts are worked on in slices and pieces, whose edges must not show.
import { expect, test } from 'vitest'
import { loadContract, parseXml } from '../../src/entries/castile.js'
import { unpack } from '../../src/soap/index.js'
import { boxWsdl, envelope } from '../support/contracts.js'
import { el, MANY, seq, served, sides } from '../support/sides.js'

test.each(['', 'x', 'xx'])('line ends are the same wherever a slice ends: %#', (start) => {
  expect(parseXml(`<a>${start}${'\r\n\r'.repeat(9000)}</a>`).a).toBe(start + '\n'.repeat(18_000))
})

test('references, white space in an attribute and sections', () => {
  const { a } = parseXml(`<a b="${'x\t\n'.repeat(9000)}">${'x&lt;&#10;<![CDATA[&]]>'.repeat(9000)}</a>`)
  expect(a).toEqual({ '@b': 'x  '.repeat(9000), $value: 'x<\n&'.repeat(9000) })
})

test('a document of more names than are remembered', () => {
  const names = Array.from({ length: 12_000 }, (_, index) => `n${index}`)
  const xml = `<a xmlns:p="u">${names.map((name) => `<p:${name}>${name}</p:${name} >`).join('')}`
  expect(parseXml(`${xml}</a>`).a).toEqual(Object.fromEntries(names.map((name) => [name, name])))
  expect(() => parseXml(`${xml}<last></lass></a>`)).toThrow('</lass> closes <last>')
})

test('a fragment gets the declarations that it uses, and its sibling others', async () => {
  const { read } = await sides(seq(`<any ${MANY} processContents="lax"/>`))
  const { $any } = await read('<a>é t:x</a><a>at:x :</a><a xmlns:t="own">t:x enc:y</a>')
  expect($any).toEqual([
    '<a xmlns="urn:test" xmlns:t="urn:test">é t:x</a>',
    '<a xmlns="urn:test">at:x :</a>',
    '<a xmlns="urn:test" xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/" xmlns:t="own">t:x enc:y</a>',
  ])
})

test('a DOCTYPE of comments that never end is refused', async () => {
  await expect(loadContract({ text: `<!DOCTYPE a [${'<!--'.repeat(300_000)}` })).rejects.toThrow(
    'ends inside the DOCTYPE',
  )
})

const RELATED = 'multipart/related; boundary=b'

test('quoted-printable', () => {
  const body =
    '--b\r\n\r\n<a/>\r\n--b\r\nContent-ID: <a> (a comment)\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\na=3d=C3=a9= \t\r\nb=\nc=zz=4\r\n--b--'
  expect(String(unpack(body, RELATED).attachments.get('a'))).toBe('a=ébc=zz=4')
})

test('an envelope that is far too large is refused before it is decoded', async () => {
  const { post } = await served(boxWsdl(seq(el('s'))), () => ({}), {
    limits: { requestBytes: 1000 },
    logLevel: 'silent',
  })
  const body = Buffer.from(`--b\r\n\r\n${envelope('\xFF'.repeat(2000))}\r\n--b--`, 'latin1')
  expect(String((await post(body, { 'content-type': RELATED })).body)).toContain('limits.requestBytes')
})
