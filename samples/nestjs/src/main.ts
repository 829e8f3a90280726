// Run: npm install && npm run build && npm start
import { Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { type Interceptor, SoapFault } from 'castile'
import { publish, type ServerCall } from 'castile/server'
import { OrdersService } from './orders.service.js'
import { Stock } from './stock.js'

@Module({ providers: [OrdersService, Stock] })
class AppModule {}

// Nest's guards and pipes do not run for a SOAP call. This interceptor does the work of one of each.
const guardAndPipe: Interceptor<ServerCall> = (call, next) => {
  if (call.context.headers['x-tenant'] !== 'north') throw new SoapFault('Unknown tenant', { code: 'Client' })
  return next({ ...call, args: { ...call.args, sku: String(call.args.sku).toUpperCase() } })
}

async function main(): Promise<void> {
  const nest = await NestFactory.create(AppModule)
  // This folder holds the compiled classes, and the WSDL that the build has written for each.
  const soap = await publish(__dirname, { create: (Class) => nest.get(Class), interceptors: [guardAndPipe] })
  nest.use('/soap', soap.handler)
  await nest.listen(process.env.PORT ?? 3000, '127.0.0.1')
  console.log(`${await nest.getUrl()}/soap/Orders?wsdl`)
}

void main()
