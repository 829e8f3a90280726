// Runs each recipe as its page has it: the shell commands, and then the program.
import { spawnSync } from 'node:child_process'
import { createHash, createHmac } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { md4 } from 'hash-wasm'
import { expect, it } from 'vitest'
import { httpServer } from '../support/resources.js'
import { codeOf } from './pages.mjs'
import { project, runCommands, runProgram } from './project.js'
import { stub } from './stub.js'
import { CONTRACTS, EXCHANGE, NETSUITE, ONVIF, SALESFORCE } from './vendors.js'

async function follow(name, env = {}) {
  const folder = project(CONTRACTS)
  for (const commands of codeOf(name, 'sh')) await runCommands(folder, commands)
  writeFileSync(join(folder, 'program.ts'), codeOf(name, 'ts')[0])
  return runProgram(folder, 'program.ts', env)
}

it('Salesforce: logs in, moves to the instance, pages and creates', async () => {
  const result = (content) => `<m:result>${content}</m:result>`
  const account = (id, name) => `<m:records i:type="o:Account"><o:Id>${id}</o:Id><o:Name>${name}</o:Name></m:records>`
  const { url, calls } = await stub(SALESFORCE, {
    login: () => result(`<m:serverUrl>${url}/instance</m:serverUrl><m:sessionId>S1</m:sessionId>`),
    query: () => result(`<m:done>false</m:done><m:queryLocator>next</m:queryLocator>${account('001A', 'Acme')}`),
    queryMore: () => result(`<m:done>true</m:done><m:queryLocator i:nil="true"/>${account('001B', 'Bolt')}`),
    create: () => result('<m:id>001C</m:id><m:success>true</m:success>'),
  })
  const printed = await follow('salesforce', { SF_LOGIN_URL: `${url}/login`, SF_USERNAME: 'ann', SF_PASSWORD: 'pw' })
  expect(printed).toBe('001A Acme\n001B Bolt\nCreated 001C\n')
  const inSession = { path: '/instance', header: { SessionHeader: { sessionId: 'S1' } } }
  expect(calls).toMatchObject([
    { path: '/login', args: { username: 'ann', password: 'pw' } },
    inSession,
    { ...inSession, args: { queryLocator: 'next' } },
    { ...inSession, args: { sObjects: { Name: 'Smith & Sons' } }, xml: expect.stringMatching(/type="\w+:Account"/) },
  ])
})

it('NetSuite: signs its passport, also on a second attempt', async () => {
  let attempts = 0
  const { url, calls } = await stub(
    NETSUITE,
    {
      get: () => `<m:readResponse><c:status isSuccess="true"/>
        <m:record i:type="r:Customer" internalId="42"><r:companyName>Acme</r:companyName></m:record></m:readResponse>`,
    },
    (_, response) => ++attempts === 1 && response.writeHead(503).end(),
  )
  const keys = { NS_CONSUMER_KEY: 'ck', NS_CONSUMER_SECRET: 'cs', NS_TOKEN: 't', NS_TOKEN_SECRET: 'ts' }
  expect(await follow('netsuite', { NS_URL: url, NS_ACCOUNT: '123', ...keys })).toBe('42 Acme\n')
  const [{ header, args }] = calls
  const { nonce, timestamp, signature } = header.tokenPassport
  const expected = createHmac('sha256', 'cs&ts').update(`123&ck&t&${nonce}&${timestamp}`).digest('base64')
  expect(signature).toEqual({ '@algorithm': 'HMAC-SHA256', $value: expected })
  expect(args.baseRef).toMatchObject({ '@internalId': '42' })
  expect(attempts).toBe(2)
})

/** Lets a request through only if it ends an NTLMv2 login with this password. */
function ntlmGuard(password) {
  const nonce = Buffer.from('8 bytes!')
  const challenge = Buffer.alloc(52)
  challenge.write('NTLMSSP\0\x02')
  challenge.writeUInt32LE(0x00888205, 20)
  nonce.copy(challenge, 24)
  challenge.set([4, 0, 4, 0, 48], 40)
  const hmac = (key, data) => createHmac('md5', key).update(data).digest()

  async function isProven(message) {
    const field = (at) => message.subarray(message.readUInt32LE(at + 4)).subarray(0, message.readUInt16LE(at))
    const who = field(36).toString('utf16le').toUpperCase() + field(28).toString('utf16le')
    const key = hmac(Buffer.from(await md4(Buffer.from(password, 'utf16le')), 'hex'), Buffer.from(who, 'utf16le'))
    return hmac(key, Buffer.concat([nonce, field(20).subarray(16)])).equals(field(20).subarray(0, 16))
  }
  return async ({ headers }, response) => {
    const message = Buffer.from(headers.authorization?.split(' ')[1] ?? '', 'base64')
    if (message[8] === 3 && (await isProven(message))) return false
    const offer = message[8] === 1 ? `NTLM ${challenge.toString('base64')}` : 'NTLM'
    return response.writeHead(401, { 'www-authenticate': offer }).end()
  }
}

