import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { readServices } from '../../../src/build/extract/services.js'
import { createProgram } from '../../../src/build/source/program.js'
import { publish } from '../../../src/entries/server.js'
import { ROOT } from '../../support/resources.js'
import { writeProject } from '../project.js'
import { served } from '../wire/serving.js'

const LIBRARY = {
  'node_modules/lib/package.json': '{ "type": "module", "main": "index.js", "types": "index.d.ts" }',
  'node_modules/lib/index.js': `export class Exact {
    constructor(text) { if (Number(text) < 0) throw new Error('must not be negative'); this.d = [Number(text)] }
    get [Symbol.toStringTag]() { return 'Exact' }
    plus(n) { return new Exact(this.d[0] + n) }
    toJSON() { return this.d[0].toFixed(2) }
  }
  export class Entity { save() {} }`,
  'node_modules/lib/index.d.ts': `export class Exact { constructor(text: string); readonly d: number[]; plus(n: number): Exact; toJSON(): string }
  export class Big { c: number[]; e: number; toString(): string }
  export class Handle { close(): void }
  export class Observable<T> { source?: Observable<any>; subscribe(next: (value: T) => void): void }
  export class Entity { save(): void }
  export class Customer { name: string; toString(): string }
  export type Inferred<T> = { [Key in keyof T]: T[Key] }`,
}

const MODELS = `import { converter, SoapFault, type Int } from 'castile'
import { Entity, Exact, type Inferred } from 'lib'
type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined }
const address = { city: '' }
const person = { home: address as Inferred<typeof address> }
/** @xml { name: 'PostalAddress' } */
export type Address = Inferred<typeof address>
export class Money {
  #formatter = (text: string) => \`<\${text}>\`
  constructor(readonly amount: Exact, readonly currency: string) { if (!currency) throw new Error('needs a currency') }
  get label() { return this.#formatter(this.amount.toJSON() + this.currency) }
  double() { return new Money(this.amount.plus(this.amount.d[0]), this.currency) }
}
class Basket extends Entity {
  items: Money[] = []
  owner?: string = 'nobody'
  next?: Basket
  size() { return this.items.length }
}
class TooMuch extends SoapFault<{ limit: Exact }> { static type = 'TooMuch' }
export class Models {
  static converters = { Link: converter('anyURI', { read: (text) => new URL(text), write: String }), Basket, Amount: converter('decimal', { read: (text) => new Exact(text), write: (exact) => exact.toJSON() }) }
  /** @remote { http: 'POST /double' } */ double(money: Money): Money { return money.double() }
  /** @remote */ describe(basket: Basket): string { return [basket.size(), basket.owner, basket.items[0]?.label, basket.next?.size()].join() }
  /**
   * @remote
   * @throws {TooMuch}
   */
  async *count(/** @maximum 5 */ from: Exact): AsyncGenerator<Exact> { yield from; yield from.plus(1) }
  /**
   * @remote
   * @throws {TooMuch}
   */
  refuse(): void { throw new TooMuch('No', { detail: { limit: new Exact('5') } }) }
  /** @remote */ order(id: \`ord-\${bigint}\`, code: Uppercase<string>): string { return id + code }
  /** @remote */ byNumber(names: Record<number, string>, counts: Record<Int, Int>) { return { names, counts } }
  /** @remote */ store(json: Json, more?: Record<string, Json>): Json { return [json, typeof json, more ?? null] }
  /** @remote */ hostOf(link: URL): string { return link.host }
  /** @remote */ tricky(): Json { return { $xml: '<b/>', inner: [{ $type: 'x' }] } }
  /** @remote */ move(who: Inferred<typeof person>): void {}
}`

const folder = writeProject({ ...LIBRARY, 'package.json': '{ "type": "module" }', 'Models.ts': MODELS })
symlinkSync(ROOT, join(folder, 'node_modules/castile'))
let app
let ws
beforeAll(async () => ({ app, ws } = await served(join(folder, 'Models.ts'))))

const fault = (message) => ({ code: 'Client', message: expect.stringContaining(message) })

