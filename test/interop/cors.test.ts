import { chromium } from 'playwright-core'
import { expect, it } from 'vitest'
import { BOOK_JSON, library } from '../rest/library.js'
import { depot, order } from '../support/depot.js'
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

// A browser sends Sec-Fetch-Site to localhost, as it does over HTTPS, but not to another name over plain HTTP.
it.each(['localhost', 'service.test'])("a foreign page cannot use its visitor's password at %s", async (host) => {
  const blank = (_, response) => response.setHeader('content-type', 'text/html').end('<p>')
  const named = (url, name) => url.replace('127.0.0.1', name)
  const [listed, foreign] = [named(await httpServer(blank), host), named(await httpServer(blank), host)]
  const ran = []
  const { url, log } = await depot(({ text }) => ({ size: ran.push(text) }), {
    auth: { verify: ({ password }) => (password === 'secret' ? { name: 'ada' } : undefined) },
    cors: { origins: [listed], credentials: true },
  })
  const service = `${named(url, host)}/Test`
  const args = ['--no-proxy-server', '--host-resolver-rules=MAP *.test 127.0.0.1']
  const browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args })
  atEnd(() => browser.close())
  const page = await browser.newPage()
  await page.goto(service.replace('//', '//ada:secret@'))

  const callFrom = async (address, text) => {
    await page.goto(address)
    const attempt = async ([service, text, body]) => {
      const init = { mode: 'no-cors', credentials: 'include' }
      await fetch(service, { ...init, method: 'POST', body }).catch(String)
      await fetch(service, { ...init, method: 'POST', body: new Blob([body]) }).catch(String)
      await new Promise((done) =>
        Object.assign(new Image(), { onerror: done, src: `${service}?method=echo&text=${text}` }),
      )
      await fetch(`${service}?method=echo`, { ...init, method: 'POST', body: new URLSearchParams({ text }) }).catch(
        String,
      )
    }
    await page.evaluate(attempt, [service, text, order(text)])
  }
  await callFrom(foreign, 'foreign')
  expect(log.filter(({ status }) => status === 403).map(({ user }) => user)).toEqual(Array(4).fill('ada'))
  await callFrom(listed, 'listed')
  await callFrom(service, 'own')
  expect(ran).toEqual([...Array(4).fill('listed'), ...Array(4).fill('own')])
})
