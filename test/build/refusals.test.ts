import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readServices } from '../../src/build/extract/services.js'
import { extractServices } from '../../src/build/index.js'
import { createProgram } from '../../src/build/source/program.js'
import { writeProject } from './project.js'

const IMPORTS =
  "import { remote, service, xml, type Context, type Header, type OutHeader } from 'castile'; import type { Gone } from './gone.js'\n"
const inClass = (member: string, before = '') => `${before} export class A { ${member} }`
const taking = (parameters: string, before = '') => inClass(`@remote run(${parameters}) {}`, before)
const withOptions = (options: string) => taking('', `@service(${options})`)

/** One line of source, and a part of the message. */
const CASES: [string, string][] = [
  [taking('x: () => void'), 'a function cannot be sent'],
  [taking('x: Set<string>'), 'parameter x of run: the type Set<string> has no XML Schema form'],
  [inClass('@remote run() { return new Map<string, string>() }'), 'the result of run: the type Map'],
  [taking('x: Record<symbol, string>'), 'no XML Schema form'],
  [taking('x: [string, number]'), 'use an array'],
  [taking('x: string | number'), 'a union can hold only'],
  [taking('x: "a" | 1'), 'a union can hold only'],
  [taking('x: true'), 'no XML Schema form'],
  [taking('x: object'), 'no XML Schema form'],
  [taking('x: {}'), 'no XML Schema form'],
  [taking('x: null'), 'no XML Schema form'],
  [taking('x: (string | undefined)[]'), 'cannot be undefined'],
  [taking('x: "\\0"'), 'XML cannot carry'],
  [taking('x'), 'cannot be inferred'],
  [inClass('@remote run() { return JSON.parse("") }'), 'cannot be inferred'],
  [inClass('@remote run<T>(x: T) {}'), 'name a concrete type'],
  [taking('...x: string[]'), 'rest parameter'],
  [taking('{ x }: { x: string }'), 'destructured parameter'],
  [taking('x: B', 'class B { save() {} }'), 'cannot have the method or private member save'],
  [inClass('@remote get(): B { throw 0 } @remote put(x: B) {}', 'class B { save() {} }'), 'cannot have the method'],
  [taking('context: Context, x: string'), 'only be the last parameter'],
  [taking('x: Nest<string>', 'interface Nest<T> { inner: Nest<T[]> }'), 'levels deep'],
  [taking('x: Gone'), 'cannot resolve the type Gone'],
  [taking('x: Nowhere[] | null'), 'cannot resolve the type Nowhere'],
  [taking('x: Pick<Gone, "id">'), 'cannot resolve the type Gone'],
  [taking('x: B', 'type B = Gone;'), 'cannot resolve the type Gone'],
  [taking('x: B', 'interface B { gone?: Gone }'), 'cannot resolve the type Gone'],
  [taking('x: B', 'interface B extends Gone { id: string }'), 'cannot resolve the type Gone'],
  [taking('x: B', 'class B extends Nowhere { id = "" }'), 'cannot resolve the type Nowhere'],
  ['export class A extends Nowhere { @remote run() {} }', 'cannot resolve the base class'],
  [taking('$x: string'), '"$x" is not an XML name'],
  [taking('x: { "a b": string }'), '"a b" is not an XML name'],
  [inClass('@remote $run() {}'), 'not an XML name'],
  [inClass('@remote run() {} @remote runResponse() {}'), "another operation's response"],
  [inClass('run(x: string): void; run(x: number): void; @remote run(x: unknown) {}'), 'overloaded'],
  [inClass('/** Not @remote yet */ run() {}'), 'inside prose'],
  [inClass('/** @remote */ private run() {}'), 'private or protected'],
  [inClass('@remote #run() {}'), 'private or protected'],
  [inClass('@remote static run() {}'), 'static'],
  [inClass('@remote run = () => 1'), 'only methods'],
  ['/** @remote */ export function run() {}', 'only methods'],
  ['class A { @remote run() {} }', 'not exported'],
  ['export const A = class { @remote run() {} }', 'top level'],
  ['export default class { @remote run() {} }', 'needs a name'],
  ['@service export class A {}', 'no remote method'],
  [withOptions('{ namespce: "urn:a" }'), 'did you mean namespace?'],
  [withOptions('{ wsdlFile: "gone.wsdl" }'), 'there is no file'],
  [taking('x: { a: string } | { b: string }'), 'with a literal tag'],
  [taking('/** @minimum 1 */ x: string'), '@minimum does not fit string'],
  [taking('/** @maxLength many */ x: string'), 'cannot take the value "many"'],
  [taking('/** @pattern (?=a).* */ x: string'), 'XML Schema has no (?='],
  [inClass('/** @minimum 1 */ @remote run(x: number) {}'), 'must follow the @param'],
  [inClass('/** @throws {Nowhere} */ @remote run() {}'), 'cannot resolve the type Nowhere'],
  [withOptions('{ name: String(1) }'), 'constant string'],
  [withOptions('{ path: "orders" }'), 'must start with /'],
  [withOptions('{ style: "wrapped" }'), 'must be one of "document"'],
  [withOptions('{ action: "urn:{op}" }'), 'can hold only {operation}'],
  [inClass('@remote({ action: "a\\nb" }) run() {}'), 'cannot stand in an HTTP header'],
  [inClass('@remote({ oneWay: true }) run() { return 1 }'), 'one-way, so it cannot have a result'],
  [inClass('@remote({ oneWay: true }) run(x: OutHeader<string>) {}'), 'cannot have a header in its reply'],
  [inClass('@remote({ bare: true, request: "R" }) run() {}'), 'request cannot go with bare'],
  [inClass('@remote({ results: true }) run() { return 1 }'), 'an object with a member for each'],
  [inClass('@remote({ results: true }) run() { return { a: 1 } }'), 'fewer than two members'],
  [inClass('@remote({ http: "GET /a" }) run(x: Header<string>) {}'), 'a route carries no SOAP header'],
  [taking('/** @xml { nmae: "y" } */ x: string'), 'did you mean name?'],
  [taking('/** @xml { ignore: true } */ x: string'), '@xml on a parameter has no option ignore'],
  [taking('b: B', 'class B { @xml({ name: "y" }) x = 1; y = 2 }'), 'x and y of B have the same XML name'],
  [taking('/** @xml { type: "varchar" } */ x: string'), 'not a built-in type'],
  [taking('/** @xml { type: "long" } */ x: number'), 'xsd:long is read as bigint'],
  [taking('/** @xml { attribute: true } */ x: string[]'), 'an attribute must have a simple type'],
  [taking('/** @xml { attribute: true } */ x: string | null'), 'an attribute cannot be null'],
  [taking('/** @xml { repeated: true } */ x: string'), 'only an array can be repeated'],
  [taking('/** @xml { item: "y" } */ x: string'), 'only an array or a record has an item'],
  [taking('/** @xml { nillable: true } */ x: string'), 'nillable fits only'],
  [taking('/** @xml { fixed: "a" } */ x: string[]'), 'fit only a simple type'],
  [taking('/** @minItems 1 */ x: string'), 'fit only an array'],
  [taking('/** @maxItems 1 */ x: string[]'), 'must be at least 2'],
  [taking('/** @minItems 3 @maxItems 2 */ x: string[]'), 'leaves no length'],
  [taking('/** @xsdPattern [a */ x: string'), 'XML Schema cannot read it'],
  [taking('x: { $value: string; unit: string }'), 'unit must be an attribute'],
  [taking('x: { $attributes: string }'), 'write it as $attributes?: Record<string, string>'],
  [taking('x: { $value: string }'), 'no attribute beside $value'],
  [taking('x: { $value: string[] }'), 'must have a simple type'],
  [taking('x: B', 'class B { @xml({ name: "a" }) $any = "" }'), '$any cannot be a member'],
  [taking('x: B', '@xml({ subtypes: ["Nowhere"] }) class B {}'), 'cannot resolve the subtype Nowhere'],
  [taking('x: B', '@xml({ subtypes: ["C"] }) class B { a = 1 } class C { b = 1 }'), 'must extend this type'],
  [taking('x: B', 'interface B { save(): void }'), 'make it a class'],
  [taking('x: B', 'export class B { #id: number; constructor(id: number) { this.#id = id } }'), 'no public member'],
  [taking('x: E', 'enum E { Red } @service({ compat: "wcf" })'), "by its members' names"],
]

