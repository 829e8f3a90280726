import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { resolveReplayCache } from '../../src/security/replay/cache.js'
import { contractWith, LOGIN, passwords, serviceOf } from '../security/policies.js'
import { authority } from '../support/certificates.js'
import { depot, PATIENTLY } from '../support/depot.js'
import { atEnd, folderWith, freePort, listening, output } from '../support/resources.js'
import { shop, shopWsdl } from '../support/shop.js'

const PASSWORD = 'hush@hush'

async function startRedis(port = undefined) {
  port ??= await freePort()
  const args = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--requirepass', PASSWORD]
  const child = spawn('redis-server', args, { cwd: folderWith() })
  atEnd(() => child.kill('SIGKILL'))
  await new Promise((ready, fail) => {
    child.stdout.on('data', (line) => String(line).includes('Ready to accept') && ready())
    child.on('error', fail).on('exit', () => fail(new Error('Redis ended before it listened')))
  })
  return { child, port, redis: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}` }
}

it('lets a second server refuse what the first has accepted, and both refuse all while Redis is away', async () => {
  const { child, port, redis } = await startRedis()
  const ca = authority()
  const { key, cert } = ca.client('ada')
  const greeted = []
  const startServer = async () => {
    const security = wsSecurity({ verify: { trust: [ca.cert] }, replay: { redis } })
    const { app, log } = await shop(({ name }) => String(greeted.push(name)), { security })
    return { endpoint: `${await listening(app)}/Test`, log }
  }
  const [first, second] = [await startServer(), await startServer()]
  const security = wsSecurity({ timestamp: true, sign: { key, cert } })
  const ws = await createClient(shopWsdl(), { security, endpoint: first.endpoint })

  const { headers, body } = (await ws.$invoke('greet', { name: 'once' })).exchange.request
  const replayed = await fetch(second.endpoint, { method: 'POST', headers, body })
  expect(await replayed.text()).toMatch(/InvalidSecurity<.*is a replay/)
  await ws.$with({ endpoint: second.endpoint }).greet('fresh')

  child.kill()
  await once(child, 'exit')
  await expect(ws.greet('unchecked')).rejects.toMatchObject({ code: 'Server' })
  expect(inspect(first.log, { depth: 9 })).toContain('The replay cache in Redis')
  expect(inspect(first.log, { depth: 9 })).not.toContain('hush')
  await startRedis(port)
  await ws.greet('back')
  expect(greeted).toEqual(['once', 'fresh', 'back'])
})

it('gives an id to one of many claimants, until it expires', async () => {
  const { redis } = await startRedis()
  const caches = Array.from({ length: 4 }, () => resolveReplayCache({ redis }))
  const claims = await Promise.all([...caches, ...caches].map((cache) => cache.claim('id', 60_000.5)))
  expect(claims.filter(Boolean)).toHaveLength(1)
  await caches[0].claim('brief', 20)
  await expect.poll(() => caches[1].claim('brief', 20)).toBe(true)
})

it('fails on a wrong password without showing it', async () => {
  const { port } = await startRedis()
  const cache = resolveReplayCache({ redis: `redis://:mistaken@127.0.0.1:${port}` })
  const shown = inspect([await cache.claim('id', 1000).catch((error) => error), cache], { depth: 9 })
  expect(shown).toMatch(/cannot be used: WRONGPASS/)
  expect(shown).not.toContain('mistaken')
})

it('fails while Redis hangs, and recovers', async () => {
  const { child, redis } = await startRedis()
  const cache = resolveReplayCache({ redis })
  await cache.claim('id', 60_000)
  child.kill('SIGSTOP')
  await expect(cache.claim('other', 60_000)).rejects.toThrow('cannot be used')
  child.kill('SIGCONT')
  await expect.poll(() => cache.claim('id', 60_000)).toBe(false)
})

it('keeps a process alive for a claim, and no longer', async () => {
  const { redis } = await startRedis()
  const program = `import { resolveReplayCache } from './src/security/replay/cache.js'
    const cache = resolveReplayCache({ redis: process.argv[1] })
    console.log(await cache.claim('id', 60000), await cache.claim('id', 60000))`
  const printed = await output(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program, redis], {
    timeout: 20_000,
  })
  expect(printed).toBe('true false\n')
})

it('lets several servers share a rate limit', async () => {
  const { redis } = await startRedis()
  const start = (per) => depot(() => ({}), { rateLimit: { calls: 5, per, redis } })
  const servers = [await start(3_600_000), await start(3_600_000)]
  const answers = await Promise.all(Array.from({ length: 8 }, (_, index) => servers[index % 2].post()))
  const refused = answers.filter(({ status }) => status === 429)
  expect(refused).toHaveLength(3)
  expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(3000)

  const brief = await start(1000)
  await expect.poll(async () => (await brief.post()).status, { ...PATIENTLY, interval: 1 }).toBe(429)
  await expect.poll(async () => (await brief.post()).status, PATIENTLY).toBe(200)
  expect(brief.log.filter(({ level }) => level === 'warn')).toEqual([])
})

it('lets several servers share security contexts, bounded for each caller, and no other service take them', async () => {
  const { redis } = await startRedis()
  const security = { usernameToken: passwords, secureConversation: { redis, contextsPerCaller: 2 } }
  const startServer = (contract = contractWith('')) => serviceOf(contract, security, { isSecure: true })
  const [first, second, other] = [
    await startServer(),
    await startServer(),
    await startServer(contractWith('').replaceAll('TestBinding', 'Other')),
  ]
  const own = () => wsSecurity({ usernameToken: LOGIN, secureConversation: true })
  const requestBy = async (client) => String((await (await first.client(client)).$request('echo', { a: 'x' })).body)
  const outcomeAt = async (server, request) =>
    (await server.client({}, { request: () => request })).echo('x').catch(({ code }) => code)

  const [oldest, kept, cancelled] = [own(), own(), own()]
  expect(await outcomeAt(second, await requestBy(oldest))).toBe('x')
  expect(second.calls).toMatchObject([{ username: 'ann' }])
  expect(await outcomeAt(other, await requestBy(oldest))).toBe('BadContextToken')
  const requests = [await requestBy(oldest), await requestBy(kept), await requestBy(cancelled)]
  await cancelled.close()
  expect(await Promise.all(requests.map((request) => outcomeAt(second, request)))).toEqual([
    'BadContextToken',
    'x',
    'BadContextToken',
  ])
})
