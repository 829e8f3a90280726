import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createClient, toJson } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { boxWsdl } from '../support/contracts.js'
import { RICH_CONTENT, RICH_TYPES, richValue } from '../support/rich-values.js'

const wsdl = boxWsdl(RICH_CONTENT, RICH_TYPES).replace(
  '<w:input message=',
  '<w:input xmlns:castile="urn:castile" castile:http="POST /echo" message=',
)

it('a route gives its method the arguments that SOAP does, and its caller the same result or refusal', async () => {
  let seen
  const app = await publish(
    { wsdl, path: '/Test', handlers: { echo: (args) => (seen = args) } },
    { rawXml: true, logLevel: 'silent' },
  )
  const ws = await createClient(wsdl, { transport: app.handle })
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(richValue, async (args) => {
      const bySoap = await ws.$invoke('echo', args).then(
        ({ body }) => ({ seen, answer: toJson(body) }),
        // A route's caller has no options to be told of.
        ({ message }) => ({ message: message.replace(/; the (server's )?option .*/, '') }),
      )
      const headers = { 'content-type': 'application/json' }
      const { status, body } = await app.handle({ method: 'POST', url: '/echo', headers, body: JSON.stringify(args) })
      const answer = JSON.parse(String(body))
      statuses.add(status)
      expect(status === 200 ? { seen, answer } : { message: answer.detail }).toStrictEqual(bySoap)
    }),
    { seed: 13, numRuns: 600 },
  )
  expect(statuses).toEqual(new Set([200, 400]))
})
