import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { boxWsdl } from '../support/contracts.js'
import { CLI, castile, folderWith, listening, startProgram } from '../support/resources.js'

let server
let wsdl
beforeAll(async () => {
  server = await startProgram(process.execPath, [CLI, 'serve', '--port', '0'])
  wsdl = `${server.url}/Calculator?wsdl`
})

it("serve prints each service's URL", () => expect(server.printed()).toContain(`Orders  ${server.url}/Orders?wsdl`))

it('wsdl writes a file for each service, or prints one', async () => {
  const out = join(folderWith(), 'built')
  expect((await castile(['wsdl', 'services', '-o', out])).status).toBe(0)
  expect(readdirSync(out)).toEqual(['Calculator.wsdl', 'Orders.wsdl'])
  expect((await castile(['wsdl', 'services/Calculator.ts'])).stdout).toBe(
    readFileSync(join(out, 'Calculator.wsdl'), 'utf8'),
  )
})

it('describe shows signatures, or JSON', async () => {
  expect((await castile(['describe', wsdl])).stdout).toContain('getUsers(limit?: int): User[]\n      List users')
  const { operations } = JSON.parse((await castile(['describe', wsdl, '--json'])).stdout)
  expect(operations.map(({ name }) => name)).toEqual(['add', 'getUser', 'getUsers'])
})

describe('call', () => {
  it.each(['{"a":5,"b":10}', '[5,10]'])('takes %s', async (json) =>
    expect(await castile(['call', wsdl, 'add', json])).toEqual({ status: 0, stdout: '15\n', stderr: '' }),
  )

  it('reads standard input, and traces with secrets hidden', async () => {
    const args = ['call', wsdl, 'add', '-', '--trace', '--username', 'u', '--password', 'p']
    const { stdout, stderr } = await castile(args, { input: '[1,2]' })
    expect(stdout).toBe('3\n')
    expect(stderr).toMatch(/authorization: \[hidden\].*HTTP 200.*addResponse/s)
  })

  it('ends with 1 on a fault', async () => {
    const { status, stderr } = await castile([
      'call',
      `${server.url}/Orders?wsdl`,
      'shipOrder',
      '["00000000-0000-0000-0000-000000000000"]',
    ])
    expect([status, stderr]).toEqual([1, expect.stringContaining('SoapFault (Client): There is no order')])
  })
})

it.each([[['nonsense']], [['call']], [['call', 'a.wsdl', 'add', '{a']], [['serve', '--port', 'x']]])(
  '%j is wrong usage',
  async (args) =>
    expect(await castile(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('error:') }),
)

it.each(['serve', 'wsdl', 'describe', 'call'])('%s --help has examples', async (command) =>
  expect(await castile([command, '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Examples:\n  castile ${command}`),
  }),
)

it("castile wsdl makes no folder with a file's name", async () => {
  const { status, stderr } = await castile(['wsdl', 'Calculator.ts', '-o', 'Calculator.wsdl'], { cwd: folderWith() })
  expect([status, stderr]).toEqual([2, expect.stringContaining('-o takes a folder')])
})

it('castile call reads JSON as a route does, and indents what it traces', async () => {
  const wsdl = boxWsdl('<sequence><element name="price" type="decimal"/></sequence>')
  const url = await listening(await publish({ wsdl, handlers: { echo: ({ price }) => price } }))
  const call = (...args) => castile(['call', `${url}/Test?wsdl`, 'echo', ...args])
  const { stdout, stderr } = await call('[19.90]', '--trace')
  expect(stdout).toBe('"19.90"\n')
  expect(stderr).toMatch(/\n {6}<n:price>19.90<\/n:price>\n/)
  expect((await call('{"price":1.2345678901234567891e3}')).stdout).toBe('"1234.5678901234567891"\n')
  expect(await call('{"price":1,"price":2}')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('given twice'),
  })
})

it("a mock's answers keep their digits, and a file with a repeated key still starts", async () => {
  const cwd = folderWith({
    'a.wsdl': boxWsdl('<sequence><element name="price" type="decimal"/><element name="id" type="string"/></sequence>'),
    'answers.json': '{ "echo": 1, "echo": { "price": 19.90, "id": 12345678901234567890 } }',
  })
  const args = [CLI, 'mock', 'a.wsdl', '-p', '0', '--answers', 'answers.json']
  const { url, printed } = await startProgram(process.execPath, args, { cwd })
  expect(await (await createClient(`${url}/Test?wsdl`)).echo(1, 'x')).toEqual({
    price: '19.90',
    id: '12345678901234567890',
  })
  expect(printed()).toContain('"echo" is given twice')
})
