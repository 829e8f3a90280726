// Publishes a class and calls it. Run: npx tsx samples/publish-and-call.ts
import { createClient } from 'castile'
import { publish } from 'castile/server'

const app = await publish(new URL('../services/Calculator.ts', import.meta.url))
const { url, close } = await app.listen({ port: 0 })

const calculator = await createClient(`${url}/Calculator?wsdl`)
console.log('5 + 10 =', await calculator.add(5, 10))
console.log(await calculator.getUsers({ limit: 2 }))
await calculator.multiply(5, 10).catch((error: Error) => console.log(error.message))

await close()
