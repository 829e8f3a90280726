import { describe, expect, it } from 'vitest'
import { createClient, parseXml, toJson } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { folderWith } from '../support/resources.js'
import { BOOK_JSON, library } from './library.js'

const { app, url, send, log } = await library()
const XML = { accept: 'application/xml' }
const found = async (query, headers = {}) =>
  JSON.parse((await send(`GET /api/books?${query}`, undefined, headers)).json)

describe.each(['document', 'rpc-encoded'])('in %s style, SOAP and REST', async (style) => {
  const { url, send } = await library({}, style)
  const ws = await createClient(`${url}/Library?wsdl`)

  it('give the same answer', async () => {
    const { json } = await send('GET /api/books/9007199254740993')
    expect(json).toEqual(toJson(await ws.getBook(9007199254740993n)))
    expect(json).toEqual(BOOK_JSON)
  })

  it('refuse the same value in the same words', async () => {
    const book = { ...BOOK_JSON, shelf: 'a1' }
    const fault = await ws.$invoke('addBook', { book }, { validate: false }).catch((error) => error)
    expect((await send('POST /api/books', book)).json).toEqual({
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      detail: fault.message,
      path: 'book.shelf',
    })
  })

  it('keep the same detail of a declared fault', async () => {
    const { type, detail } = await ws.removeBook(1).catch((error) => error)
    expect((await send('DELETE /api/books/1')).json.fault).toEqual({
      code: 'Client',
      subcodes: [],
      type,
      detail: toJson(detail),
    })
    expect(detail).toEqual({ until: '2030-01-02', fee: 2n ** 60n })
  })

  it('take a missing nullable for null, and an encoded comma for part of an item', async () => {
    const { json } = await send('DELETE /api/tags/a%2Cb,c', undefined, { 'x-tenant': 't', cookie: 'kept=d%2Ce,100%' })
    expect(JSON.parse(json)).toEqual([['a,b', 'c'], 't', null, ['d,e', '100%'], null])
  })

  it('take back the XML that a route gave', async () => {
    const { text } = await send('GET /api/books/1', undefined, XML)
    expect((await send('PUT /api/books/2', text, { 'content-type': 'text/xml' })).json).toEqual({
      ...BOOK_JSON,
      id: '2',
    })
  })
})

describe('a path', () => {
  it.each([
    ['/api/books/newest', null],
    ['/api/books/12/', { ...BOOK_JSON, id: '12' }],
    ['/api/books/12a', 'slug 12a'],
    ['/api/books/a%2Fb%20%C3%A9+', 'slug a/b é+'],
  ])('%s goes to its most exact route', async (path, result) => {
    expect(await send(`GET ${path}`)).toMatchObject({ status: 200, json: result })
  })

  it('that no route has is a 404 that names the nearest', async () => {
    const { status, headers, json } = await send('GET /api/boks')
    expect([status, headers['content-type']]).toEqual([404, 'application/problem+json'])
    expect(json.detail).toBe('There is no route at /api/boks; did you mean /api/books?')
    expect((await send('GET /books/1')).status).toBe(404)
    expect((await send('GET /api/books/%E9')).status).toBe(400)
  })

  it('lists its verbs in a 405 and for OPTIONS', async () => {
    const headers = { allow: 'GET, HEAD, PUT, PATCH, DELETE, OPTIONS' }
    expect(await send('POST /api/books/1')).toMatchObject({ status: 405, headers, json: { status: 405 } })
    expect(await send('OPTIONS /api/books/1')).toMatchObject({ status: 204, headers })
  })

  it('answers HEAD with the headers of GET', async () => {
    const { headers } = await send('GET /api/books/1')
    const same = { 'content-type': headers['content-type'], 'content-length': headers['content-length'] }
    expect(await send('HEAD /api/books/1')).toMatchObject({ status: 200, headers: same, text: '' })
    expect(await app.handle({ method: 'HEAD', url: '/api/books/1' })).toMatchObject({ headers: same, body: '' })
  })
})

