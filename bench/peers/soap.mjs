// npm soap's server of the shared contract.
import { createServer } from 'node:http'
import soap from 'soap'
import { wsdlOf } from '../contract.mjs'

const BenchPort = {
  add: ({ a, b }) => ({ return: Number(a) + Number(b) }),
  echoRows: ({ row }) => ({ return: row }),
}

export async function soapServer() {
  const server = createServer()
  await new Promise((ready) => soap.listen(server, '/Bench', { Bench: { BenchPort } }, wsdlOf(), ready))
  return server
}
