import { join } from 'node:path'
import { expect, it } from 'vitest'
import { ContractError, createClient } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { boxWsdl, part, wsdl, XSD } from '../support/contracts.js'
import { folderWith, listening } from '../support/resources.js'
import { shop, shopWsdl } from '../support/shop.js'

it('calls the methods of an instance, or of one that a function gives for each call', async () => {
  class Greeter {
    constructor(word) {
      this.word = word
    }
    greet(name, context) {
      return `${this.word}, ${name} (${context.operation})`
    }
  }
  const one = await publish({ wsdl: shopWsdl(), service: new Greeter('Hi') })
  expect(await one.invoke('Test', 'greet', { name: 'Ada' })).toBe('Hi, Ada (greet)')
  const each = await publish({ wsdl: shopWsdl(), service: (context) => new Greeter(context.service) })
  expect(await each.invoke('Test', 'greet', { name: 'Ada' })).toBe('Test, Ada (greet)')
  await expect(publish({ wsdl: shopWsdl(), service: Greeter })).rejects.toThrow('such as new Greeter()')
})

it('refuses at start a handler that matches no operation, and two services at one path', async () => {
  await expect(publish({ wsdl: shopWsdl(), handlers: { gret() {} } })).rejects.toThrow(
    'matches no operation; did you mean greet?',
  )
  await expect(publish(Array(2).fill({ wsdl: shopWsdl(), handlers: {} }))).rejects.toThrow(ContractError)
})

it('with wsdlFile, a marked method must be an operation, and an unmarked one is out of reach', async () => {
  const classWith = (members) =>
    folderWith({
      'shop.wsdl': shopWsdl(),
      'Shop.ts': `/** @service { wsdlFile: 'shop.wsdl' } */\nexport class Shop {\n${members}\n}`,
    })
  await expect(publish(classWith('/** @remote */ rign(): void {}'))).rejects.toThrow(
    'remote method rign matches no operation',
  )
  const app = await publish(classWith('/** @remote */ ring(): void {}\ngreet() {}'))
  await expect(app.invoke('Test', 'greet', { name: '' })).rejects.toThrow('Method not found or not accessible: greet')
})

it('gives a Server fault for an operation with no handler', async () => {
  await expect((await shop()).ws.ring()).rejects.toMatchObject({
    code: 'Server',
    message: expect.stringContaining('no handler'),
  })
})

it('answers a one-way call with an empty 202', async () => {
  const app = await publish({ wsdl: shopWsdl(), handlers: { ring() {} } })
  const { exchange } = await (await createClient(`${await listening(app)}/Test?wsdl`)).$invoke('ring')
  expect([exchange.response.status, exchange.response.body.length]).toEqual([202, 0])
})

it('serves the imports too', async () => {
  const folder = folderWith({
    'main.wsdl': boxWsdl(
      '<sequence><element name="v" type="t:Id"/></sequence>',
      '<include schemaLocation="types/id.xsd"/>',
    ),
    'types/id.xsd': `<schema xmlns="${XSD}"><include schemaLocation="../more.xsd"/></schema>`,
    'more.xsd': `<schema xmlns="${XSD}"><simpleType name="Id"><restriction base="long"/></simpleType></schema>`,
  })
  const url = await listening(
    await publish({ wsdl: join(folder, 'main.wsdl'), path: '/a b', handlers: { echo: ({ v }) => v + 1n } }),
  )
  expect(await (await createClient(`${url}/a b?wsdl`)).echo(1)).toBe(2n)
  expect((await fetch(`${url}/a b?wsdl=3`)).status).toBe(404)
})

it('tells overloads apart by what was sent', async () => {
  const output = part('r', 'xsd:string')
  const operations = [
    ['find', { input: part('id', 'xsd:int'), output }],
    ['find', { input: part('name', 'xsd:string'), output }],
  ]
  const app = await publish({
    wsdl: wsdl({ style: 'rpc', operations }),
    handlers: { find: (args) => JSON.stringify(args) },
  })
  expect(await app.invoke('Test', 'find', { name: '1' })).toBe('{"name":"1"}')
  expect(await app.invoke('Test', 'find', { id: 1 })).toBe('{"id":1}')
})

it('asks for the name of a service where there are several', async () => {
  const app = await publish(['/a', '/b'].map((path) => ({ wsdl: shopWsdl(), handlers: {}, path })))
  expect(() => app.wsdl()).toThrow('Name one of the services: Test, Test')
})
