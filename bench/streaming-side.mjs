// One side of streaming.mjs, in a process of its own.
import { createClient } from 'castile'
import { publish } from 'castile/server'
import { element, MANY, rowAt, wsdlOf } from './contract.mjs'
import { answer, peakMemory } from './measure.mjs'

const wsdl = wsdlOf({ rows: [element('count', 'int'), element('row', 'tns:Row', MANY)] })
const handlers = {
  async *rows({ count }) {
    for (let id = 0; id < count; id++) yield rowAt(id)
  },
}

answer({
  serve: async () => (await (await publish({ wsdl, handlers })).listen({ port: 0 })).url,
  async size(url, count) {
    const { exchange } = await (await createClient(wsdl, { endpoint: `${url}/Bench` })).$invoke('rows', { count })
    return exchange.response.body.length
  },
  async read(url, count) {
    const ws = await createClient(wsdl, { endpoint: `${url}/Bench` })
    let inOrder = 0
    for await (const { id } of ws.$stream('rows', { count })) if (id === inOrder) inOrder++
    return inOrder
  },
  peakMemory,
})
