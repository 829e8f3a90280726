import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { envelope } from '../support/contracts.js'
import { castile, folderWith } from '../support/resources.js'
import { commanded, PARTNER, served, sumReply } from '../testing/partner.js'

const withAnswers = (text, more = {}) => folderWith({ 'a.wsdl': PARTNER, 'in/a.json': text, ...more })

it.each([
  ['{\n"add": { "$rules": [\n{},\n{ "result": "x" } ] } }', /a\.json:4 .*add\.\$rules\[1\]\.result: expected/],
  ['{"add": 1,\r\n"add": { "$rules": [{\r\n"when": {\r\n"c": 1 } }] } }', /a\.json:4 .*when\.c/],
  ['{\n\n"ad": 1 }', /a\.json:3 .*matches no operation; did you mean add/],
  ['{\n"add": 1\n"scan": 2 }', /a\.json:3 .*expected JSON/],
  ['{\n"add": { "$fault": {} } }', /a\.json:2 .*message/],
])('names the line of the error in %j', async (text, message) => {
  const ended = await castile(['mock', 'a.wsdl', '-p', '0', '--answers', 'in/a.json'], { cwd: withAnswers(text) })
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringMatching(message) })
})

it('starts with wrong answers outside rules, and warns with their lines', async () => {
  const text =
    '{\n"add": "x",\n"place": { "sku": "A",\n"cont": 1 },\n"scan": { "$fault": { "message": "No", "type": "T" } } }'
  const { ws, printed } = await commanded(withAnswers(text), '--answers', 'in/a.json')
  await expect(ws.add(1, 2)).rejects.toThrow('expected')
  expect(await ws.place({ order: {} })).toEqual({ sku: 'A' })
  await expect(ws.scan(1)).rejects.toThrow('No')
  expect(printed().match(/(?<=warning: in.a\.json:)\d/g)).toEqual(['2', '4', '5'])
})

it('keeps the digits of numbers in rules, and finds a file beside the answers', async () => {
  const text = `{ "add": { "$rules": [{ "delay": 1e1, "times": 1.0, "status": 2.01e2, "file": "sum.xml" }, { "result": 2 }] },
    "place": { "$rules": [{ "when": { "order": { "price": 1.50, "line": [{ "count": 9007199254740993 }] } }, "result": { "count": 9007199254740995 } }, { "result": {} }] } }`
  const { ws, journal } = await commanded(withAnswers(text, { 'in/sum.xml': sumReply(1) }), '--answers', 'in/a.json')
  expect([await ws.add(0, 0), await ws.add(0, 0), (await journal())[0].status]).toEqual([1, 2, 201])
  const place = (count) => ws.place({ order: { price: '1.5', line: [{ count }] } })
  expect([await place(9007199254740993n), await place(9007199254740992n)]).toEqual([{ count: 9007199254740995n }, {}])
})

it('reloads the answers, and keeps the last good ones', async () => {
  const cwd = withAnswers('{ "add": 1 }')
  const file = join(cwd, 'in/a.json')
  const { ws, printed, journal } = await commanded(cwd, '--answers', 'in/a.json', '--watch')
  writeFileSync(file, '{ "add": { "$rules": [\n{ "times": 0 }] } }')
  await vi.waitFor(() => expect(printed()).toMatch(/a\.json:2 .*\nThe last good/), 30_000)
  expect(await ws.add(0, 0)).toBe(1)
  writeFileSync(`${file}.new`, '{ "add": 2 }')
  renameSync(`${file}.new`, file)
  await vi.waitFor(() => expect(printed()).toContain('Reloaded'), 30_000)
  expect([await ws.add(0, 0), (await journal()).length]).toEqual([2, 2])
})

it.each([
  ['mock a.wsdl --watch', '--watch needs --answers'],
  ['mock a.wsdl --record r.json', '--record needs --proxy'],
  ['mock a.wsdl --ignore a', '--ignore needs --replay'],
  ['mock a.wsdl --record r.json --replay r.json', 'cannot be used with'],
  ['call a.wsdl', "missing required argument 'operation'"],
  ['call a.wsdl add {} --xml a.xml', 'not both'],
  ['call a.wsdl --xml absent.xml', 'absent.xml cannot be read'],
])('refuses castile %s', async (line, message) => {
  const ended = await castile(line.split(' '), { cwd: withAnswers('') })
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringContaining(message) })
})

it('sends a saved envelope, and finds its operation', async () => {
  const { url, journal } = await served({ answers: { add: 3 }, handlers: { find: () => ({ sku: 'A' }) } })
  const content = '<t:add xmlns:t="urn:test"><a>1</a> <b>2</b></t:add>'
  const cwd = withAnswers('', {
    'add.xml': envelope(content),
    'wide.xml': Buffer.from(`\ufeff${envelope('<t:find><name>ü</name></t:find>')}`, 'utf16le'),
    'other.xml': envelope('<t:other/>'),
    'cut.xml': '<s:Envelope',
  })
  const call = (line, input = '') =>
    castile(['call', 'a.wsdl', ...line.split(' '), '--endpoint', `${url}/Test`], { cwd, input })
  expect((await call('--xml add.xml')).stdout).toBe('3\n')
  expect(JSON.parse((await call('--xml wide.xml')).stdout)).toEqual({ sku: 'A' })
  expect((await call('add --xml - --soap-headers {"quota":5}', content)).stdout).toBe('3\n')
  expect((await call('--xml other.xml')).stderr).toMatch(/other\.xml does not show which operation/)
  expect((await call('--xml cut.xml')).stderr).toMatch(/cut\.xml cannot be read/)
  expect(await journal()).toMatchObject([
    { request: envelope(content) },
    { args: { name: 'ü' } },
    { soapHeaders: { quota: 5 } },
  ])
})
