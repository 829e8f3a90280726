import { describe, expect, test } from 'vitest'
import { Budget } from '../../src/base/budget.js'
import { DEFAULT_LIMITS } from '../../src/base/limits.js'
import { createClient, parseXml, TransportError } from '../../src/entries/castile.js'
import { envelope, replying } from '../support/contracts.js'
import { box, LONG, post, read, times, WSDL } from './contract.js'

const NAMES_THE_LIMIT = /exceeds the limit of 1000 \(option limits\.elements\)/
const limits = { elements: 1000 }

/** Each has far fewer than 1000 elements, or none that the contract declares. */
const ON_BOTH_SIDES = {
  'elements in a wildcard': box(`<o>${'<a/>'.repeat(500)}</o>`),
  'a long namespace on wildcard elements': box(`<o>${'<p:a/>'.repeat(40)}</o>`, '', LONG),
  'a long namespace on attributes': box(`<o${times(5, (index) => ` p:a${index}=""`)}/>`, '', LONG),
  'a long namespace in QNames': box('<q>p:a</q>'.repeat(5), '', LONG),
  'attributes of new names': box(times(100, (index) => `<o a${index}=""/>`)),
  'attributes that are dropped': box(`<s${times(400, (index) => ` a${index}=""`)}/>`.repeat(3)),
  'arrays that are filled in': box('<g/>'.repeat(50)),
  'header blocks': envelope('<t:box/>', { header: '<a/>'.repeat(200) }),
  'prefixes in nested scopes': box(
    `<o>${times(100, (level) => `<a xmlns:n${level}="u">`)}${'<t:a/>'.repeat(200)}${'</a>'.repeat(100)}</o>`,
  ),
  ids: box(
    '<r href="#a0"/>',
    times(260, (index) => `<multiRef id="a${index}"/>`),
  ),
  'markup that is read again': box('<r href="#a"/>', `<z id="a"><t:s>${'<!---->'.repeat(4000)}</t:s></z>`),
  'text that is read again': box('<r href="#a"/>', `<z id="a"><t:s>${'x'.repeat(100_000)}</t:s></z>`),
  'rows of many dimensions': box(`<e enc:arrayType="xsd:int[400,1,1]">${'<a>1</a>'.repeat(550)}</e>`),
  'arrays of arrays': box('<e enc:arrayType="xsd:int[][][]"/>'.repeat(70)),
}
const ONLY_ON_A_SERVER = {
  'declared elements': box('<s/>'.repeat(1000)),
  bytes: box('<b>AA</b>'.repeat(400)),
  'items of a list': box(`<li>${'1 '.repeat(1000)}</li>`),
  'members of a union that are tried': box('<u>x</u>'.repeat(100)),
  'all groups that differ': box(times(30, (index) => `<al><a${index}/></al>`)),
  'encoded arrays': box('<e/>'.repeat(200)),
}

