import { describe, expect, it } from 'vitest'
import { wsSecurity } from '../../src/entries/security.js'
import { MemoryContextStore } from '../../src/security/conversation/store.js'
import { ann, keysOf, trusting } from './parties.js'
import {
  ANN,
  BANK,
  CERTIFICATE,
  CONFIRMED,
  contextToken,
  contractWith,
  DERIVED,
  flags,
  LOGIN,
  layoutOf,
  nest,
  parts,
  passwords,
  replaying,
  SP_11,
  SP_12,
  serversCertificate,
  serviceOf,
  symmetric,
  transport,
  USER,
} from './policies.js'

const MINUTE = 60_000
const PLAIN = contractWith('', { version: '1.2' })
const SIGNED_USER = nest('SignedSupportingTokens', USER)
const UNDER_TLS = transport() + nest('EndorsingSupportingTokens', contextToken(transport() + SIGNED_USER))
const inMessages = (proof) => {
  const within = flags('EncryptSignature')
  const bootstrap = symmetric({ protection: serversCertificate(DERIVED), within }) + parts() + proof
  return symmetric({ protection: contextToken(bootstrap, DERIVED), within }) + parts()
}

const stepsOf = (sent) => sent.map((xml) => /\/RST\/(SCT[/\w]*)</.exec(xml)?.[1] ?? 'call').join(' ')

/** Both sides go by one clock, which a test can move. */
async function parties({ contract = PLAIN, server = {}, isSecure = true } = {}) {
  const clock = { ahead: 0 }
  const now = () => Date.now() + clock.ahead
  const isPolicy = contract !== PLAIN
  const ofServer = isPolicy ? BANK : { usernameToken: passwords, secureConversation: true }
  const service = await serviceOf(contract, { ...ofServer, now, ...server }, { isSecure })
  const securityOf = (own = {}) =>
    wsSecurity({ ...(isPolicy ? ANN : { usernameToken: LOGIN, secureConversation: true }), now, ...own })
  return { ...service, clock, securityOf }
}

describe('a context is issued, used, renewed before its end, and cancelled', () => {
  it.each([
    ['by options, as of 2005', {}, {}, '2005/02/sc'],
    ['by options, as OASIS has it', {}, { secureConversation: { version: '1.3' } }, '200512'],
    ['by a policy of 1.1 under TLS', { contract: contractWith(UNDER_TLS, { namespace: SP_11 }) }, {}, '2005/02/sc'],
    ['by a policy of 1.2 under TLS', { contract: contractWith(UNDER_TLS, { namespace: SP_12 }) }, {}, '200512'],
    ['for a password, with no TLS', { contract: contractWith(inMessages(SIGNED_USER)), isSecure: false }, {}, '200512'],
    [
      'for a certificate, with no TLS',
      {
        contract: contractWith(inMessages(nest('EndorsingSupportingTokens', CERTIFICATE) + CONFIRMED)),
        isSecure: false,
      },
      {},
      '200512',
    ],
  ])('%s', async (name, setting, own, version) => {
    const { client, securityOf, sent, calls, clock } = await parties(setting)
    const security = securityOf(own)
    const ws = await client(security)
    expect(await Promise.all([ws.echo('one'), ws.ping('two')])).toEqual(['one', 'two'])
    for (const minutes of [55, 70]) {
      clock.ahead = minutes * MINUTE
      await ws.echo('later')
    }
    await security.close()
    expect(stepsOf(sent)).toBe('SCT call call SCT/Renew call call SCT/Cancel')
    expect(sent[1]).toMatch(new RegExp(`SecurityContextToken [^>]*${version}`))
    expect(sent.filter((xml) => xml.includes('TopSecret'))).toHaveLength(setting.isSecure === false ? 0 : 2)
    expect(new Set(calls.map(({ identity }) => identity.name))).toEqual(
      new Set([name.includes('certificate') ? 'CN=ann' : 'ann']),
    )
  })

  it('with what WCF sends in a call: the Timestamp, the token, and HMAC-SHA1', async () => {
    const { client, securityOf, sent } = await parties()
    await (await client(securityOf())).echo('x')
    expect(layoutOf(sent[1])).toBe('Timestamp SecurityContextToken Signature')
    expect(sent[1]).toContain('#hmac-sha1')
  })
})

