import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { CLI, castile, folderWith, startProgram } from '../support/resources.js'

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