describe('limits.elements', () => {
  test.each(Object.entries({ ...ON_BOTH_SIDES, ...ONLY_ON_A_SERVER }))('a server counts %s', async (_, body) => {
    expect((await post(body)).status).toBe(200)
    const refusal = await post(body, { limits })
    expect(refusal.status).toBe(413)
    expect(String(refusal.body)).toMatch(NAMES_THE_LIMIT)
  })

  test.each(Object.entries(ON_BOTH_SIDES))('a client counts %s', async (_, body) => {
    await read(body)
    const error = await read(body, { limits }).catch((error) => error)
    expect(error).toBeInstanceOf(TransportError)
    expect(error).toMatchObject({ code: 'limit', message: expect.stringMatching(NAMES_THE_LIMIT) })
  })

  test.each(Object.entries(ONLY_ON_A_SERVER))('a client does not count %s', async (_, body) => {
    expect((await read(body, { limits })).body).toEqual((await read(body)).body)
  })

  test('a request of so many plain elements fits', async () => {
    expect((await post(box('<s/>'.repeat(970)), { limits })).status).toBe(200)
  })

  test('rows that are alike are held to an all group once', async () => {
    expect((await post(box('<al><a1/></al>'.repeat(400)), { limits })).status).toBe(200)
  })

  test('a server counts the days for which it must look up a zone', async () => {
    const dates = (year) => box(times(100, (index) => `<d>${year(index)}-01-15T09:30:00</d>`))
    const options = { limits, values: { zone: 'Europe/Paris' } }
    expect(
      (
        await post(
          dates(() => 2024),
          options,
        )
      ).status,
    ).toBe(200)
    expect(
      (
        await post(
          dates((index) => 3000 + index),
          options,
        )
      ).status,
    ).toBe(413)
  })

  test('a stream is not counted', async () => {
    const ws = await createClient(WSDL, { limits, ...replying(box('<o><a/></o>'.repeat(2000))) })
    let count = 0
    for await (const _ of ws.$stream('echo', {}, { path: 'o' })) count++
    expect(count).toBe(2000)
  })

  test.each([
    ['entries of a detail', `<detail>${'<a/>'.repeat(100)}</detail>`],
    ['codes', `<Code>${'<Value/>'.repeat(900)}</Code>`],
    ['details', '<detail/>'.repeat(200)],
    ['children of its own', '<a/>'.repeat(900)],
  ])('a fault is counted: %s', async (_, content) => {
    await expect(read(envelope(`<s:Fault>${content}</s:Fault>`), { limits })).rejects.toThrow(NAMES_THE_LIMIT)
  })

  test('a client counts the prefixes that a reply does not declare', async () => {
    const body = box(times(200, (index) => `<p${index}:s/>`))
    await expect(read(body, { limits })).rejects.toThrow(NAMES_THE_LIMIT)
  })

  const related = (parts, xml = box('')) => `--b\r\n\r\n${xml}\r\n${parts}--b--`
  const XOP = 'xmlns:i="http://www.w3.org/2004/08/xop/include"'
  test.each([
    ['parts', related('--b\r\n\r\n\r\n'.repeat(120))],
    ['lines of headers', related(`--b\r\n${'a: b\r\n'.repeat(600)}\r\n\r\n`)],
    ['long headers', related(`--b\r\na: ${'b'.repeat(15_000)}\r\n\r\n\r\n`)],
    ['near misses of the boundary', related(`--b\r\n\r\n${'x--b'.repeat(1100)}x\r\n`)],
    [
      'copies of an attachment',
      related(
        `--b\r\nContent-ID: <a>\r\n\r\n${'x'.repeat(20_000)}\r\n`,
        box('<s><i:Include href="cid:a"/></s>'.repeat(3), '', XOP),
      ),
    ],
  ])('MIME is counted: %s', async (_, body) => {
    const type = 'multipart/related; boundary=b'
    expect((await post(body, {}, type)).status).toBe(200)
    expect(String((await post(body, { limits }, type)).body)).toMatch(NAMES_THE_LIMIT)
    await expect(read(body, { limits }, type)).rejects.toThrow(NAMES_THE_LIMIT)
  })

  test('parseXml takes any number of elements, but not of copies of a namespace', () => {
    expect(Object.keys(parseXml(`<a>${times(200_000, (index) => `<a${index}/>`)}</a>`).a)).toHaveLength(200_000)
    expect(() => parseXml(`<a ${LONG}>${'<a b="" p:b=""/>'.repeat(10_000)}</a>`)).toThrow('repeats long namespaces')
  })
})

