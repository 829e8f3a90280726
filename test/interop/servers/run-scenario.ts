import { inspect, isDeepStrictEqual } from 'node:util'
import { createClient, SoapFault } from 'castile'
import { expect } from 'vitest'
import { CASES, FAULT, TOPICS, TRACE } from '../scenario/cases.js'

/** What `literals()` makes in the peer's own language, by topic. An echo alone would hide a mistake made both ways. */
const LITERALS = {
  text: { text: '<é&漢>' },
  numbers: { flag: true, ratio: 1 / 3 },
  long: { big: 2n ** 63n - 1n },
  decimal: { price: '1234.56' },
  dates: { moment: new Date(1e12) },
  binary: { bytes: Buffer.from([0, 255, 16]) },
}

const show = (value) => inspect(value, { depth: null, breakLength: Infinity })

/** The style and version really in use, so that a row cannot pass in others than it names. */
async function bindingOf(wsdl, ws) {
  const text = await (await fetch(wsdl)).text()
  const { headers, body } = await ws.$request('literals', {})
  const rpcStyle = String(body).includes('encodingStyle') ? 'rpc-encoded' : 'rpc'
  return {
    style: text.includes('style="rpc"') ? rpcStyle : 'document',
    soap: headers['content-type'].startsWith('application/soap+xml') ? '1.2' : '1.1',
  }
}

/**
 * Calls a peer's service with every value of the scenario, and gives for each topic what went wrong.
 * - `shapes` has, by operation, the form that the peer's own contract gives to a value.
 * - `headers` are the SOAP headers to send, if the contract has no plain `Trace`.
 */
export async function runScenario(wsdl, { style, soap, port, shapes = {}, headers }) {
  const ws = await createClient(wsdl, { port })
  expect(await bindingOf(wsdl, ws)).toEqual({ style, soap })
  const problems = Object.fromEntries(TOPICS.map((topic) => [topic, []]))
  let last
  const traced = ws.$with({
    onExchange: (exchange) => {
      last = exchange
    },
  })
  async function check(topic, what, wanted, call) {
    last = undefined
    const came = await call().catch((error) => `${error.name}: ${error.message}`)
    if (!isDeepStrictEqual(came, wanted))
      problems[topic].push(`${what}: wanted ${show(wanted)}, came ${show(came)}\n${last?.toText() ?? ''}`)
  }

  for (const [topic, operations] of Object.entries(CASES)) {
    for (const [operation, values] of Object.entries(operations)) {
      for (const value of values.map((one) => shapes[operation]?.(one) ?? one))
        await check(topic, operation, value, async () => traced[operation](value))
    }
    for (const [field, value] of Object.entries(LITERALS[topic] ?? {}))
      await check(topic, `literals().${field}`, value, async () => (await traced.literals())[field])
  }

  const trace = shapes.echoHeader?.(TRACE) ?? TRACE
  await check('headers', 'echoHeader', trace, async () => {
    const { soapHeaders } = await traced.$invoke('echoHeader', {}, { soapHeaders: headers ?? { Trace: trace } })
    return soapHeaders.Trace
  })
  await check('faults', 'reserve', { type: 'OutOfStock', detail: FAULT }, async () => {
    const fault = await traced.reserve(FAULT.sku).catch((error) => error)
    if (!(fault instanceof SoapFault)) return fault
    // Axis adds its host's name as a second entry of the detail.
    const { $any, ...detail } = fault.detail
    return { type: fault.type, detail }
  })
  return problems
}
