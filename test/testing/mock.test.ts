import { once } from 'node:events'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { mock } from '../../src/entries/testing.js'
import { envelope, part, wsdl } from '../support/contracts.js'
import { CLI, castile, folderWith, startProgram } from '../support/resources.js'

const contract = wsdl({
  style: 'rpc',
  schema: '<simpleType name="Grade"><restriction base="string"><enumeration value="good"/></restriction></simpleType>',
  operations: [
    ['grade', { input: part('id', 'xsd:int'), output: part('result', 't:Grade') }],
    ['find', { input: part('id', 'xsd:int'), output: part('result', 'xsd:boolean') }],
    ['find', { input: part('name', 'xsd:string'), output: part('result', 't:Grade') }],
    ['count', { input: '', output: part('result', 'xsd:int') }],
    ['valueOf', { input: '', output: part('result', 't:Grade') }],
    ['notify', { input: part('text', 'xsd:string') }],
  ],
})
const twoPorts = contract.replace(
  '</w:service>',
  '$&<w:service name="Other"><w:port name="OtherPort" binding="t:TestBinding"><soap:address location="http://127.0.0.1:1/"/></w:port></w:service>',
)
const clientOf = (app, source = contract) => createClient(source, { strict: true, transport: app.handle })

test('answers with repeatable examples, and each overload with its own', async () => {
  const ws = await clientOf(await mock(contract, {}, { strict: true }))
  expect(await ws.grade(1)).toBe('good')
  expect(await ws.count()).toBe(await ws.count())
  expect((await ws.$invoke('find', { id: 1 })).result).toBeTypeOf('boolean')
  expect((await ws.$invoke('find', { name: 'a' })).result).toBe('good')
  expect((await ws.$invoke('valueOf')).result).toBe('good')
  expect(await ws.notify('a')).toBeUndefined()
})

test('refuses a request that breaks the schema', async () => {
  const app = await mock(contract)
  const body = envelope('<t:grade><id>many</id></t:grade>')
  const reply = await app.handle({ method: 'POST', url: '/Test', headers: { 'content-type': 'text/xml' }, body })
  expect(String(reply.body)).toMatch(/Client.*id.*many/s)
})

test('handlers override single operations, and wrong names are refused', async () => {
  const ws = await clientOf(await mock(contract, { handlers: { count: () => 42 } }))
  expect([await ws.count(), await ws.grade(1)]).toEqual([42, 'good'])
  await expect(mock(contract, { handlers: { cuont: () => 1 } })).rejects.toThrow(/cuont matches no operation/)
  await expect(mock(contract, { handler: {} })).rejects.toThrow(/handlers/)
})

test('takes the names of a service and a port, and a path', async () => {
  const app = await mock(twoPorts, { service: 'Other', port: 'OtherPort', path: '/x' })
  expect(app.services).toEqual([{ name: 'Other', path: '/x' }])
})

test('serves our client under a policy that requires addressing', async () => {
  const policy =
    '<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy"><a:Addressing xmlns:a="http://www.w3.org/2007/05/addressing/metadata"/></p:Policy>'
  const source = contract.replace('<soap:binding', `${policy}$&`)
  expect(await (await clientOf(await mock(source), source)).grade(1)).toBe('good')
})

test('the command serves a file of answers, and closes on SIGTERM', async () => {
  const answers = { count: 42, grade: { $fault: { message: 'No such pupil', code: 'Client' } } }
  const cwd = folderWith({ 'a.wsdl': twoPorts, 'answers.json': JSON.stringify(answers) })
  const args = 'mock a.wsdl --port 0 --wsdl-port OtherPort --answers answers.json'.split(' ')
  const { url, child } = await startProgram(process.execPath, [CLI, ...args], { cwd })
  const ws = await createClient(`${url}/Other?wsdl`, { endpoint: `${url}/Other` })
  expect(await ws.count()).toBe(42)
  await expect(ws.grade(1)).rejects.toMatchObject({ code: 'Client', message: 'No such pupil' })
  child.kill('SIGTERM')
  expect(await once(child, 'exit')).toEqual([0, null])
})

test('the command refuses a file of answers that is no object', async () => {
  const folder = folderWith({ 'a.wsdl': contract, 'answers.json': '[]' })
  const ended = await castile(['mock', join(folder, 'a.wsdl'), '--answers', join(folder, 'answers.json')])
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/answers\.json.*JSON object/) })
})

test('shows the explorer unless it is turned off', async () => {
  const typeOfPage = async (options) => {
    const app = await mock(contract, {}, options)
    return (await app.handle({ method: 'GET', url: '/Test', headers: { accept: 'text/html' } })).headers['content-type']
  }
  expect(await typeOfPage({})).toMatch(/^text\/html/)
  expect(await typeOfPage({ explorer: false })).toMatch(/^text\/plain/)
})