describe('the default', () => {
  const holds = (budget, units) => {
    budget.spend(units)
    expect(() => budget.spend(1)).toThrow(`limit of ${units} `)
  }
  const USUAL = 2_097_152

  test('grows with requestBytes on a server, and never shrinks', () => {
    holds(new Budget({ ...DEFAULT_LIMITS, requestBytes: 1000 }, 'server', 100_000_000), USUAL)
    holds(new Budget({ ...DEFAULT_LIMITS, requestBytes: 4 * DEFAULT_LIMITS.requestBytes }, 'server'), 4 * USUAL)
  })

  test('grows with the reply and with replyBytes on a client', () => {
    holds(new Budget(DEFAULT_LIMITS, 'client', 1000), USUAL)
    holds(new Budget(DEFAULT_LIMITS, 'client', 80_000_000), 10_000_000)
    holds(new Budget({ ...DEFAULT_LIMITS, replyBytes: 2 * DEFAULT_LIMITS.replyBytes }, 'client'), 2 * USUAL)
  })
})

describe('limits.nameLength', () => {
  test.each([
    ['name', box(`<o><${'a'.repeat(16_001)}/></o>`)],
    ['namespace', box('', '', `xmlns:p="${'u'.repeat(16_001)}"`)],
  ])('bounds a %s, and can be raised', async (what, body) => {
    const words = `the length of a ${what} exceeds the limit of 16000 (option limits.nameLength)`
    expect(String((await post(body)).body)).toContain(words)
    await expect(read(body)).rejects.toThrow(words)
    expect((await post(body, { limits: { nameLength: 20_000 } })).status).toBe(200)
  })
})

describe('references to the entries of a Map', () => {
  const entry = (id, key, items) =>
    `<multiRef id="${id}"><key>${key}</key><value xsi:type="apache:Map">${items}</value></multiRef>`

  test('give the entry to each map', async () => {
    const { body } = await read(box('<m><item href="#a"/></m>'.repeat(2), entry('a', 'k', '')))
    expect(body.m).toEqual([{ k: {} }, { k: {} }])
  })

  test('are counted at their full size', async () => {
    const both = (level) => (level < 30 ? `<item href="#a${level}"/><item href="#b${level}"/>` : '')
    const entries = times(
      30,
      (level) => entry(`a${level}`, 'a', both(level + 1)) + entry(`b${level}`, 'b', both(level + 1)),
    )
    expect(String((await post(box(`<m>${both(0)}</m>`, entries))).body)).toContain('limits.referencedValues')
  })

  test('end at the limit of nesting if one holds itself', async () => {
    const body = box('<m><item href="#a"/></m>', entry('a', 'k', '<item href="#a"/>'))
    expect(String((await post(body)).body)).toContain('limits.depth')
  })

  test('may close a cycle through a map that is shared', async () => {
    const shared =
      '<multiRef id="a"><key>k</key><value href="#m"/></multiRef><multiRef id="m" xsi:type="apache:Map"><item href="#a"/></multiRef>'
    const [{ k }] = (await read(box('<m><item href="#a"/></m>', shared))).body.m
    expect(k.k).toBe(k)
  })
})

test('an attachment that is included again counts as references', async () => {
  const xml = box('<b href="cid:a"/>'.repeat(3))
  const body = `--b\r\n\r\n${xml}\r\n--b\r\nContent-ID: <a>\r\n\r\n${'x'.repeat(25_600)}\r\n--b--`
  const type = 'multipart/related; boundary=b'
  expect((await post(body, { limits: { referencedValues: 200 } }, type)).status).toBe(200)
  expect(String((await post(body, { limits: { referencedValues: 199 } }, type)).body)).toContain('referencedValues')
})

test.each([
  `enc:arrayType="xsd:int[${','.repeat(300)}]"`,
  `enc:itemType="xsd:int${'[]'.repeat(300)}"`,
  `enc:arraySize="${'1 '.repeat(300)}"`,
  `enc:offset="[${'0,'.repeat(300)}0]"`,
])('the dimensions of an array are bounded by limits.depth: %#', async (attribute) => {
  expect(String((await post(box(`<e ${attribute}/>`))).body)).toContain('the nesting of arrays exceeds')
})
