import { expect, it, vi } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { boxWsdl, replying } from '../support/contracts.js'
import { ann, bank, keysOf, secured, trusting, WSDL, written } from './parties.js'

const sign = keysOf(ann)
const FILE = Buffer.from('the file')
const withFile = (type) => boxWsdl(`<sequence><element name="a" ${type}/></sequence>`)
const SWA = withFile('type="ref:swaRef" xmlns:ref="http://ws-i.org/profiles/basic/1.1/xsd"')
const clientOf = (contract, options, more = {}) => createClient(contract, { security: wsSecurity(options), ...more })

it('sends no attachment beside an encrypted Body, unless told to', async () => {
  const refusing = await clientOf(SWA, { encrypt: { cert: bank.cert } })
  await expect(refusing.$request('echo', { a: FILE })).rejects.toThrow('encrypt.allowPlainAttachments')
  const told = await clientOf(SWA, { encrypt: { cert: bank.cert, allowPlainAttachments: true } })
  expect(String((await told.$request('echo', { a: FILE })).body)).toContain('the file')
})

it('warns once that a signature leaves attachments out', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  await (await clientOf(WSDL, { sign })).$request('echo', { a: 'text' })
  const ws = await clientOf(SWA, { sign })
  for (const _ of [1, 2]) await ws.$request('echo', { a: FILE })
  expect(warn.mock.calls).toEqual([[expect.stringContaining('not the attachments'), { code: 'CASTILE_SECURITY' }]])
  warn.mockRestore()
})

it.each([
  [['timestamp'], true],
  [['timestamp', 'body'], false],
])('leaves MTOM its parts unless the Body is signed: %s', async (parts, isPart) => {
  const ws = await clientOf(withFile('type="base64Binary"'), { sign: { ...sign, parts } }, { mtom: true })
  expect((await ws.$request('echo', { a: FILE })).body.includes(FILE)).toBe(isPart)
})

it('sends a nonce and the time beside a text password, which a server takes only once', async () => {
  const { post, calls } = await secured({ usernameToken: () => 'secret' })
  const request = await written({ usernameToken: { username: 'ann', password: 'secret', nonce: true } })
  expect(request).toMatch(/#PasswordText">secret<\/wsse:Password><wsse:Nonce .*<wsu:Created>/)
  await post(request)
  expect(await post(request)).toContain('is a replay')
  expect(calls).toHaveLength(1)
})

it.each([
  ['rsa-sha1', 'sha256'],
  ['rsa-sha256', 'sha1'],
])('signs by %s over %s digests, and takes the same back', async (algorithm, digest) => {
  const both = { sign: { ...sign, algorithm, digest }, verify: trusting() }
  const { result, exchange } = await (await (await secured(both)).client(both)).$invoke('echo', { a: 'hi' })
  expect(result).toBe('hi')
  expect(String(exchange.request.body)).toMatch(
    new RegExp(`#${algorithm}"/>.*DigestMethod Algorithm="[^"]*#${digest}"`),
  )
})

it('takes two equal signed replies', async () => {
  const ws = await clientOf(WSDL, { verify: trusting() }, replying(await written({ sign })))
  expect([await ws.echo('one'), await ws.echo('two')]).toEqual(['pay 1', 'pay 1'])
})
