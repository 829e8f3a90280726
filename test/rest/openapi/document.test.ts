import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { describe, expect, it } from 'vitest'
import { judgeFor } from '../../../scripts/json-schemas.mjs'
import { generateWsdl } from '../../../src/build/index.js'
import { gateway, publish } from '../../../src/entries/server.js'
import { boxWsdl } from '../../support/contracts.js'
import { folderWith, output, ROOT } from '../../support/resources.js'
import { typeErrors } from '../../support/type-errors.mjs'
import { BOOK_JSON, library, metadata } from '../library.js'

const { app, url, send } = await library()
const { json: document } = await send('GET /openapi.json')
const JSON_TYPE = 'application/json'
const PROBLEM = 'application/problem+json'
const expectValid = async (one) => expect(await new Validator().validate(structuredClone(one))).toEqual({ valid: true })

describe("a class's document", () => {
  const judge = judgeFor(document)

  it('is OpenAPI 3.1, for the address that the caller used', async () => {
    await expectValid(document)
    expect(document).toMatchObject({
      openapi: '3.1.0',
      info: { title: 'Library', description: 'Lends books' },
      servers: [{ url }],
    })
    expect({ ...app.openApi(), servers: document.servers }).toEqual(document)
  })

  it('has documentation and facets', () => {
    expect(document.paths['/api/books/{id}'].get).toMatchObject({
      operationId: 'getBook',
      description: 'Look a book up',
      parameters: [{ name: 'id', in: 'path', required: true, description: 'Its number\n\nIt must match `[0-9]+`.' }],
      responses: { 200: { description: 'The book' } },
    })
    expect(document.components.schemas.Book).toMatchObject({
      description: 'A book on the shelves',
      required: ['id', 'title', 'price', 'tags', 'lentUntil'],
      properties: {
        title: { description: 'As on the spine' },
        lentUntil: { type: ['string', 'null'], format: 'date' },
      },
    })
    expect(judge({ $ref: '#/components/schemas/Book' }, { ...BOOK_JSON, shelf: 'a1' })).toContain('^[A-Z][0-9]{3}$')
  })

  it('says where each parameter stands', () => {
    const { parameters } = document.paths['/api/books'].get
    expect(parameters.map((one) => `${one.in} ${one.name}`).join()).toBe(
      'query tags,query limit,query q,query inStock,query since,header X-Token,cookie sid,query range',
    )
    expect(parameters[1].schema).toEqual({ type: 'integer', format: 'int32', minimum: 1 })
    expect(parameters.filter(({ required }) => required)).toEqual([])
    expect(parameters.at(-1).content).toHaveProperty([JSON_TYPE])
    const { content } = document.paths['/api/covers/{name}.{kind}'].post.requestBody
    expect(Object.keys(content['multipart/form-data'].schema.properties)).toEqual(['image', 'cover_note'])
  })

  it('lists templates that differ only in names as one path', () => {
    expect(Object.keys(document.paths['/api/books/{id}'])).toEqual(['get', 'put', 'patch', 'delete'])
    expect(document.paths['/api/books/{id}'].put.parameters[0].name).toBe('id')
    expect(Object.keys(document.paths['/api/books/{slug}'])).toEqual(['get'])
  })

  it.each(['/api/books', '/api/payments', '/api/counts', '/api/anything'])(
    'has an example that POST %s takes',
    async (path) => {
      const { requestBody, responses } = document.paths[path].post
      const { schema, example } = requestBody.content[JSON_TYPE]
      const { status, json } = await send(`POST ${path}`, JSON.stringify(example))
      expect([
        judge(schema, example),
        judge((responses[status] ?? responses['2XX']).content[JSON_TYPE].schema, json),
      ]).toEqual([undefined, undefined])
    },
  )

  it('describes a declared fault as it is sent', async () => {
    const [declared] = document.paths['/api/books/{id}'].delete.responses[400].content[PROBLEM].schema.anyOf
    const { json } = await send('DELETE /api/books/1')
    expect(declared.description).toBe('Someone has it')
    expect(judge(declared, json)).toBeUndefined()
    expect(judge(declared, { ...json, fault: { ...json.fault, detail: { until: 1 } } })).toContain('fault/detail')
  })

  it('follows the options, and keeps the names of two services apart', async () => {
    const [first, second] = [metadata, { ...metadata, name: 'Annex', path: '/Annex', basePath: '/annex' }].map(
      (one) => ({ wsdl: generateWsdl(one), service: {} }),
    )
    const auth = { users: [{ name: 'a', certificate: 'CN=a' }], verify: () => undefined, wsdl: 'open' }
    const both = await publish([first, second], {
      auth,
      publicUrl: 'https://x.example/v1/',
      openApi: { path: '/docs.json', title: 'T', version: '2' },
    })
    const served = JSON.parse((await both.handle({ method: 'GET', url: '/docs.json' })).body)
    await expectValid(served)
    expect(served).toMatchObject({
      info: { title: 'T', version: '2' },
      servers: [{ url: 'https://x.example/v1' }],
      security: [{ basic: [] }, { bearer: [] }, { mutualTLS: [] }],
    })
    expect(served.paths['/annex/me'].get.operationId).toBe('Annex_whoAmI')
    expect((await (await library({ openApi: false })).send('GET /openapi.json')).status).toBe(404)
  })
})

