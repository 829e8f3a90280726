import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { fake, mock } from '../../../src/entries/testing.js'
import { envelope, SOAP11, SOAP12 } from '../../support/contracts.js'
import { folderWith, freePort, httpServer, memoryLogger } from '../../support/resources.js'
import { commanded, PARTNER, served, sumReply } from '../partner.js'

const newFile = () => join(folderWith(), 'calls.json')
const entriesIn = (file) => JSON.parse(readFileSync(file, 'utf8')).exchanges
const recordingOf = (...exchanges) => join(folderWith({ 'r.json': JSON.stringify({ format: 1, exchanges }) }), 'r.json')

async function partner(body, headers = {}, status = 200) {
  const requests = []
  const target = await httpServer(async (request, response) => {
    requests.push({ headers: request.headers, body: await buffer(request) })
    response.writeHead(status, { 'content-type': 'text/xml', ...headers }).end(body)
  })
  return { target, requests }
}

it('passes on what no rule answers, byte for byte, and records it without its headers', async () => {
  const { target, requests } = await partner(gzipSync(sumReply(3)), { 'content-encoding': 'gzip', 'set-cookie': 'a=b' })
  const record = newFile()
  const { ws } = await served({ target, record, answers: { add: { $rules: [{ when: { a: 0 }, result: 0 }] } } })
  const security =
    '<o:Security xmlns:o="urn:o" s:mustUnderstand="1" xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"/>'
  const options = { username: 'me', password: 'hush-hush', soapHeaders: { $any: [security] } }
  const { result, exchange } = await ws.$invoke('add', { a: 1, b: 2 }, options)
  expect([result, await ws.add(0, 0), exchange.response.headers['set-cookie']]).toEqual([3, 0, ['a=b']])
  const { authorization, soapaction } = exchange.request.headers
  expect(requests).toMatchObject([
    { body: exchange.request.body, headers: { authorization, soapaction, host: new URL(target).host } },
  ])
  expect(entriesIn(record)).toEqual([{ operation: 'add', args: { a: 1, b: 2 }, status: 200, reply: sumReply(3) }])
  expect(await (await fake(PARTNER, { replay: record })).client.add(1, 2)).toBe(3)
})

it('keeps the file whole after each call, also if it was removed or cannot be written', async () => {
  const [record, logger] = [newFile(), memoryLogger()]
  const { ws } = await served({ record, target: (await partner(`${sumReply(3)}<!--ü-->`)).target }, { logger })
  for (const a of [1, 2, 3, 4]) {
    if (a === 4) rmSync(record)
    await ws.add(a, 0)
    expect(entriesIn(record)).toHaveLength(a)
  }
  rmSync(record)
  mkdirSync(record)
  expect(await ws.add(5, 0)).toBe(3)
  expect(logger.lines).toContainEqual(expect.objectContaining({ message: 'call not recorded' }))
})

it('answers 502 and records nothing if the partner is down', async () => {
  const record = newFile()
  writeFileSync(record, 'earlier')
  const { ws } = await served({ record, target: `http://127.0.0.1:${await freePort()}/` })
  await expect(ws.add(1, 2)).rejects.toMatchObject({ status: 502, body: expect.stringContaining('The proxy failed') })
  expect(readFileSync(record, 'utf8')).toBe('earlier')
})

it("adds the command's credentials, and lends them to no other site's page", async () => {
  const { target, requests } = await partner(sumReply(3))
  const { ws } = await commanded(
    folderWith({ 'a.wsdl': PARTNER }),
    '--proxy',
    target,
    '-H',
    'X-Key: k',
    '--understands',
    'Mark',
  )
  for (const headers of [{ origin: 'https://other.example' }, { host: 'rebound.example' }])
    await expect(ws.$with({ headers }).add(1, 2)).rejects.toMatchObject({ status: 403 })
  const mark = `<Mark xmlns="urn:o" s:mustUnderstand="1" xmlns:s="${SOAP11}"/>`
  expect(await ws.$with({ soapHeaders: { $any: [mark] } }).add(1, 2)).toBe(3)
  expect(requests).toMatchObject([{ headers: { 'x-key': 'k' } }])
})

it('replays an error page as what it was', async () => {
  const record = newFile()
  const { target } = await partner('<html>Busy</html>', { 'content-type': 'text/html' }, 503)
  await (await served({ target, record })).ws.add(1, 2).catch(String)
  const { status, exchange } = await (await served({ replay: record })).ws.add(1, 2).catch((error) => error)
  expect([status, exchange.response.headers['content-type']]).toEqual([503, 'text/html; charset=utf-8'])
})

