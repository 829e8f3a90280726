import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { readPfx } from '../../src/security/keys/pfx.js'
import { folderWith, output } from '../support/resources.js'

const cwd = folderWith()
const openssl = (args, ...more) => output('openssl', [...args.split(' '), ...more], { cwd })
const text = (name) => readFileSync(join(cwd, name), 'utf8')

async function exported(flags, passphrase = 'secret') {
  await openssl(`pkcs12 -export -out out.pfx ${flags}`.trim(), '-passout', `pass:${passphrase}`)
  return join(cwd, 'out.pfx')
}

beforeAll(async () => {
  await openssl('req -x509 -newkey ed25519 -nodes -keyout ca.key -out ca.pem -subj /CN=CA')
  const issued = 'req -x509 -CA ca.pem -CAkey ca.key -nodes -subj /CN=leaf'
  await openssl(`${issued} -newkey rsa:2048 -keyout rsa.key -out rsa.pem`)
  await openssl(`${issued} -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout ec.key -out ec.pem`)
})

it.each([
  ['AES', ''],
  ['RC2-40 and 3DES', '-legacy'],
  ['3DES alone', '-legacy -descert'],
  ['old and new ciphers together', '-legacy -keypbe AES-128-CBC -macalg sha512'],
  ['no cipher', '-keypbe NONE -certpbe NONE'],
  ['no integrity check', '-nomac'],
])('opens a file with %s', async (_, flags) => {
  for (const passphrase of ['secret', '', 'Pässwörd 密码 😀']) {
    const file = await exported(`-inkey rsa.key -in rsa.pem -certfile ca.pem ${flags}`, passphrase)
    expect(readPfx(file, passphrase)).toEqual({ key: text('rsa.key'), cert: text('rsa.pem'), chain: [text('ca.pem')] })
    expect(() => readPfx(file, 'other')).toThrow(`Cannot read ${file}: the passphrase is wrong`)
  }
})

it('opens a file whose empty passphrase has no bytes at all', async () => {
  const program = `from cryptography import x509
from cryptography.hazmat.primitives.serialization import NoEncryption, load_pem_private_key, pkcs12
key, cert = load_pem_private_key(open('rsa.key', 'rb').read(), None), x509.load_pem_x509_certificate(open('rsa.pem', 'rb').read())
open('none.pfx', 'wb').write(pkcs12.serialize_key_and_certificates(None, key, cert, None, NoEncryption()))`
  await output('/usr/bin/python3', ['-c', program], { cwd })
  expect(readPfx(join(cwd, 'none.pfx')).key).toBe(text('rsa.key'))
  expect(() => readPfx(join(cwd, 'none.pfx'), 'other')).toThrow('the passphrase is wrong')
})

it('chooses the certificate by its key, of whatever kind', async () => {
  await openssl('pkcs12 -export -nocerts -inkey ec.key -out key.pfx -passout pass:')
  expect(() => readPfx(join(cwd, 'key.pfx'))).toThrow('no certificate for its private key')
  const bytes = new Uint8Array(readFileSync(await exported('-inkey ec.key -in ec.pem -certfile rsa.pem')))
  expect(readPfx(bytes, 'secret')).toEqual({ key: text('ec.key'), cert: text('ec.pem'), chain: [text('rsa.pem')] })
})

it('says what is wrong with a file', async () => {
  const bytes = readFileSync(await exported('-nokeys -in rsa.pem'))
  expect(() => readPfx(bytes, 'secret')).toThrow('it holds 0 private keys')
  for (const wrong of [bytes.subarray(0, 300), Buffer.alloc(0), join(cwd, 'rsa.pem')])
    expect(() => readPfx(wrong, 'secret')).toThrow('not in the PKCS #12 format')
  expect(() => readPfx(join(cwd, 'absent.pfx'))).toThrow(/absent.pfx: ENOENT/)
  for (const notPath of [text('rsa.key'), bytes.toString('base64')])
    expect(() => readPfx(notPath)).toThrow(/^readPfx takes the bytes of a PKCS #12 file, or its path$/)
})
