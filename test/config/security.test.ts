// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the config file's variables look like placeholders
import { createPrivateKey } from 'node:crypto'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { authority } from '../support/certificates.js'
import { CLI, folderWith, startProgram } from '../support/resources.js'
import { shopWsdl } from '../support/shop.js'

const ca = authority()
const [own, caller] = [ca.server(), ca.client('ada')]
const lock = { type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'sesame' }

function configWith(content) {
  const folder = folderWith({
    'castile.config.json': JSON.stringify(content),
    '.env': 'T_SECRET=sesame',
    'keys/ca.pem': ca.cert,
    'keys/own.key': createPrivateKey(own.key).export(lock),
    'keys/own.pem': own.cert,
    'keys/ada.pfx': caller.pfx('sesame'),
    'services/Door.mts': 'export class Door {\n/** @remote */\nopen(): string { return "opened" } }',
  })
  return join(folder, 'castile.config.json')
}

it('secures a server and a named client, with keys from beside the file', async () => {
  const ownKey = { key: 'keys/own.key', passphrase: '${T_SECRET}' }
  const adaKey = { pfx: 'keys/ada.pfx', passphrase: '${T_SECRET}' }
  const served = configWith({
    port: 0,
    addressing: '2004',
    mtom: false,
    security: {
      usernameToken: { passwords: { ada: '${T_SECRET}' } },
      sign: { ...ownKey, cert: 'keys/own.pem' },
      verify: { trust: 'keys/ca.pem' },
      decrypt: ownKey,
      encrypt: {},
    },
  })
  const { url } = await startProgram(process.execPath, [CLI, 'serve', '--config', served])
  const client = (username, password) => ({
    wsdl: `${url}/Door?wsdl`,
    security: {
      usernameToken: { username, password, digest: true },
      sign: adaKey,
      verify: { trust: ['keys/ca.pem'] },
      encrypt: { cert: 'keys/own.pem' },
      decrypt: adaKey,
    },
  })
  const config = configWith({
    clients: { ada: client('ada', '${T_SECRET}'), wrong: client('ada', 'x'), stranger: client('toString', 'x') },
  })
  const { result, exchange } = await (await createClient('ada', { config })).$invoke('open', {})
  expect(result).toBe('opened')
  for (const { body } of [exchange.request, exchange.response])
    for (const mark of ['SignatureValue', 'EncryptedData', '2004/08/addressing']) expect(String(body)).toContain(mark)
  for (const name of ['wrong', 'stranger'])
    await expect((await createClient(name, { config })).open()).rejects.toMatchObject({ code: 'FailedAuthentication' })
})

it('gives a named client addressing and MTOM', async () => {
  const config = configWith({ clients: { a: { wsdl: shopWsdl(), addressing: '${T_A:1.0}', mtom: '${T_M:true}' } } })
  const { headers, body } = await (await createClient('a', { config })).$request('greet', { name: 'Ada' })
  expect(headers['content-type']).toContain('application/xop+xml')
  expect(String(body)).toContain('2005/08/addressing')
})

it.each([
  [{ sign: { key: 'keys/absent.key' } }, /security.sign.key: this is neither PEM text nor a file/],
  [{ sign: { pfx: 'keys/ada.pfx', passphrase: 'mistaken' } }, /the passphrase is wrong/],
  [{ sign: { pfx: 'keys/ada.pfx', key: 'keys/own.key' } }, /sign takes either key or pfx/],
  [{ sign: { key: own.key } }, /sign needs cert/],
  [{ decrypt: { key: 'keys/own.key', passphrase: 'mistaken' } }, /decrypt.key is no private key/],
  [{ verfy: {} }, /did you mean verify/],
])('names the place of a mistake, and no secret (%#)', async (security, problem) => {
  const config = configWith({ clients: { a: { wsdl: shopWsdl(), security } } })
  const { message } = await createClient('a', { config }).catch((error) => error)
  expect(message).toMatch(problem)
  expect(message).toMatch(/castile.config.json.*clients.a.security/)
  expect(message).not.toMatch(/mistaken|BEGIN/)
})
