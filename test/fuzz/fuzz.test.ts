// Under `npm test` each property takes a few hundred seeded cases. `npm run fuzz` gives them ten minutes and new seeds.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import {
  ContractError,
  createClient,
  parseXml,
  SoapFault,
  TransportError,
  toJson,
  ValidationError,
} from '../../src/entries/castile.js'
import { gateway, publish } from '../../src/entries/server.js'
import { replying } from '../support/contracts.js'
import { memoryLogger, ROOT } from '../support/resources.js'
import { jsonMutationsOf, mutationsOf } from './mutate.js'

const PROPERTIES = 4
const milliseconds = (Number(process.env.FUZZ_SECONDS ?? 0) * 1000) / PROPERTIES
const settings = milliseconds
  ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: milliseconds }
  : { seed: 5, numRuns: 500 }
const patience = { timeout: milliseconds + 120_000 }

const CASES = join(ROOT, 'test/cases')
const cases = await Promise.all(
  readdirSync(CASES)
    .filter((name) => existsSync(join(CASES, name, 'response.xml')))
    .map(async (name) => {
      const read = (file) => readFileSync(join(CASES, name, file), 'utf8')
      const schemas = readdirSync(join(CASES, name)).filter((file) => file.endsWith('.xsd'))
      const wsdl = {
        text: read('service.wsdl'),
        imports: Object.fromEntries(schemas.map((file) => [file, read(file)])),
      }
      const { operation } = JSON.parse(read('case.json'))
      const ws = await createClient(wsdl, { endpoint: 'http://127.0.0.1:1/' })
      const args = ws.$example(operation)
      const logger = memoryLogger()
      const handlers = { [operation]: () => Promise.reject(new SoapFault('Reached')) }
      const app = await publish({ wsdl, path: '/', handlers }, { logger })
      const request = String((await ws.$request(operation, args)).body)
      const front = await gateway(wsdl, { endpoint: 'http://127.0.0.1/', transport: app.handle }, { logger })
      return { wsdl, operation, front, ws, args, app, logger, request, reply: read('response.xml') }
    }),
)

async function forMutated(documentOf, check, mutate = mutationsOf) {
  const inputs = fc.oneof(
    ...cases.map((one, index) => fc.tuple(fc.constant(index), mutate(documentOf(one)), fc.boolean())),
  )
  const details = await fc.check(
    fc.asyncProperty(inputs, ([index, xml, strict]) => check(cases[index], xml, strict)),
    settings,
  )
  if (milliseconds) console.log(`${details.numRuns} cases from seed ${details.seed}`)
  if (details.failed) throw new Error(fc.defaultReportMessage(details), { cause: details.errorInstance })
}

function onlyOurs(error) {
  if (![SoapFault, TransportError, ValidationError, ContractError].some((kind) => error instanceof kind)) throw error
}

it('a mutated request gets a well-formed fault, and never an internal error', patience, () =>
  forMutated(
    ({ request }) => request,
    async ({ app, logger }, body) => {
      const response = await app.handle({ method: 'POST', url: '/', body })
      expect(logger.lines.splice(0).filter(({ level }) => level === 'error')).toEqual([])
      expect(parseXml(response.body).Envelope.Body).toHaveProperty('Fault')
    },
  ),
)

it('mutated JSON is refused by a gateway, or reaches the service as XML that it can read', patience, () =>
  forMutated(
    ({ args }) => JSON.stringify(toJson(args)),
    async ({ front, operation, logger }, body) => {
      const headers = { 'content-type': 'application/json' }
      const { status, detail } = JSON.parse(
        (await front.handle({ method: 'POST', url: `/${operation}`, headers, body })).body,
      )
      expect(logger.lines.splice(0).filter(({ level }) => level === 'error')).toEqual([])
      expect([400, 422, 502]).toContain(status)
      if (status === 422) expect(detail).not.toContain('The request cannot be read')
    },
    jsonMutationsOf,
  ),
)

it('a mutated reply gives a value or one of our errors', patience, () =>
  forMutated(
    ({ reply }) => reply,
    async ({ ws, operation, args }, reply, strict) => {
      await ws.$invoke(operation, args, { ...replying(reply), strict }).catch(onlyOurs)
    },
  ),
)

it('a mutated WSDL gives a client or one of our errors', patience, () =>
  forMutated(
    ({ wsdl }) => wsdl.text,
    async ({ wsdl, reply }, text, strict) => {
      const useAll = async () => {
        const ws = await createClient({ ...wsdl, text }, { ...replying(reply), strict })
        for (const { name } of ws.$describe().operations) await ws.$invoke(name, ws.$example(name))
      }
      await useAll().catch(onlyOurs)
    },
  ),
)
