import { writeFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { DEFAULT_LIMITS as limits } from '../../src/base/limits.js'
import { wsSecurity } from '../../src/entries/security.js'
import { escapeText } from '../../src/xml/writer.js'
import { AWKWARD, ann, bank, keysOf, secured, trusting } from '../security/parties.js'
import { envelope } from '../support/contracts.js'
import { folderWith, output, run } from '../support/resources.js'

const DRIVERS = `${import.meta.dirname}/security`
const JARS = ['wss4j', 'xmlsec', 'commons-logging', 'commons-codec', 'slf4j-api', 'slf4j-nop']
const ACTIONS = { token: 1, signature: 2, encryption: 4, timestamp: 32 }
const KEY_REFERENCES = { binaryToken: 1, issuerSerial: 2, subjectKeyIdentifier: 4, thumbprint: 8 }
const GCM = 'http://www.w3.org/2009/xmlenc11#aes128-gcm'
const CBC = 'http://www.w3.org/2001/04/xmlenc#aes256-cbc'
// Only a value uses the prefix v, so exclusive canonicalisation drops it unless it is listed.
const REQUEST = envelope(
  `<t:box xmlns:v="http://www.w3.org/2001/XMLSchema"><a xmlns="urn:test" xsi:type="v:string">${escapeText(AWKWARD)}</a></t:box>`,
)
const folder = folderWith({
  'ann.p12': ann.pfx('secret'),
  'ann.key': ann.key,
  'ann.pem': ann.cert,
  'bank.pem': bank.cert,
})
const classPath = [...JARS.map((name) => `/usr/share/java/${name}.jar`), folder].join(':')
const usernameToken = (name) => (name === 'ann' ? 'secret' : undefined)
const written = (options) => wsSecurity(options).protect(REQUEST, { side: 'client', limits })

describe('WSS4J', () => {
  const wss4j = (input, ...steps) =>
    output('java', ['-XX:TieredStopAtLevel=1', '-cp', classPath, 'Filter', 'ann.p12', 'bank.pem', ...steps], {
      input,
      cwd: folder,
    })
  const actionsIn = (printed) => Object.keys(ACTIONS).filter((name) => printed.includes(`action ${ACTIONS[name]}\n`))
  beforeAll(() => output('javac', ['-cp', classPath, '-d', folder, `${DRIVERS}/Filter.java`]), 60_000)

  it.each(Object.entries(KEY_REFERENCES))(
    'and we accept the signatures of each other by %s',
    async (keyReference, number) => {
      const sign = keysOf(bank, { keyReference, parts: ['body', 'timestamp', 'usernameToken'] })
      const ours = await written({ sign, usernameToken: { username: 'ann', password: 'secret', digest: true } })
      expect(actionsIn(await wss4j(ours, 'check'))).toEqual(['token', 'signature', 'timestamp'])
      const { post, calls } = await secured({ usernameToken, verify: { trust: [ann.cert] } })
      expect(await post(await wss4j(REQUEST, 'token', `sign ${number}`))).not.toContain('Fault')
      expect(calls).toMatchObject([{ a: AWKWARD, username: 'ann' }])
    },
  )

  it.each([
    ['signThenEncrypt', 'aes256-gcm', ['sign 1', `encrypt ${GCM}`]],
    ['encryptThenSign', 'aes128-cbc', [`encrypt ${CBC}`, 'sign 1']],
  ])('and we decrypt each other: %s, %s', async (order, algorithm, steps) => {
    const encrypt = { order, algorithm }
    const { post, calls } = await secured({
      sign: keysOf(bank),
      verify: trusting(),
      encrypt,
      decrypt: { key: bank.key },
    })
    const printed = await wss4j(await post(await wss4j(REQUEST, ...steps)), 'check')
    expect(calls).toMatchObject([{ a: AWKWARD }])
    expect(actionsIn(printed)).toEqual(['signature', 'encryption', 'timestamp'])
    expect(printed).toContain('Zoë')
  })

  it('and we agree on what the STR transform gives', async () => {
    const { post, calls } = await secured({ verify: { trust: [ann.cert] } })
    await post(await wss4j(REQUEST, 'signToken 1'))
    expect(calls).toMatchObject([{ a: AWKWARD }])
    expect(await post(await wss4j(REQUEST, 'signToken 2'))).toContain('which is not in the message')
  })
})

it('zeep and we accept the signatures of each other', async () => {
  const { endpoint, calls } = await secured({ usernameToken, sign: keysOf(bank), verify: trusting() })
  expect(await output('/usr/bin/python3', [`${DRIVERS}/call.py`, endpoint, folder])).toBe('Zoë\n')
  expect([calls[0].username, calls[0].signer.subject]).toEqual(['ann', 'CN=ann'])
})

it.each(['rsa-sha256', 'rsa-sha512', 'rsa-sha1'])(
  'xmlsec1 accepts our %s signature until it is changed',
  async (algorithm) => {
    const verdict = (xml) => {
      writeFileSync(`${folder}/signed.xml`, xml)
      return run(
        'xmlsec1',
        '--verify --pubkey-cert-pem bank.pem --id-attr:Id Body --id-attr:Id Timestamp signed.xml'.split(' '),
        { cwd: folder },
      )
    }
    const signed = await written({ sign: keysOf(bank, { algorithm }) })
    expect(await verdict(signed)).toMatchObject({ status: 0, stderr: expect.stringContaining('2/2') })
    expect((await verdict(signed.replace('Zoë', 'Zoe'))).status).toBe(1)
  },
)
