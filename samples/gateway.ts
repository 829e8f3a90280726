// Puts JSON in front of an rpc/encoded service. Run: npx tsx samples/gateway.ts
import { gateway } from 'castile/server'
import { startStub } from './legacy/stub.js'

const stub = await startStub()
const app = await gateway(new URL('legacy/Stock.wsdl', import.meta.url), {
  endpoint: stub.url,
  operations: ['getItem'],
})
const { url, close } = await app.listen({ port: 0 })

for (const args of [{ sku: '0042' }, { sku: 42 }]) {
  const headers = { 'content-type': 'application/json' }
  const response = await fetch(`${url}/getItem`, { method: 'POST', headers, body: JSON.stringify(args) })
  console.log(response.status, await response.text())
}

await close()
stub.close()