describe('parameters', () => {
  it('come from the query, a header and a cookie, in their types', async () => {
    const query =
      'tags=A001&tags=B002&limit=5&q=007+x&inStock=true&since=2001-09-09T03:46:40%2B02:00&range={"from":1.50}&_=1'
    expect(await found(query, { 'x-token': '7', cookie: 'other=1; sid=a%20b' })).toEqual({
      tags: ['A001', 'B002'],
      limit: 5,
      text: '007 x',
      inStock: true,
      since: 1e12,
      token: 7,
      session: 'a b',
      range: { from: '1.50' },
    })
  })

  it('are an array of one or none, and take their default where the text is absent or empty', async () => {
    expect(await found('tags=A001')).toEqual({ tags: ['A001'], limit: 10 })
    expect(await found('limit=&q=')).toEqual({ tags: [], limit: 10, text: '' })
  })

  it.each([
    ['limit=1,250', 'limit', /expected an integer/],
    ['limit=0', 'limit', /at least 1/],
    ['limit=1&limit=2', 'limit', /given twice/],
    ['limt=1', 'limt', /did you mean limit/],
    ['token=1', 'token', /not a name that the query takes/],
    ['tags=A001&tags=x', 'tags[1]', /matches/],
    ['inStock=maybe', 'inStock', /a boolean/],
    ['q=%E9', 'q', /UTF-8/],
    ['q=%00', 'text', /XML cannot carry/],
    ['range=x', 'range', /expected JSON/],
  ])('refuse %s', async (query, path, detail) => {
    expect((await send(`GET /api/books?${query}`)).json).toMatchObject({
      status: 400,
      path,
      detail: expect.stringMatching(detail),
    })
  })

  it.each([
    ['', undefined, {}, 'tenant: a required value is missing; it comes from the header X-Tenant'],
    ['', { before: 1 }, { 'x-tenant': 't' }, expect.stringContaining('The route takes no body')],
    ['?seal=+/+/AAAA', undefined, { 'x-tenant': 't' }, 'seal: expected base64 without spaces; write + as %2B'],
  ])('are never lost on the way, in case %#', async (query, body, headers, detail) => {
    expect((await send(`DELETE /api/tags/a${query}`, body, headers)).json).toMatchObject({ status: 400, detail })
  })

  it.each([
    ['True', true],
    ['on', true],
    ['NO', false],
    ['0', false],
  ])('take %s for a boolean', async (text, inStock) => {
    expect(await found(`inStock=${text}`)).toMatchObject({ inStock })
  })

  it('come by name from JSON, a form, XML or the query', async () => {
    const answers = [
      await send('PATCH /api/books/1', { price: '1.50', reason: 'é' }),
      await send('PATCH /api/books/1', new URLSearchParams({ price: '1.50', reason: 'é' })),
      await send('PATCH /api/books/1', '<any><reason>é</reason><price>1.50</price></any>', {
        'content-type': 'application/xml',
      }),
      await send('PATCH /api/books/1?reason=é', { price: '1.50' }),
      await send('PATCH /api/books/1?reason=é&price=1.50'),
      await send('PATCH /api/books/1', Buffer.from('{"price":1.50,"reason":"é"}', 'latin1'), {
        'content-type': 'application/merge-patch+json; charset=iso-8859-1',
      }),
    ]
    expect(answers.map(({ json }) => json)).toEqual(answers.map(() => 'bigint 1 1.50 é'))
  })

  it.each([
    ['', {}, 'price: a required value is missing'],
    ['', { price: '1', id: 2 }, 'id: is given both in the path and in the body'],
    ['?price=2', { price: '1' }, 'price: is given both in the query and in the body'],
    ['', { price: '1', reson: '' }, 'reson: is not a name that the schema has here; did you mean reason?'],
    ['', [], 'The body must be an object that holds the arguments by name'],
    ['', '{"price":"1","price":"2"}', 'the key "price" is given twice'],
    ['', '{"price":"1","reason":12345678901234567890}', expect.stringMatching(/^reason: expected a string/)],
    ['', '{"price":', expect.stringMatching(/^expected JSON/)],
  ])('refuse the body in case %#', async (query, body, detail) => {
    expect((await send(`PATCH /api/books/1${query}`, body)).json).toMatchObject({ status: 400, detail })
  })

  it('take a lone object as the whole body, or under its name, or from a form', async () => {
    expect((await send('POST /api/books', BOOK_JSON)).json).toEqual(BOOK_JSON)
    expect((await send('POST /api/books', { book: BOOK_JSON })).json).toEqual(BOOK_JSON)
    const form = new URLSearchParams({ id: '1', title: 'T', price: '2' })
    expect((await send('POST /api/books', form)).json).toEqual({
      id: '1',
      title: 'T',
      price: '2',
      tags: [],
      lentUntil: null,
    })
    expect((await send('POST /api/books')).json.detail).toBe('book: a required value is missing')
  })

  it('take a file from a form', async () => {
    const form = new FormData()
    form.set('image', new Blob([Buffer.from([0, 255, 13, 10])]), 'a.png')
    form.set('cover_note', 'é')
    expect((await send('POST /api/covers/front.tar.gz', form)).json).toBe('front tar.gz 00ff0d0a é')
    expect((await send('POST /api/covers/a.png', { image: '' })).status).toBe(415)
  })
})

