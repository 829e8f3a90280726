import { describe, expect, it } from 'vitest'
import { createClient } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'
import { part, wsdl } from '../../support/contracts.js'
import { listening, memoryLogger } from '../../support/resources.js'

const NAMESPACES = `xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:am="http://www.w3.org/2007/05/addressing/metadata"
  xmlns:aw="http://www.w3.org/2006/05/addressing/wsdl" xmlns:ap="http://schemas.xmlsoap.org/ws/2004/08/addressing/policy"
  xmlns:m="http://schemas.xmlsoap.org/ws/2004/09/policy/optimizedmimeserialization"`
const POLICIES = `<p:Policy xml:id="addressed"><am:Addressing/></p:Policy>
  <p:Policy Name="urn:packed"><m:OptimizedMimeSerialization/></p:Policy>`
const REFERENCE = '<p:PolicyReference URI="#addressed"/>'
const REFUSED = 'MessageAddressingHeaderRequired'
const message = (name) => ({ input: part('box', `element="t:${name}"`), output: part('box', `element="t:${name}"`) })

/** The operations `one` and `two`, with `added` after the first match of `place`. */
const contract = (place, added) =>
  wsdl({
    top: POLICIES,
    schema: ['one', 'two'].map((name) => `<element name="${name}"><complexType/></element>`).join(''),
    operations: { one: message('one'), two: message('two') },
  })
    .replace('<w:definitions', `<w:definitions ${NAMESPACES}`)
    .replace(place, (found) => found + added)

/** What a client sends by itself, and how a server meets a request without addressing. */
async function effectsOf(text) {
  const handlers = { one: () => {}, two: () => {} }
  const endpoint = `${await listening(await publish({ wsdl: text, handlers }, { logger: memoryLogger() }))}/Test`
  const ws = await createClient(text, { endpoint })
  const effects = { policy: ws.$describe().policy }
  for (const name of ['one', 'two']) {
    const { request } = (await ws.$invoke(name)).exchange
    effects[name] = {
      addressing: /(\d{4})\/08\/addressing"/.exec(request.body)?.[1],
      mtom: request.headers['content-type'].startsWith('multipart/'),
      refusal: await ws.$invoke(name, {}, { addressing: false }).then(
        () => undefined,
        ({ code }) => code,
      ),
    }
  }
  return effects
}

const PLAIN = { mtom: false }
const DEMANDED = { addressing: '2005', mtom: false, refusal: REFUSED }

describe('PolicyURIs', () => {
  it.each(['<w:portType', '<w:binding', '<w:port '])('on %s attaches each policy, by id or by name', async (place) => {
    const { one, two } = await effectsOf(contract(place, ' p:PolicyURIs="#addressed\n urn:packed" '))
    expect([one, two]).toEqual(Array(2).fill({ ...DEMANDED, mtom: true }))
  })

  it('that names a policy outside the contract is unsupported', async () => {
    const ws = await createClient(contract('<w:portType', ' p:PolicyURIs="urn:elsewhere"'))
    expect(ws.$describe().policy).toMatchObject([
      { demand: expect.stringContaining('urn:elsewhere'), status: 'unsupported' },
    ])
  })
})

describe('UsingAddressing', () => {
  it.each([
    ['<aw:UsingAddressing/>', { addressing: '2005', mtom: false }],
    ['<aw:UsingAddressing w:required="false"/>', { addressing: '2005', mtom: false }],
    ['<aw:UsingAddressing w:required="true"/>', DEMANDED],
    ['<p:Policy><aw:UsingAddressing/></p:Policy>', DEMANDED],
    [
      '<p:Policy><ap:UsingAddressing/></p:Policy>',
      { ...DEMANDED, addressing: '2004', refusal: 'MessageInformationHeaderRequired' },
    ],
  ])('as %s counts on a binding and on a port', async (added, expected) => {
    for (const place of [/<w:binding[^>]*>/, /<w:port [^>]*>/]) {
      const { one, policy } = await effectsOf(contract(place, added))
      expect(one).toEqual(expected)
      expect(policy).toMatchObject([{ status: 'met', optional: !expected.refusal }])
    }
  })
})

describe('a policy on one operation', () => {
  it.each([
    ['the bound operation', /soapAction="urn:one"\/>/, REFERENCE],
    ['its bound input', /<w:input>/, REFERENCE],
    ['the abstract operation', /<w:operation name="one">/, REFERENCE],
    ['its abstract input', /<w:input /, 'p:PolicyURIs="#addressed" '],
    ['its message', /<w:message name="m0In">/, REFERENCE],
  ])('at %s leaves the others alone', async (_, place, added) => {
    const { one, two, policy } = await effectsOf(contract(place, added))
    expect([one, two]).toEqual([DEMANDED, PLAIN])
    expect(policy).toMatchObject([{ demand: 'WS-Addressing 1.0', operations: ['one'] }])
  })

  it.each([/<w:output>/, /<w:message name="m0Out">/])('at %s asks for MTOM in the reply', async (place) => {
    const { one, two } = await effectsOf(contract(place, '<p:PolicyReference URI="urn:packed"/>'))
    expect([one, two]).toEqual([{ mtom: true }, PLAIN])
  })
})
