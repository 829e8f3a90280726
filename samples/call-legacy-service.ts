// Calls an rpc/encoded service that answers with a struct and a query. Run: npx tsx samples/call-legacy-service.ts
import { createClient, toRows } from 'castile'
import { startStub } from './legacy/stub.js'

const stub = await startStub()
const stock = await createClient(new URL('legacy/Stock.wsdl', import.meta.url), { endpoint: stub.url })

console.log(await stock.getItem('0042'))
console.log(toRows(await stock.listBins()))

stub.close()