describe('JSON', () => {
  it('loses no digit of a number, whatever branch of a union types it', async () => {
    const body =
      '[{"kind":"cash","amount":12345678901234567890.10},{"amount":1.0e2,"kind":"voucher"},{"kind":"cash","amount":1e-7}]'
    expect((await send('POST /api/payments', body)).json).toEqual([
      { kind: 'cash', amount: '12345678901234567890.10' },
      { kind: 'voucher', amount: 100 },
      { kind: 'cash', amount: '0.0000001' },
    ])
    const almostWhole = await send('POST /api/payments', '[{"kind":"voucher","amount":1.00000000000000000001}]')
    expect(almostWhole.json.path).toBe('payments[0].amount')
  })

  it('keeps every value where the schema names no type', async () => {
    const { json } = await send(
      'POST /api/anything',
      '{"a":[1.50,1e300,9007199254740993,0.1234567890123456789,"1.50",null]}',
    )
    expect(json).toEqual({ a: [1.5, 1e300, '9007199254740993', '0.1234567890123456789', '1.50', null] })
  })

  it.each([
    ['/api/anything', '{"$type":{"toString":1}}', 'value.$type: expected the name of a type, got an object'],
    ['/api/payments', '[{"kind":1.0}]', 'payments[0].kind: expected one of "cash", "voucher", got 1'],
    [
      '/api/anything',
      '{"$type":"xsd:QName","$value":"{\\u0000}a"}',
      expect.stringContaining('expected a name such as'),
    ],
  ])('that names no type or no name is refused, in case %#', async (path, body, detail) => {
    expect((await send(`POST ${path}`, body)).json).toMatchObject({ status: 400, detail })
  })

  it("takes a map's keys as data", async () => {
    const body = '{"__proto__":1,"$xml":2,"counts":3}'
    expect((await send('POST /api/counts', body)).text).toBe(body)
  })

  it.each([
    ['/api/anything', { deep: [{ $xml: '<a/>' }] }, 'value.deep[0].$xml'],
    ['/api/anything', { $attributes: { a: 'b' } }, 'value.$attributes'],
    ['/api/books', { ...BOOK_JSON, $any: ['<a/>'] }, 'book.$any'],
  ])('holds no raw XML at %s', async (path, body, place) => {
    expect((await send(`POST ${path}`, body)).json).toMatchObject({
      status: 400,
      path: place,
      detail: expect.stringContaining('rawXml'),
    })
  })

  it('holds raw XML if that is switched on', async () => {
    const { send } = await library({ rawXml: true })
    expect((await send('POST /api/anything', { $xml: '<a>1</a>' })).json.$xml).toMatch(/^<a.*>1<\/a>$/)
  })
})

