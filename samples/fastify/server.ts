// Run: npm install && npm start
import { publish } from 'castile/server'
import Fastify from 'fastify'

const soap = await publish('services')

const fastify = Fastify()
fastify.get('/', () => ({ soap: '/soap/Greeter?wsdl' }))
await fastify.register(soap.fastify({ prefix: '/soap' }))

const url = await fastify.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
console.log(`${url}/soap/Greeter?wsdl`)