it('gives swagger-typescript-api a client that compiles and calls the class', { timeout: 120_000 }, async () => {
  const folder = folderWith({
    'package.json': '{"type":"module"}',
    'openapi.json': JSON.stringify(document),
    'main.ts': `import { Api, type Book } from './Api.js'
      const { api } = new Api()
      const book: Book = (await api.getBook('9007199254740993', { format: 'json' })).data
      const added = await api.addBook({ ...book, id: '7' })
      const found: string = (await api.search({ tags: ['A001', 'B002'], limit: 5 })).data
      const problem = await api.removeBook(1, { format: 'json' }).catch((response) => response.error)
      // @ts-expect-error A long is text.
      const wrong = () => api.getBook(1)
      console.log(JSON.stringify([book, added.status, JSON.parse(found), problem.fault.type, wrong.name]))`,
  })
  await output(join(ROOT, 'node_modules/.bin/swagger-typescript-api'), ['generate', '-p', 'openapi.json', '-o', '.'], {
    cwd: folder,
  })
  expect(typeErrors([join(folder, 'main.ts')])).toEqual([])
  const printed = await output(process.execPath, ['--import', 'tsx', join(folder, 'main.ts')])
  expect(JSON.parse(printed)).toEqual([BOOK_JSON, 201, { tags: ['A001', 'B002'], limit: 5 }, 'OnLoan', 'wrong'])
})

describe("a gateway's schema", () => {
  const element = (type, more = '') =>
    `<sequence><element name="v" type="${type}" ${more}/><element name="end" type="int" minOccurs="0"/></sequence>`
  const restricted = (base, facets) =>
    `<simpleType name="R"><restriction base="${base}">${facets}</restriction></simpleType>`
  const FAMILY = `<complexType name="Pet" abstract="true"><sequence><element name="friend" type="t:Pet" minOccurs="0"/></sequence></complexType>
    <complexType name="Dög"><complexContent><extension base="t:Pet"><attribute name="tricks" type="int" use="required"/></extension></complexContent></complexType>`
  const PRICE =
    '<complexType name="P"><simpleContent><extension base="decimal"><attribute name="unit" type="string" fixed="EUR"/></extension></simpleContent></complexType>'
  const NESTED =
    '<complexType name="ArrayOfSelf"><sequence><element name="i" type="t:ArrayOfSelf" minOccurs="0" maxOccurs="2"/></sequence></complexType>'

  it.each([
    [element('unsignedByte'), '', [0, 255], [256, 1.5, null]],
    [element('positiveInteger'), '', ['18446744073709551616'], ['-1', 'a']],
    [element('t:R'), restricted('double', '<minExclusive value="0"/><maxInclusive value="1"/>'), [1], [0, 1.1]],
    [
      element('t:R'),
      restricted('string', '<length value="2"/><pattern value="a."/><pattern value="b."/>'),
      ['ax', 'by'],
      ['cx', 'axx'],
    ],
    [
      element('t:R', 'nillable="true"'),
      restricted('int', '<enumeration value="01"/><enumeration value="2"/>'),
      [1, null],
      [3],
    ],
    [element('t:R'), restricted('decimal', '<pattern value="\\d\\.\\d"/>'), ['1.5'], ['15']],
    [element('NMTOKENS'), '', [['a', 'b']], ['a', []]],
    [element('int', 'minOccurs="2" maxOccurs="3"'), '', [[1, 2]], [[1], [1, 2, 3, 4], 1]],
    [
      element('t:Pet'),
      FAMILY,
      [{ $type: 'Dög', tricks: 1, friend: { $type: 'Dög', tricks: 2 } }],
      [{ tricks: 1 }, { $type: 'Dög' }],
    ],
    [
      element('t:P', 'nillable="true"'),
      PRICE,
      [{ $value: '1.0', unit: 'EUR' }, { $value: null, unit: 'EUR' }, null],
      [{ $value: '1', unit: 'USD' }],
    ],
    [element('t:ArrayOfSelf'), NESTED, [[[], [[]]]], [[[], [], []], [1]]],
  ])('takes and refuses what the gateway does, in case %#', async (content, schema, good, bad) => {
    const echo = await gateway(
      boxWsdl(content, schema),
      { transport: ({ body }) => ({ status: 200, body }) },
      { logLevel: 'silent' },
    )
    const described = echo.openApi()
    await expectValid(described)
    const body = described.paths['/echo'].post.requestBody.content[JSON_TYPE].schema
    for (const v of [...good, ...bad]) {
      const { status } = await echo.handle({
        method: 'POST',
        url: '/echo',
        headers: { 'content-type': JSON_TYPE },
        body: JSON.stringify({ v }),
      })
      expect([v, status, judgeFor(described)(body, { v }) === undefined]).toEqual(
        good.includes(v) ? [v, 200, true] : [v, 400, false],
      )
    }
  })

  it('puts in words what JSON Schema cannot say', async () => {
    const content =
      '<choice><element name="a" type="t:R"/><sequence><element name="b" type="int"/><element name="c" type="int"/></sequence></choice><anyAttribute/>'
    const facets = '<minInclusive value="0"/><totalDigits value="9"/><fractionDigits value="2"/>'
    const { schemas } = (await gateway(boxWsdl(content, restricted('decimal', facets)))).openApi().components
    expect(schemas.R.description).toBe('At least 0. At most 9 digits. At most 2 digits after the point.')
    expect(schemas.EchoRequest).toMatchObject({
      description: 'One of: a; b and c.',
      properties: { $attributes: { readOnly: true } },
    })
  })
})
