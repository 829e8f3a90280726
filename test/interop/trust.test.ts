// Certificates, chains and revocation lists as OpenSSL makes them.
import { X509Certificate } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { readPfx, wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { opened, WSDL, written } from '../security/parties.js'
import { folderWith, output } from '../support/resources.js'

const cwd = folderWith({ 'req.cnf': '[req]\ndistinguished_name=name\n[name]' })
const openssl = (args, ...more) => output('openssl', [...args.split(' ').filter(Boolean), ...more], { cwd })
const text = (name) => readFileSync(join(cwd, name), 'utf8')
const AUTHORITY = '-addext basicConstraints=critical,CA:TRUE'

async function issue(name, issuer, flags = '', subject = `/CN=${name}`) {
  const signing = issuer ? `-CA ${issuer}.pem -CAkey ${issuer}.key` : ''
  const key = flags.includes('-newkey') ? '' : '-newkey rsa:1024'
  const files = `-keyout ${name}.key -out ${name}.pem`
  await openssl(`req -x509 -config req.cnf -utf8 -nodes ${key} ${signing} ${files} ${flags} -subj`, subject)
  return { key: text(`${name}.key`), cert: text(`${name}.pem`) }
}

/** What a server says to a message that the first of these has signed. Several travel as a PKIPath. */
async function verdict(names, verify = {}) {
  let request = await written({ sign: { key: text(`${names[0]}.key`), cert: text(`${names[0]}.pem`) } })
  const path = Buffer.concat(names.toReversed().map((name) => new X509Certificate(text(`${name}.pem`)).raw))
  const token = Buffer.concat([Buffer.from([0x30, 0x83, path.length >> 16, path.length >> 8, path.length]), path])
  if (names.length > 1) request = request.replace(/X509v3">[^<]+/, `X509PKIPathv1">${token.toString('base64')}`)
  return opened({ verify: { trust: [text('root.pem')], ...verify } }, request).then(
    () => 'accepted',
    ({ message }) => message,
  )
}

async function crlOf(issuer, ...revoked) {
  writeFileSync(join(cwd, 'index'), '')
  writeFileSync(
    join(cwd, 'ca.cnf'),
    '[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\nunique_subject=no',
  )
  const as = `ca -config ca.cnf -cert ${issuer}.pem -keyfile ${issuer}.key`
  for (const name of revoked) await openssl(`${as} -revoke ${name}.pem`)
  await openssl(`${as} -gencrl -crldays 1 -out list.crl`)
  return text('list.crl')
}

beforeAll(async () => {
  await issue('root', '', `${AUTHORITY} -newkey rsa:2048`)
  await issue('middle', 'root', `${AUTHORITY} -newkey rsa:2048`)
  await issue('ann', 'root')
  await issue('bob', 'middle', '-newkey rsa:2048 -addext subjectAltName=IP:127.0.0.1')
})

it.each([
  ['-newkey rsa:768', 'a key of under 1024 bits'],
  ['-md5', 'signed with MD5'],
  ['-addext keyUsage=keyEncipherment', 'forbids signing'],
  ['-addext 1.2.3.4=critical,ASN1:NULL', 'unknown critical extension 1.2.3.4'],
])('refuses a signer with %s, unless it is trusted itself', async (flags, problem) => {
  const { cert } = await issue('odd', 'root', flags)
  expect(await verdict(['odd'])).toContain(problem)
  expect(await verdict(['odd'], { trust: [text('root.pem'), cert] })).toBe('accepted')
})

it.each([
  '-addext keyUsage=critical,nonRepudiation',
  '-addext keyUsage=critical,digitalSignature -addext extendedKeyUsage=critical,clientAuth',
  '-addext 1.2.3.4=ASN1:NULL',
])('takes a signer with %s', async (flags) => {
  await issue('usual', 'root', flags)
  expect(await verdict(['usual'])).toBe('accepted')
})

it('reads a PKIPath, whose authorities count only with intermediates', async () => {
  expect(await verdict(['ann', 'root'])).toBe('accepted')
  expect(await verdict(['bob', 'middle'])).toContain('is not trusted')
  expect(await verdict(['bob', 'middle'], { intermediates: true })).toBe('accepted')
  expect(await verdict(['bob', 'middle', 'root'], { intermediates: true })).toBe('accepted')
  expect(await verdict(['ann', ...Array(8).fill('root')])).toContain('no path of up to 8')
  await issue('bulky', 'root', `-addext nsComment=${'x'.repeat(70_000)}`)
  expect(await verdict(['ann', 'bulky'])).toContain('and 64 KB')
})

it.each([
  ['is no authority', '', 'is not trusted'],
  ['has a weak key', `${AUTHORITY} -newkey rsa:768`, "An issuer's certificate has a key of under"],
  ['has name constraints', `${AUTHORITY} -addext nameConstraints=permitted;DNS:a.test`, 'name constraints'],
])('refuses a chain whose intermediate %s', async (_, flags, problem) => {
  await issue('between', 'root', flags)
  await issue('eve', 'between')
  expect(await verdict(['eve', 'between'], { intermediates: true })).toContain(problem)
})

it('refuses a chain that does not hold together, or has run out', async () => {
  await issue('namesake', '', AUTHORITY, '/CN=middle')
  await issue('eve', 'namesake')
  expect(await verdict(['eve', 'middle'], { intermediates: true })).toContain('is not trusted')
  await openssl(`req -new -config req.cnf -key middle.key -subj /CN=middle ${AUTHORITY} -out stale.csr`)
  await openssl('x509 -req -in stale.csr -copy_extensions copy -CA root.pem -CAkey root.key -days -1 -out stale.pem')
  expect(await verdict(['bob', 'stale'], { intermediates: true })).toContain('has expired')
})

it('holds a chain to the length that each authority allows', async () => {
  await issue('last', 'root', `${AUTHORITY},pathlen:0`)
  await issue('beyond', 'last', AUTHORITY)
  await issue('near', 'last')
  await issue('far', 'beyond')
  const chained = { intermediates: true }
  expect(await verdict(['near', 'last'], chained)).toBe('accepted')
  expect(await verdict(['far', 'beyond', 'last'], chained)).toContain('longer than')
  expect(await verdict(['far', 'beyond'], { ...chained, trust: [text('last.pem')] })).toContain('longer than')
})

it('refuses what is revoked, at any place in the chain', async () => {
  const crls = await crlOf('root', 'ann', 'middle')
  expect(await verdict(['ann'], { crls })).toContain('is revoked')
  expect(await verdict(['ann'], { crls, trust: [text('ann.pem')] })).toContain('is revoked')
  expect(await verdict(['bob', 'middle'], { crls, intermediates: true })).toContain('is revoked')
  await openssl('crl -in list.crl -outform DER -out list.der')
  expect(await verdict(['ann'], { crls: [readFileSync(join(cwd, 'list.der'))] })).toContain('is revoked')
  expect(await verdict(['ann'], { crls: [await crlOf('root'), await crlOf('root', 'middle')] })).toBe('accepted')
})

it("takes a serial number on another authority's list for another certificate", async () => {
  await issue('twin', 'middle', `-set_serial 0x${new X509Certificate(text('ann.pem')).serialNumber}`)
  expect(await verdict(['ann'], { crls: await crlOf('middle', 'twin') })).toBe('accepted')
})

it('says which revocation list it cannot read', () => {
  for (const wrong of ['list.crl', text('ann.pem'), new X509Certificate(text('ann.pem')).raw])
    expect(() => wsSecurity({ verify: { trust: [text('root.pem')], crls: [wrong] } })).toThrow('verify.crls[0] must be')
})

it("writes an issuer's name as RFC 2253 has it, with numbers for what Java has no word for", async () => {
  await issue('named', '', AUTHORITY, '/C=ES/O=Söhne, "A" \\+ B/organizationIdentifier=V1/CN=#1 /emailAddress=a@b.test')
  const { cert } = await issue('bank', 'named')
  expect(/X509IssuerName>([^<]*)/.exec(await written({ encrypt: { cert } }))[1]).toBe(
    'emailAddress=a@b.test,CN=\\#1\\ ,2.5.4.97=#0c025631,O=Söhne\\, \\"A\\" \\+ B,C=ES',
  )
})

it("takes a PKCS #12 file's chain to TLS, on both sides", async () => {
  await openssl('pkcs12 -export -inkey bob.key -in bob.pem -certfile middle.pem -out bob.pfx -passout pass:')
  const tls = { ...readPfx(join(cwd, 'bob.pfx')), ca: text('root.pem') }
  const app = await publish({ wsdl: WSDL, path: '/echo', handlers: { echo: ({ a }) => a } })
  const { url, close } = await app.listen({ port: 0, tls: { ...tls, clientCertificates: 'require' } })
  try {
    const ws = await createClient(WSDL, { endpoint: `${url}/echo`, tls })
    expect(await ws.echo('hi')).toBe('hi')
    await expect(ws.$with({ tls: { ...tls, chain: [] } }).echo('hi')).rejects.toThrow()
  } finally {
    await close()
  }
})
