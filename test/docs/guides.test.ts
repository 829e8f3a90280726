// Runs the example that opens each guide. A comment after `console.log` is what that line must print.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { SAML } from '../security/assertions.js'
import { ann, bank, ca } from '../security/parties.js'
import * as policies from '../security/policies.js'
import { tokenService } from '../security/token-service.js'
import { listening } from '../support/resources.js'
import { codeOf, page } from './pages.mjs'
import { project, runCommands, runProgram } from './project.js'

const [CALCULATOR] = codeOf('../README', 'ts')
const promisedBy = (code) => [...code.matchAll(/console\.log\(.*\)\s+\/\/ (.*)/g)].map(([, text]) => text)

async function printedBy(code, cwd, env = {}) {
  writeFileSync(join(cwd, 'program.ts'), code)
  return (await runProgram(cwd, 'program.ts', env)).trim().split('\n')
}

/** Runs a page's first program, after the commands that stand before it. */
async function follow(name, files = {}, env = {}) {
  const cwd = project({ 'Calculator.ts': CALCULATOR, ...files })
  const { blocks } = page(name)
  const at = blocks.findIndex(({ language }) => language === 'ts')
  for (const { code } of blocks.slice(0, at)) await runCommands(cwd, code)
  return printedBy(blocks[at].code, cwd, env)
}

async function serving(name, source) {
  const cwd = project({ [`${name}.ts`]: source })
  return { cwd, origin: await listening(await publish(join(cwd, `${name}.ts`), { logLevel: 'silent' })) }
}

it.each([
  'addressing',
  'connections',
  'fakes',
  'operations',
  'partners',
  'security',
  'serving',
  'streaming',
  'types',
  'ws-security',
])('%s prints what its comments say', async (name) =>
  expect(await follow(name)).toEqual(promisedBy(codeOf(name, 'ts')[0])),
)

it('mock: the example for a test prints what its comments say', async () => {
  const [code] = codeOf('mock', 'ts')
  expect(await printedBy(code, project())).toEqual(promisedBy(code))
})

it('attachments sends the file', async () => expect((await follow('attachments')).join('')).toContain('bytes: 20'))

it('documents reads what it wrote, and finds the wrong price', async () => {
  expect((await follow('documents')).join('')).toMatch(/buyer: 'Ana'.*expected a decimal number, got "free"/)
})

it.each([
  ['../README', 'js'],
  ['calling', 'ts'],
])('%s calls the calculator', async (name, language) => {
  const { cwd, origin } = await serving('Calculator', CALCULATOR)
  const [code] = codeOf(name, language)
  expect(await printedBy(code.replace('http://127.0.0.1:8080', origin), cwd)).toEqual(promisedBy(code))
})

it('getting started works from top to bottom', async () => {
  const [service, call, test] = codeOf('getting-started', 'ts')
  const { cwd, origin } = await serving('Orders', service)
  await runCommands(cwd, codeOf('getting-started', 'sh')[0].replaceAll('http://127.0.0.1:8080', origin))
  for (const code of [call, test]) expect(await printedBy(code, cwd)).toEqual(promisedBy(code))
})

it.each([
  ['publishing', '/Calculator', (ws) => ws.countTo(2), [1, 2]],
  ['coldfusion', '/shop/Catalog.cfc', (ws) => ws.getItem('A1'), { SKU: 'A1', PRICE: 9.5 }],
  ['replacing', '/Store.asmx', (ws) => ws.Add(2, 3), 5],
  ['models', '/Bookmarks', (ws) => ws.check({ title: 'Home', link: 'https://example.com/' }), true],
  ['rest', '/Users', (ws) => ws.addUser({ id: 1, name: 'Ada' }), { id: 1, name: 'Ada' }],
  ['wire', '/Shop', (ws) => ws.$with({ soapHeaders: { token: 't' } })['Place-Order']({ id: '1', lines: ['a'] }), 1],
])('%s opens with a class that serves', async (name, path, call, result) => {
  const { origin } = await serving('Service', codeOf(name, 'ts')[0])
  expect(await call(await createClient(`${origin}${path}?wsdl`))).toEqual(result)
})

const { asymmetric, BANK, contextToken, contractWith, LOGIN, nest, parts, serviceOf, transport, USER } = policies
const SIGNED_USER = nest('SignedSupportingTokens', USER)
const trustingCa = () => ({ NODE_EXTRA_CA_CERTS: join(project({ 'ca.pem': ca.cert }), 'ca.pem') })

it('security-policy signs and encrypts as the contract demands', async () => {
  const contract = contractWith(asymmetric() + parts() + nest('SignedEncryptedSupportingTokens', USER))
  const { endpoint, calls } = await serviceOf(contract)
  const files = { 'bank.wsdl': contract, 'bank.pem': bank.cert, 'me.pfx': ann.pfx('open') }
  const env = { BANK_URL: endpoint, BANK_USERNAME: LOGIN.username, BANK_PASSWORD: LOGIN.password, PASSPHRASE: 'open' }
  expect(await follow('security-policy', files, env)).toEqual(['Hello'])
  expect(calls).toMatchObject([{ username: 'ann', signer: { subject: expect.stringContaining('CN=') } }])
})

it('wcf calls within a security context', async () => {
  const contract = contractWith(
    transport() + nest('EndorsingSupportingTokens', contextToken(transport() + SIGNED_USER)),
  )
  const { endpoint, calls } = await serviceOf(contract, BANK, { isSecure: true })
  const env = { WCF_URL: endpoint, WCF_USERNAME: LOGIN.username, WCF_PASSWORD: LOGIN.password, ...trustingCa() }
  expect(await follow('wcf', {}, env)).toEqual(['Hello'])
  expect(calls[0].identity.name).toBe('ann')
})

it('saml fetches a token and sends it', async () => {
  const { issuedToken } = await tokenService()
  const { endpoint, calls } = await serviceOf(contractWith(''), { saml: SAML }, { isSecure: true })
  const login = { STS_URL: issuedToken.sts, STS_USERNAME: LOGIN.username, STS_PASSWORD: LOGIN.password }
  expect(await follow('saml', {}, { ORDERS_URL: endpoint, ...login, ...trustingCa() })).toEqual(['Hello'])
  expect(calls[0].identity.name).toBe('ann@corp')
})
