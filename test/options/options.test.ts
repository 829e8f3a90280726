import { describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { gateway, publish } from '../../src/entries/server.js'
import { CLIENT_OPTIONS } from '../../src/options/client.js'
import { LISTEN_OPTIONS } from '../../src/options/listeners.js'
import { APP_OPTIONS, GATEWAY_APP_OPTIONS } from '../../src/options/server.js'
import { WS_SECURITY_OPTIONS } from '../../src/security/options.js'
import { ECHO_REPLY, ECHO_WSDL } from '../support/echo.js'

const served = (options?) => publish({ wsdl: ECHO_WSDL, handlers: {} }, options)
const headersOf = async (ws) => (await ws.$request('echo', { a: 1 })).headers
const loginOf = async (ws) => atob((await headersOf(ws)).authorization?.replace('Basic ', '') ?? '')

it.each([
  ['a client', CLIENT_OPTIONS, (options) => createClient(ECHO_WSDL, options)],
  ['a server', APP_OPTIONS, served],
  ['a gateway', GATEWAY_APP_OPTIONS, (options) => gateway(ECHO_WSDL, {}, options)],
  ['a listener', LISTEN_OPTIONS, async (options) => (await served()).listen(options)],
  ['wsSecurity', WS_SECURITY_OPTIONS, async (options) => wsSecurity(options)],
])('%s refuses every option of a wrong kind, by its name', async (_, table, make) => {
  for (const name of Object.keys(table)) {
    const error = await make({ [name]: 5n }).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(TypeError)
    expect(error.message).toMatch(new RegExp(`^${name} must be `))
  }
})

it('refuses an interceptor that is not in a list, which would be skipped', async () => {
  await expect(served({ interceptors: () => {} })).rejects.toThrow('interceptors must be an array of functions')
})

it('takes null for an absent option, unless that would turn a protection off', async () => {
  expect((await served({ interceptors: null, mapError: null, limits: null })).services).toHaveLength(1)
  for (const name of ['auth', 'security']) await expect(served({ [name]: null })).rejects.toThrow(`${name} must be`)
  expect(() => wsSecurity({ verify: null })).toThrow('verify must be')
})

describe('a copy', () => {
  const first = { username: 'first', password: 'a' }
  const second = { username: 'second', password: 'b' }

  it.each([
    first,
    { auth: { type: 'basic', ...first } },
    { auth: { type: 'bearer', token: 'first' } },
    { headers: { Authorization: 'Basic Zmlyc3Q6YQ==' } },
  ])('of a client with %j calls as its own user', async (options) => {
    const ws = await createClient(ECHO_WSDL, options)
    expect(await loginOf(ws.$with(second))).toBe('second:b')
    expect(await loginOf(ws.$with({ auth: { type: 'basic', ...second } }))).toBe('second:b')
    expect(await headersOf(ws.$with({ username: null }))).not.toHaveProperty('authorization')
    expect(await headersOf(ws)).toHaveProperty('authorization')
  })

  it('can change the password alone', async () => {
    const ws = await createClient(ECHO_WSDL, { auth: { type: 'basic', ...first } })
    expect(await loginOf(ws.$with({ password: 'new' }))).toBe('first:new')
  })

  it("for another user does not send the first one's cookies", async () => {
    const cookies = []
    const transport = ({ headers }) => {
      cookies.push(headers.cookie)
      return { status: 200, headers: { 'set-cookie': 'session=first' }, body: ECHO_REPLY }
    }
    const ws = await createClient(ECHO_WSDL, { ...first, cookies: true, transport })
    for (const one of [ws, ws.$with({ password: 'new' }), ws.$with(second)]) await one.echo(1)
    expect(cookies).toEqual([undefined, 'session=first', undefined])
  })

  it('loses an option for null, and keeps it for undefined', async () => {
    const security = wsSecurity({ usernameToken: first })
    const ws = await createClient(ECHO_WSDL, {
      security,
      headers: { 'X-A': '1', 'x-b': '2' },
      limits: { replyBytes: 1 },
    })
    const sent = async (changes) => String((await ws.$request('echo', { a: 1 }, changes)).body)
    expect(await sent({ security: undefined })).toContain('Password')
    expect(await sent({ security: null })).not.toContain('Password')
    expect(
      Object.keys(await headersOf(ws.$with({ headers: { 'x-a': null } }))).filter((name) => /^x-/.test(name)),
    ).toEqual(['x-b'])
    const answered = ws.$with({ transport: () => ({ status: 200, body: ECHO_REPLY }) })
    await expect(answered.$with({ limits: { replyBytes: undefined } }).echo(1)).rejects.toThrow('limits.replyBytes')
    await expect(answered.$with({ limits: { replyBytes: null } }).echo(1)).resolves.toBeDefined()
  })
})
