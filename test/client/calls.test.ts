import { inspect } from 'node:util'
import { describe, expect, it } from 'vitest'
import { ContractError, createClient, SoapFault, TransportError, ValidationError } from '../../src/entries/castile.js'
import { bodyOf, boxWsdl, envelope, replying } from '../support/contracts.js'
import { httpServer } from '../support/resources.js'

const PAIR = boxWsdl('<sequence><element name="a" type="int"/><element name="b" type="int" minOccurs="0"/></sequence>')
const REPLY = envelope('<t:box><t:a>1</t:a></t:box>')

async function sentBy(wsdl, ...args) {
  let sent
  const ws = await createClient(wsdl, {
    ...replying(envelope('<t:box/>')),
    onExchange: ({ request }) => (sent = request.body),
  })
  await ws.echo(...args)
  return bodyOf(sent)
}

describe('arguments', () => {
  it('go by position or by name', async () => {
    expect(await sentBy(PAIR, 1, 2)).toBe('<box><a>1</a><b>2</b></box>')
    expect(await sentBy(PAIR, { b: 2, a: 1 })).toBe('<box><a>1</a><b>2</b></box>')
    await expect(sentBy(PAIR, 1, 2, 3)).rejects.toThrow('echo was given 3 arguments, but takes 2 (a, b)')
  })

  it('may be the only parameter itself, where that is an object', async () => {
    const wsdl = boxWsdl(
      '<sequence><element name="user" minOccurs="0"><complexType><attribute name="id"/></complexType></element></sequence>',
    )
    expect(await sentBy(wsdl, { id: '7' })).toBe('<box><user id="7"></user></box>')
    expect(await sentBy(wsdl, { user: { id: '7' } })).toBe('<box><user id="7"></user></box>')
    expect(await sentBy(wsdl, {})).toBe('<box></box>')
  })
})

describe('the client object', () => {
  it('rejects a name that the contract lacks, and suggests the nearest', async () => {
    const ws = await createClient(PAIR)
    await expect(ws.multiply()).rejects.toThrow(/^Method not found or not accessible: multiply$/)
    await expect(ws.ecko()).rejects.toThrow('did you mean echo?')
  })

  it('is harmless to await, log and serialise', async () => {
    const ws = await createClient(PAIR, { password: 'hunter2', username: 'u' })
    expect(await ws).toBe(ws)
    expect(inspect(ws)).toBe('SoapClient TestService { echo }')
    expect(JSON.stringify(ws)).toBe('{}')
  })

  it('refuses a misspelt option', () =>
    expect(createClient(PAIR, { timout: 5 })).rejects.toThrow('did you mean timeout?'))
})

describe('over HTTP', () => {
  it('sends Basic credentials for the WSDL and for calls', async () => {
    const seen = []
    const url = await httpServer((request, response) => {
      seen.push(request.headers.authorization)
      response.end(request.method === 'GET' ? PAIR : REPLY)
    })
    const ws = await createClient(`${url}/?wsdl`, { username: 'zoë', password: 'p:w', endpoint: url })
    expect(await ws.echo(1)).toEqual({ a: 1 })
    expect(seen).toEqual(Array(2).fill(`Basic ${Buffer.from('zoë:p:w').toString('base64')}`))
  })

  it('ends a call at its timeout, even while bytes keep coming', async () => {
    const endpoint = await httpServer((_, response) => {
      const drip = setInterval(() => response.write(' '), 5)
      response.on('close', () => clearInterval(drip))
    })
    const ws = await createClient(PAIR, { endpoint })
    await expect(ws.$with({ timeout: 100 }).echo(1)).rejects.toThrow('limit of 100 ms (option timeout)')
  })

  it('keeps credentials out of the error of a failed connection', async () => {
    const endpoint = await httpServer((request) => request.socket.destroy())
    const error = await (await createClient(PAIR, { endpoint, username: 'u', password: 'hunter2' }))
      .echo(1)
      .catch((error) => error)
    expect(error).toBeInstanceOf(TransportError)
    expect(error.cause.code).toBe('ECONNRESET')
    const shown = inspect(error, { depth: null }) + JSON.stringify(error) + error.exchange.toText()
    expect(shown).not.toContain(Buffer.from('u:hunter2').toString('base64'))
  })
})

it('throws each of the four errors', async () => {
  const fault = envelope('<s:Fault><faultcode>s:Server</faultcode><faultstring>No</faultstring></s:Fault>')
  const ws = await createClient(PAIR)
  await expect(ws.$with(replying(fault, 500)).echo(1)).rejects.toThrow(SoapFault)
  await expect(ws.$with(replying(REPLY.slice(0, -5))).echo(1)).rejects.toThrow(TransportError)
  await expect(ws.echo('one')).rejects.toThrow(ValidationError)
  await expect(createClient('no-such.wsdl')).rejects.toThrow(ContractError)
})
