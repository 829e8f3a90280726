import { beforeAll, expect, it, vi } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { memoryLogger } from '../support/resources.js'
import { ann, bank, keysOf, WSDL } from './parties.js'

const SP = 'http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702'
const nest = (name, inner = '', attributes = '') =>
  `<sp:${name} ${attributes}><p:Policy>${inner}</p:Policy></sp:${name}>`
const flags = (...names) => names.map((name) => `<sp:${name}/>`).join('')
const contract = (assertions) =>
  WSDL.replace(
    '<soap:binding',
    `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:sp="${SP}">${assertions}</p:Policy>$&`,
  )

const RECIPIENT = nest('X509Token', flags('RequireIssuerSerialReference'), `sp:IncludeToken="${SP}/IncludeToken/Never"`)
const asymmetric = ({ suite = 'Basic256Sha256', within = '', beside = '' } = {}) =>
  `${nest(
    'AsymmetricBinding',
    nest('InitiatorToken', nest('X509Token', flags('WssX509V3Token10'))) +
      nest('RecipientToken', RECIPIENT) +
      nest('AlgorithmSuite', flags(suite)) +
      nest('Layout', flags('Strict')) +
      flags('IncludeTimestamp', 'OnlySignEntireHeadersAndBody') +
      within,
  )}<sp:SignedParts><sp:Body/></sp:SignedParts><sp:EncryptedParts><sp:Body/></sp:EncryptedParts>${beside}`
const transport = (tokens) =>
  nest(
    'TransportBinding',
    nest('TransportToken', flags('HttpsToken')) +
      nest('AlgorithmSuite', flags('TripleDesRsa15')) +
      flags('IncludeTimestamp'),
  ) + tokens

const BY_POLICY = 'unmet: security: wsSecurity({ policy })'
const usernameToken = { username: 'ann', password: 'secret' }
const sign = keysOf(ann, { algorithm: 'rsa-sha1', digest: 'sha256' })
const encrypt = { cert: bank.cert, algorithm: 'aes256-cbc' }

async function notMet(assertions, options) {
  const ws = await createClient(contract(assertions), {
    endpoint: 'https://127.0.0.1:1/',
    security: wsSecurity(options),
  })
  const { policy } = ws.$describe()
  expect(policy).not.toEqual([])
  return policy
    .filter(({ status }) => status !== 'met')
    .map(({ status, demand, option }) => `${status}: ${option ?? demand}`)
}

beforeAll(() => {
  vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
})

it.each(['true', '1'])('demands a client certificate by RequireClientCertificate="%s"', async (value) => {
  const policy = transport('').replace('<sp:HttpsToken', `$& RequireClientCertificate="${value}"`)
  expect(await notMet(policy, { timestamp: true })).toEqual([expect.stringMatching(/^unmet: .*tls/)])
})

it('is met by the algorithms and parts that it names', async () => {
  expect(await notMet(asymmetric(), { sign, encrypt })).toEqual([])
})

it.each([
  [{ sign: { ...sign, algorithm: 'rsa-sha256' } }, 'rsa-sha1 for sign.algorithm'],
  [{ sign: { ...sign, digest: undefined } }, 'sha256 for sign.digest'],
  [{ sign: { ...sign, parts: ['timestamp'] } }, 'body for sign.parts'],
  [{ sign: { ...sign, parts: ['body'] }, timestamp: true }, 'timestamp for sign.parts'],
  [{ sign: { ...sign, keyReference: 'thumbprint' } }, 'binaryToken for sign.keyReference'],
  [{ encrypt: { cert: bank.cert } }, 'aes256-cbc for encrypt.algorithm'],
  [{ encrypt: { ...encrypt, keyReference: 'thumbprint' } }, 'issuerSerial for encrypt.keyReference'],
  [{ encrypt: { ...encrypt, order: 'encryptThenSign' } }, 'signThenEncrypt for encrypt.order'],
])('is not met by another setting, and names the right one (%#)', async (changes, remedy) => {
  expect(await notMet(asymmetric(), { sign, encrypt, ...changes })).toEqual([
    expect.stringMatching(`^unmet: .*${remedy}$`),
  ])
})

it.each([
  [{ suite: 'Basic256Sha256Rsa15' }, 'unsupported: encryption by the suite'],
  [{ within: flags('ProtectTokens') }, BY_POLICY],
  [{ beside: nest('Wss11', flags('RequireSignatureConfirmation')) }, BY_POLICY],
  [{ beside: nest('EndorsingSupportingTokens', flags('X509Token')) }, BY_POLICY],
  [{ beside: nest('EncryptedSupportingTokens', flags('UsernameToken')) }, BY_POLICY],
  [{ beside: nest('SignedSupportingTokens', flags('UsernameToken')) }, 'usernameToken for sign.parts'],
  [
    { beside: '<sp:SignedParts><sp:Header Name="Session" Namespace="urn:a"/></sp:SignedParts>' },
    'Session for sign.parts',
  ],
  [{ within: flags('SomethingNew') }, 'unknown: '],
])('is not met where it asks for more than is sent (%#)', async (more, problem) => {
  expect(await notMet(asymmetric(more), { usernameToken, sign, encrypt })).toEqual([expect.stringContaining(problem)])
})

it('leaves to HTTPS what a transport binding leaves to it', async () => {
  const policy = transport(nest('SignedEncryptedSupportingTokens', flags('UsernameToken')))
  expect(await notMet(policy, { usernameToken, timestamp: true })).toEqual([])
  expect(await notMet(policy, { timestamp: true })).toEqual(['unmet: security: wsSecurity({ usernameToken })'])
})

it.each([
  [flags('HashPassword'), {}, { digest: true }],
  ['', { digest: true }, {}],
  [flags('Nonce', 'Created'), {}, { nonce: true }],
])('holds a password to its form: %s', async (form, wrong, right) => {
  const policy = nest('SupportingTokens', nest('UsernameToken', form))
  expect(await notMet(policy, { usernameToken: { ...usernameToken, ...wrong } })).toEqual([
    expect.stringContaining(' for usernameToken.'),
  ])
  expect(await notMet(policy, { usernameToken: { ...usernameToken, ...right } })).toEqual([])
})

const PASSWORD = nest('SupportingTokens', flags('UsernameToken'))

it.each([
  [PASSWORD, undefined, [['a user name and password in the message']]],
  [PASSWORD, wsSecurity({ usernameToken: () => 'secret' }), []],
  [`<p:ExactlyOne>${PASSWORD}<p:All/></p:ExactlyOne>`, undefined, []],
  [PASSWORD.replace('<sp:SupportingTokens', '$& p:Optional="true"'), undefined, []],
  [nest('TransportBinding', nest('TransportToken', flags('HttpsToken'))), undefined, []],
])('makes a server warn only if it demands security that the server lacks (%#)', async (policy, security, demands) => {
  const logger = memoryLogger()
  await publish({ wsdl: contract(policy), path: '/a', handlers: { echo() {} } }, { logger, security })
  expect(logger.lines.filter(({ level }) => level === 'warn').map((line) => line.demands)).toEqual(demands)
})
