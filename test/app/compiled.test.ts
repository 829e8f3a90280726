import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { extractServices, generateWsdl } from '../../src/entries/build.js'
import { createClient } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { CLI, castile, folderWith, memoryLogger, ROOT, startProgram } from '../support/resources.js'
import { shopWsdl } from '../support/shop.js'

const SOURCE = `export class Greeter { /** @remote */ greet(name: string): string { return 'Hello, ' + name } }`
const BUILT = generateWsdl(extractServices([folderWith({ 'Greeter.ts': SOURCE })])[0])
const classNamed = (name, more = '') =>
  `class ${name} { ${more}\n/** @remote */ greet(name) { return 'Hello, ' + name } }`
const NEVER_RUN = 'throw new Error("this module was run")'

const clientOf = (app) =>
  createClient(app.wsdl(), { endpoint: `http://localhost${app.services[0].path}`, transport: app.handle })
const greetingOf = async (what, options = {}) => (await clientOf(await publish(what, options))).greet('Ada')

describe('compiled output', () => {
  it.each([
    ['beside its WSDL', { 'Greeter.mjs': `export ${classNamed('Greeter')}` }],
    [
      'in another folder and file',
      { 'a/people.mjs': `export class Other {}\nexport ${classNamed('Greeter')}`, 'greeter.mjs': NEVER_RUN },
    ],
    [
      'as CommonJS',
      {
        'x.cjs': `Object.defineProperty(exports, '__esModule', { value: true })\nexports.default = ${classNamed('Greeter')}`,
      },
    ],
    [
      'under another name',
      { 'b.mjs': `/** @name Greeter */ export ${classNamed('B')}\nexport class No extends Error {}` },
    ],
  ])('finds a class %s, and runs no other module', async (_, files) => {
    const folder = folderWith({ 'Greeter.wsdl': BUILT, 'Greeter.d.ts': '', 'main.mjs': NEVER_RUN, ...files })
    expect(await greetingOf(folder)).toBe('Hello, Ada')
    expect(await greetingOf(join(folder, 'Greeter.wsdl'))).toBe('Hello, Ada')
  })

  it.each([
    ['Greeter.mts', SOURCE],
    [
      'Greeter.mjs',
      `export ${classNamed('Greeter').replace('@remote', '@remote\n@param {string} name\n@returns {string}')}`,
    ],
  ])('is not what a folder with the source %s holds, whatever WSDL lies there', async (name, source) => {
    expect(await greetingOf(folderWith({ [name]: source, 'Greeter.wsdl': BUILT.replaceAll('greet', 'stale') }))).toBe(
      'Hello, Ada',
    )
  })

  it.each([
    [{ 'main.mjs': NEVER_RUN }, /Greeter.wsdl: no module beside it has its class or its name; name the module/],
    [{ 'a.mjs': classNamed('Greeter'), 'b.mjs': classNamed('Greeter') }, /a.mjs and .*b.mjs may each answer it/],
    [{ 'Greeter.mjs': NEVER_RUN }, /Greeter.mjs: cannot load the module: this module was run$/],
    [
      { 'Greeter.cjs': 'class Greeter {\n  @remote\n  greet() {}\n}' },
      /Greeter.cjs: cannot load the module: .*holds decorators.*target/,
    ],
    [{ 'Greeter.mjs': 'export const x = 1' }, /Greeter.mjs: the module must export a function for each operation/],
    [
      { 'Greeter.mjs': `export ${classNamed('Greeter', 'constructor(db) {}')}` },
      /Greeter.mjs: the constructor of Greeter takes arguments.*create/,
    ],
  ])('says what is wrong with %j', (files, message) =>
    expect(publish(folderWith({ 'Greeter.wsdl': BUILT, ...files }))).rejects.toThrow(message),
  )
})

