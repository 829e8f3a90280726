import { beforeAll, describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { ann, bank } from '../security/parties.js'
import {
  ANN,
  asymmetric,
  CERTIFICATE,
  CONFIRMED,
  contractWith,
  DERIVED,
  flags,
  nest,
  parts,
  SESSION,
  SP_11,
  SP_12,
  serversCertificate,
  serviceOf,
  symmetric,
  USER,
} from '../security/policies.js'
import { envelope } from '../support/contracts.js'
import { folderWith, output } from '../support/resources.js'

const JARS = ['wss4j', 'xmlsec', 'commons-logging', 'commons-codec', 'slf4j-api', 'slf4j-nop']
const folder = folderWith({
  'ann.p12': ann.pfx('secret'),
  'ann.pem': ann.cert,
  'bank.p12': bank.pfx('secret'),
  'bank.pem': bank.cert,
})
const classPath = [...JARS.map((name) => `/usr/share/java/${name}.jar`), folder].join(':')
const wss4jAs =
  (own, peer) =>
  (input, ...step) =>
    output('java', ['-XX:TieredStopAtLevel=1', '-cp', classPath, 'Keys', `${own}.p12`, `${peer}.pem`, ...step], {
      input,
      cwd: folder,
    })
const [asAnn, asBank] = [wss4jAs('ann', 'bank'), wss4jAs('bank', 'ann')]
const linesOf = (printed, word) =>
  [...printed.matchAll(new RegExp(`^${word} (.*)$`, 'gm'))].map(([, rest]) => rest).sort()

const MESSAGE = envelope('<t:box><t:a>Zoë</t:a></t:box>', { header: '<t:Session>session-7</t:Session>' })
const WITH_SESSION = parts({ signed: `<sp:Body/>${SESSION}`, encrypted: `<sp:Body/>${SESSION}` })
const suite = 'Basic128'
const derived = (within) => symmetric({ protection: serversCertificate(DERIVED), suite, within })
const soapHeaders = { Session: 'session-7' }
const own = { policy: { ...ANN.policy, password: 'secret' } }

beforeAll(() => output('javac', ['-cp', classPath, '-d', folder, `${import.meta.dirname}/security/Keys.java`]))

describe('WSS4J reads our request', () => {
  it.each([
    ['derived keys of 2005', derived(flags('EncryptSignature')), SP_11, ['Body', 'Session', 'Timestamp']],
    [
      'derived keys, encrypted first',
      derived(flags('EncryptBeforeSigning')),
      SP_12,
      ['Body', 'EncryptedHeader', 'Timestamp'],
    ],
    [
      'an endorsed shared key',
      symmetric({ suite, within: flags('ProtectTokens') }) + nest('EndorsingSupportingTokens', CERTIFICATE),
      SP_12,
      ['BinarySecurityToken', 'Body', 'EncryptedKey', 'Session', 'Signature', 'Timestamp'],
    ],
    [
      'an encrypted password and signature',
      asymmetric({ within: flags('EncryptSignature') }) + nest('SignedEncryptedSupportingTokens', USER),
      SP_12,
      ['Body', 'Session', 'Timestamp', 'UsernameToken'],
    ],
  ])('with an encrypted header and %s', async (_, assertions, namespace, signed) => {
    const ws = await createClient(contractWith(assertions + WITH_SESSION, { namespace }), {
      security: wsSecurity(own),
      soapHeaders,
    })
    const { body } = await ws.$request('echo', { a: 'Zoë' })
    expect(String(body)).not.toMatch(/Zoë|session-7/)
    const printed = await asBank(body, 'check')
    expect(linesOf(printed, 'signed')).toEqual(signed)
    expect(printed).toMatch(/session-7.*Zoë/s)
  })
})

it.each([
  ['1', SP_11],
  ['2', SP_12],
])(
  "we read WSS4J's derived keys of its version %s, and it reads our reply with its confirmation",
  async (version, namespace) => {
    const { endpoint, calls } = await serviceOf(
      contractWith(derived(flags('EncryptSignature')) + WITH_SESSION + CONFIRMED, { namespace }),
    )
    const [, key, request] = /(.*)\n([\s\S]*)/.exec(await asAnn(MESSAGE, 'derive', version))
    const reply = await (
      await fetch(endpoint, { method: 'POST', headers: { 'content-type': 'text/xml' }, body: request })
    ).text()
    expect(calls, reply).toMatchObject([{ a: 'Zoë', session: 'session-7' }])
    const printed = await asAnn(reply, 'check', key)
    const [, sentValue] = /SignatureValue>([^<]+)/.exec(await asBank(request, 'check'))
    expect(linesOf(printed, 'confirmed')).toEqual([sentValue])
    expect(linesOf(printed, 'signed')).toEqual(['Body', 'Session', 'SignatureConfirmation', 'Timestamp'])
    expect(printed).toMatch(/session-7.*Zoë/s)
  },
)

it("we read WSS4J's confirmation and encrypted header, unless it confirms another signature", async () => {
  const answering = (valueFor) =>
    createClient(contractWith(asymmetric({ suite }) + WITH_SESSION + CONFIRMED), {
      security: wsSecurity(own),
      transport: async ({ body }) => ({
        status: 200,
        body: await asBank(MESSAGE, 'confirm', valueFor(/SignatureValue>([^<]+)/.exec(body)[1])),
      }),
    })
  expect(await (await answering((value) => value)).$invoke('echo', { a: 'x' })).toMatchObject({
    result: 'Zoë',
    soapHeaders,
  })
  await expect((await answering(() => 'AAAA')).echo('x')).rejects.toThrow('does not confirm')
})
