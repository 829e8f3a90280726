import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { chmodSync, writeFileSync } from 'node:fs'
import { beforeAll, expect, it } from 'vitest'
import { answer, clientAt, fetchAndCall, untilListening, unusedPort } from '../support/echo.js'
import { atEnd, folderWith, httpServer } from '../support/resources.js'

const MODULES = [
  'mpm_event',
  'authn_core',
  'authn_file',
  'authz_core',
  'authz_user',
  'auth_digest',
  'proxy',
  'proxy_http',
]
const REALM = 'Orders, inner'
const LOGIN = { username: 'ann', password: 'pässword', auth: { type: 'digest' } }
let url = ''

beforeAll(async () => {
  const port = await unusedPort()
  const folder = folderWith({
    users: `ann:${REALM}:${createHash('md5').update(`ann:${REALM}:pässword`).digest('hex')}\n`,
  })
  chmodSync(folder, 0o755)
  writeFileSync(
    `${folder}/httpd.conf`,
    `${MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    ServerName localhost
    Listen 127.0.0.1:${port}
    PidFile pid
    ErrorLog log
    DefaultRuntimeDir .
    ProxyPass / ${await httpServer(answer)}/
    <Location />
      AuthType Digest
      AuthName "${REALM}"
      AuthUserFile users
      Require valid-user
    </Location>\n`,
  )
  // In a group of its own, since Apache signals its whole group when it stops.
  const apache = spawn('/usr/sbin/apache2', ['-d', folder, '-f', 'httpd.conf', '-DFOREGROUND'], {
    stdio: 'inherit',
    detached: true,
  })
  atEnd(() => apache.kill())
  await untilListening(port)
  url = `http://127.0.0.1:${port}/orders?wsdl`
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
