import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../../src/entries/security.js'
import { publish } from '../../../src/entries/server.js'
import { hashToken } from '../../../src/server/auth/hashes.js'
import { library } from '../../rest/library.js'
import { ann, bank, keysOf, trusting } from '../../security/parties.js'
import { asymmetric, BANK, contractWith, LOGIN, parts, passwords, serviceOf } from '../../security/policies.js'

const PLAIN = contractWith('')
const KEY = 'a-long-key-for-these-tests'
const verify = ({ username, password }) =>
  passwords(username) === password ? { name: username, roles: [`${username}s`] } : undefined
const BOB = { username: 'bob', password: 'Other' }

/** Gives a function that calls, and says who the handler saw or why it was refused. */
async function guarded(security, auth, contract = PLAIN) {
  const { client, calls, endpoint } = await serviceOf(contract, security ?? {}, {
    auth,
    ...(!security && { security: undefined }),
  })
  const as = async (own, operation = 'echo', more = {}) =>
    (await client(own ?? {}, { ...(!own && { security: undefined }), ...more }))[operation]('x').then(
      () => calls.at(-1).identity ?? 'nobody',
      ({ status, message }) => (status === 500 ? message : status),
    )
  return Object.assign(as, { endpoint })
}

describe('who WS-Security has proven', () => {
  it('has the roles that usernameToken.verify gives', async () => {
    const as = await guarded({ usernameToken: { verify } }, { roles: { 'Test.echo': ['anns'] } })
    expect(await as({ usernameToken: LOGIN })).toEqual({ name: 'ann', roles: ['anns'] })
    expect(await as({ usernameToken: BOB })).toBe(403)
    expect(await as({ usernameToken: BOB }, 'ping')).toMatchObject({ name: 'bob' })
    expect(await as({ usernameToken: { ...LOGIN, password: 'no' } })).toContain('password is wrong')
    expect(await as({ usernameToken: { ...LOGIN, digest: true } })).toContain('must be text')
    expect((await fetch(`${as.endpoint}?wsdl`)).status).toBe(200)
  })

  it("is held to the service's roles too", async () => {
    expect(
      await (await guarded({ usernameToken: { verify } }, { roles: { Test: ['anns'] } }))({ usernameToken: BOB }),
    ).toBe(403)
  })

  it('is not let in by a verify that gives no identity', async () => {
    const as = await guarded({ usernameToken: { verify: () => true } })
    expect(await as({ usernameToken: LOGIN })).toMatch(/error/i)
  })

  const users = [{ name: 'Ann', certificate: 'CN=ann', roles: ['staff'] }]

  it('has the roles of the user with its certificate, with auth.wsSecurity', async () => {
    const as = await guarded({ verify: trusting() }, { users, wsSecurity: true, roles: { 'Test.echo': ['staff'] } })
    expect(await as({ sign: keysOf(ann) })).toEqual({ name: 'Ann', roles: ['staff'] })
    expect(await as({ sign: keysOf(bank) })).toBe(403)
    expect(await as({ sign: keysOf(bank) }, 'ping')).toEqual({ name: 'CN=bank', roles: [] })
  })

  it('still needs the credentials of HTTP without that option', async () => {
    for (const open of [undefined, ['Test.ping']])
      expect(await (await guarded({ verify: trusting() }, { users, open }))({ sign: keysOf(ann) })).toBe(401)
  })

  it('must be somebody, where auth has users', async () => {
    expect(await (await guarded({ timestamp: true }, { users, wsSecurity: true }))({ timestamp: true })).toBe(401)
  })
})

