// Mocks every contract in a manifest, [{ name, entry }], and makes example calls with `strict` on both sides.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { createClient } from '../dist/entries/castile.js'
import { mock } from '../dist/entries/testing.js'

const CALLS_EACH = 10
const NEEDED = 0.98

const [manifest] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-mocks.mjs <manifest.json>')
const contracts = JSON.parse(readFileSync(manifest, 'utf8'))
let mocked = 0
let calls = 0
let passed = 0
for (const { name, entry } of contracts) {
  const wsdl = resolve(dirname(manifest), entry)
  try {
    const app = await mock(wsdl, {}, { strict: true, profile: 'development', logLevel: 'silent' })
    const endpoint = `http://127.0.0.1${app.services[0].path}`
    const ws = await createClient(wsdl, { strict: true, endpoint, transport: app.handle })
    const operations = [...new Set(ws.$describe().operations.map((operation) => operation.name))]
    mocked++
    for (const operation of operations.slice(0, CALLS_EACH)) {
      calls++
      try {
        await ws.$invoke(operation, ws.$example(operation))
        passed++
      } catch (error) {
        console.error(`${name}.${operation}: ${error}`)
      }
    }
  } catch (error) {
    console.error(`${name} cannot be mocked: ${error}`)
  }
}
console.log(`${mocked} of ${contracts.length} contracts are mocked, and ${passed} of ${calls} example calls pass.`)
if (passed === 0 || mocked < contracts.length || passed < calls * NEEDED) process.exitCode = 1
