import { subscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { beforeEach, expect, it, vi } from 'vitest'
import { Dropped, FairQueue } from '../../../src/server/auth/fair-queue.js'
import { hashPassword, hashToken } from '../../../src/server/auth/hashes.js'
import { depot, gate, order, PATIENTLY, rawCall, rawRequest } from '../../support/depot.js'

/** The secrets that have been hashed. No hash is finished before `held` settles. */
const hasher = vi.hoisted(() => ({ secrets: [], held: undefined }))
vi.mock('node:crypto', async (original) => {
  const crypto = await original()
  const scrypt = async (secret, _salt, _length, _cost, done) => {
    hasher.secrets.push(secret)
    await hasher.held
    setImmediate(done, null, crypto.createHash('sha256').update(secret).digest())
  }
  return { ...crypto, scrypt }
})

const users = [
  { name: 'ada', passwordHash: await hashPassword('good') },
  { name: 'bot', tokenHash: hashToken('quick') },
  { name: 'old', tokenHash: await hashPassword('slow') },
]
const basic = (pair) => ({ authorization: `Basic ${btoa(pair)}` })

let release
beforeEach(() => {
  const { open, opened } = gate()
  Object.assign(hasher, { secrets: [], held: opened })
  release = open
})

/** A server whose `arrived` waits until so many calls have reached authentication. */
async function guarded() {
  let count = 0
  subscribe('castile:server:start', () => count++)
  const server = await depot(() => ({}), { auth: { users }, trustProxy: true })
  return { ...server, arrived: (wanted) => expect.poll(() => count, PATIENTLY).toBe(wanted) }
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

it.each([
  ['one unknown name', (index) => `nobody:wrong${index}`],
  ['many unknown names', (index) => `nobody${index}:wrong`],
  ["the user's own name", (index) => `ada:wrong${index}`],
])('hashes a good password ahead of a flood with %s', async (_, pair) => {
  const { post, arrived } = await guarded()
  const flood = times(30, (index) => post(order(), basic(pair(index))))
  await arrived(30)
  const good = post(order(), basic('ada:good'))
  await arrived(31)
  release()
  expect((await good).status).toBe(200)
  expect(new Set((await Promise.all(flood)).map(({ status }) => status))).toEqual(new Set([401]))
  expect(hasher.secrets.indexOf('good')).toBeLessThan(4)
})

it('gives each address its turn, also within a flood', async () => {
  const { post, arrived } = await guarded()
  const flood = (start) => times(20, (index) => post(order(), basic(`nobody${start + index}:wrong`)))
  const calls = flood(0)
  await arrived(20)
  calls.push(post(order(), { ...basic('ada:good'), 'x-forwarded-for': '192.0.2.1' }))
  await arrived(21)
  calls.push(...flood(20))
  await arrived(41)
  release()
  await Promise.all(calls)
  expect(hasher.secrets.indexOf('good')).toBeLessThan(4)
})

it('hashes nothing for callers who have left, but still for one who shares their password', async () => {
  const { url, post, arrived, log } = await guarded()
  const request = (pair) => rawRequest(order(), `Authorization: ${basic(pair).authorization}\r\n`)
  const first = post(order(), basic('ada:first'))
  await arrived(1)
  const pipelined = await rawCall(url, times(10, (index) => request(`nobody:wrong${index}`)).join(''))
  const impatient = await rawCall(url, request('ada:good'))
  const patient = post(order(), basic('ada:good'))
  await arrived(13)
  await once(impatient.end().resume(), 'close')
  pipelined.destroy()
  await expect.poll(() => log.filter(({ status }) => status === 499).length, PATIENTLY).toBe(10)
  release()
  expect([(await first).status, (await patient).status]).toEqual([401, 200])
  expect(hasher.secrets).toEqual(['first', 'good'])
})

it('does not make a good token wait for hashes', async () => {
  const { post, arrived } = await guarded()
  const slow = post(order(), { authorization: 'Bearer slow' })
  await arrived(1)
  expect((await post(order(), { authorization: 'Bearer quick' })).status).toBe(200)
  release()
  expect((await slow).status).toBe(200)
})

it('answers 503 beyond a thousand waiting passwords', async () => {
  const { app } = await depot(() => ({}), { auth: { users } })
  const calls = times(1002, (index) => app.handle({ method: 'GET', url: '/Test', headers: basic(`ada:${index}`) }))
  expect(await calls[0]).toMatchObject({ status: 503, headers: { 'retry-after': '1' } })
  release()
  expect((await Promise.all(calls)).filter(({ status }) => status === 503)).toHaveLength(2)
})

it('drops from the longest lane when it is full', async () => {
  const queue = new FairQueue(3)
  const outcomes = ['calm', 'flood', 'flood', 'flood', 'late'].map((key) =>
    queue.enqueue([key], async () => key).outcome.catch((error) => error instanceof Dropped && 'dropped'),
  )
  expect(await Promise.all(outcomes)).toEqual(['calm', 'dropped', 'dropped', 'flood', 'late'])
})
