// Tests code that calls a service, with no network. Run: npx tsx samples/test-with-fake.ts
import assert from 'node:assert/strict'
import { afterEach, beforeEach, test } from 'node:test'
import { TransportError } from 'castile'
import { fake } from 'castile/testing'
import { contract, type Stock } from './stock/stock.generated.js'

/** The code under test. */
async function availability(service: Stock, sku: string): Promise<string> {
  try {
    return (await service.getLevel(sku)).count > 0 ? 'in stock' : 'sold out'
  } catch (error) {
    if (error instanceof TransportError) return 'unknown'
    throw error
  }
}

const stock = await fake<Stock>(contract, {
  answers: { getLevel: ({ sku }) => ({ count: sku === 'A-1' ? 17n : 0n, bins: [] }) },
})
beforeEach(stock.reset)
afterEach(stock.verify)

test('asks once for the article', async () => {
  assert.equal(await availability(stock.client, 'A-1'), 'in stock')
  stock.assertSentTimes('getLevel', 1, { sku: 'A-1' })
})

test('survives an outage', async () => {
  stock.answer('getLevel', fake.sequence(new Error('connection reset'), { count: 0n, bins: [] }))
  assert.equal(await availability(stock.client, 'A-1'), 'unknown')
  assert.equal(await availability(stock.client, 'A-1'), 'sold out')
})
