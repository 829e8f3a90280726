import { readFileSync, writeFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { guardedByApache } from '../support/apache.js'
import { clientAt, ECHO_REPLY, fetchAndCall } from '../support/echo.js'
import { folderWith, output, startProgram } from '../support/resources.js'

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

describe('an acceptor that demands channel binding', () => {
  async function acceptor(hash, expected = 'own') {
    const cwd = folderWith({ users: 'CORP:ann:secret\n' })
    for (const name of ['own', 'other']) {
      const request = `req -x509 -newkey rsa:2048 -${hash} -nodes -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1 -keyout ${name}.key -out ${name}.pem`
      await output('openssl', request.split(' '), { cwd })
    }
    const [key, ca] = ['key', 'pem'].map((ending) => readFileSync(`${cwd}/own.${ending}`, 'utf8'))
    writeFileSync(`${cwd}/both.pem`, key + ca)
    const args = [`${import.meta.dirname}/security/acceptor.py`, 'both.pem', `${expected}.pem`, hash, ECHO_REPLY]
    const { url } = await startProgram('/usr/bin/python3', args, { cwd, env: { NTLM_USER_FILE: `${cwd}/users` } })
    return clientAt(url, { ...LOGIN, tls: { ca } })
  }

  it.each(['sha256', 'sha384'])(
    'lets the user in on each new connection, with a certificate signed by %s',
    async (hash) => {
      const ws = await acceptor(hash)
      expect([await ws.echo(1), await ws.echo(1), await ws.echo(1)]).toEqual([1, 1, 1])
    },
  )

  it('refuses a login that was relayed from another certificate', async () => {
    await expect((await acceptor('sha256', 'other')).echo(1)).rejects.toMatchObject({ status: 401 })
  })
})