describe('a class with methods', () => {
  const money = { amount: '9.50', currency: 'EUR' }

  it('arrives as an instance, over SOAP and over a route', async () => {
    const doubled = { amount: '19.00', currency: 'EUR', label: '<19.00EUR>' }
    expect(await ws.double({ money })).toEqual(doubled)
    const headers = { 'content-type': 'application/json' }
    const { body } = await app.handle({ method: 'POST', url: '/double', headers, body: JSON.stringify(money) })
    expect(JSON.parse(String(body))).toEqual(doubled)
  })

  it('does so at any depth, and keeps its initial values', async () => {
    expect(await ws.describe({ basket: { items: [money], next: { items: [] } } })).toBe('1,nobody,<9.50EUR>,0')
  })

  it("makes what its constructor or a converter throws the caller's fault", async () => {
    await expect(ws.double({ money: { ...money, currency: '' } })).rejects.toMatchObject(
      fault('money: needs a currency'),
    )
    const basket = { items: [{ ...money, amount: '-1' }] }
    await expect(ws.describe({ basket })).rejects.toMatchObject(fault('basket.items[0].amount: must not be negative'))
  })

  it('must be listed for a server that starts from the WSDL', async () => {
    await expect(publish({ wsdl: app.wsdl(), service: {} })).rejects.toThrow('list it in the static converters')
  })
})

it('converts the items of a stream and the detail of a fault, and keeps facets', async () => {
  expect(await ws.count('1')).toEqual(['1.00', '2.00'])
  await expect(ws.$with({ validate: false }).count('6')).rejects.toMatchObject(fault('at most 5'))
  await expect(ws.refuse()).rejects.toMatchObject({ type: 'TooMuch', message: 'No', detail: { limit: '5.00' } })
})

it('converts a class that a library declares twice', async () => {
  expect(await ws.hostOf('https://example.com/a')).toBe('example.com')
})

it('holds a parameter to its template literal type', async () => {
  expect(await ws.order('ord-12', 'A1')).toBe('ord-12A1')
  await expect(ws.$with({ validate: false }).order('ord-x', 'A')).rejects.toMatchObject(
    fault('id: expected text that matches'),
  )
  await expect(ws.$with({ validate: false }).order('ord-1', 'a')).rejects.toMatchObject(fault('code: expected'))
})

it('takes records with numbers as keys', async () => {
  const args = { names: { 1: 'one', 2.5: 'more' }, counts: { 7: 1 } }
  expect(await ws.byNumber(args)).toEqual(args)
  await expect(ws.byNumber({ ...args, counts: { 1.5: 1 } })).rejects.toThrow('counts')
})

it('takes JSON values, and never anything else in their place', async () => {
  const json = { a: [1, 'two', null, { b: true }] }
  expect(await ws.store({ json, more: { at: new Date(0) } })).toEqual([
    json,
    'object',
    { at: '1970-01-01T00:00:00.000Z' },
  ])
  expect(await ws.store({ json: 5n })).toEqual(['5', 'string', null])
  expect(await ws.tricky()).toEqual({ $xml: '<b/>', inner: [{ $type: 'x' }] })
})

it('names an inferred type wherever it turns up', () => {
  expect(app.wsdl()).toContain('name="home" type="tns:PostalAddress"')
})

describe("a library's class", () => {
  const TYPES = ['Exact', 'Big', 'Handle', 'Observable<string>', 'Customer']
  const source = (type) =>
    `import type { Exact, Big, Handle, Observable, Customer } from 'lib'\nexport class A {\n/** @remote */\nrun(): ${type} { throw 0 }\n}`
  const home = writeProject({ ...LIBRARY, ...Object.fromEntries(TYPES.map((type, at) => [`${at}.ts`, source(type)])) })
  const files = TYPES.map((_, at) => join(home, `${at}.ts`))
  const program = createProgram(files, undefined, 'full')
  const read = (type) => readServices(program, [files[TYPES.indexOf(type)]])

  it.each([
    ['Exact', 'private workings'],
    ['Big', 'private workings'],
    ['Handle', 'private workings'],
    ['Observable<string>', 'return a promise'],
  ])('%s is refused with its line', (type, message) => {
    expect(() => read(type)).toThrow(expect.objectContaining({ line: 4, message: expect.stringContaining(message) }))
  })

  it('is sent if it is plain data', () => {
    expect(read('Customer')[0].types).toMatchObject([{ name: 'Customer', members: [{ name: 'name' }] }])
  })
})
