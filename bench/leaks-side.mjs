// One side of leaks.mjs, in a process of its own.
import assert from 'node:assert/strict'
import { createClient } from 'castile'
import { publish } from 'castile/server'
import { HANDLERS, wsdlOf } from './contract.mjs'
import { answer } from './measure.mjs'

const AT_ONCE = 8
let ws

answer({
  serve: async () => (await (await publish({ wsdl: wsdlOf(), handlers: HANDLERS })).listen({ port: 0 })).url,
  async call(url, count) {
    ws ??= await createClient(`${url}/Bench?wsdl`)
    const caller = async () => {
      for (let a = 0; a < count / AT_ONCE; a++) assert.equal(await ws.add(a, 1), a + 1)
    }
    await Promise.all(Array.from({ length: AT_ONCE }, caller))
  },
  heap() {
    globalThis.gc()
    return process.memoryUsage().heapUsed
  },
})
