// What a call costs as JSON, on a route and through a gateway, beside the same call over SOAP.
import { fixedServer, printRatios, rowWork, SMALL, serverSide, takeTurns } from './compare.mjs'

for (const work of [SMALL, rowWork(500)]) {
  const sides = {
    SOAP: await serverSide('castile', work),
    route: await serverSide('route', work),
    gateway: await serverSide('gateway', work, { endpoint: await fixedServer(work.reply) }),
    'JSON on Koa': await serverSide('JSON on Koa', work),
  }
  printRatios(`server, processor time a call, ${work.label}`, await takeTurns(sides))
}