describe('a client opens a new context', () => {
  it('once the old one has ended', async () => {
    const { client, securityOf, sent, clock } = await parties()
    const ws = await client(securityOf())
    await ws.echo('x')
    clock.ahead = 61 * MINUTE
    await ws.echo('x')
    expect(stepsOf(sent)).toBe('SCT call SCT call')
  })

  it.each([
    [{}, 'SCT call SCT call call SCT call'],
    [{ contract: contractWith(inMessages(SIGNED_USER)), isSecure: false }, 'SCT call SCT call call'],
  ])(
    'where the server has lost it, and repeats the call only if TLS vouches for the refusal (%#)',
    async (setting, steps) => {
      const { client, securityOf, sent, calls } = await parties({
        ...setting,
        server: { secureConversation: { contextsPerCaller: 1 } },
      })
      const [first, second] = [await client(securityOf()), await client(securityOf())]
      for (const ws of [first, second]) await ws.echo('x')
      const outcome = await first.echo('again').catch(({ code }) => code)
      expect([stepsOf(sent), outcome]).toEqual([steps, setting.contract ? 'BadContextToken' : 'again'])
      await first.echo('last')
      expect(calls.at(-1).a).toBe('last')
    },
  )

  it('but only once for a call', async () => {
    const { client, securityOf, sent } = await parties()
    const ws = await client(securityOf(), { request: (xml) => xml.replace('Identifier>urn', 'Identifier>other') })
    await expect(ws.echo('x')).rejects.toThrow('is not known')
    expect(stepsOf(sent)).toBe('SCT call SCT call')
  })
})

