// One client, alone in its process.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { answer, cpuOf, digestOf, peakMemory } from './measure.mjs'

const CLIENTS = {
  async castile({ operation, args }, { wsdl, keys, ...options }) {
    const { createClient } = await import('castile')
    const security = keys && (await import('castile/security')).wsSecurity(keys)
    const client = await createClient(wsdl, { ...options, security })
    return () => client[operation](args)
  },
  async soap({ operation, args }, { wsdl, endpoint }) {
    const { default: soap } = await import('soap')
    const client = await soap.createClientAsync(wsdl, { endpoint })
    return async () => (await client[`${operation}Async`](args))[0].return
  },
  // Sends and receives the same text, and neither writes nor reads XML.
  async 'bare axios'({ operation, request }, { endpoint }) {
    const { default: axios } = await import('axios')
    const options = { headers: { 'content-type': 'text/xml; charset=utf-8', soapaction: operation }, proxy: false }
    return async () => (await axios.post(endpoint, request, options)).data
  },
  async 'JSON on axios'({ args }, { endpoint }) {
    const { default: axios } = await import('axios')
    return async () => (await axios.post(endpoint, args, { proxy: false })).data
  },
}

let call
answer({
  async connect(kind, folder, options) {
    const work = JSON.parse(readFileSync(join(folder, 'work.json'), 'utf8'))
    call = await CLIENTS[kind](work, { ...options, wsdl: join(folder, 'bench.wsdl') })
    assert.equal(digestOf(await call()), work.digest, `${kind} read a wrong result`)
  },
  run: (count) =>
    cpuOf(async () => {
      for (let done = 0; done < count; done++) await call()
    }),
  peak: peakMemory,
})
