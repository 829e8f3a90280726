import { expect, it } from 'vitest'
import { answer, clientAt } from '../support/echo.js'
import { httpServer } from '../support/resources.js'

it('asks for a new token for each request, and names the principal', async () => {
  const seen = []
  const url = await httpServer(
    (request, response) => seen.push(request.headers.authorization) && answer(request, response),
  )
  let count = 0
  const token = async (service) => btoa(`${service} ${++count}`)
  await (await clientAt(url, { auth: { type: 'negotiate', token } })).echo(1)
  await (await clientAt(url, { auth: { type: 'negotiate', token, service: 'HTTP@erp' } })).echo(1)
  expect(seen).toEqual(['HTTP@127.0.0.1 1', 'HTTP@erp 2'].map((text) => `Negotiate ${btoa(text)}`))
})

it.each([
  [{}, 'needs the package kerberos'],
  [{ token: () => 'two\nlines' }, 'as base64 text'],
  [{ token: 'AAAA' }, 'must be a function'],
  [{ username: 'ann', password: 'secret' }, 'need the type ntlm'],
])('says what is wrong with %j', async (auth, words) => {
  const calling = clientAt(await httpServer(answer), { auth: { type: 'negotiate', ...auth } }).then((ws) => ws.echo(1))
  await expect(calling).rejects.toThrow(words)
})
