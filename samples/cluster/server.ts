// One copy of the server. Run: PORT=8081 npx tsx samples/cluster/server.ts
import { publish } from 'castile/server'

const app = await publish(new URL('Ledger.ts', import.meta.url))
const { url } = await app.listen({ port: Number(process.env.PORT ?? 8081), closeOn: ['SIGTERM'], closeDelay: 2000 })
console.log(`${url}/Ledger`)
