import { describe, expect, test } from 'vitest'
import { extractServices } from '../../../src/build/index.js'
import type { Slot, TypeDefinition } from '../../../src/build/metadata.js'
import { writeProject } from '../project.js'

const MODEL = `
  export type Unrelated = 'c' | 'a' | 3
  export interface User { id: string; boss?: User; tags: string[] }
  export interface Admin extends User { level: number }
  export interface Page<T> { items: T[] }
  export class Account { id = ''; private secret = ''; #pin = 0; close() {} }
  export enum Size { Small = 's', Large = 'l', Medium = 'm' }
  export enum Rank { High = 3, Low = -1 }
  export type Letter = 'b' | 'c' | 'a'
  export const COLOURS = ['red', 'blue', 'green'] as const
  export type Colour = (typeof COLOURS)[number]`

const USER = 'User{id: string, boss: User?, tags: ArrayOfString[string]}'

/** A method's signature, and the first parameter that it gives, or else the result. */
const ROWS: [string, string][] = [
  ['(x: string) {}', 'string'],
  ['(x: number) {}', 'double'],
  ['(x: boolean) {}', 'boolean'],
  ['(x: bigint) {}', 'long'],
  ['(x: Date) {}', 'dateTime'],
  ['(x: Uint8Array) {}', 'base64Binary'],
  ['(x: Buffer) {}', 'base64Binary'],
  ['(x: c.Int) {}', 'int'],
  ['(x: c.Float) {}', 'float'],
  ['(x: c.Decimal) {}', 'decimal'],
  ['(x?: c.DateOnly | null) {}', 'date?|nil'],
  ['(x: c.Uuid) {}', 'Uuid<string pattern>'],
  ['(x: string & { brand: 1 }) {}', 'string'],
  ['(x: unknown) {}', 'anyType|nil'],
  ['(x: any[]) {}', 'ArrayOfAnyType[anyType|nil]'],
  ['(x?: boolean) {}', 'boolean?'],
  ['(x = 10, y: string) {}', 'double?'],
  ['(x: readonly c.Int[][]) {}', 'ArrayOfArrayOfInt[ArrayOfInt[int]]'],
  ['(x: (string | null)[]) {}', 'ArrayOfNullableString[string|nil]'],
  ['(): AsyncIterable<string> { throw 0 }', 'ArrayOfString[string]'],
  ['(): AsyncGenerator<c.Int> { throw 0 }', 'ArrayOfInt[int]'],
  ['(x: m.User) {}', USER],
  ['(x: m.Admin) {}', 'Admin{level: double}'],
  ['(x: m.Page<c.Int>) {}', 'PageOfInt{items: ArrayOfInt[int]}'],
  ['(x: Partial<Pick<m.Admin, "id">>) {}', 'RunX{id: string?}'],
  ['(x: { a: { b: Date | null } }) {}', 'RunX{a: RunXA{b: dateTime|nil}}'],
  ['(x: { a: string } & { b: string }) {}', 'RunX{a: string, b: string}'],
  ['(x: { a: m.User["tags"]; b: User }) {}', 'RunX{a: ArrayOfString[string], b: User{name: string}}'],
  ['(x: { a: User; b: m.User }) {}', `RunX{a: User{name: string}, b: ${USER.replaceAll('User', 'User2')}}`],
  ['(x?: m.Size) {}', 'Size<string s l m>?'],
  ['(x: m.Rank) {}', 'Rank<int 3 -1>'],
  ['(x?: m.Letter | null) {}', 'Letter<string b c a>?|nil'],
  ['(x: m.Colour) {}', 'Colour<string red blue green>'],
  ['(x: "c" | "b") {}', 'RunX<string c b>'],
  ['(x: 2.5 | -1) {}', 'RunX<double 2.5 -1>'],
  ['(context?: c.Context) {}', 'nothing'],
  ['(): Promise<void> { return Promise.resolve() }', 'nothing'],
  ['(): Promise<Date | undefined> { throw 0 }', 'dateTime?'],
  ['() { return new m.Account() }', 'Account{id: string}'],
  ['() { return { ok: true as const, count: 1 } }', 'RunResult{ok: boolean, count: double}'],
]

const classes = ROWS.map(([signature], row) => `export class Row${row} { @c.remote run${signature} }`)
const services = extractServices(
  writeProject({
    'model.ts': MODEL,
    'rows.ts': `import * as c from 'castile'; import * as m from './model.js'
      interface User { name: string }
      ${classes.join('\n')}`,
  }),
)

function sketch(slot: Slot, types: TypeDefinition[], enclosing: string[] = []): string {
  const { name } = slot.type
  const type = enclosing.includes(name) ? undefined : types.find((candidate) => candidate.name === name)
  const inner = (child: Slot) => sketch(child, types, [...enclosing, name])
  let body = ''
  if (type?.kind === 'array') body = `[${inner(type.item)}]`
  if (type?.kind === 'object') body = `{${type.members.map((member) => `${member.name}: ${inner(member)}`).join(', ')}}`
  if (type?.kind === 'restriction') {
    body = `<${type.base} ${type.facets.map((facet) => (facet.name === 'pattern' ? facet.name : facet.value)).join(' ')}>`
  }
  return `${name}${body}${slot.optional ? '?' : ''}${slot.nullable ? '|nil' : ''}`
}

describe('the type table', () => {
  test.each(ROWS.map((row, index) => [...row, index] as const))('%s is %s', (_signature, expected, index) => {
    const { operations, types } = services[index]
    const slot = operations[0].parameters[0] ?? operations[0].result
    expect(slot ? sketch(slot, types) : 'nothing').toBe(expected)
  })
})

test('types that come from Node, a package or an ambient file are read', () => {
  const [{ operations, types }] = extractServices(
    writeProject({
      'tsconfig.json': '{}',
      'ambient.d.ts': 'interface Everywhere { at: Date }',
      'node_modules/money/index.d.ts': 'export interface Money { cents: bigint }',
      'Shop.ts': `import { randomUUID } from 'node:crypto'
        import type { Money } from 'money'
        interface Price extends Money { label: Everywhere }
        export class Shop {
          /** @remote */ quote(price: Price) { return { id: randomUUID(), bytes: Buffer.from('') } }
        }`,
    }),
  )
  expect([operations[0].parameters[0], operations[0].result].map((slot) => slot && sketch(slot, types))).toEqual([
    'Price{label: Everywhere{at: dateTime}}',
    'QuoteResult{id: string, bytes: base64Binary}',
  ])
})
