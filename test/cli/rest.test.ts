import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { hashToken } from '../../src/server/auth/hashes.js'
import { LIBRARY } from '../rest/library.js'
import { authority } from '../support/certificates.js'
import { sender } from '../support/http.js'
import { atEnd, CLI, castile, folderWith, startProgram } from '../support/resources.js'
import { shopWsdl } from '../support/shop.js'

describe('castile gateway', () => {
  it('takes credentials, TLS, WS-Security and its own guards from the config file', async () => {
    const ca = authority()
    const [own, theirs] = [ca.client('gateway'), ca.server()]
    const greet = ({ name }, { identity, security }) => `${name} by ${identity.name} and ${security.username}`
    const service = await publish(
      { wsdl: shopWsdl(), handlers: { greet } },
      {
        auth: { verify: ({ username, password }) => (password === 'http-secret' ? { name: username } : undefined) },
        security: wsSecurity({ usernameToken: () => 'soap-secret' }),
      },
    )
    const tls = { key: theirs.key, cert: theirs.cert, ca: ca.cert, clientCertificates: 'require' }
    const behind = await service.listen({ port: 0, tls })
    atEnd(behind.close)
    const shop = {
      wsdl: 'shop.wsdl',
      endpoint: `${behind.url}/Test`,
      username: 'web',
      password: `\${PASSWORD}`,
      tls: { ca: ca.cert, key: own.key, cert: own.cert },
      security: { usernameToken: { username: 'clerk', password: 'soap-secret' } },
    }
    const token = 'a-long-token-for-this-test'
    const config = {
      services: 'elsewhere',
      explorer: true,
      logLevel: 'silent',
      auth: { users: [{ name: 'app', tokenHash: hashToken(token) }] },
      gateway: { operations: ['greet'] },
      clients: { shop },
    }
    const cwd = folderWith({
      'shop.wsdl': shopWsdl(),
      'castile.config.json': JSON.stringify(config),
      '.env': 'PASSWORD=http-secret',
    })
    const { url, printed } = await startProgram(process.execPath, [CLI, 'gateway', 'shop', '--port', '0'], { cwd })
    const send = (request, body = undefined) => sender(url)(request, body, { authorization: `Bearer ${token}` })
    expect((await send('POST /greet', { name: 'Ada' })).json).toBe('Ada by web and clerk')
    expect((await send('POST /ring')).status).toBe(404)
    expect((await sender(url)('POST /greet', { name: 'Ada' })).status).toBe(401)
    expect(printed()).toBe(`Listening on ${url}\n  OpenAPI  ${url}/openapi.json\n`)

    const served = await send('GET /openapi.json')
    expect(served.text).not.toMatch(new RegExp(`secret|${behind.url}`))
    expect(JSON.parse((await castile(['openapi', 'shop', '--address', url], { cwd })).stdout)).toEqual(served.json)
  })

  it.each([
    [{ security: { timestamp: true } }, [], 'it belongs in clients.<name>'],
    [{}, ['--operations', 'ring,gret'], 'did you mean greet?'],
  ])('refuses to start with %j %j', async (config, flags, message) => {
    const cwd = folderWith({ 'shop.wsdl': shopWsdl(), 'castile.config.json': JSON.stringify(config) })
    expect(await castile(['gateway', 'shop.wsdl', '-p', '0', ...flags], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    })
  })
})

describe('castile openapi', () => {
  it('writes the same from a class and from its built WSDL, and checks the file', { timeout: 120_000 }, async () => {
    const config = { auth: { users: [{ name: 'a', passwordHash: `\${UNSET}` }] }, openApi: { version: '7' } }
    const cwd = folderWith({ 'castile.config.json': JSON.stringify(config) })
    const file = join(cwd, 'out/api.json')
    expect((await castile(['openapi', LIBRARY, '-o', 'out/api.json'], { cwd })).stdout).toBe('out/api.json\n')
    expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({
      info: { version: '7' },
      security: [{ basic: [] }],
      paths: { '/api/me': {} },
    })
    await castile(['wsdl', LIBRARY, '-o', '.'], { cwd })
    const check = (...flags) => castile(['openapi', '.', '-o', 'out/api.json', '--check', ...flags], { cwd })
    expect((await check()).status).toBe(0)
    expect((await check('Library.wsdl')).stderr).toContain('clash')
    expect(await check('--gateway')).toMatchObject({ status: 1, stdout: 'out/api.json is stale\n' })
  })

  it('says so if no class has a route', { timeout: 60_000 }, async () => {
    expect((await castile(['openapi', 'services/Calculator.ts'])).stderr).toContain(
      'No method in services/Calculator.ts has a route',
    )
  })
})

it('castile serve names the OpenAPI document, and takes the options of routes from the config file', {
  timeout: 60_000,
}, async () => {
  const cwd = folderWith()
  writeFileSync(
    join(cwd, 'castile.config.json'),
    JSON.stringify({ urlCalls: true, cors: { origins: '*' }, gateway: {} }),
  )
  const { url, printed } = await startProgram(process.execPath, [CLI, 'serve', LIBRARY, '-p', '0'], { cwd })
  expect(await sender(url)('GET /Library?method=add&a=5&b=10')).toMatchObject({
    json: 15,
    headers: { 'access-control-allow-origin': '*' },
  })
  expect(printed()).toContain(`OpenAPI  ${url}/openapi.json`)
})
