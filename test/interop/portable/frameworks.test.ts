import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { part, wsdl } from '../../support/contracts.js'
import { projectWith, tool } from '../../support/installed.js'
import { atEnd, freePort, output, startProgram } from '../../support/resources.js'
import { greeting, shop } from '../../support/shop.js'

/** Builds and starts a sample with its own scripts, and gives a client of its service. */
async function clientOf(sample, service, { sources = undefined, options = {} } = {}) {
  const cwd = projectWith({}, sample)
  const env = { ...process.env, NODE_ENV: 'production', PORT: String(await freePort()), NEXT_TELEMETRY_DISABLED: '1' }
  await output('npm', ['run', 'build', '--if-present'], { cwd, env })
  if (sources) rmSync(join(cwd, sources), { recursive: true })
  const { url } = await startProgram('npm', ['start'], { cwd, env })
  const ws = await createClient(`${url}/soap/${service}?wsdl`, { retry: { attempts: 8 }, ...options })
  expect(ws.$describe().endpoint).toBe(`${url}/soap/${service}`)
  return ws
}

it.each(['fastify', 'hono', 'nextjs'])(
  'the %s sample answers under its prefix',
  { timeout: 280_000 },
  async (sample) => {
    expect(await (await clientOf(sample, 'Greeter')).greet('Zoë')).toBe('Hello, Zoë')
  },
)

it('the NestJS sample publishes a provider with no sources, behind its interceptor', async () => {
  const ws = await clientOf('nestjs', 'Orders', { sources: 'src', options: { headers: { 'x-tenant': 'north' } } })
  expect([await ws.canDeliver('a-1', 17), await ws.canDeliver('A-1', 18)]).toEqual([true, false])
  await expect(ws.$with({ headers: null }).canDeliver('A-1', 1)).rejects.toThrow('Unknown tenant')
})

describe('app.fastify', () => {
  const Fastify = createRequire(tool('/'))('fastify')
  async function hosting(setUp) {
    const fastify = Fastify({ forceCloseConnections: true })
    await setUp(fastify)
    atEnd(() => fastify.close())
    return fastify.listen({ host: '127.0.0.1', port: 0 })
  }

  it("follows the host's prefix, runs its hooks, and leaves it its routes, parsers and 404", async () => {
    const { app } = await shop(({ name }, { request }) => `${name.length} ${request.state.user}`)
    const url = await hosting((fastify) =>
      fastify
        .addHook('preHandler', async (request, reply) => {
          request.user = 'ada'
          reply.header('x-host', 'yes')
        })
        .setNotFoundHandler((_, reply) => reply.code(418).send())
        .post('/north/soap/own', (request) => request.body)
        .register(app.fastify({ prefix: '/soap' }), { prefix: '/:tenant' }),
    )
    const ws = await createClient(`${url}/north/soap/Test?wsdl`)
    expect(ws.$describe().endpoint).toBe(`${url}/north/soap/Test`)
    // Beyond Fastify's own limit for a body.
    const { result, exchange } = await ws.$invoke('greet', { name: 'a'.repeat(1_500_000) })
    expect([result, exchange.response.headers['x-host']]).toEqual(['1500000 ada', 'yes'])
    const post = (path, body, type) => fetch(url + path, { method: 'POST', body, headers: { 'content-type': type } })
    expect(await (await post('/north/soap/own', '{"a":1}', 'application/json')).json()).toEqual({ a: 1 })
    expect((await post('/north/soap/Other', greeting(), 'text/xml')).status).toBe(418)
    expect(await (await post('/north/soap/Test', greeting(), 'text/plain')).text()).toContain('3 ada')
  })

  it('streams a reply, and breaks the connection if the stream fails', async () => {
    const list = part('p', 'element="t:list"')
    const contract = wsdl({
      schema:
        '<element name="list"><complexType><sequence><element name="row" type="string" maxOccurs="unbounded"/></sequence></complexType></element>',
      operations: { rows: { input: list, output: list } },
    })
    async function* rows({ row: [ending] }) {
      for (let count = 0; count < 20_000; count++) yield 'row'
      if (ending === 'fail') throw new Error('No more')
    }
    const app = await publish({ wsdl: contract, path: '/', handlers: { rows } }, { logLevel: 'silent' })
    const ws = await createClient(
      `${await hosting((fastify) => fastify.register(app.fastify(), { prefix: '/rows' }))}/rows?wsdl`,
    )
    expect(await ws.rows({ row: ['end'] })).toHaveLength(20_000)
    await expect(ws.rows({ row: ['fail'] })).rejects.toMatchObject({ code: 'reset' })
  })
})
