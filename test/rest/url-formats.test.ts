import { beforeAll, expect, it } from 'vitest'
import { publish } from '../../src/entries/server.js'
import { folderWith } from '../support/resources.js'

let app
beforeAll(async () => {
  const source = `import type { Query } from 'castile'
  const query: Query = { columnList: ['sku', 'price'], data: [['A', 9.5], ['B', null]] }
  /** @service { compat: 'axis' } */
  export class Shop {
    /** @remote */ items(): Query { return query }
    /** @remote { returnFormat: 'json' } */ rows(): Query { return query }
    /** @remote { queryFormat: 'struct' } */ page(): Record<string, Query> { return { ITEMS: query } }
    /** @remote { returnFormat: 'plain' } */ greet(queryFormat = 'you'): string { return 'Hello, ' + queryFormat }
  }`
  app = await publish(folderWith({ 'Shop.ts': source }), { urlCalls: true, logLevel: 'silent' })
})

const get = (query) => app.handle({ method: 'GET', url: `/Shop?method=${query}`, headers: {} })
const ROWS = '{"COLUMNS":["SKU","PRICE"],"DATA":[["A",9.5],["B",null]]}'
const STRUCTS = '[{"SKU":"A","PRICE":9.5},{"SKU":"B","PRICE":null}]'

it.each([
  ['items', '{"columnList":["sku","price"],"data":[["A",9.5],["B",null]]}'],
  ['items&queryformat=row', ROWS],
  ['items&queryFormat=Column', '{"ROWCOUNT":2,"COLUMNS":["SKU","PRICE"],"DATA":{"SKU":["A","B"],"PRICE":[9.5,null]}}'],
  ['rows', ROWS],
  ['rows&queryformat=struct', STRUCTS],
  ['page', `{"ITEMS":${STRUCTS}}`],
  ['greet', 'Hello, you'],
  ['greet&returnformat=json&queryformat=Ada', '"Hello, Ada"'],
])('answers %s', async (query, body) => {
  expect(String((await get(query)).body)).toBe(body)
})

it('refuses a format that ColdFusion lacks', async () => {
  expect((await get('items&queryformat=csv')).status).toBe(406)
})
