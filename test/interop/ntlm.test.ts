import { beforeAll, describe, expect, it } from 'vitest'
import { guardedByApache } from '../support/apache.js'
import { clientAt, fetchAndCall } from '../support/echo.js'

const LOGIN = { username: 'CORP\\ann', password: 'secret', auth: { type: 'ntlm' } }

/** Hides the scheme NTLM from Apache and from the client, as a server that offers only Negotiate does. */
const negotiateAlone = (request, send) =>
  request.headers.authorization?.startsWith('NTLM')
    ? { status: 401, headers: { 'www-authenticate': 'Negotiate' } }
    : send(request)

let url = ''
beforeAll(async () => {
  const origin = await guardedByApache({
    modules: ['auth_gssapi'],
    files: { users: 'CORP:ann:secret\n' },
    rules: 'AuthType GSSAPI\nAuthName Orders\nGssapiAllowedMech ntlmssp\nGssapiConnectionBound On',
    variables: (folder) => ({ NTLM_USER_FILE: `${folder}/users` }),
  })
  url = `${origin}/orders?wsdl`
})

describe.each([
  ['NTLM', undefined],
  ['Negotiate', negotiateAlone],
])('gss-ntlmssp under the scheme %s', (scheme, transport) => {
  it('lets the user in, for the WSDL and for calls side by side', async () => {
    expect(await fetchAndCall(url, { ...LOGIN, transport })).toBe(1)
    const ws = await clientAt(url, { ...LOGIN, transport })
    expect((await ws.$invoke('echo', { a: 1 })).exchange.request.headers.authorization).toMatch(
      new RegExp(`^${scheme} `),
    )
    expect(await Promise.all(Array.from({ length: 8 }, () => ws.echo(1)))).toEqual(Array(8).fill(1))
  })

  it('refuses a wrong password', async () => {
    const ws = await clientAt(url, { ...LOGIN, transport, password: 'wrong' })
    await expect(ws.echo(1)).rejects.toMatchObject({ status: 401 })
  })
})
