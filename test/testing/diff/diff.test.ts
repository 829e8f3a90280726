import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { diff } from '../../../src/entries/testing.js'
import { boxWsdl, part, wsdl } from '../../support/contracts.js'

const el = (name, more = '', type = 'xsd:int') => `<element name="${name}" type="${type}" ${more}/>`
const seq = (...children) => `<sequence>${children.join('')}</sequence>`
const box = (...children) => boxWsdl(seq(...children))
const typed = (schema) => boxWsdl(seq(el('a', '', 't:T')), schema)
const facets = (xml, base = 'string') =>
  typed(`<simpleType name="T"><restriction base="${base}">${xml}</restriction></simpleType>`)
const [a, b, x] = [el('a'), el('b'), '<enumeration value="x"/>']
const base = `<complexType name="T">${seq(el('next', 'minOccurs="0"', 't:T'))}</complexType>`
const broken = async (old, next) => {
  const changes = await diff(old, next)
  expect(changes).not.toEqual([])
  return [...new Set(changes.filter(({ breaking }) => breaking).map(({ path }) => path.split('.')[1]))].sort()
}

test.each([
  ['optional', box(a), box(el('a', 'minOccurs="0"'))],
  ['repeating', box(a), box(el('a', 'maxOccurs="2"'))],
  ['nillable', box(a), box(el('a', 'nillable="true"'))],
  ['a longer integer', box(a), box(el('a', '', 'xsd:long'))],
  ['one more value', facets(x), facets(`${x}<enumeration value="y"/>`)],
  ['a longer text', facets('<maxLength value="2"/>'), facets('<maxLength value="3"/>')],
  ['a lower bound', facets('<minExclusive value="2"/>', 'int'), facets('<minInclusive value="2"/>', 'int')],
  ['spaces that are kept', facets('<whiteSpace value="collapse"/>'), facets('')],
  ['any order', box(a, b), boxWsdl(`<all>${a}${b}</all>`)],
  ['a wildcard', box(a), box(a, '<any namespace="##other" minOccurs="0"/>')],
  ['an optional attribute', boxWsdl('<attribute name="a" use="required"/>'), boxWsdl('<attribute name="a"/>')],
  [
    'a derived type',
    typed(base),
    typed(`${base}<complexType name="U"><complexContent><extension base="t:T"/></complexContent></complexType>`),
  ],
])('%s breaks replies, and the reverse breaks requests', async (_, narrow, wide) => {
  expect(await broken(narrow, wide)).toEqual(['output'])
  expect(await broken(wide, narrow)).toEqual(['input'])
})

test('members that are added, removed or moved', async () => {
  expect(await broken(box(a), box(a, b))).toEqual(['input'])
  expect(await broken(box(a), box(a, el('b', 'minOccurs="0"')))).toEqual([])
  expect(await broken(box(a, b), box(a))).toEqual(['input', 'output'])
  expect(await broken(box(a, b), box(b, a))).toEqual(['input', 'output'])
  expect(
    await broken(boxWsdl(`<choice>${a}${b}</choice>`), boxWsdl(`<choice>${seq(a, el('c'))}${b}</choice>`)),
  ).toEqual(['input'])
})

test('prefixes, documentation, the order of a choice and a shared flaw do not count', async () => {
  const noted = typed(`<annotation><documentation>Hi</documentation></annotation>${base}`)
  expect(await diff(typed(base), noted.replaceAll('"t:', '"p:').replace('xmlns:t=', 'xmlns:p='))).toEqual([])
  expect(await diff(boxWsdl(`<choice>${a}${b}</choice>`), boxWsdl(`<choice>${b}${a}</choice>`))).toEqual([])
  const flawed = box('<element ref="t:missing"/>')
  expect(await diff(flawed, flawed.replace('<w:types>', '\n\n<w:types>'))).toEqual([])
  expect(await broken(box(a), flawed)).toEqual(['input', 'output'])
})

