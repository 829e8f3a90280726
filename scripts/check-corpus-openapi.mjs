// For every contract in a manifest, [{ name, entry }]: an outside validator judges a gateway's OpenAPI document, and
// example calls go through that gateway to a mock, with each request and reply held to its JSON Schema.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { createClient, loadContract, toJson } from '../dist/entries/castile.js'
import { gateway } from '../dist/entries/server.js'
import { mock } from '../dist/entries/testing.js'
import { judgeFor } from './json-schemas.mjs'

const [manifest] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-openapi.mjs <manifest.json>')
const contracts = JSON.parse(readFileSync(manifest, 'utf8'))
const jsonOf = (described) => described?.content?.['application/json']

async function problemOf({ app, ws, judge }, path, { requestBody, responses }) {
  const args = toJson(ws.$example(path.slice(1)))
  const { schema = { maxProperties: 0 }, example = args } = jsonOf(requestBody) ?? {}
  const unfit = judge(schema, args) ?? judge(schema, example)
  if (unfit) return `the request: ${unfit}`
  const headers = { 'content-type': 'application/json' }
  const { status, body } = await app.handle({
    method: 'POST',
    url: encodeURI(path),
    headers,
    body: JSON.stringify(args),
  })
  if (status >= 300 || !responses[status]) return `status ${status}: ${body}`
  return status === 200 ? judge(jsonOf(responses[200]).schema, JSON.parse(body)) : undefined
}

let accepted = 0
let calls = 0
let passed = 0
for (const { name, entry } of contracts) {
  try {
    const contract = await loadContract(resolve(dirname(manifest), entry))
    const service = await mock(contract, {}, { profile: 'development', logLevel: 'silent' })
    const options = { endpoint: `http://127.0.0.1${service.services[0].path}`, transport: service.handle }
    const app = await gateway(contract, options, { rawXml: true, profile: 'development', logLevel: 'silent' })
    const document = app.openApi()
    const { valid, errors } = await new Validator().validate(structuredClone(document))
    if (!valid) throw new Error(JSON.stringify(errors).slice(0, 500))
    accepted++
    const parts = { app, ws: await createClient(contract, options), judge: judgeFor(document) }
    for (const [path, { post }] of Object.entries(document.paths)) {
      const problem = await problemOf(parts, path, post).catch(String)
      if (problem) console.error(`${name} ${path}: ${problem}`)
      calls++
      passed += Number(!problem)
    }
  } catch (error) {
    console.error(`${name}: ${error}`)
  }
}
console.log(
  `${accepted} of ${contracts.length} OpenAPI documents are valid, and ${passed} of ${calls} example calls fit their schemas.`,
)
if (passed === 0 || accepted < contracts.length || passed < calls) process.exitCode = 1
