import { expect, it } from 'vitest'
import { library } from '../../rest/library.js'
import { depot, order } from '../../support/depot.js'

const origin = 'https://other.example'
const marked = { origin, 'sec-fetch-site': 'cross-site' }
const password = { authorization: `Basic ${btoa('ada:pw')}` }
const plain = { 'content-type': 'text/plain' }

/** The statuses of a SOAP call and of a call by URL, and whether their methods ran. */
async function attempt(headers, options = {}) {
  let runs = 0
  const { app } = await depot(() => ({ size: ++runs }), options)
  const soap = await app.handle({ method: 'POST', url: 'http://shop.example/Test', headers, body: order() })
  const byUrl = await app.handle({ method: 'GET', url: 'http://shop.example/Test?method=echo', headers })
  expect(runs).toBe([soap, byUrl].filter(({ status }) => status === 200).length)
  return [soap.status, byUrl.status]
}

it.each([
  [{ ...marked, ...password, ...plain }],
  [{ ...marked, ...password }],
  [{ ...marked, cookie: 'a=b', 'content-type': 'text/plain; like=text/xml' }],
  [{ ...marked, authorization: 'Negotiate YQ==', 'sec-fetch-site': 'same-site' }],
  [{ ...marked, ...password }, { cors: { origins: '*' } }],
  [{ ...marked, ...password }, { cors: { origins: ['https://app.example'] } }],
  [{ origin, ...password }],
  [{ origin: 'null', ...password }],
  [{ origin: 'http://shop.example:81', ...password }],
  [{ referer: `${origin}/page`, ...password }],
])('refuses %j with %j', async (headers, options = {}) => expect(await attempt(headers, options)).toEqual([403, 403]))

it.each([
  [{ ...password, ...plain }],
  [{ ...marked, ...plain }],
  [{ ...marked, authorization: 'Bearer a' }],
  [{ ...marked, ...password, soapaction: '""' }],
  [{ ...password, 'sec-fetch-site': 'same-origin', origin }],
  [{ ...password, 'sec-fetch-site': 'none' }],
  [{ ...password, origin: 'http://shop.example' }],
  [{ ...password, origin, 'x-forwarded-host': 'other.example:443' }],
  [{ ...password, origin }, { publicUrl: `${origin}/soap` }],
  [{ ...marked, ...password }, { cors: { origins: [origin], credentials: true } }],
])('takes %j with %j', async (headers, options = {}) => expect(await attempt(headers, options)).toEqual([200, 200]))

it.each(['text/xml; charset=utf-8', 'application/xml'])('leaves SOAP as %s to the preflight', async (type) => {
  expect(await attempt({ ...marked, ...password, 'content-type': type })).toEqual([200, 403])
})

it('lets a foreign page link to a GET route, but not post a form over plain HTTP', async () => {
  const { send } = await library()
  const form = new URLSearchParams({ id: '1', title: 'T', price: '1' })
  expect((await send('POST /api/books', form, { origin, ...password })).status).toBe(403)
  expect((await send('POST /api/books', form, password)).status).toBe(201)
  expect((await send('GET /api/books/1', undefined, { ...marked, ...password })).status).toBe(200)
})