describe('a server refuses', () => {
  const inCall = (change) => (xml) => (xml.includes('/RST/') ? xml : change(xml))
  it.each([
    ['a context for a wrong password', { usernameToken: { ...LOGIN, password: 'no' } }, {}, 'password is wrong'],
    ['a changed Timestamp', {}, { request: inCall((xml) => xml.replace('Expires>2', 'Expires>3')) }, 'was invalid'],
    [
      'a token with no signature',
      {},
      { request: inCall((xml) => xml.replace(/<ds:Signature.*Signature>/, '')) },
      'is not signed',
    ],
    [
      'a Timestamp moved aside',
      {},
      { request: inCall((xml) => xml.replace(/<wsu:Timestamp.*Timestamp>/, '<wsu:Old>$&</wsu:Old>')) },
      'not in its place',
    ],
    ["a key that is not the context's", {}, { reply: (xml) => xml.replace(/(?<=Nonce">)..../, 'AAAA') }, 'was invalid'],
    ['a short key', {}, { request: (xml) => xml.replace('KeySize>256', 'KeySize>64') }, 'KeySize must be'],
    [
      'another request than the action names',
      {},
      { request: (xml) => xml.replace('trust/Issue<', 'trust/Cancel<') },
      'as the action says',
    ],
  ])('%s', async (_, own, changes, words) => {
    const { client, securityOf, calls } = await parties()
    await expect((await client(securityOf(own), changes)).echo('x')).rejects.toThrow(words)
    expect(calls).toEqual([])
  })

  it('a call a second time', async () => {
    const { client, securityOf } = await parties()
    const ws = await client(securityOf(), { request: inCall(replaying()) })
    await ws.echo('x')
    await expect(ws.echo('x')).rejects.toThrow('is a replay')
  })

  it.each(['has expired', 'was cancelled'])('a context that %s', async (how) => {
    const { client, securityOf, clock } = await parties({ server: { secureConversation: { ttl: MINUTE } } })
    const security = securityOf()
    const { body } = await (await client(security)).$request('echo', { a: 'x' })
    if (how === 'has expired') clock.ahead = 2 * MINUTE
    else await security.close()
    const ws = await client({}, { request: () => String(body) })
    await expect(ws.echo('x')).rejects.toThrow('is not known, or has expired')
  })

  it("to renew another caller's context", async () => {
    const { client, securityOf, clock, sent } = await parties()
    const asBob = (xml) => (xml.includes('/Renew') ? xml.replace('>ann<', '>bob<').replace('TopSecret', 'Other') : xml)
    const faults = []
    const ws = await client(securityOf(), { request: asBob, reply: (xml) => faults.push(xml) && xml })
    await ws.echo('x')
    clock.ahead = 55 * MINUTE
    await ws.echo('x')
    expect(stepsOf(sent)).toBe('SCT call SCT/Renew SCT call')
    expect(faults[2]).toContain('belongs to another caller')
  })

  it('a context without TLS, as a client does', async () => {
    const { client, securityOf, endpoint } = await parties({ isSecure: false })
    await expect((await client(securityOf())).echo('x')).rejects.toThrow('secureConversation needs HTTPS; give')
    const transport = (request, send) => send({ ...request, url: endpoint })
    const behindProxy = await client(securityOf(), { endpoint: 'https://127.0.0.1:1/', transport })
    await expect(behindProxy.echo('x')).rejects.toThrow(/secureConversation needs HTTPS$/)
  })

  it('a call with no context where a policy demands one, though options take it', async () => {
    const direct = { usernameToken: LOGIN, timestamp: true }
    expect(await (await (await parties()).client(direct)).echo('x')).toBe('x')
    const { client } = await parties({ contract: contractWith(UNDER_TLS) })
    await expect((await client(direct)).echo('x')).rejects.toThrow('has no SecurityContextToken')
  })
})

it('takes no context that a lesser proof has opened', async () => {
  const inContext = (proof) => ({
    input: transport() + nest('EndorsingSupportingTokens', contextToken(transport() + proof)),
  })
  const { client, securityOf, calls } = await parties({
    contract: contractWith('', { echo: inContext(''), ping: inContext(SIGNED_USER) }),
  })
  const ws = await client(securityOf(), { wsdl: contractWith('', { echo: inContext(''), ping: inContext('') }) })
  await ws.echo('x')
  await expect(ws.ping('x')).rejects.toThrow('is not known')
  expect(calls).toHaveLength(1)
})

it('ends a context with the certificate that opened it', async () => {
  const server = { usernameToken: undefined, verify: trusting(), secureConversation: { ttl: 3000 * MINUTE } }
  const { client, securityOf, calls } = await parties({ server })
  const replies = []
  await (
    await client(securityOf({ usernameToken: undefined, sign: keysOf(ann) }), {
      reply: (xml) => replies.push(xml) && xml,
    })
  ).echo('x')
  expect(new Date(/Lifetime>.*?Expires>([^<]+)/.exec(replies[0])[1])).toEqual(new Date(calls[0].signer.validTo))
})

it.each([
  [
    symmetric({ protection: contextToken(symmetric() + parts({ encrypted: '' })) }),
    'its key would travel in the clear',
  ],
  [
    symmetric({ protection: contextToken(symmetric({ protection: contextToken(transport()) })) }),
    'is no token that Castile can use there',
  ],
  [symmetric({ protection: nest('SecureConversationToken') }), 'has no BootstrapPolicy'],
])('refuses a policy whose context cannot be opened safely (%#)', async (assertions, words) => {
  await expect(serviceOf(contractWith(assertions))).rejects.toThrow(words)
})

it('refuses to drop encryption for a context in silence', () => {
  expect(() => wsSecurity({ secureConversation: true, encrypt: { cert: ann.cert } })).toThrow('encrypts nothing')
})

it("bounds the contexts of each caller and of all, and a caller's never push out another's first", async () => {
  const store = new MemoryContextStore(2, 4)
  const kept = async (...keys) => {
    for (const key of keys) await store.set(key, key, key[0], MINUTE)
    return (await Promise.all(['a1', 'b1', 'b2', 'b3', 'c1', 'd1'].map((key) => store.get(key)))).filter(Boolean).join()
  }
  expect(await kept('a1', 'b1', 'b2', 'b3')).toBe('a1,b2,b3')
  expect(await kept('c1', 'd1')).toBe('b2,b3,c1,d1')
})
