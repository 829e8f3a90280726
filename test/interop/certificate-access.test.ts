import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, request } from 'node:https'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { atEnd, folderWith, output } from '../support/resources.js'
import { greeting, shop } from '../support/shop.js'

async function selfSigned(subject) {
  const cwd = folderWith()
  const args = 'req -x509 -newkey ed25519 -nodes -keyout key -out cert -addext subjectAltName=IP:127.0.0.1 -subj'
  await output('openssl', [...args.split(' '), subject], { cwd })
  return { key: readFileSync(join(cwd, 'key')), cert: readFileSync(join(cwd, 'cert')) }
}

it('knows a caller by a certificate only if TLS has verified it', async () => {
  const subjects = ['/CN=server', '/O=Shop/CN=ada', '/CN=bob', '/CN=unlisted', '/O=Shop/CN=ada']
  const [own, ada, bob, unlisted, unverified] = await Promise.all(subjects.map(selfSigned))
  const users = [
    { name: 'ada', certificate: 'O=Shop,CN=ada' },
    { name: 'bob', certificate: new X509Certificate(bob.cert).fingerprint256 },
  ]
  const { app } = await shop((_, { identity }) => identity.name, { auth: { users } })
  const ca = [ada.cert, bob.cert, unlisted.cert]
  const server = createServer({ ...own, ca, requestCert: true, rejectUnauthorized: false }, app.handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close().closeAllConnections())
  const call = async (tls) => {
    const sent = request(`https://127.0.0.1:${server.address().port}/Test`, { method: 'POST', ca: own.cert, ...tls })
    const [response] = await once(sent.end(greeting()), 'response')
    return /text>(\w+)</.exec((await response.toArray()).join(''))?.[1] ?? response.statusCode
  }
  const outcomes = []
  for (const tls of [ada, ada, bob, unlisted, unverified, {}]) outcomes.push(await call(tls))
  expect(outcomes).toEqual(['ada', 'ada', 'bob', 401, 401, 401])
})