const IMAGE = Buffer.from([0, 255, 13, 10, 45, 45])
it.each([
  ['MTOM', '<image><x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:one@p"/></image>', true],
  ['SwA', '<image href="cid:one@p"/>', false],
])('records attachments of %s, for a mock and for a fake', async (_, image, isXop) => {
  const body = Buffer.concat([
    Buffer.from(`--b\r\nContent-Type: text/xml\r\n\r\n${envelope(`<t:scanResponse>${image}</t:scanResponse>`)}\r\n`),
    Buffer.from('--b\r\nContent-Type: image/png\r\nContent-ID: <one@p>\r\n\r\n'),
    IMAGE,
    Buffer.from('\r\n--b\r\nContent-ID: <loose>\r\n\r\nmore\r\n--b--\r\n'),
  ])
  const { target } = await partner(body, { 'content-type': 'multipart/related; boundary=b' })
  const [byMock, byFake] = [newFile(), newFile()]
  expect(await (await served({ target, record: byMock })).ws.scan(1)).toEqual(IMAGE)
  expect(await (await fake(PARTNER, { endpoint: target, record: byFake })).client.scan(1)).toEqual(IMAGE)
  expect(entriesIn(byFake)).toEqual(entriesIn(byMock))
  for (const ws of [(await served({ replay: byFake })).ws, (await fake(PARTNER, { replay: byMock })).client]) {
    const { result, attachments, exchange } = await ws.$invoke('scan', { id: 1 })
    expect([result, String(attachments.loose)]).toEqual([IMAGE, 'more'])
    expect(String(exchange.response.body)).toContain('Content-Type: image/png')
    expect(exchange.response.headers['content-type'].includes('xop+xml')).toBe(isXop)
  }
})

const order = (note, sku, count = 1) => ({ order: { note, line: [{ sku, count }] } })
const PLACED = {
  operation: 'place',
  args: order('a', 'A'),
  status: 200,
  reply: envelope('<t:placeResponse><line/></t:placeResponse>'),
}

it.each([
  [[], order('a', 'A'), true],
  [[], order('b', 'A'), false],
  [['order.note'], order('b', 'A'), true],
  [['order.note'], order(undefined, 'A'), true],
  [['order.note'], order('b', 'B'), false],
  [['order.note', 'order.line.sku'], order('b', 'B'), true],
  [['order.line[0].sku'], order('a', 'B'), true],
  [['order.line[1].sku'], order('a', 'B'), false],
  [['order.line[*].sku'], order('a', 'B', 2), false],
  [['*.note'], order('b', 'A'), true],
])('ignoring %j, %j is replayed: %s', async (ignore, args, fits) => {
  const options = { replay: recordingOf(PLACED), ignore }
  for (const ws of [(await served(options)).ws, (await fake(PARTNER, options)).client]) {
    const outcome = await ws.place(args).then(() => 'replayed', String)
    expect(outcome).toMatch(fits ? /^replayed/ : /The recording has no call place|nothing answers/)
  }
})

it("replays in the caller's SOAP version, related to its message", async () => {
  const header = '<a:RelatesTo xmlns:a="http://www.w3.org/2005/08/addressing">urn:uuid:old</a:RelatesTo>'
  const entry = (reply) => ({ operation: 'add', args: { a: 1, b: 2 }, status: 200, reply })
  const replay = recordingOf(entry(sumReply(12, { namespace: SOAP12 })), entry(sumReply(11, { header })))
  const { ws } = await served({ replay })
  expect(await ws.$with({ addressing: true, strict: true }).add(1, 2)).toBe(11)
})

it('passes on what the recording lacks', async () => {
  const { ws } = await served({ replay: recordingOf(PLACED), target: (await partner(sumReply(3))).target })
  expect([await ws.place(PLACED.args), await ws.add(1, 2)]).toEqual([{}, 3])
})

it('refuses options that cannot work', async () => {
  const [target, replay] = ['http://127.0.0.1:1/', recordingOf(PLACED)]
  const refused = (options, message) => expect(mock(PARTNER, options)).rejects.toThrow(message)
  await refused({ record: newFile() }, 'record needs the option target')
  await refused({ target, record: newFile(), replay }, 'not both')
  await refused({ target, record: folderWith() }, 'cannot be written: it is a folder')
  await refused({ target: 'file:///a' }, 'http or https')
  await refused({ ignore: ['a'] }, 'ignore needs')
  await refused({ replay, ignore: ['order.line.sk'] }, 'did you mean sku?')
  await refused({ replay, ignore: [''] }, 'Cannot ignore')
  await refused({ replay: recordingOf({ ...PLACED, attachments: [{}] }) }, 'exchanges[0].attachments')
  await expect(fake(PARTNER, { ignore: ['a'] })).rejects.toThrow('ignore needs')
})
