import { chromium } from 'playwright-core'
import { expect, it } from 'vitest'
import { BOOK_JSON, library } from '../rest/library.js'
import { atEnd, httpServer } from '../support/resources.js'

it('a browser calls routes from a listed origin, and from no other', { timeout: 120_000 }, async () => {
  const blank = (_, response) => response.setHeader('content-type', 'text/html').end('<p>')
  const [listed, foreign] = [await httpServer(blank), await httpServer(blank)]
  const ran = []
  const interceptors = [(call, next) => ran.push(call.operation) && next()]
  const { url } = await library({ cors: { origins: [listed] }, interceptors })
  const browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--no-proxy-server'] })
  atEnd(() => browser.close())
  const page = await browser.newPage()
  const addFrom = async (origin, type, body) => {
    await page.goto(origin)
    const add = ([address, init]) =>
      fetch(address, init).then(({ status, headers }) => [status, headers.get('location')], String)
    return page.evaluate(add, [`${url}/api/books`, { method: 'POST', headers: { 'content-type': type }, body }])
  }

  expect(await addFrom(foreign, 'application/json', JSON.stringify(BOOK_JSON))).toContain('Failed to fetch')
  // A form needs no preflight, so it reaches the server.
  expect(await addFrom(foreign, 'application/x-www-form-urlencoded', 'id=1&title=T&price=1')).toContain(
    'Failed to fetch',
  )
  expect(ran).toEqual([])
  expect(await addFrom(listed, 'application/json', JSON.stringify(BOOK_JSON))).toEqual([
    201,
    `/api/books/${BOOK_JSON.id}`,
  ])
  expect(await addFrom(listed, 'application/x-www-form-urlencoded', 'id=1&title=T&price=1')).toEqual([
    201,
    '/api/books/1',
  ])
})
