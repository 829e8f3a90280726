import { createHash } from 'node:crypto'
import { beforeAll, expect, it } from 'vitest'
import { guardedByApache } from '../support/apache.js'
import { clientAt, fetchAndCall } from '../support/echo.js'

const REALM = 'Orders, inner'
const LOGIN = { username: 'ann', password: 'pässword', auth: { type: 'digest' } }
let url = ''

beforeAll(async () => {
  const origin = await guardedByApache({
    modules: ['authn_file', 'auth_digest'],
    files: { users: `ann:${REALM}:${createHash('md5').update(`ann:${REALM}:pässword`).digest('hex')}\n` },
    rules: `AuthType Digest\nAuthName "${REALM}"\nAuthUserFile users`,
  })
  url = `${origin}/orders?wsdl`
})

it('passes Apache’s Digest for the WSDL and for calls', async () => {
  expect(await fetchAndCall(url, LOGIN)).toBe(1)
  const ws = await clientAt(url, LOGIN)
  await ws.echo(1)
  expect((await ws.$invoke('echo', { a: 1 })).exchange.request.headers.authorization).toContain('nc=00000002')
  expect(await Promise.all(Array.from({ length: 20 }, () => ws.echo(1)))).toEqual(Array(20).fill(1))
})

it('reports a wrong password as 401', async () => {
  await expect((await clientAt(url, { ...LOGIN, password: 'wrong' })).echo(1)).rejects.toMatchObject({ status: 401 })
})
