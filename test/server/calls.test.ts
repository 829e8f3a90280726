import { once } from 'node:events'
import { describe, expect, it } from 'vitest'
import { createClient, SoapFault } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { boxWsdl, envelope, SOAP12 } from '../support/contracts.js'
import { listening, memoryLogger } from '../support/resources.js'
import { greeting, shop, shopWsdl } from '../support/shop.js'

const throwing = (error) => () => Promise.reject(error)

describe('Context', () => {
  it('carries HTTP and SOAP headers both ways', async () => {
    const { ws } = await shop((_, context) => {
      context.responseHeaders['X-Answer'] = context.headers['x-ask']
      Object.assign(context.responseSoapHeaders, {
        session: context.soapHeaders.session + 1,
        Trace: context.soapHeaders.Trace,
      })
      return `${context.service}.${context.operation}`
    })
    const soapHeaders = { session: 1, $any: ['<Trace xmlns="urn:other">a&lt;b</Trace>'] }
    const reply = await ws.$invoke('greet', { name: '' }, { headers: { 'X-Ask': 'q' }, soapHeaders })
    expect(reply).toMatchObject({ result: 'Test.greet', soapHeaders: { session: 2, Trace: 'a<b' } })
    expect(reply.exchange.response.headers['x-answer']).toBe('q')
  })

  it('has a signal that aborts when the caller hangs up', async () => {
    const caller = new AbortController()
    let aborted
    const { app } = await shop((_, { signal }) => {
      aborted = once(signal, 'abort')
      caller.abort()
      return aborted.then(() => '')
    })
    const ws = await createClient(shopWsdl(), { endpoint: `${await listening(app)}/Test`, signal: caller.signal })
    await expect(ws.greet('Ada')).rejects.toThrow('aborted')
    expect((await aborted)[0].type).toBe('abort')
  })
})

it('interceptors see, change and answer calls', async () => {
  const shout = async (call, next) => `${await next({ ...call, args: { name: call.args.name.toUpperCase() } })}!`
  const guard = (call, next) =>
    call.soapHeaders.session ? next() : Promise.reject(new SoapFault('Sign in', { code: 'Client' }))
  const { ws } = await shop(undefined, { interceptors: [guard, shout] })
  expect(await ws.$with({ soapHeaders: { session: 1 } }).greet('Ada')).toBe('Hello, ADA!')
  await expect(ws.greet('Ada')).rejects.toThrow('Sign in')
})

describe('errors', () => {
  it.each([
    ['1.1', 'Client', 500],
    ['1.2', 'Sender', 400],
  ])("a method's own fault reaches the caller in SOAP %s", async (version, code, status) => {
    const fault = new SoapFault('Sold <out>', { code: 'Client', type: 'Trouble', detail: { left: 0 } })
    const { ws } = await shop(throwing(fault), { version })
    await expect(ws.greet('Ada')).rejects.toMatchObject({
      message: 'Sold <out>',
      code,
      status,
      type: 'Trouble',
      detail: { left: 0 },
    })
  })

  it.each([
    ['an error', throwing(new Error('inner detail')), 'inner detail'],
    [
      'a fault from another service',
      throwing(Object.assign(new SoapFault('inner detail'), { status: 500 })),
      'inner detail',
    ],
    ['a result that breaks the contract', () => 5, 'text: expected a string'],
    [
      'a detail that breaks it',
      throwing(new SoapFault('x', { type: 'Trouble', detail: {} })),
      'left: a required value',
    ],
  ])('%s is logged, and the caller gets only a request id', async (_, handler, logged) => {
    const { ws, log } = await shop(handler)
    const fault = await ws.greet('Ada').catch((error) => error)
    expect(fault).toMatchObject({ code: 'Server', message: `Internal error (request id ${log[0].requestId})` })
    expect(log[0].error.message).toContain(logged)
  })

  it('the development profile shows the message', async () => {
    await expect(
      (await shop(throwing(new Error('inner detail')), { profile: 'development' })).ws.greet(''),
    ).rejects.toThrow('inner detail')
  })

  it('mapError makes faults of the errors that it knows', async () => {
    const mapError = (error) => (error instanceof RangeError ? new SoapFault('Too far', { code: 'Client' }) : undefined)
    const { ws } = await shop(({ name }) => Promise.reject(name ? new RangeError() : new Error()), { mapError })
    await expect(ws.greet('Ada')).rejects.toThrow('Too far')
    await expect(ws.greet('')).rejects.toThrow('Internal error')
  })
})

describe('mandatory headers', () => {
  const mandatory = (name, more = '') =>
    greeting('Ada', { header: `<t:${name} s:mustUnderstand="1" ${more}>1</t:${name}>` })

  it('are a fault unless declared, named in understands, or meant for someone else', async () => {
    const { post } = await shop(undefined, { understands: ['{urn:test}Trace'] })
    expect((await post(mandatory('Other'))).body).toContain('soap:MustUnderstand')
    for (const body of [mandatory('Session'), mandatory('Trace'), mandatory('Other', 's:actor="urn:proxy"')]) {
      expect((await post(body)).status).toBe(200)
    }
  })
})

it.each([SOAP12, 'urn:unknown'])('an envelope in %s is a VersionMismatch for a SOAP 1.1 service', async (namespace) => {
  expect((await (await shop()).post(greeting('Ada', { namespace }))).body).toContain('soap:VersionMismatch')
})

describe('routing', () => {
  it('refuses an action or ?method= that names another operation', async () => {
    const { post } = await shop()
    expect((await post(greeting(), { soapaction: '"urn:ring"' })).body).toContain(
      'asks for greet, but the action names ring',
    )
    expect((await post(greeting(), {}, '/Test?method=ring')).body).toContain('but ?method= names ring')
    expect((await post(greeting(), { soapaction: '"urn:nothing-we-know"' })).status).toBe(200)
  })

  it('goes by them where the Body is empty', async () => {
    const { post } = await shop()
    expect((await post(envelope(''), { soapaction: 'urn:ring' })).body).toContain('no handler for the operation ring')
    expect((await post(envelope(''))).body).toContain('nothing else names an operation')
  })
})

it('a response header that HTTP cannot carry gives a fault, and an error in the log', async () => {
  const logger = memoryLogger()
  const echo = ({ a }, context) => (context.responseHeaders['x-name'] = a)
  const wsdl = boxWsdl('<sequence><element name="a" type="string"/></sequence>')
  const url = await listening(await publish({ wsdl, handlers: { echo } }, { logger }))
  await expect((await createClient(wsdl, { endpoint: `${url}/Test` })).echo('李')).rejects.toThrow('Internal error')
  expect(logger.lines).toMatchObject([{ level: 'error', error: { message: expect.stringContaining('x-name') } }])
})
