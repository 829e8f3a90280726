// SOAP's processing model: roles, mustUnderstand, and the faults of SOAP 1.2.
import { describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { publish } from '../../src/entries/server.js'
import { envelope, part, replying, SOAP11, SOAP12, wsdl } from '../support/contracts.js'
import { memoryLogger } from '../support/resources.js'

const HEADER = '<soap:header message="t:Extra" part="tenant" use="literal"/>'
const operation = (name, more = {}) => ({
  input: part('p', `element="t:${name}"`),
  output: part('p', `element="t:${name}"`),
  ...more,
})
const contract = (version, tenant = '<element name="Tenant" type="int"/>') =>
  wsdl({
    version,
    top: `<w:message name="Extra">${part('tenant', 'element="t:Tenant"')}</w:message>`,
    schema: `<element name="box"><complexType/></element><element name="other"><complexType/></element>${tenant}`,
    operations: {
      echo: operation('box', { inputHeader: HEADER, outputHeader: HEADER }),
      twin: operation('box'),
      other: operation('other'),
    },
  })

async function serve(version, options = {}) {
  const [calls, logger] = [[], memoryLogger()]
  const echo = (_, { soapHeaders }) => void calls.push(soapHeaders)
  const app = await publish(
    { wsdl: contract(version), handlers: { echo, twin: echo, other: echo } },
    { logger, ...options },
  )
  const namespace = version === '1.2' ? SOAP12 : SOAP11
  const type = version === '1.2' ? 'application/soap+xml; action="urn:echo"' : 'text/xml'
  const send = async (body, headers = {}) => {
    const reply = await app.handle({
      method: 'POST',
      url: 'http://shop.invalid/Test',
      headers: { 'content-type': type, soapaction: 'urn:echo', ...headers },
      body,
    })
    return `${reply.status} ${reply.body}`
  }
  return {
    calls,
    logger,
    send,
    post: (header, body = '<t:box/>', headers = {}) => send(envelope(body, { header, namespace }), headers),
  }
}

describe.each([
  ['1.1', 'actor'],
  ['1.2', 'role'],
])('in SOAP %s', (version, role) => {
  const tenant = (whom, value = 1) => `<t:Tenant s:${role}="${whom}" s:mustUnderstand="1">${value}</t:Tenant>`

  it('a header for another role is passed over, and logged', async () => {
    const { post, calls, logger } = await serve(version)
    await post(`${tenant('urn:gateway')}<t:Tenant>2</t:Tenant>`)
    expect(calls).toEqual([{ tenant: 2 }])
    expect(logger.lines[0]).toMatchObject({
      level: 'warn',
      warnings: [{ message: expect.stringMatching(/Tenant.*urn:gateway.*soapRoles/) }],
    })
  })

  it("soapRoles and the endpoint's address are ours, but never the role none", async () => {
    const none = `${SOAP12}/role/none`
    const { post, calls } = await serve(version, { soapRoles: ['urn:gateway', none] })
    for (const whom of ['urn:gateway', 'http://shop.invalid/Test/', none]) await post(tenant(whom))
    expect(calls).toEqual([{ tenant: 1 }, { tenant: 1 }, {}])
  })

  it('a client passes over such a header too, and warns of a mandatory one that it does not know', async () => {
    const header = `${tenant('urn:gateway')}<t:New s:mustUnderstand="1">x</t:New>`
    const ws = await createClient(
      contract(version),
      replying(envelope('<t:box/>', { header, namespace: version === '1.2' ? SOAP12 : SOAP11 })),
    )
    const { soapHeaders, warnings } = await ws.$invoke('echo')
    expect([soapHeaders, warnings.map(({ code }) => code)]).toEqual([
      { New: 'x' },
      ['header-for-another-role', 'header-not-understood'],
    ])
    expect((await ws.$invoke('echo', {}, { soapRoles: ['urn:gateway'] })).soapHeaders.tenant).toBe(1)
  })

  it('mustUnderstand must be a boolean, and is checked before the Body', async () => {
    const { post, calls } = await serve(version)
    expect(await post('<t:New s:mustUnderstand="yes"/>')).toMatch(/soap:(Client|Sender).*a boolean as mustUnderstand/)
    expect(await post('<t:New s:mustUnderstand="1"/>', '<t:unknown/>')).toContain('soap:MustUnderstand')
    // Only echo declares this one.
    expect(await post(tenant(''), '<t:other/>', { 'content-type': 'text/xml', soapaction: '' })).toContain(
      'soap:MustUnderstand',
    )
    expect(calls).toEqual([])
  })
})

it('SOAP 1.2 alone has its further faults', async () => {
  const [old, current] = [await serve('1.1'), await serve('1.2')]
  const mandatory = '<t:One s:mustUnderstand="1"/><Two s:mustUnderstand="1"/>'
  expect(await current.post(mandatory)).toMatch(
    /<env:NotUnderstood [^>]*"urn:test" qname="named:One"\/><env:NotUnderstood [^>]*qname="Two"/,
  )
  expect(await old.post(mandatory)).not.toContain('NotUnderstood')
  const encoded = '<t:box s:encodingStyle="urn:own"/>'
  expect(await current.post('', encoded)).toMatch(/^500 .*soap:DataEncodingUnknown/)
  expect(await current.post('', encoded.replace('urn:own', `${SOAP12}/encoding/none`))).toMatch(/^200/)
  expect(await old.post('', encoded)).toMatch(/^200/)
  expect(await current.post('', '<t:unknown/>')).toMatch(/^400 .*soap-rpc">code:ProcedureNotPresent/)
  expect(await old.post('', '<t:unknown/>')).toContain('<faultcode>soap:Client<')
  expect(await current.send(envelope('<t:box/>'))).toMatch(
    /xmlsoap.org.*<env:Upgrade.*SupportedEnvelope.*faultcode>soap:VersionMismatch/,
  )
  expect(await current.send(envelope('<t:box/>', { namespace: 'urn:other' }))).toMatch(
    /Upgrade.*soap:Value>soap:VersionMismatch/,
  )
  expect(await old.send(envelope('<t:box/>', { namespace: SOAP12 }))).not.toContain('Upgrade')
})

it("finds the action inside MTOM's start-info, or in the root's type", async () => {
  const { send } = await serve('1.2')
  const type = '"application/soap+xml; action=\\"urn:twin\\""'
  const body = (own) =>
    `--b\r\nContent-Type: application/xop+xml${own}\r\n\r\n${envelope('<t:box/>', { namespace: SOAP12 })}\r\n--b--`
  const headers = (own) => ({ 'content-type': `multipart/related; boundary=b${own}`, soapaction: undefined })
  expect(await send(body(''), headers(''))).toContain('must name one')
  expect(await send(body(''), headers(`; start-info=${type}`))).toMatch(/^200/)
  expect(await send(body(`; type=${type}`), headers(''))).toMatch(/^200/)
})

it('a Security header for a standard role comes before one for another of ours', async () => {
  const security = wsSecurity({ usernameToken: (name) => (name === 'ann' ? 'secret' : undefined) })
  const { send, calls } = await serve('1.1', { security, soapRoles: ['urn:gateway'] })
  const ws = await createClient(contract('1.1'), {
    security: wsSecurity({ usernameToken: { username: 'ann', password: 'secret' } }),
  })
  const request = String((await ws.$request('echo')).body)
  await send(request.replace(/<wsse:Security [^>]*?"(?= xmlns:wsu)/, '$& soap:actor="urn:gateway"/>$&'))
  expect(calls).toHaveLength(1)
})

describe("a header whose type declares the envelope's attributes", async () => {
  const tenant = `<element name="Tenant" xmlns:e="${SOAP11}"><complexType><attribute name="id"/><attribute ref="e:mustUnderstand" use="required"/><attribute ref="e:actor"/></complexType></element>`
  const ws = await createClient(contract('1.1', tenant))
  const sent = async (value) =>
    /<n:Tenant[^>]*>/.exec((await ws.$request('echo', {}, { soapHeaders: { tenant: value } })).body)[0]

  it('gets the required one, and takes the others as keys', async () => {
    expect(await sent({ id: 'a' })).toContain(' soap:mustUnderstand="1" id="a"')
    expect(await sent({ mustUnderstand: false, actor: 'urn:a&b' })).toContain(
      'soap:mustUnderstand="0" soap:actor="urn:a&amp;b"',
    )
    expect((await sent({ $attributes: { [`{${SOAP11}}mustUnderstand`]: '0' } })).match(/mustUnderstand/g)).toHaveLength(
      1,
    )
    await expect(sent({ mustUnderstand: 'yes' })).rejects.toThrow(
      'soapHeaders.tenant.mustUnderstand: expected a boolean',
    )
  })
})
