// Answers and calls a contract with generated types. Run: npx tsx samples/use-generated-types.ts
// The types come from: castile types samples/stock/stock.wsdl -o samples/stock/stock.generated.ts --embed
import { createClient } from 'castile'
import { publish } from 'castile/server'
import { contract, type Level, type Stock, type StockHandlers } from './stock/stock.generated.js'

const app = await publish<StockHandlers>({
  wsdl: contract,
  handlers: { getLevel: ({ sku }) => (sku === 'A-1' ? { count: 17, bins: ['north'] } : { count: 0 }) },
})
const { url, close } = await app.listen({ port: 0 })

const stock = await createClient<Stock>(contract, { endpoint: `${url}/Stock` })
const level: Level = await stock.getLevel('A-1')
console.log(level, await stock.getLevel({ sku: 'B-2' }))
await close()
