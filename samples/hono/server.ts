// Run: npm install && npm start
import { serve } from '@hono/node-server'
import { publish } from 'castile/server'
import { Hono } from 'hono'

const soap = await publish('services')

const hono = new Hono()
hono.get('/', (c) => c.json({ soap: '/soap/Greeter?wsdl' }))
hono.all('/soap/*', (c) => soap.fetch(c.req.raw, { prefix: '/soap', state: c.var }))

serve({ fetch: hono.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT ?? 3000) }, ({ port }) =>
  console.log(`http://127.0.0.1:${port}/soap/Greeter?wsdl`),
)
