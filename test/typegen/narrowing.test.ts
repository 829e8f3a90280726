import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { generateTypes } from '../../src/entries/build.js'
import { boxWsdl } from '../support/contracts.js'
import { CLI, folderWith, output } from '../support/resources.js'
import { shopWsdl } from '../support/shop.js'
import { typeErrors } from '../support/type-errors.mjs'

const HEAD = `import { type Context, createClient, type ValueOptions } from 'castile'
  import { publish } from 'castile/server'
  import type * as t from './types.mjs'
  export type Used = [Context, ValueOptions, typeof publish]
  export declare const error: unknown`

/** Each line of `wrong` must be an error. */
function errorsIn(types, right, wrong) {
  const lines = [HEAD, ...right, ...wrong.map((line) => `// @ts-expect-error\n${line}`)]
  const folder = folderWith({ 'types.mts': types, 'use.mts': lines.join('\n') })
  return typeErrors(['types.mts', 'use.mts'].map((name) => join(folder, name)))
}

it("types a fault's detail and a handler's headers", async () => {
  const right = [
    "const ws = await createClient<t.Test>('')",
    "if (ws.$isFault(error, 'Trouble')) error.detail.left satisfies number",
    'if (ws.$isFault(error)) error.code satisfies string',
    "if ((await createClient('')).$isFault(error, 'Any')) error.message",
    `await publish<Partial<t.TestHandlers>>({ wsdl: '', handlers: { greet(_, { soapHeaders, responseSoapHeaders }) {
      responseSoapHeaders.session = soapHeaders.session satisfies number | undefined
      return String(soapHeaders.undeclared)
    } } })`,
    ';({ greet: (_, context: Context) => context.requestId, ring() {} }) satisfies t.TestHandlers',
  ]
  const wrong = [
    "if (ws.$isFault(error, 'Trouble')) error.detail.right",
    "ws.$isFault(error, 'Truble')",
    "ws.$invoke('$types')",
    'export const a: t.TestHandlers["greet"] = (_, context) => context.soapHeaders.session ?? ""',
    'export const b: t.TestHandlers["ring"] = (_, context) => { context.responseSoapHeaders.session = true }',
  ]
  expect(errorsIn(await generateTypes(shopWsdl()), right, wrong)).toEqual([])
})

it('holds the option values to the choices that the types were generated for', async () => {
  const right = [
    "const ws = await createClient<t.Test>('', { values: { long: 'number', decimal: 'string', zone: 'UTC' } })",
    "ws.$with({ values: { zone: 'UTC' }, timeout: null })",
    "await publish<t.TestHandlers>({ wsdl: '' }, { values: { long: 'number' } })",
    "await createClient('', { values: { long: 'string' } })",
  ]
  const wrong = [
    "createClient<t.Test>('')",
    "createClient<t.Test>('', { timeout: 1 })",
    "createClient<t.Test>('', { values: { long: 'bigint' } })",
    "createClient<t.Test>('', { values: { long: 'number', dateTime: 'string' } })",
    "ws.$with({ values: { long: 'string' } })",
    'ws.$with({ values: null })',
    "ws.$invoke('greet', { name: '' }, { values: { arrays: 'wrapped' } })",
    "publish<t.TestHandlers>({ wsdl: '' })",
    "publish<Partial<t.TestHandlers>>({ wsdl: '' }, { values: { long: 'string' } })",
  ]
  expect(errorsIn(await generateTypes(shopWsdl(), { values: { long: 'number' } }), right, wrong)).toEqual([])
})

it('leaves generic functions and hand-written types as free as they were', async () => {
  const right = [
    "export const a = <T,>() => createClient<T>('')",
    "export const b = <T,>(values: ValueOptions) => createClient<T>('', { values, transport: (request, send) => send(request) })",
    "export const c = async <T extends object>() => (await createClient<T>('', { values: { long: 'number' } })).$with({ values: { long: 'string' } })",
    "export const d = <H extends object>(handlers: H) => publish<H>({ wsdl: '', handlers }, { values: { long: 'number' } })",
    "createClient<{ add(): Promise<number> }>('', { values: { long: 'number' } })",
    "publish({ wsdl: '', handlers: { add: () => 1 } }, { values: { long: 'number' } })",
    "publish({ wsdl: '', handlers: { add: (_: unknown, context: any) => context } }, { values: { long: 'number' } })",
    "publish({ wsdl: '', handlers: {} as any }, { values: { long: 'number' } })",
    "publish({ wsdl: '', handlers: {} }, { values: { long: 'number' } })",
    "createClient<any>('', { values: { long: 'number' } })",
    "createClient<t.Test>('')",
  ]
  expect(
    errorsIn(await generateTypes(shopWsdl()), right, ["createClient<t.Test>('', { values: { long: 'number' } })"]),
  ).toEqual([])
})

it("does not ask the code to repeat the config file's choices", async () => {
  const clients = { shop: { wsdl: 'shop.wsdl', values: { long: 'number' } } }
  const cwd = folderWith({ 'shop.wsdl': shopWsdl(), 'castile.config.json': JSON.stringify({ clients }) })
  await output(process.execPath, [CLI, 'types', 'shop', '-o', 'types.ts', '--decimal', 'number'], { cwd })
  const right = ["createClient<t.Test>('shop', { values: { decimal: 'number' } })"]
  const wrong = [
    "createClient<t.Test>('shop')",
    "createClient<t.Test>('shop', { values: { decimal: 'number', long: 'bigint' } })",
  ]
  expect(errorsIn(readFileSync(join(cwd, 'types.ts'), 'utf8'), right, wrong)).toEqual([])
})

it('imports from the package that is named', async () => {
  const contract = boxWsdl('<sequence><element name="data" type="base64Binary"/></sequence>')
  expect(await generateTypes(contract, { importFrom: 'castile/client' })).toMatch(
    /from "castile\/client".*type Buffer = Uint8Array/s,
  )
  await expect(generateTypes(contract, { importFrom: 'other' })).rejects.toThrow('importFrom must be one of')
})

it('lets a property be read that a restriction takes from a derived type', async () => {
  const element = (name) => `<element name="${name}" type="string" minOccurs="0"/>`
  const derive = (name, how, base, content) =>
    `<complexType name="${name}"><complexContent><${how} base="t:${base}">${content}</${how}></complexContent></complexType>`
  const schema = [
    `<complexType name="Mail"><sequence>${element('subject')}${element('text')}</sequence>
      <attribute name="size" type="int"/></complexType>`,
    derive(
      'Reply',
      'restriction',
      'Mail',
      `<sequence>${element('text')}</sequence><attribute name="size" use="prohibited"/>`,
    ),
    derive('Acceptance', 'extension', 'Reply', `<sequence>${element('start')}</sequence>`),
  ]
  const contract = boxWsdl('<sequence><element name="mail" type="t:Mail"/></sequence>', schema.join(''))
  const right = [
    "const mail = await (await createClient<t.Test>('')).echo({ mail: {} })",
    'mail.subject satisfies string | undefined',
    'mail.size satisfies number | undefined',
    "if (mail.$type === 'Acceptance') [mail.subject satisfies undefined, mail.start]",
    'mail satisfies t.MailInput',
  ]
  const wrong = [
    'mail.start',
    'mail.text satisfies undefined',
    "export const sent: t.MailInput = { $type: 'Reply', subject: '' }",
  ]
  expect(errorsIn(await generateTypes(contract), right, wrong)).toEqual([])
})
