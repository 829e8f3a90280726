import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import soap from 'soap'
import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { codeOf } from './pages.mjs'
import { project, runCommands, runProgram } from './project.js'
import { stub } from './stub.js'
import { BILLING, CONTRACTS } from './vendors.js'

const APPROVAL = '<m:Approval><m:Code>0042</m:Code><m:Number>9007199254740993</m:Number></m:Approval>'
const Authorize = () =>
  `<m:AuthorizeResult><m:Accepted>true</m:Accepted><m:Approvals>${APPROVAL}</m:Approvals></m:AuthorizeResult>`
const cwd = project(CONTRACTS)

it('the ported program sends what the old one does, and rounds nothing', async () => {
  const { url, calls } = await stub(BILLING, { Authorize })
  await runCommands(cwd, codeOf('from-soap', 'sh')[0])
  writeFileSync(join(cwd, 'before.js'), codeOf('from-soap', 'js')[0])
  writeFileSync(join(cwd, 'after.ts'), codeOf('from-soap', 'ts')[0])
  const env = { BILLING_URL: url, BILLING_PASSWORD: 'pw' }
  expect(await runProgram(cwd, 'before.js', env)).toBe('0042 9007199254740992\n')
  expect(await runProgram(cwd, 'after.ts', env)).toBe('0042 9007199254740993\n')
  const [before, after] = calls.map(({ args, header, headers }) => [args, header, headers.authorization])
  expect(after).toEqual(before)
})

it('$send takes what _xml does, once it declares its own prefixes', async () => {
  const { url: endpoint, calls } = await stub(BILLING, { Authorize })
  const wsdl = join(cwd, 'billing.wsdl')
  const xml = (declaration) => `<m:Authorize${declaration}><m:Customer>Ana</m:Customer></m:Authorize>`
  await (await soap.createClientAsync(wsdl, { endpoint })).AuthorizeAsync({ _xml: xml('') })
  const ws = await createClient(wsdl, { endpoint })
  await expect(ws.$send('Authorize', xml(''))).rejects.toThrow('prefix')
  const { result } = await ws.$send('Authorize', xml(' xmlns:m="urn:billing"'))
  expect(result.Accepted).toBe(true)
  expect(calls.map(({ args }) => args)).toEqual([{ Customer: 'Ana' }, { Customer: 'Ana' }])
})
