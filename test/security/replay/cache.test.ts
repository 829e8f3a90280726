import { afterEach, expect, it, vi } from 'vitest'
import { wsSecurity } from '../../../src/entries/security.js'
import { MemoryReplayCache, resolveReplayCache } from '../../../src/security/replay/cache.js'

afterEach(() => vi.useRealTimers())

it('takes an id once, until it expires', async () => {
  vi.useFakeTimers()
  const cache = resolveReplayCache()
  expect(await Promise.all(['a', 'a', 'b'].map((id) => cache.claim(id, 500)))).toEqual([true, false, true])
  vi.advanceTimersByTime(500)
  expect(await cache.claim('a', 500)).toBe(false)
  vi.advanceTimersByTime(1)
  expect(await cache.claim('a', 500)).toBe(true)
})

it('refuses new ids when it is full, and forgets only what has expired', async () => {
  vi.useFakeTimers()
  const cache = new MemoryReplayCache(2)
  await cache.claim('long', 60_000)
  await cache.claim('short', 1000)
  await expect(cache.claim('new', 1000)).rejects.toThrow('full with 2 live entries')
  vi.advanceTimersByTime(2000)
  expect([await cache.claim('new', 1000), await cache.claim('long', 1000)]).toEqual([true, false])
})

it("takes a user's own cache, and refuses anything else without repeating it", () => {
  const own = { claim: async () => true }
  expect(resolveReplayCache(own)).toBe(own)
  for (const wrong of [null, {}, 'redis://:secret@127.0.0.1', { redis: 'http://:secret@127.0.0.1' }])
    expect(() => wsSecurity({ replay: wrong })).toThrow(/^replay(?!.*secret)/)
})
