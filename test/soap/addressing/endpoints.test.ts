import { expect, it } from 'vitest'
import { createClient, SoapFault } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { envelope, part, wsdl } from '../../support/contracts.js'

const W3C = 'http://www.w3.org/2005/08/addressing'
const OLD = 'http://schemas.xmlsoap.org/ws/2004/08/addressing'
const WSDL = wsdl({
  style: 'rpc',
  top: `<w:message name="Extra">${part('Balance', 'xsd:int')}</w:message>`,
  operations: {
    echo: { input: '', output: '', outputHeader: '<soap:header message="t:Extra" part="Balance" use="literal"/>' },
    fail: { input: '', output: '' },
    tell: { input: '' },
  },
})
const fail = () => Promise.reject(new SoapFault('No'))
const app = await publish({ wsdl: WSDL, handlers: { echo() {}, fail, tell() {} } })
const reference = (name, parameters, address = `${W3C}/anonymous`, holder = 'ReferenceParameters') =>
  `<a:${name}><a:Address>${address}</a:Address><a:${holder}>${parameters}</a:${holder}></a:${name}>`
async function post(operation, header, namespace = W3C) {
  const body = envelope(`<t:${operation}/>`, { header }).replace('<s:Header', `$& xmlns:a="${namespace}"`)
  const reply = await app.handle({ method: 'POST', url: '/Test', body })
  return `${reply.status} ${reply.body}`
}

it('echoes the reference parameters of ReplyTo, and in a fault those of FaultTo', async () => {
  const [replyTo, faultTo] = [reference('ReplyTo', '<t:Key>1</t:Key>'), reference('FaultTo', '<t:Key>2</t:Key>')]
  expect(await post('echo', replyTo + faultTo)).toContain(
    `<t:Key xmlns:wsa="${W3C}" wsa:IsReferenceParameter="true" xmlns:t="urn:test">1<`,
  )
  expect((await post('fail', replyTo + faultTo)).match(/>\d<\/t:Key/g)).toEqual(['>2</t:Key'])
  expect(await post('fail', replyTo)).toContain('>1</t:Key>')
  const old = reference('ReplyTo', '<t:Key>1</t:Key>', `${OLD}/role/anonymous`, 'ReferenceProperties')
  expect(await post('echo', old, OLD)).toContain('<t:Key xmlns:t="urn:test">1<')
})

it.each([
  '<a:RelatesTo>x</a:RelatesTo>',
  '<s:Body/>',
  '<Security xmlns="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"/>',
  '<Balance>9</Balance>',
])('does not echo %s, which only the service may say', async (parameter) => {
  expect(await post('echo', reference('ReplyTo', parameter))).toMatch(/^500 .*a header of the service's own/)
})

it('does not echo without bound', async () => {
  const parameters = reference('ReplyTo', '<u:k/>'.repeat(300)).replace(
    '<a:ReplyTo',
    `$& xmlns:u="urn:${'x'.repeat(1000)}"`,
  )
  expect(await post('echo', parameters)).toContain('The reference parameters exceed')
})

it('lets only a one-way call name a callback address', async () => {
  const addressing = { replyTo: 'urn:callback', faultTo: 'urn:trouble' }
  const ws = await createClient(WSDL, { transport: app.handle, addressing })
  expect(String((await ws.$invoke('tell')).exchange.request.body)).toMatch(
    /ReplyTo.*urn:callback.*FaultTo.*urn:trouble/,
  )
  expect(String((await ws.$invoke('echo')).exchange.request.body)).not.toMatch(/urn:callback|urn:trouble/)
  expect(await post('echo', reference('ReplyTo', '', 'urn:callback'))).toContain('must be anonymous')
})

it("marks Action and To as mandatory on request, and sends the port's reference parameters", async () => {
  const port = `<EndpointReference xmlns="${W3C}"><Address>urn:x</Address><ReferenceParameters><t:Key>1</t:Key></ReferenceParameters></EndpointReference></w:port>`
  const ws = await createClient(WSDL.replace('</w:port>', port), { addressing: { mustUnderstand: true } })
  const sent = String((await ws.$request('echo')).body)
  expect([...sent.matchAll(/<wsa:(\w+)[^>]*mustUnderstand="1"/g)].map(([, name]) => name)).toEqual(['Action', 'To'])
  expect(sent).toMatch(/<t:Key [^>]*IsReferenceParameter="true"/)
})
