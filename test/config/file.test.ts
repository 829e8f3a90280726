// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the config file's variables look like placeholders
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { clientSettings, serverSettings } from '../../src/config/read.js'
import { createClient, loadContract } from '../../src/entries/castile.js'
import { CLI, castile, folderWith, output, ROOT, startProgram } from '../support/resources.js'

afterEach(() => vi.unstubAllEnvs())

function configWith(content, others = {}) {
  const text = typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content)
  return join(folderWith({ 'castile.config.json': text, ...others }), 'castile.config.json')
}
const server = (content, others = {}, given = {}) => serverSettings(configWith(content, others), given)

describe('variables', () => {
  it('come from the environment, then .env, then the default, and are converted by the schema', () => {
    vi.stubEnv('T_PORT', '9001')
    const { listeners, options } = server(
      {
        port: '${T_PORT:1}',
        trustProxy: '${T_TRUST:false}',
        publicUrl: '${T_URL:http://a:1}/x',
        health: '${T_H:false}',
        auth: { realm: '${T_PORT}' },
      },
      { '.env': 'T_PORT=2\nT_TRUST=true' },
    )
    expect(listeners).toEqual([{ port: 9001 }])
    expect(options).toEqual({ trustProxy: true, publicUrl: 'http://a:1/x', health: false, auth: { realm: '9001' } })
    expect(process.env.T_TRUST).toBeUndefined()
  })

  it('stay text, and can be escaped', () => {
    const value = '", "profile": "development", "x": "${T_OTHER} $& \\'
    vi.stubEnv('T_REALM', value)
    expect(server({ auth: { realm: '${T_REALM} $${KEPT}' } }).options).toEqual({ auth: { realm: `${value} \${KEPT}` } })
  })

  it('are needed only by the part in use', () => {
    const file = configWith({ port: '${T_UNSET}', clients: { a: { wsdl: 'a.wsdl', password: '${T_SECRET}' } } })
    expect(serverSettings(file, { port: 0 }).listeners).toEqual([{ port: 0 }])
    expect(clientSettings(file, 'a', { password: 'given' })).toEqual({ wsdl: join(file, '../a.wsdl') })
    expect(() => clientSettings(file, 'a', {})).toThrow(
      /json:1: clients\.a\.password: the variable T_SECRET is set neither/,
    )
  })
})

it('takes paths from the file, and puts flags on the first listener', () => {
  const file = configWith(
    { services: 'api', listen: [{ port: 1, tls: { key: 'k.pem' } }, { port: 2 }] },
    { 'k.pem': 'KEY' },
  )
  expect(serverSettings(file, { port: 3 })).toMatchObject({
    services: [join(file, '../api')],
    listeners: [{ port: 3, tls: { key: Buffer.from('KEY') } }, { port: 2 }],
  })
})

it.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
])('reads %s, comments and trailing commas', (_, save) => {
  const { options } = server(save('{ // note\n"auth": { "realm": "${T_A}", },\n}'), {
    '.env': save('T_A=Zürich\n# note\n'),
  })
  expect(options.auth.realm).toBe('Zürich')
})

it.each([
  ['{\n"prot": 1}', ':2: prot: there is no such key; did you mean port?'],
  [{ listen: [{ tls: { cret: 'x' } }] }, 'listen[0].tls.cret: there is no such key; did you mean cert?'],
  [{ clients: { a: { wdsl: 'x' } } }, 'clients.a.wdsl: there is no such key; did you mean wsdl?'],
  [{ clients: { a: {} } }, 'clients.a.wsdl: this is missing'],
  [{ clients: { 'a.b': { wsdl: 'x' } } }, 'clients.a.b: a name here takes only'],
  [{ port: 'hunter2' }, /port: this must be a number$/],
  [{ port: '${T_X:hunter2}' }, /port: this must be a number$/],
  [{ port: 70000 }, 'port: this must be at most 65535'],
  [{ profile: 'hunter2' }, /profile: this must be "production" or "development"$/],
  [{ port: 1, listen: {} }, 'listen: give either'],
  [{ listen: { tls: { key: 'hunter2' } } }, 'listen.tls.key: this is neither PEM text nor a file'],
  [{ services: ['${T_UNSET}'] }, 'services[0]: the variable T_UNSET'],
  [{ host: 'hunter2${' }, 'host: a variable is written'],
  [{ version: 2, novel: true }, 'version: format 2 needs a newer Castile'],
  ['{\n\n"host": hunter2 }', ':3: this is not valid JSON at column 9'],
  ['{ "services": "C:\\Users" }', 'write a backslash as \\\\'],
  ['{"port": 1,\n"port": 2}', ':1: port: this key is given again on line 2'],
  ['[]', 'this must be an object'],
  ['', 'the file is empty'],
])('refuses %j', (content, message) => {
  expect(() => server(content)).toThrow(message)
  expect(() => server(content)).not.toThrow('hunter2')
})

it('serves from the file, and calls its clients by name', async () => {
  const config = configWith({
    services: [join(ROOT, 'services/Calculator.ts')],
    port: 1,
    defaultNamespace: 'urn:configured',
    clients: {
      billing: {
        wsdl: '${T_URL}/Calculator?wsdl',
        headers: { 'x-a': 'file', 'x-b': 'file' },
        endpoint: 'http://127.0.0.1:1/',
      },
    },
  })
  const cwd = join(config, '..')
  const { url } = await startProgram(process.execPath, [CLI, 'serve', '--config', config, '--port', '0'])
  vi.stubEnv('T_URL', url)
  const endpoint = `${url}/Calculator`
  const ws = await createClient('billing', { config, endpoint, headers: { 'X-B': 'given' } })
  expect(await ws.add(5, 10)).toBe(15)
  expect((await ws.$request('add', { a: 1, b: 2 })).headers).toMatchObject({ 'x-a': 'file', 'x-b': 'given' })
  expect((await loadContract('billing', { config })).location).toBe(`${endpoint}?wsdl`)
  await expect(createClient('biling', { config })).rejects.toThrow(
    'there is no client named biling; did you mean billing?',
  )
  await expect(createClient('billing', { config: 'absent.json' })).rejects.toThrow('there is no such config file')

  expect((await castile(['call', 'billing', 'add', '[1,2]', '--endpoint', endpoint], { cwd })).stdout).toBe('3\n')
  expect((await castile(['describe', 'billing', '--config', config])).stdout).toContain('Endpoint: http://127.0.0.1:1/')
  expect((await castile(['types', 'billing', '--config', config])).stdout).toContain('getUsers')
  const program = `const { publish } = require(${JSON.stringify(join(ROOT, 'dist/entries/server.js'))})
    publish({ wsdl: 'billing', handlers: { add: () => 7, getUser() {}, getUsers() {} } })
      .then((app) => app.invoke('Calculator', 'add', { a: 1, b: 1 })).then(console.log)`
  expect(await output(process.execPath, ['-e', program], { cwd })).toBe('7\n')
}, 90_000)

it('reads the example in the manual', () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/configuration.md'), 'utf8'))
  expect(server(example).listeners).toEqual([{ port: expect.any(Number) }])
})

it('serve prints every listener, and ends with 1 when a warm-up call fails', async () => {
  const config = configWith({
    services: join(ROOT, 'services/Calculator.ts'),
    listen: [{ port: 0 }, { port: 0 }],
    warmUp: { calls: [{ service: 'Calculator', operation: 'add', args: { a: 'one', b: 2 } }] },
  })
  const { status, stdout } = await castile(['serve', '--config', config])
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^Listening on http:\S+ and http:/)])
}, 90_000)