const go = { input: part('a', 'xsd:int'), output: '' }
const rpc = (more = {}) => wsdl({ style: 'rpc', schema: a, operations: { go }, ...more })
test.each([
  [rpc({ version: '1.2' }), true, 'SOAP version'],
  [rpc({ use: 'encoded' }), true, 'The use'],
  [rpc({ style: 'document' }), true, 'The style'],
  [rpc().replace('urn:go', 'urn:run'), true, 'The action'],
  [rpc().replace(':1/Test', ':2/Test'), false, 'The address'],
  [rpc({ operations: { go, stop: go } }), false, 'is added'],
  [rpc({ operations: { stop: go } }), true, 'is removed'],
  [rpc({ operations: { go: { ...go, fault: part('f', 'element="t:a"') } } }), false, 'The fault'],
  [
    rpc({
      top: `<w:message name="H">${part('h', 'element="t:a"')}</w:message>`,
      operations: { go: { ...go, inputHeader: '<soap:header message="t:H" part="h" use="literal"/>' } },
    }),
    true,
    'header is added',
  ],
])('change %# of a binding', async (next, breaking, words) => {
  expect(await diff(rpc(), next)).toContainEqual({
    breaking,
    path: expect.any(String),
    message: expect.stringContaining(words),
  })
})

test('a part that becomes an attachment, or another kind of one, is breaking', async () => {
  const inline = rpc({ operations: { go: { input: part('a', 'xsd:base64Binary') } } })
  const attached = (type) =>
    inline.replace(
      /<w:input>(.*)<\/w:input>/,
      `<w:input><m:multipartRelated xmlns:m="http://schemas.xmlsoap.org/wsdl/mime/"><m:part>$1</m:part>
      <m:part><m:content part="a" type="${type}"/></m:part></m:multipartRelated></w:input>`,
    )
  const change = (words) => ({ breaking: true, path: 'go.input.a', message: `The MIME type changes from ${words}` })
  expect(await diff(inline, attached('image/png'))).toContainEqual(change('none to image/png'))
  expect(await diff(attached('image/png'), attached('text/xml'))).toEqual([change('image/png to text/xml')])
})

const policy = (assertion, more = '') =>
  `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy"><${assertion} xmlns="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702" ${more}/></p:Policy>`
const onPort = (...words) => rpc().replace('<soap:binding ', `${policy(...words)}$&`)
const onOperation = (...words) => rpc().replace('<soap:operation ', `${policy(...words)}$&`)
test.each([
  [rpc(), onPort('IncludeTimestamp'), true, 'TestPort', 'now requires a timestamp'],
  [rpc(), onOperation('IncludeTimestamp', 'p:Optional="true"'), false, 'go', 'now allows a timestamp'],
  [onPort('IncludeTimestamp'), rpc(), true, 'TestPort', 'no longer requires a timestamp'],
  [onPort('HttpsToken'), rpc(), false, 'TestPort', 'no longer requires HTTPS'],
  [
    rpc(),
    rpc().replace('<w:output>', `$&${policy('EncryptedParts')}`),
    true,
    'go.output',
    'now requires an encrypted Body',
  ],
])('change %# of a policy', async (old, next, breaking, path, words) => {
  expect(await diff(old, next)).toEqual([{ breaking, path, message: `The policy ${words}` }])
})

test('a demand that moves from the port to its operations does not count', async () => {
  expect(await diff(onPort('IncludeTimestamp'), onOperation('IncludeTimestamp'))).toEqual([])
})

test('the command exits with 1 on a breaking change only', () => {
  const folder = mkdtempSync(join(tmpdir(), 'castile-diff-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const [old, next] = [box(a), box(a, b)].map((text, index) => {
    writeFileSync(join(folder, `${index}.wsdl`), text)
    return join(folder, `${index}.wsdl`)
  })
  const run = (...words) => spawnSync(process.execPath, ['dist/cli/main.js', 'diff', ...words], { encoding: 'utf8' })
  expect(run(old, old)).toMatchObject({ status: 0, stdout: 'No changes.\n' })
  const config = join(folder, 'other.json')
  writeFileSync(config, JSON.stringify({ clients: { shop: { wsdl: '0.wsdl' } } }))
  expect(run('shop', old, '--config', config)).toMatchObject({ status: 0, stdout: 'No changes.\n' })
  const { status, stdout } = run(old, next, '--json')
  expect([status, JSON.parse(stdout)[0]]).toEqual([
    1,
    { breaking: true, path: 'echo.input.b', message: 'A required element is added' },
  ])
})
