// relay.ts describes the steps.
import soap from 'soap'

const [wsdl, version, ...steps] = process.argv.slice(2)
const client = await soap.createClientAsync(wsdl, {
  forceSoap12Headers: version === '1.2',
  preserveWhitespace: true,
  handleNilAsNull: true,
  // By default it rounds longs and decimals, reads INF as NaN, and gives a Date that it cannot send.
  customDeserializer: {
    long: String,
    decimal: String,
    date: String,
    dateTime: String,
    double: (text) => Number(text.replace('INF', 'Infinity')),
  },
})
// It keeps the attributes of an encoded array that it read, and declares no prefix for them.
client.wsdl.xmlnsInEnvelope +=
  ' xmlns:soapenc="http://schemas.xmlsoap.org/soap/encoding/" xmlns:enc="http://www.w3.org/2003/05/soap-encoding"'
const bare = (value) => value.$value ?? value
const call = async (name, args) => (await client[`${name}Async`](args))[0].return

async function report(name, action) {
  const outcome = await action().catch((error) => error.message)
  if (outcome !== undefined) console.log(`${name}=${bare(outcome)}`)
}

await report('sum', () => call('add', { a: 5, b: 10 }))
await report('text', () => call('echoString', { value: 'Zoë <Ж> 漢' }))
await report('header', async () => {
  client.addSoapHeader({ Trace: 'trace-é-1' }, '', 'echo', 'http://example.com/echo')
  const [, , headers] = await client.addAsync({ a: 1, b: 2 })
  client.clearSoapHeaders()
  return headers.Trace
})
await report('fault', () =>
  call('reserve', { sku: 'K-1' }).catch(({ root }) => {
    const { Fault } = root.Envelope.Body
    const [{ sku, left }] = Object.values(Fault.detail ?? Fault.Detail)
    return `${bare(sku)} ${bare(left)}`
  }),
)
for (const step of steps) {
  const [type, index] = step.split(':')
  await report(step, async () => {
    await call(`echo${type}`, { value: await call(`give${type}`, { index }) })
  })
}