// Each comment starts a line, as it does in real code.
const sourceOf = (source: string) => IMPORTS + source.replace('/**', '\n/**')
const folder = writeProject(Object.fromEntries(CASES.map(([source], index) => [`${index}.ts`, sourceOf(source)])))
const files = CASES.map((_, index) => join(folder, `${index}.ts`))
const program = createProgram(files, undefined, 'full')

const refusal = (message: string, place: object) =>
  expect.objectContaining({ name: 'ContractError', message: expect.stringContaining(message), ...place })

test.each(CASES.map((row, index) => [...row, files[index]]))('refuses %s', (source, message, file) => {
  expect(() => readServices(program, [file])).toThrow(refusal(message, { file, line: source.includes('/**') ? 3 : 2 }))
})

test('an error points into the file that declares the member', () => {
  const folder = writeProject({
    'A.ts': `import type { B } from './b.js'\n${inClass('\n/** @remote */ run(x: B) {}')}`,
    'b.ts': 'export interface B {\n  id: string\n  seen: Set<string>\n}',
  })
  expect(() => extractServices(folder)).toThrow(refusal('B.seen', { file: join(folder, 'b.ts'), line: 3 }))
})

test('refuses a marker in prose in a class that is written on one line', () => {
  const file = join(writeProject({ 'A.ts': inClass('/** Not @remote yet */ run() {}') }), 'A.ts')
  expect(() => extractServices(file)).toThrow(refusal('inside prose', { file, line: 1 }))
})

test('refuses an @xml that the compiler would pass over', () => {
  const source = inClass(
    '\n/** @remote */ run(): B { throw 0 }',
    'interface B { /** @xml { ignore: true } */ pin: string }',
  )
  const file = join(writeProject({ 'A.ts': source }), 'A.ts')
  expect(() => extractServices(file)).toThrow(refusal('must start its line', { file, line: 1 }))
})

test('refuses a syntax error', () => {
  const file = join(writeProject({ 'A.ts': 'export class A {\n  run( {}\n}' }), 'A.ts')
  expect(() => extractServices(file)).toThrow(refusal('expected', { file, line: 3 }))
})

test('refuses two services of one name', () => {
  const folder = writeProject({ 'a.ts': IMPORTS + taking(''), 'b.ts': IMPORTS + taking('') })
  const place = { file: join(folder, 'b.ts'), line: 2 }
  expect(() => extractServices(folder)).toThrow(refusal(`already taken at ${join(folder, 'a.ts')}:2`, place))
})

test('refuses a path that does not exist', () => {
  const file = join(folder, 'nowhere')
  expect(() => extractServices(file)).toThrow(refusal('no such file', { file }))
})
