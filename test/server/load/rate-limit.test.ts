import { afterEach, expect, it, vi } from 'vitest'
import { networkOf } from '../../../src/server/load/network.js'
import { MemoryWindows } from '../../../src/server/load/windows.js'
import { depot, order } from '../../support/depot.js'
import { unusedPort } from '../../support/echo.js'

afterEach(() => vi.restoreAllMocks())

const HOUR = 3_600_000
const auth = { verify: ({ token }) => (token === 'wrong' ? undefined : { name: token }) }
const as = (token) => ({ authorization: `Bearer ${token}` })
const from = (address) => ({ 'x-forwarded-for': address })

async function statuses(options, ...headers) {
  const { post } = await depot(() => ({}), { trustProxy: true, ...options })
  const seen = []
  for (const one of headers) seen.push((await post(order(), one)).status)
  return seen
}

it('answers 429 with the time until the period ends, and runs no method', async () => {
  const echo = vi.fn(() => ({}))
  const { url, post } = await depot(echo, { rateLimit: { calls: 2, per: HOUR } })
  await post()
  await post()
  for (const response of [await post(), await fetch(`${url}/Test?method=echo`)]) {
    expect(response.status).toBe(429)
    expect(Number(response.headers.get('retry-after'))).toBeGreaterThan(3000)
    expect(await response.text()).toContain('the limit of 2 in 3600000 ms (option rateLimit)')
  }
  expect(echo).toHaveBeenCalledTimes(2)
  expect((await fetch(`${url}/Test?wsdl`)).status).toBe(200)
})

it('counts each user, or else each address', async () => {
  const rateLimit = { calls: 1, per: HOUR }
  expect(await statuses({ rateLimit, auth }, as('ada'), as('bob'), as('ada'))).toEqual([200, 200, 429])
  expect(await statuses({ rateLimit }, from('192.0.2.1'), from('192.0.2.2'), from('192.0.2.1'))).toEqual([
    200, 200, 429,
  ])
})

it('counts wrong credentials too when it goes by address', async () => {
  const rateLimit = { calls: 2, per: HOUR, by: 'address' }
  expect(await statuses({ rateLimit, auth }, as('ada'), as('wrong'), as('bob'))).toEqual([200, 401, 429])
})

it('takes the key from a function, which may exempt a call', async () => {
  const rateLimit = { calls: 1, per: HOUR, by: ({ headers }) => headers.tenant }
  const [one, two] = [{ tenant: '1' }, { tenant: '2' }]
  expect(await statuses({ rateLimit }, one, two, {}, {}, one)).toEqual([200, 200, 200, 200, 429])
})

it('counts alone while Redis is away, and says so once without its password', async () => {
  const redis = `redis://:hush@127.0.0.1:${await unusedPort()}`
  const { post, log } = await depot(() => ({}), { rateLimit: { calls: 1, per: HOUR, redis } })
  expect([(await post()).status, (await post()).status]).toEqual([200, 429])
  expect(log.map(({ level }) => level)).toEqual(['warn', 'info'])
  expect(JSON.stringify(log)).not.toContain('hush')
})

it('starts a new window when the last has ended, and not before', () => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0)
  const windows = new MemoryWindows(1000)
  const at = (time, key) => now.mockReturnValue(time) && windows.count(key)
  expect([at(900, 'a'), at(1100, 'b'), at(1899, 'a'), at(1900, 'a')]).toEqual([
    { calls: 1, remaining: 1000 },
    { calls: 1, remaining: 1000 },
    { calls: 2, remaining: 1 },
    { calls: 1, remaining: 1000 },
  ])
})

it('forgets the oldest keys rather than grow', () => {
  const windows = new MemoryWindows(HOUR, 10)
  for (let key = 0; key < 25; key++) windows.count(String(key))
  expect([windows.count('15').calls, windows.count('0').calls]).toEqual([2, 1])
})

it.each([
  ['192.0.2.1', '192.0.2.1'],
  ['::ffff:192.0.2.1', '192.0.2.1'],
  ['192.0.2.1:5000', '192.0.2.1'],
  ['2001:DB8:0:01:a:b:c:d', '2001:db8:0:1::/64'],
  ['2001:db8::1:0:0:0:1', '2001:db8:0:1::/64'],
  ['::1', '0:0:0:0::/64'],
  ['fe80::1%a:b:c:d:e:f:a:b', 'fe80:0:0:0::/64'],
  [undefined, ''],
])('takes %s for the caller %j', (address, network) => expect(networkOf(address)).toBe(network))

it.each([
  [{ calls: 1 }, 'rateLimit.per is missing'],
  [{ calls: 0, per: 1 }, 'rateLimit.calls must be at least 1'],
  [{ calls: 1, per: 1, by: 'ip' }, 'rateLimit.by must be "user" or "address" or a function'],
  [{ calls: 1, per: 1, redis: 'localhost' }, 'redis://'],
])('refuses %j', (rateLimit, message) => expect(depot(undefined, { rateLimit })).rejects.toThrow(message))