it('Exchange: logs in with NTLM and lists the inbox', async () => {
  const FindItem = () => `<m:ResponseMessages><m:FindItemResponseMessage ResponseClass="Success"><m:RootFolder><t:Items>
    <t:Message><t:Subject>Lunch</t:Subject></t:Message></t:Items></m:RootFolder></m:FindItemResponseMessage></m:ResponseMessages>`
  const { url, calls } = await stub(EXCHANGE, { FindItem }, ntlmGuard('pw'))
  const env = { EWS_URL: url, EWS_USERNAME: 'CORP\\ann' }
  expect(await follow('exchange', { ...env, EWS_PASSWORD: 'pw' })).toBe('Lunch\n')
  expect(calls).toMatchObject([
    {
      header: { RequestServerVersion: { '@Version': 'Exchange2013' } },
      args: { '@Traversal': 'Shallow', ParentFolderIds: { DistinguishedFolderId: { '@Id': 'inbox' } } },
    },
  ])
  await expect(follow('exchange', { ...env, EWS_PASSWORD: 'wrong' })).rejects.toThrow('HTTP 401')
})

it("ONVIF: dates its digest by the camera's clock", async () => {
  const clock = new Date('2020-02-29T03:04:05Z')
  const { url, calls } = await stub(ONVIF, {
    GetSystemDateAndTime: () => `<m:SystemDateAndTime><t:DateTimeType>Manual</t:DateTimeType><t:UTCDateTime>
      <t:Time><t:Hour>3</t:Hour><t:Minute>4</t:Minute><t:Second>5</t:Second></t:Time>
      <t:Date><t:Year>2020</t:Year><t:Month>2</t:Month><t:Day>29</t:Day></t:Date></t:UTCDateTime></m:SystemDateAndTime>`,
    GetDeviceInformation: () => '<m:Manufacturer>Acme</m:Manufacturer><m:Model>C1</m:Model>',
  })
  expect(await follow('onvif', { CAMERA_URL: url, CAMERA_USERNAME: 'admin', CAMERA_PASSWORD: 'pw' })).toBe('Acme C1\n')
  const { Nonce, Created, Password } = calls[1].header.Security.UsernameToken
  expect(Math.abs(Date.parse(Created) - clock.getTime())).toBeLessThan(600_000)
  const digest = createHash('sha1').update(Buffer.from(Nonce.$value, 'base64')).update(`${Created}pw`)
  expect(Password.$value).toBe(digest.digest('base64'))
  expect(calls[1].headers['content-type']).toContain('application/soap+xml')
})

it('OAuth: keeps its token, and gets another after a 401', async () => {
  const grants = []
  const TOKEN_URL = await httpServer(async (request, response) => {
    grants.push(await text(request))
    response.end(JSON.stringify({ access_token: `token${grants.length}`, expires_in: 3600 }))
  })
  const { url, calls } = await stub(
    { m: 'urn:stock' },
    { getLevel: () => '<level><count>17</count></level>' },
    ({ headers }, response) =>
      calls.length === 2 && headers.authorization === 'Bearer token1' && response.writeHead(401).end(),
  )
  const printed = await follow('oauth', { STOCK_URL: url, TOKEN_URL, CLIENT_ID: 'shop', CLIENT_SECRET: 'pw' })
  expect(printed).toBe('A-1 17n\nB-2 17n\nC-3 17n\n')
  expect(calls.map(({ headers }) => headers.authorization)).toEqual(['Bearer token1', 'Bearer token1', 'Bearer token2'])
  expect(grants).toEqual(Array(2).fill('grant_type=client_credentials&client_id=shop&client_secret=pw'))
})

const hasOpenSsl = process.env.CI || /^OpenSSL [3-9]/.test(spawnSync('openssl', ['version']).stdout)

it.runIf(hasOpenSsl)('mutual TLS: the server knows the client by its certificate', async () => {
  expect(await follow('mutual-tls')).toBe("{ count: 17n, bins: [ 'for the shop' ] }\n")
})