describe('an API key', () => {
  it("reaches verify, or fits a user's token, and a request without one reaches neither", async () => {
    const seen = []
    const auth = {
      apiKey: { header: 'X-API-Key' },
      users: [{ name: 'robot', tokenHash: hashToken(KEY) }],
      verify: (credentials) => (seen.push(credentials) && credentials.key === 'k2' ? { name: 'second' } : undefined),
    }
    const as = await guarded(undefined, auth)
    const withKey = (key) => as(undefined, 'echo', { headers: { 'x-api-key': key } })
    expect([await withKey(KEY), await withKey('k2'), await withKey('no'), await withKey(null)]).toMatchObject([
      { name: 'robot' },
      { name: 'second' },
      401,
      401,
    ])
    expect(seen).toEqual([
      { type: 'apiKey', key: 'k2' },
      { type: 'apiKey', key: 'no' },
    ])
  })
})

describe('an open operation', () => {
  const open = ['Test.ping']
  const users = [{ name: 'robot', tokenHash: hashToken(KEY), roles: ['staff'] }]
  const bearer = (token) => ({ auth: { type: 'bearer', token } })

  it("needs no credentials and none of the service's roles, while the others do", async () => {
    const as = await guarded(undefined, { users, open, roles: { Test: ['admin'] } })
    expect([await as(undefined, 'ping'), await as(undefined), await as(undefined, 'echo', bearer(KEY))]).toEqual([
      'nobody',
      401,
      403,
    ])
    expect([await as(undefined, 'ping', bearer(KEY)), await as(undefined, 'ping', bearer('wrong'))]).toMatchObject([
      { name: 'robot' },
      401,
    ])
    expect((await fetch(`${as.endpoint}?wsdl`)).status).toBe(401)
  })

  it.each([
    [{ usernameToken: passwords }, PLAIN, 'has no UsernameToken'],
    [BANK, contractWith(asymmetric() + parts()), 'is not signed'],
  ])('needs no WS-Security, while the others do (%#)', async (security, contract, words) => {
    const as = await guarded(security, { open }, contract)
    expect([await as(undefined, 'ping'), await as(undefined)]).toEqual(['nobody', expect.stringContaining(words)])
    expect(await as(undefined, 'echo', { headers: { soapaction: '"urn:ping"' } })).toContain(words)
  })

  it('still has its caller named, where the message proves one', async () => {
    expect(
      await (await guarded({ usernameToken: passwords }, { open }))({ usernameToken: LOGIN }, 'ping'),
    ).toMatchObject({ name: 'ann' })
  })

  it.each([
    [{ users, open: ['Test.pong'] }, 'did you mean Test.ping'],
    [{ users, open: ['Test'] }, 'no Service.operation'],
    [{ users, open, roles: { 'TestService.ping': ['a'] } }, 'both auth.open and auth.roles'],
    [{ users, wsSecurity: true }, 'needs the option security'],
    [{ open }, 'needs a list of users'],
    [{ users, realm: 'a"b' }, 'without quotes'],
  ])('is checked at start (%#)', async (auth, words) => {
    await expect(publish({ wsdl: PLAIN, handlers: {} }, { auth })).rejects.toThrow(words)
  })

  it('is the only one that a call by URL reaches without credentials', async () => {
    const app = await publish(
      { wsdl: PLAIN, handlers: { echo: () => 'e', ping: () => 'p' } },
      { auth: { users, open }, urlCalls: true, logLevel: 'silent' },
    )
    const status = async (method) => (await app.handle({ method: 'GET', url: `/Test?method=${method}&a=x` })).status
    expect([await status('ping'), await status('echo')]).toEqual([200, 401])
  })
})

it('shows an API key and an open operation in OpenAPI', async () => {
  const { app } = await library({ auth: { verify() {}, apiKey: { header: 'X-Key' }, open: ['Library.newest'] } })
  const { components, paths } = app.openApi()
  expect(components.securitySchemes.apiKey).toEqual({ type: 'apiKey', in: 'header', name: 'X-Key' })
  expect([paths['/api/books/newest'].get.security, paths['/api/books'].get.security]).toEqual([[], undefined])
})

it('names no caller whose message proves none', async () => {
  const { client, calls } = await serviceOf(PLAIN, { timestamp: true })
  await (await client(wsSecurity({ timestamp: true }))).echo('x')
  expect(calls[0].identity).toBeUndefined()
})