describe('a module of handlers', () => {
  const HANDLER = "({ name }) => 'Hello, ' + name"
  it.each([
    ['h.mjs', `export const greet = ${HANDLER}\nexport class Helper {}`],
    ['h.mjs', `export default { greet: ${HANDLER} }\nexport function helper() {}`],
    ['h.mjs', `export const handlers = { greet: ${HANDLER} }`],
    ['h.mjs', `export default new (${classNamed('Any')})()`],
    ['h.cjs', `module.exports = { greet: ${HANDLER} }`],
    ['h.mts', "export const greet = ({ name }: { name: string }) => 'Hello, ' + name"],
  ])('may be %s with %s', async (name, text) =>
    expect(await greetingOf({ wsdl: shopWsdl(), module: join(folderWith({ [name]: text }), name) })).toBe('Hello, Ada'),
  )

  it('must exist, fit the contract, and stand alone', async () => {
    const module = join(folderWith({ 'h.mjs': `export const gret = ${HANDLER}` }), 'h.mjs')
    await expect(publish({ wsdl: shopWsdl(), module })).rejects.toThrow(/gret matches no operation.*greet/)
    await expect(publish({ wsdl: shopWsdl(), module: `${module}x` })).rejects.toThrow('there is no such file')
    await expect(publish({ wsdl: shopWsdl(), module, handlers: {} })).rejects.toThrow('takes neither')
  })

  it.each([
    [['shop.wsdl', '--handlers', 'h.mjs'], {}, '/Test'],
    [[], { services: [{ wsdl: 'shop.wsdl', module: 'h.mjs', path: '/shop' }] }, '/shop'],
  ])('is served by castile serve %j under its config file', async (args, config, path) => {
    const cwd = folderWith({
      'shop.wsdl': shopWsdl(),
      'h.mjs': `export const greet = ${HANDLER}`,
      'castile.config.json': JSON.stringify({ ...config, port: 0, health: { live: '/alive' } }),
    })
    const { url } = await startProgram(process.execPath, [CLI, 'serve', ...args], { cwd })
    expect(await (await createClient(`${url}${path}?wsdl`)).greet('Ada')).toBe('Hello, Ada')
    expect((await fetch(`${url}/alive`)).status).toBe(200)
  })

  it('goes with one WSDL', async () =>
    expect(await castile(['serve', '--handlers', 'h.mjs'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('one WSDL'),
    }))
})

describe('the option create', () => {
  const INJECTED =
    'export class Greeter { constructor(word) { this.word = word }\n greet(name) { return this.word + name } }'
  const create = async (Class, { operation }) => new Class(`${operation} `)

  it('makes the instance for each call, from a source, from compiled output and from a class', async () => {
    const source = SOURCE.replace('{ /**', '{ constructor(private word: string) {}\n/**').replace(
      "'Hello, '",
      'this.word',
    )
    const compiled = folderWith({ 'Greeter.wsdl': BUILT, 'Greeter.mjs': INJECTED })
    const { Greeter } = await import(join(compiled, 'Greeter.mjs'))
    for (const what of [folderWith({ 'Greeter.mts': source }), compiled, { wsdl: BUILT, service: Greeter }])
      expect(await greetingOf(what, { create })).toBe('greet Ada')
  })

  it('reaches only marked methods', async () => {
    const folder = folderWith({
      'shop.wsdl': shopWsdl(),
      'Shop.mts': `import { remote, service } from 'castile'
        @service({ wsdlFile: 'shop.wsdl' }) export class Shop { @remote ring(): void {} greet(name: string) { return name } }`,
    })
    symlinkSync(ROOT, join(mkdirSync(join(folder, 'node_modules'), { recursive: true }), 'castile'), 'junction')
    await expect(greetingOf(folder, { create, logLevel: 'silent' })).rejects.toThrow('Method not found')
  })

  it('logs that it gave no instance', async () => {
    const logger = memoryLogger()
    await expect(greetingOf({ wsdl: BUILT, service: class Greeter {} }, { create() {}, logger })).rejects.toThrow()
    expect(JSON.stringify(logger.lines)).toContain('The option create gave no instance of Greeter')
  })
})
