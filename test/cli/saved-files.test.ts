import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { extractServices, generateWsdl } from '../../src/entries/build.js'
import { createClient } from '../../src/entries/castile.js'
import { fake } from '../../src/entries/testing.js'
import { KEY_MATERIAL, readTextFile } from '../../src/transport/index.js'
import { boxWsdl, envelope } from '../support/contracts.js'
import { CLI, castile, folderWith, httpServer, ROOT, startProgram } from '../support/resources.js'

const WSDL = boxWsdl('<sequence><element name="v" type="string"/></sequence>')
const wide = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')
const latin = (text) => Buffer.from(text, 'latin1')
const fileWith = (name, content) => join(folderWith({ [name]: content }), name)
const recordingOf = (text) =>
  JSON.stringify({
    format: 1,
    exchanges: [
      {
        operation: 'echo',
        args: { v: 'a' },
        status: 200,
        reply: envelope(`<box xmlns="urn:test"><v>${text}</v></box>`),
      },
    ],
  })

describe('a text file', () => {
  it.each([
    ['UTF-8 with a mark', Buffer.from('\uFEFFA=ü')],
    ['UTF-16LE', wide('A=ü')],
    ['UTF-16BE', wide('A=ü').swap16()],
  ])('is read in %s', (_, bytes) => expect(readTextFile(fileWith('.env', bytes))).toBe('A=ü'))

  it.each([
    ['Latin-1', latin('A=ü.'), /\.env: .*not valid UTF-8 at byte 3; save it as UTF-8/],
    ['UTF-16 without a mark', Buffer.from('A=b', 'utf16le'), /\.env: .*NUL characters.*save it as UTF-8/],
  ])('is refused in %s', (_, bytes, message) => expect(() => readTextFile(fileWith('.env', bytes))).toThrow(message))
})

it('a key in the config file is read in UTF-16, and binary files stay as they are', () => {
  const [pem, der] = ['-----BEGIN CERTIFICATE-----\nAA==\n', Buffer.from([0x30, 0x82, 0xff, 0])]
  const folder = folderWith({ 'a.pem': wide(pem), 'a.der': der })
  expect(['a.pem', 'a.der'].map((name) => KEY_MATERIAL.rules.fromText(name, folder))).toEqual([Buffer.from(pem), der])
})

it('a recording is read in its encoding, or refused by name', async () => {
  const { client } = await fake(WSDL, { replay: fileWith('a.json', wide(recordingOf('ü'))) })
  expect(await client.echo('a')).toBe('ü')
  const replay = fileWith('a.json', latin(recordingOf('ü')))
  await expect(fake(WSDL, { replay })).rejects.toThrow(/a\.json cannot be read: .*not valid UTF-8/)
})

it.each(['windows-1252', 'ISO8859_1', 'UTF-16BE', 'Shift_JIS', 'iso-2022-jp'])(
  'a fake answers and replays in %s where its client reads that',
  async (readEncoding) => {
    const wire = { readEncoding }
    const answering = await fake(WSDL, { wire, answers: { echo: 'ü€日' } })
    const replaying = await fake(WSDL, { wire, replay: fileWith('a.json', recordingOf('ü€日')) })
    expect([await answering.client.echo('a'), await replaying.client.echo('a')]).toEqual(['ü€日', 'ü€日'])
  },
)

it('an answers file is read in its encoding, or refused by name', async () => {
  const cwd = folderWith({ 'a.wsdl': WSDL, 'wide.json': wide('{"echo":"ü"}'), 'latin.json': latin('{"echo":"ü"}') })
  const mock = (file) => ['mock', 'a.wsdl', '-p', '0', '--path', '/S', '--answers', file]
  const { url } = await startProgram(process.execPath, [CLI, ...mock('wide.json')], { cwd })
  expect(await (await createClient(WSDL, { endpoint: `${url}/S` })).echo('a')).toBe('ü')
  expect((await castile(mock('latin.json'), { cwd })).stderr).toMatch(/latin\.json .*not valid UTF-8/)
})

it('arguments on standard input are read in their encoding, or refused', async () => {
  const url = await httpServer((request, response) => request.pipe(response.setHeader('content-type', 'text/xml')))
  const call = (input) => castile(['call', fileWith('a.wsdl', WSDL), 'echo', '-', '--endpoint', url], { input })
  expect(JSON.parse((await call(wide('["ü"]'))).stdout)).toBe('ü')
  expect((await call(latin('["ü"]'))).stderr).toContain('not valid UTF-8')
})

describe('building', () => {
  const source = (comment, other = '') =>
    `${other}\n/** @service */\nexport class S {\n  /** ${comment}\n   * @remote */\n  a(): void {}\n}`
  const serviceIn = (content) => extractServices(fileWith('S.ts', content))[0]
  const inLatin = (xml) => latin(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml.replace(/^<\?xml.*?>/, '')}`)

  it('refuses a class whose bytes would damage its contract, and no other', () => {
    expect(() => serviceIn(latin(source('Grüße')))).toThrow(/S\.ts: .*not valid UTF-8/)
    expect(serviceIn(latin(source('Hello', '// Grüße'))).name).toBe('S')
  })

  it('reads a template and a given WSDL in the encoding that they declare', () => {
    const service = { ...serviceIn(source('Hello')), style: 'document' }
    const template = readFileSync(join(ROOT, 'wsdl-templates/document-literal.wsdl'), 'utf8')
    const changed = inLatin(template.replace(/<(\w+:)?definitions\s/, '$&note="Grüße" '))
    expect(generateWsdl(service, { templates: folderWith({ 'document-literal.wsdl': changed }) })).toContain('Grüße')
    const wsdlFile = fileWith('a.wsdl', inLatin(`<!--ü-->${WSDL}`))
    expect(generateWsdl({ ...service, wsdlFile })).toBe(`<?xml version="1.0" encoding="UTF-8"?><!--ü-->${WSDL}`)
  })
})
