// Each folder in test/cases is a WSDL, a reply, and a case.json with the call and what must come of it.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { SaxesParser } from 'saxes'
import { expect, it } from 'vitest'
import { createClient, SoapFault } from '../../src/entries/castile.js'
import { inBareHost } from '../support/bare-host.js'
import { httpServer, ROOT } from '../support/resources.js'

const CASES = join(ROOT, 'test/cases')
const TAGS = {
  $bigint: BigInt,
  $number: Number,
  $date: (text) => new Date(text),
  $bytes: (text) => Buffer.from(text, 'base64'),
  $contains: (text) => expect.stringContaining(text),
}
const untagWith = (tags) => (_, value) =>
  Object.entries(tags).reduce((plain, [tag, make]) => (value?.[tag] === undefined ? plain : make(value[tag])), value)

/** What a document says, whatever its prefixes and indentation. */
function meaningOf(xml) {
  const parser = new SaxesParser({ xmlns: true })
  const open = [{ children: [] }]
  parser.on('opentag', ({ uri, local, attributes }) => {
    const node = { name: `{${uri}}${local}`, attributes: {}, text: '', children: [] }
    for (const { uri, local, value } of Object.values(attributes).filter(({ name }) => !name.startsWith('xmlns'))) {
      const isType = local === 'type' && uri.endsWith('-instance')
      node.attributes[`{${uri}}${local}`] = isType
        ? value.replace(/^(\w+):/, (_, prefix) => `{${parser.resolve(prefix)}}`)
        : value
    }
    open.at(-1).children.push(node)
    open.push(node)
  })
  parser.on('text', (text) => (open.at(-1).text += text))
  parser.on('closetag', () => {
    const node = open.pop()
    if (node.children.length > 0) node.text = node.text.trim()
  })
  parser.write(String(xml)).close()
  return open[0].children
}

const portable = await inBareHost('castile/client')

it.each(readdirSync(CASES))('%s', (name) =>
  runCase(name, { createClient, SoapFault }, join(CASES, name, 'service.wsdl')),
)

it.each(readdirSync(CASES))('%s, with nothing from Node', (name) => {
  const files = readdirSync(join(CASES, name), { recursive: true }).filter((file) => /\.(wsdl|xsd)$/.test(file))
  const imports = Object.fromEntries(files.map((file) => [file, readFileSync(join(CASES, name, file))]))
  return runCase(name, portable, { text: imports['service.wsdl'], imports }, (text) =>
    Uint8Array.from(TAGS.$bytes(text)),
  )
})

async function runCase(name, { createClient, SoapFault }, contract, $bytes = TAGS.$bytes) {
  const file = (base) => readFileSync(join(CASES, name, base))
  const { operation, args, soapHeaders, request, response, ...outcome } = JSON.parse(
    String(file('case.json')),
    untagWith({ ...TAGS, $bytes }),
  )
  let sent
  const endpoint = await httpServer(async (incoming, reply) => {
    sent = { headers: incoming.headers, body: await buffer(incoming) }
    const body = response.file ? file(response.file) : ''
    reply.writeHead(response.status, response.headers).end(response.gzip ? gzipSync(body) : body)
  })
  const ws = await createClient(contract, { endpoint, soapHeaders })
  const call = ws.$invoke(operation, args)

  if (outcome.fault) {
    const { reason, ...rest } = outcome.fault
    await expect(call).rejects.toThrow(SoapFault)
    await expect(call).rejects.toMatchObject({ message: reason, ...rest })
  } else if (outcome.error) for (const text of outcome.error) await expect(call).rejects.toThrow(text)
  else expect((await call).result).toEqual(outcome.result)

  for (const [header, text] of Object.entries(request?.headers ?? {})) expect(sent.headers[header]).toContain(text)
  if (request?.file) expect(meaningOf(sent.body)).toEqual(meaningOf(file(request.file)))
}
