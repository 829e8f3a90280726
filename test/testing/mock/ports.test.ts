import { expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { mock } from '../../../src/entries/testing.js'
import { httpServer } from '../../support/resources.js'
import { PARTNER, served } from '../partner.js'

const V12 = 'xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap12/"'
const port = (name, binding, path, version = '') =>
  `<w:port name="${name}" binding="t:${binding}" ${version}><soap:address location="http://127.0.0.1:1/${path}"/></w:port>`
const twin = /<w:binding .*<\/w:binding>/s.exec(PARTNER)[0].replace('name="TestBinding"', `name="Twin" ${V12}`)
const admin = `<w:portType name="Admin"><w:operation name="ping"><w:input message="t:m2In"/><w:output message="t:m0Out"/></w:operation></w:portType>
  <w:binding name="Admin" type="t:Admin"><soap:binding style="rpc"/><w:operation name="ping"><w:input><soap:body use="literal"/></w:input>
  <w:output><soap:body use="literal"/></w:output></w:operation></w:binding>`
const MANY = PARTNER.replace('<w:service', `${twin}${admin}$&`).replace(
  '</w:service>',
  `${port('Twin', 'Twin', 'Test', V12)}${port('Admin', 'Admin', 'admin?v=2')}$&<w:service name="Other">${port('Admin', 'TestBinding', 'Test')}</w:service>`,
)

it('serves every port, at the address that its WSDL gives', async () => {
  const { url, journal } = await served({ answers: { add: 3 }, handlers: { ping: () => 9 } }, {}, MANY)
  const client = (choice) => createClient(`${url}/Test?wsdl`, choice)
  expect(await (await fetch(`${url}/Test?wsdl`)).text()).not.toContain('127.0.0.1:1/')
  for (const choice of [{}, { port: 'Twin' }, { service: 'Other' }])
    expect(await (await client(choice)).add(1, 2)).toBe(3)
  expect(await (await client({ port: 'Admin' })).ping(1)).toBe(9)
  expect(await (await createClient(`${url}/Test/Admin?wsdl`)).ping(1)).toBe(9)
  expect((await journal()).map(({ service, port }) => `${service}.${port}`)).toEqual([
    'Test.TestPort',
    'Test.Twin',
    'Other.Admin',
    'Test.Admin',
    'Test.Admin',
  ])
})

it('serves only what is chosen, and gives its WSDL without a name', async () => {
  const paths = async (options) => (await mock(MANY, options)).services.map(({ path }) => path)
  expect(await paths({ path: '/' })).toEqual(['/', '/Admin', '/Admin-2'])
  expect(await paths({ service: 'TestService' })).toEqual(['/Test', '/Test/Admin'])
  expect(await paths({ port: 'Admin' })).toEqual(['/Test'])
  expect((await mock(MANY)).wsdl()).toContain('http://localhost/Test/Admin-2')
})

it("passes each port on to its own path on the proxy's host", async () => {
  const seen = []
  const target = await httpServer((request, response) => response.end(String(seen.push(request.url))))
  const { url } = await served({ target: `${target}/real` }, {}, MANY)
  const client = (choice) => createClient(`${url}/Test?wsdl`, choice)
  await (await client({ service: 'Other' })).add(1, 2).catch(String)
  await (await client({ port: 'Admin' })).ping(1).catch(String)
  expect(seen).toEqual(['/real', '/admin?v=2'])
})

it("tells a call's port by its media type, in any case", async () => {
  const { url, journal } = await served({}, {}, MANY)
  const { body } = await (await createClient(`${url}/Test?wsdl`, { port: 'Twin' })).$request('add', { a: 1, b: 2 })
  await fetch(`${url}/Test`, { method: 'POST', headers: { 'content-type': 'Application/SOAP+XML' }, body })
  expect(await journal()).toMatchObject([{ port: 'Twin', status: 200 }])
})
