// Each old client is generated from the real service, and then calls that service, its port with `compat`, and its scaffold.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { extractServices, generateWsdl } from 'castile/build'
import { publish } from 'castile/server'
import { expect, it } from 'vitest'
import { CLI, folderWith, listening, memoryLogger, output, ROOT, startProgram } from '../support/resources.js'
import { typeErrors } from '../support/type-errors.mjs'
import { jars, runJava, workshop } from './clients/stacks.js'
import { startJaxWs } from './servers/jaxws.js'

const file = (name) => join(import.meta.dirname, 'replacing', name)

async function serve(source, options = {}) {
  const app = await publish(source, { logger: memoryLogger(), strict: true, ...options })
  return (await listening(app)) + app.services[0].path
}

/** Scaffolds a service, writes the bodies of its methods, and gives the file. */
async function scaffolded(wsdl, bodies) {
  const folder = folderWith({ 'package.json': '{ "type": "module" }' })
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(ROOT, join(folder, 'node_modules/castile'))
  const source = join(folder, 'Service.ts')
  await output(process.execPath, [CLI, 'scaffold', wsdl, '-o', source])
  const text = readFileSync(source, 'utf8')
  expect(text).not.toContain('wsdlFile')
  const written = text.replace(/throw new SoapFault\('(\w+) is not implemented yet'\)/g, (_, name) => bodies[name])
  writeFileSync(source, `${written}const notes: string[] = []\n`)
  expect(typeErrors([source])).toEqual([])
  return source
}

const answersIn = (printed) =>
  printed
    .trim()
    .split(/\n\n/)
    .map((one) => one.split('\n'))

it("wsimport's client cannot tell the class from the JAX-WS service", async () => {
  const old = await startJaxWs({ file: file('jaxws/Shop.java') })
  const scaffold = await scaffolded(old, {
    add: 'return arg0 + arg1',
    Greet: "return name && 'Hello, ' + name",
    pay: "return arg0 && { ...arg0, status: 'PAID' }",
    table: 'return [{ item: [arg0, 2] }, { item: [] }]',
    login: 'ticket.value = auth?.user?.length; return auth?.user',
    divide: 'return { quotient: Math.trunc(arg0 / arg1), rest: arg0 % arg1 }',
    note: "notes.push(arg0 ?? '')",
    notes: 'return notes',
    reserve: "throw new OutOfStockError('None is left', { detail: { sku: arg0, message: 'None is left' } })",
  })
  const ours = [await serve(file('jaxws/Shop.ts')), await serve(scaffold)].map((url) => `${url}?wsdl`)
  const shop = workshop()
  await shop.exec('wsimport', '-quiet', '-Xnocompile', '-p', 'old', old)
  const printed = await runJava(shop, jars('jaxws-rt'), [file('jaxws/Caller.java')], ['Caller', old, ...ours])
  const expected = [
    'add 5',
    'greet 10 null',
    'pay 9007199254740993 PAID null A1 9.50EUR Enjoy null gold3',
    'table [7, 2] []',
    'login ada 3',
    'divide 3 1',
    'notes [first]',
    'reserve None is left, A1, None is left',
  ]
  expect(answersIn(printed)).toEqual([expected, expected, expected])
  // A new client can be generated too.
  for (const wsdl of ours) await workshop().exec('wsimport', '-quiet', '-Xnocompile', wsdl)
})

async function startAsmx() {
  const cwd = folderWith({ 'Store.asmx': '<%@ WebService Class="Store" %>', 'bin/.keep': '' })
  cpSync(join(import.meta.dirname, 'servers/mono/Host.cs'), join(cwd, 'Host.cs'))
  const flags = ['-r:System.Web', '-r:System.Web.Services']
  await output('mcs', [...flags, '-out:bin/Host.exe', 'Host.cs'], { cwd })
  await output('mcs', [...flags, '-target:library', '-out:bin/Store.dll', file('asmx/Store.cs')], { cwd })
  return `${(await startProgram('mono', ['bin/Host.exe'], { cwd, env: { ...process.env, TMPDIR: cwd } })).url}/Store.asmx`
}

it("the client of Mono's wsdl cannot tell the class from the ASMX service", async () => {
  const old = await startAsmx()
  const scaffold = await scaffolded(`${old}?wsdl`, {
    Add: 'return a + b',
    Greet: "return name && 'Hello, ' + name",
    Pay: "return order && { ...order, Status: 'Paid' }",
    Table: 'return [[size, 2], []]',
    Login: 'Ticket.value = { Number: Auth?.User?.length ?? 0 }; return Auth?.User',
    Divide: 'return { DivideResult: Math.trunc(a / b), rest: a % b }',
    Note: "notes.push(text ?? '')",
    Notes: 'return notes',
    Reserve: "throw new SoapFault('None is left', { code: 'Client' })",
  })
  const ours = [await serve(file('asmx/Store.ts')), await serve(scaffold)]
  const { exec } = workshop()
  await exec('wsdl', '-nologo', '-out:Proxy.cs', `${old}?wsdl`)
  await exec('mcs', '-r:System.Web.Services', '-out:Caller.exe', file('asmx/Caller.cs'), 'Proxy.cs')
  const expected = [
    'add 5',
    'greet 10 null',
    'pay 9007199254740993 True Paid null False A1 2 9.50EUR red 4,5',
    'table [7, 2] []',
    'login ada 3',
    'divide 3 1',
    'notes [first]',
    'reserve Client True',
  ]
  // Under our host, Mono's server accepts a one-way call and never runs its method.
  const ofMono = expected.with(6, 'notes []')
  expect(answersIn(await exec('mono', 'Caller.exe', old, ...ours))).toEqual([ofMono, expected, expected])
  // The same program compiles against a client that is generated from the class.
  await exec('wsdl', '-nologo', '-out:Proxy.cs', `${ours[1]}?wsdl`)
  await exec('mcs', '-r:System.Web.Services', '-out:Caller.exe', file('asmx/Caller.cs'), 'Proxy.cs')
})

it("Microsoft's WCF client calls a class with data contracts, with and without WS-Addressing", async () => {
  const source = file('wcf/Billing.ts')
  const targets = [
    `basic=${await serve(source)}`,
    `ws=${await serve(source, { soapVersion: '1.2', addressing: true })}`,
  ]
  const env = { ...process.env, POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' }
  const printed = await output('pwsh', ['-NoProfile', '-File', file('wcf/call.ps1'), ...targets], { env })
  const expected = [
    'add 5',
    'pay 9007199254740993 True True null Paid 9.50 10 red 1 False 3 A1',
    'greet Ada of north',
    'notes first',
    'remind Pay now 30',
  ]
  expect(answersIn(printed)).toEqual([expected, expected])
})

it('wsimport refuses a type that is named like a reply, and takes it with distinctNames', async () => {
  const source = `interface GetUserResponse { name: string }
    export class Users {\n/** @remote */ getUser(): GetUserResponse { return { name: '' } }\n}`
  const [users] = extractServices(folderWith({ 'Users.ts': source }))
  const { exec } = workshop({
    'plain.wsdl': generateWsdl(users),
    'distinct.wsdl': generateWsdl({ ...users, distinctNames: true }),
  })
  await expect(exec('wsimport', '-quiet', '-Xnocompile', 'plain.wsdl')).rejects.toThrow('already in use')
  await exec('wsimport', '-quiet', '-Xnocompile', 'distinct.wsdl')
})