describe('the answer', () => {
  it('has the status and headers that the method set', async () => {
    expect(await send('POST /api/books', { ...BOOK_JSON, id: 7 })).toMatchObject({
      status: 201,
      headers: { location: '/api/books/7' },
    })
    const ws = await createClient(`${url}/Library?wsdl`)
    expect((await ws.$invoke('addBook', { book: BOOK_JSON })).exchange.response.status).toBe(200)
  })

  it('is 204 for no result', async () => {
    expect(await send('DELETE /api/books/0', undefined, { accept: 'text/csv' })).toMatchObject({
      status: 204,
      text: '',
    })
    expect(await send('GET /api/books/none')).toMatchObject({ status: 204, text: '' })
    expect((await app.fetch(new Request(`${url}/api/books/none`))).status).toBe(204)
  })

  it('is XML, named after its type, where Accept prefers that', async () => {
    const { text, headers } = await send('GET /api/books/1', undefined, { accept: 'application/json;q=0.5, text/xml' })
    expect(headers).toMatchObject({ 'content-type': 'text/xml; charset=utf-8', vary: 'accept' })
    expect(parseXml(text).Book).toMatchObject({ id: '1', title: 'Zoë <& Co>', price: '19.90', tags: { item: 'one' } })
    expect(text).not.toContain('secret')
    expect(parseXml((await send('GET /api/books/x', undefined, XML)).text)).toEqual({ return: 'slug x' })
  })

  it.each(['application/json; charset=UTF-8', 'application/*', '*/*', 'text/html, */*;q=0.1'])(
    'is JSON for %s',
    async (accept) => {
      expect((await send('GET /api/books/x', undefined, { accept })).json).toBe('slug x')
    },
  )

  it('is 406 or 415 for a type that the route lacks', async () => {
    expect((await send('GET /api/books/1', undefined, { accept: 'text/csv' })).json).toMatchObject({ status: 406 })
    expect((await send('POST /api/books', 'x', { 'content-type': 'text/csv' })).json.detail).toMatch(
      /is text\/csv; the route takes application\/json/,
    )
    const curl = await send('POST /api/books', '{"id":1}', { 'content-type': 'application/x-www-form-urlencoded' })
    expect(curl.json).toMatchObject({ status: 415, detail: expect.stringContaining('is not one') })
  })

  it.each([
    [1, { status: 400, detail: 'It is on loan', fault: { type: 'OnLoan' } }],
    [409, { status: 409, title: 'Conflict', fault: { type: 'OnLoan' } }],
    [2, { status: 500, detail: 'The shelf is stuck', fault: { code: 'Server', detail: { shelf: '2' } } }],
  ])('is a problem for fault %d', async (id, json) => {
    expect(await send(`DELETE /api/books/${id}`)).toMatchObject({ status: json.status, json })
  })

  it.each([
    [3, /hunter2/],
    [4, /context.status must be/],
    [5, /Invalid character/],
  ])('hides and logs unexpected error %d', async (id, message) => {
    const { json } = await send(`DELETE /api/books/${id}`)
    expect(json).toMatchObject({ status: 500, detail: `Internal error (request id ${json.requestId})` })
    expect(log.at(-1)).toMatchObject({
      requestId: json.requestId,
      operation: 'removeBook',
      error: { message: expect.stringMatching(message) },
    })
  })
})

it('parts each array in a path by its own segment', async () => {
  const folder = folderWith({
    'Pairs.ts': `export class Pairs {
      /** @remote { http: 'GET /pairs/{left}/{right}' } */
      both(left: string[], right: string[]): string { return JSON.stringify([left, right]) }
    }`,
  })
  const { body } = await (await publish(folder)).handle({ method: 'GET', url: '/pairs/a%2Cb/a,b/', headers: {} })
  expect(JSON.parse(JSON.parse(String(body)))).toEqual([['a,b'], ['a', 'b']])
})
