import { describe, expect, it, vi } from 'vitest'
import { hashPassword, hashToken } from '../../../src/server/auth/hashes.js'
import { envelope } from '../../support/contracts.js'
import { castile, listening } from '../../support/resources.js'
import { greeting, shop } from '../../support/shop.js'

const stretches = vi.hoisted(() => ({ count: 0 }))
vi.mock('node:crypto', async (original) => {
  const crypto = await original()
  const scrypt = (...args) => {
    stretches.count++
    crypto.scrypt(...args)
  }
  return { ...crypto, scrypt }
})

const TOKEN = 'a-long-token-for-these-tests'
const users = [
  { name: 'ada', passwordHash: await hashPassword('pä:ss'), roles: ['staff', 'greeter'] },
  { name: 'bot', tokenHash: hashToken(TOKEN), roles: ['staff'] },
]
const basic = (pair, charset = 'utf8') => ({ authorization: `Basic ${Buffer.from(pair, charset).toString('base64')}` })
const ada = basic('ada:pä:ss')
const bot = { authorization: `Bearer ${TOKEN}` }

async function guarded(auth = {}, options = {}) {
  const greet = vi.fn((_, { identity }) => `${identity?.name} ${identity?.roles}`)
  return { greet, ...(await shop(greet, { auth: { users, ...auth }, ...options })) }
}

describe('authentication', () => {
  it('gives the method the identity, and logs no secret', async () => {
    const { post, log } = await guarded({}, { logLevel: 'debug' })
    expect((await post(greeting(), ada)).body).toContain('ada staff,greeter')
    expect((await post(greeting(), basic('ada:pä:ss', 'latin1'))).status).toBe(200)
    expect((await post(greeting(), bot)).body).toContain('bot staff')
    expect(log.map(({ user }) => user)).toEqual(['ada', 'ada', 'bot'])
    expect(JSON.stringify(log)).not.toMatch(/pä|Basic|a-long-token/)
  })

  it.each([
    {},
    basic('ada:no'),
    basic('eve:pä:ss'),
    basic(`bot:${TOKEN}`),
    basic('ada'),
    { authorization: 'Bearer no' },
  ])('refuses %j without reading the body', async (headers) => {
    const { post, greet } = await guarded({ realm: 'shop' })
    const read = vi.fn()
    expect(await post({ [Symbol.asyncIterator]: read }, headers)).toMatchObject({
      status: 401,
      headers: { 'www-authenticate': ['Basic realm="shop", charset="UTF-8"', 'Bearer realm="shop"'] },
    })
    expect(read).not.toHaveBeenCalled()
    expect(greet).not.toHaveBeenCalled()
  })

  it('stretches a good password once, and a wrong one or an unknown name each time', async () => {
    const { post } = await guarded()
    const cost = async (headers) => {
      const before = stretches.count
      for (const _ of [1, 2]) await post(greeting(), headers)
      return stretches.count - before
    }
    expect([await cost(ada), await cost(basic('ada:no')), await cost(basic('eve:no'))]).toEqual([1, 2, 2])
  })

  it('asks verify, and hides its errors', async () => {
    const verify = ({ token }) => (token === 'good' ? { name: 'own' } : Promise.reject(new Error('directory down')))
    const { post, log } = await guarded({ verify })
    expect((await post(greeting(), { authorization: 'Bearer good' })).body).toContain('own')
    expect(await post(greeting(), { authorization: 'Bearer other' })).toMatchObject({
      status: 500,
      body: `Internal error (request id ${log[0].requestId})\n`,
    })
  })

  it('guards the WSDL unless it is open, and never the health routes', async () => {
    const [closed, open] = [
      await listening((await guarded()).app),
      await listening((await guarded({ wsdl: 'open' })).app),
    ]
    const urls = [`${closed}/Test?wsdl`, `${open}/Test?wsdl`, `${closed}/health/ready`]
    expect(await Promise.all(urls.map(async (url) => (await fetch(url)).status))).toEqual([401, 200, 200])
    expect((await fetch(`${open}/Test?wsdl`, { method: 'POST', body: greeting() })).status).toBe(401)
  })
})

it('applies the roles of the service and of the operation, but trusts invoke', async () => {
  const { post, greet, app } = await guarded({ roles: { Test: ['staff'], 'Test.greet': ['greeter'] } })
  expect((await post(greeting(), bot)).status).toBe(403)
  expect((await post(envelope(''), { ...bot, soapaction: 'greet' })).status).toBe(403)
  expect(greet).not.toHaveBeenCalled()
  expect((await post(greeting(), ada)).status).toBe(200)
  expect(await app.invoke('Test', 'greet', { name: '' })).toBe('undefined undefined')
  const strict = await guarded({ roles: { Test: ['boss'], 'Test.greet': ['staff'] } })
  expect((await strict.post(greeting(), bot)).status).toBe(403)
})

it.each([
  [{ roles: { 'Test.gret': ['a'] } }, 'did you mean Test.greet?'],
  [{ users: { ada: 'secret' } }, 'auth.users must be a list'],
  [{ users: [{ name: 'a', certificate: true }] }, 'auth.users[0].certificate must be'],
  [{ roles: { Test: 'a' } }, 'auth.roles.Test must be a list'],
  [{ role: {} }, 'Unknown option auth.role'],
  [{ users: undefined }, 'a list of users or a verify function'],
  [{ users: [{ name: 'a', passwordHash: 'clear' }] }, 'auth.users[0].passwordHash is not a hash'],
  [{ users: [{ name: 'a', certificate: 'AB:CD' }] }, 'SHA-256 fingerprint'],
])('refuses %j at start', (auth, message) => expect(guarded(auth)).rejects.toThrow(message))

it('takes the hashes that the command prints', async () => {
  const hash = async (input, ...flags) => (await castile(['hash', ...flags], { input })).stdout.trim()
  const user = { name: 'a', passwordHash: await hash('secret\n'), tokenHash: await hash(TOKEN, '--token') }
  const { post } = await guarded({ users: [user] })
  for (const headers of [basic('a:secret'), bot]) expect((await post(greeting(), headers)).status).toBe(200)
  expect((await castile(['hash', '--token'], { input: 'short' })).status).toBe(2)
  for (const encoding of ['latin1', 'utf16le'])
    expect((await castile(['hash'], { input: Buffer.from('pässword', encoding) })).stderr).toContain('must be UTF-8')
})
