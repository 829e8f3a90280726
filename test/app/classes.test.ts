import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { ContractError, createClient, loadContract, SoapFault } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { envelope } from '../support/contracts.js'
import { folderWith, listening, ROOT } from '../support/resources.js'

let app
let url
beforeAll(async () => {
  app = await publish(join(ROOT, 'services'))
  url = await listening(app)
})

async function post(body, headers = {}) {
  const response = await fetch(`${url}/Calculator`, {
    method: 'POST',
    body,
    headers: { 'content-type': 'text/xml', ...headers },
  })
  return { status: response.status, text: await response.text() }
}
const request = (name, inner) => envelope(`<${name} xmlns="http://DefaultNamespace">${inner}</${name}>`)

describe('a published class', () => {
  it('is called through its ?wsdl', async () => {
    const ws = await createClient(`${url}/Calculator?wsdl`)
    expect(await ws.add(5, 10)).toBe(15)
    expect(await ws.getUser('007')).toMatchObject({ id: '007' })
    expect(await ws.getUsers()).toHaveLength(10)
    expect(await ws.getUsers({ limit: 1 })).toEqual([{ id: '1', name: 'User 1', email: 'user1@example.com' }])
    expect(await ws.getUsers(0)).toEqual([])
  })

  it('carries nested types, arrays, enums, dates, and optional and null members', async () => {
    const ws = await createClient(`${url}/Orders?wsdl`)
    const order = {
      customer: { name: 'Zoë <& Co>', address: { street: '1 Quay', city: 'Hull' } },
      lines: [{ sku: '0042', quantity: 2, price: '19.90' }],
      delivery: 'express',
      deliverBy: '2030-02-28',
    }
    const placed = await ws.placeOrder(order)
    expect(placed).toStrictEqual({
      ...order,
      id: expect.any(String),
      status: 'placed',
      placedAt: expect.any(Date),
      shippedAt: null,
    })
    expect(await ws.shipOrder(placed.id, new Date(5))).toBeUndefined()
    expect(await ws.listOrders('shipped')).toEqual([{ ...placed, status: 'shipped', shippedAt: new Date(5) }])
    expect(await ws.findOrder('00000000-0000-0000-0000-000000000000')).toBeNull()
    await expect(ws.placeOrder({ ...order, lines: [] })).rejects.toMatchObject({
      code: 'Client',
      status: 500,
      message: 'An order needs at least one line',
    })
  })

  it('gives its WSDL in any letter case, with the address that the caller used', async () => {
    expect(await (await fetch(`${url}/Calculator?WSDL`)).text()).toBe(
      app.wsdl('Calculator').replace('http://localhost:8080', url),
    )
  })

  it('answers other HTTP requests', async () => {
    expect((await fetch(`${url}/Calculator`)).status).toBe(200)
    expect((await fetch(`${url}/Nothing?wsdl`)).status).toBe(404)
    expect((await fetch(`${url}/Calculator`, { method: 'PUT' })).status).toBe(405)
  })

  it.each([[{}], [{ soapaction: '""' }]])('takes what Axis sends, with the headers %j', async (headers) => {
    const axis = `<ns1:add s:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/" xmlns:ns1="http://DefaultNamespace">
      <a xsi:type="xsd:double">5.0</a><b href="#id0"/></ns1:add><multiRef id="id0" enc:root="0" xsi:type="xsd:double">10.0</multiRef>`
    expect(await post(envelope(axis), headers)).toEqual({ status: 200, text: expect.stringContaining('return>15<') })
  })

  it.each([
    [request('multiply', '<a>5</a><b>10</b>'), 'Method not found or not accessible: multiply'],
    [request('toString', ''), 'Method not found or not accessible: toString'],
    [request('add', '<a>5</b>'), '&lt;/b&gt; closes &lt;a&gt; at line 1'],
    [request('add', '<a>five</a><b>1</b>'), 'a: expected a number, got "five"'],
    [request('add', '<a>5</a>'), 'b: a required value is missing'],
    ['{}', 'expected an element'],
  ])('answers %s with a fault, and goes on', async (body, reason) => {
    const { status, text } = await post(body)
    expect(status).toBe(500)
    expect(text).toContain('<faultcode>soap:Client</faultcode>')
    expect(text).toContain(reason)
    expect((await post(request('add', '<a>1</a><b>2</b>'))).text).toContain('>3<')
  })

  it('is invoked with no network and the same checks', async () => {
    expect(await app.invoke('Calculator', 'add', { a: 5, b: 10 })).toBe(15)
    await expect(app.invoke('Calculator', 'add', { a: 5 })).rejects.toThrow('b: a required value is missing')
    await expect(app.invoke('Calculator', 'multiply', {})).rejects.toThrow(SoapFault)
    await expect(app.invoke('Calculater', 'add', {})).rejects.toThrow('did you mean Calculator?')
  })
})

it('applies the app-wide namespace and SOAP version', async () => {
  const both = await publish(join(ROOT, 'services/Calculator.ts'), {
    defaultNamespace: 'urn:ours',
    soapVersion: 'both',
  })
  expect(both.wsdl()).toContain('targetNamespace="urn:ours"')
  const versions = []
  for (const { name } of (await loadContract(both.wsdl())).services[0].ports) {
    const ws = await createClient(both.wsdl(), { port: name, transport: both.handle })
    expect(await ws.add(5, 10)).toBe(15)
    versions.push(ws.$describe().soapVersion)
  }
  expect(versions).toEqual(['1.1', '1.2'])
})

it('refuses a folder with nothing to publish', async () => {
  await expect(publish(folderWith({ 'Plain.ts': 'export class Plain {}' }))).rejects.toThrow(ContractError)
})
