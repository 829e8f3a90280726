// Each shape takes a share of its limit, and gives the work to measure.
import { execFileSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import { createClient, loadContract } from 'castile'
import { wsSecurity } from 'castile/security'
import { gateway, publish } from 'castile/server'
import { loadSchema } from 'castile/xml'
import { box, envelope, fill, times, wsdlOf } from './contract.mjs'
import { CONTRACTS } from './contract-shapes.mjs'

const REQUEST_BYTES = 16_000_000
const MULTIPART_BYTES = 100_000_000
const LONG = `xmlns:p="urn:${'u'.repeat(9000)}"`
const WSSE = 'xmlns="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"'

const text =
  (name, piece, end = '') =>
  (bytes) =>
    box(`<${name}>${fill(bytes, piece)}${end}</${name}>`)
const many = (piece, declarations) => (bytes) => box(fill(bytes, piece), '', declarations)
const inside = (name, piece, declarations) => (bytes) =>
  box(`<${name}>${fill(bytes, piece)}</${name}>`, '', declarations)
const nested = (depth, start, content, end) => times(depth, start) + content + end.repeat(depth)
const attributes = (prefix) => times(490, (index) => ` ${prefix}a${index}=""`)
const mapEntries = (depth) =>
  times(depth, (level) =>
    times(
      2,
      (side) =>
        `<z id="z${side}-${level}"><key>${side}</key><value xsi:type="ap:Map">${level < depth - 1 ? times(2, (next) => `<item href="#z${next}-${level + 1}"/>`) : ''}</value></z>`,
    ),
  )

/** Messages that serve as a request and as a reply. */
const MESSAGES = {
  'wide: empty strings': many('<s/>'),
  'wide: integers': many('<i>1</i>'),
  'wide: empty integers': many('<i/>'),
  'wide: nils': many('<s xsi:nil="1"/>'),
  'wide: long numbers': many(`<n>${'0'.repeat(990)}1</n>`),
  'wide: dates': many('<d>2024-05-17T09:30:00</d>'),
  'wide: bytes': many('<b>AA</b>'),
  'wide: unions': many('<u>x</u>'),
  'wide: records': many('<r/>'),
  'wide: records of arrays': many('<g/>'),
  'wide: all groups': many('<al/>'),
  'wide: a repeating choice': inside('h', '<a/><b/>'),
  'wide: out of order': many('<r><r/><s/></r>'),
  'wide: wrong namespaces': many('<e:s/>'),
  'wide: anyType': many('<x><a/></x>'),
  'wide: a list': text('li', '1 '),
  'wide: items of other names': inside('l', (id) => `<i${id}/>`),
  'wide: map entries': inside('m', (id) => `<item><key>${id}</key></item>`),
  'wide: wildcard': inside('o', '<a/>'),
  'wide: wildcard of new names': inside('o', (id) => `<a${id}/>`),
  'wide: wildcard of signatures': inside('o', '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>\r\n'),
  'wide: wildcard of broken signatures': inside('o', '<t:a>http://www.w3.org/2000/09/xmldsig#</t:a>'),
  'wide: unknown elements': many('<a/>'),
  'wide: mixed content': inside('mx', 'x<a/>'),
  'wide: attributes': many(`<o${attributes('')}/>`),
  'wide: attributes of new names': many((id) => `<o a${id}=""/>`),
  'wide: qualified attributes of new values': many((id) => `<o t:a="${id}"/>`),
  'wide: qualified attributes of new names': inside(
    'o',
    (id) => `<a${id}${times(80, (at) => ` t:a${id}-${at}="${id}-${at}"`)}/>`,
  ),
  'wide: arrays of several dimensions': many('<e enc:arrayType="xsd:int[][][0,0]"/>'),
  'wide: attributes on text': many(`<s${attributes('')}/>`),
  'wide: header blocks': (bytes) => envelope('<t:box/>', fill(bytes, '<a/>')),
  'wide: one header': (bytes) => envelope('<t:box/>', `<h>${fill(bytes, '<a b=""/>')}</h>`),
  'wide: addressing headers': (bytes) =>
    envelope('<t:box/>', fill(bytes, '<a:To/>'), 'xmlns:a="http://www.w3.org/2005/08/addressing"'),
  'wide: after the wrapper': (bytes) => box('', fill(bytes, '<multiRef/>')),
  'wide: a fault': (bytes) => envelope(`<e:Fault><detail>${fill(bytes, '<a b=""/>')}</detail></e:Fault>`),
  'deep: records': many(nested(190, () => '<r>', '', '</r>')),
  'deep: wildcard': inside(
    'o',
    nested(190, () => '<a>', '', '</a>'),
  ),
  'deep: arrays': many(`<e>${nested(190, () => '<a enc:arrayType="xsd:anyType[]">', '', '</a>')}</e>`),
  'deep: without end': many('<r>'),
  'long names: elements': inside('o', (id) => `<a${'a'.repeat(9000)}${id}/>`),
  'long names: a namespace on attributes': many(`<o${attributes('p:')}/>`, LONG),
  'long names: a namespace in a wildcard': inside('o', '<p:a/>', LONG),
  'long names: a namespace in QNames': many('<q>p:a</q>', LONG),
  'long names: a namespace in headers': (bytes) =>
    envelope('<t:box/>', `<h>${fill(bytes, '<a a="" p:a=""/>')}</h>`, LONG),
  'long names: one namespace': (bytes) => box(`<o xmlns:p="${fill(bytes, 'u')}"${attributes('p:')}/>`),
  'namespaces: on each element': many('<s xmlns:a="b"/>'),
  'namespaces: new ones': many((id) => `<s xmlns:a${id}="${id}"/>`),
  'namespaces: nested scopes': (bytes) =>
    box(`<o>${nested(190, (level) => `<a xmlns:n${level}="u">`, fill(bytes, '<t:a/>'), '</a>')}</o>`),
  'namespaces: full scopes': (bytes) =>
    box(
      nested(
        190,
        (level) => `<r${times(Math.min(490, bytes / 4000), (index) => ` xmlns:n${level}-${index}="u"`)}>`,
        `<s>${fill(bytes * 0.85, (id) => `${id}: `)}</s>`,
        '</r>',
      ),
    ),
  'namespaces: words before colons': inside('o', (id) => `<a>${id}:${id}a:${id}b:</a>`),
  'namespaces: not declared': many((id) => `<p${id}:s/>`),
  'references: one for each': (bytes) =>
    box(
      fill(bytes / 2.2, (id) => `<r href="#${id}"/>`),
      fill(bytes / 2, (id) => `<z id="${id}"/>`),
    ),
  'references: all to one': (bytes) =>
    box(fill(bytes / 2, '<r href="#a"/>'), `<z id="a"><t:s>${fill(bytes / 2, 'x')}</t:s></z>`),
  'references: map entries': (bytes) =>
    box('<m><item href="#z0-0"/></m>', mapEntries(40) + fill(bytes - 20_000, '<multiRef/>')),
  'references: one map entry': (bytes) =>
    box(fill(bytes / 2, '<m><item href="#a"/></m>'), `<z id="a"><key>${fill(bytes / 2, 'x')}</key></z>`),
  'references: a cycle of map entries': (bytes) =>
    box(
      '<m><item href="#a"/></m>',
      `<z id="a"><key>${fill(bytes, 'x')}</key><value xsi:type="ap:Map"><item href="#a"/></value></z>`,
    ),
  'references: cycles': (bytes) => box('<e href="#a"/>', `<z id="a">${fill(bytes, '<a href="#a"/>')}</z>`),
  'references: nested targets': (bytes) =>
    box(
      `${times(90, (level) => `<r href="#a${level}"/>`)}${nested(90, (level) => `<r id="a${level}">`, `<s>${fill(bytes, 'x<!---->')}</s>`, '</r>')}`,
    ),
  'references: as many types': (bytes) =>
    box(fill(bytes / 2, '<e enc:arrayType="xsd:int[][]"><a id="a"/><a enc:x=""/></e>'), ''),
  'references: gaps': many('<e enc:offset="[90000]"><a/></e>'),
  'references: sizes': (bytes) => box(`<e enc:arrayType="xsd:int${fill(bytes, '[,]')}"/>`),
  'references: a position': (bytes) => box(`<e><a enc:position="[${fill(bytes, '0,')}0]"/></e>`),
  'escapes: carriage returns': text('s', 'x\r'),
  'escapes: entities': text('s', '&lt;'),
  'escapes: numeric references': text('s', '&#9;'),
  'escapes: HTML entities and bare ampersands': text('s', '&&auml;'),
  'escapes: references in a wildcard': (bytes) => box(`<o><a>${fill(bytes, '&#xD83D;&#xDE00;&lt;')}</a></o>`),
  'escapes: in mixed content': text('mx', '>'),
  'escapes: comments': text('s', 'x<!---->'),
  'escapes: CDATA': text('s', '<![CDATA[x]]>'),
  'escapes: white space in an attribute': (bytes) => box(`<o a="${fill(bytes, 'x\t')}"/>`),
  'escapes: white space in a token': text('k', 'x  '),
  'escapes: white space in base64': text('b', 'A\n'),
  'escapes: surrogates': text('w', '𐐀'),
  'text: no integer': text('i', '1 '),
  'text: digits': text('c', '1'),
  'text: no double': text('f', '1', 'x'),
  'text: a fraction of a second': (bytes) => box(`<d>2024-05-17T09:30:00.${fill(bytes, '1')}x</d>`),
  'text: a duration': (bytes) => box(`<du>P${fill(bytes, '1')}x</du>`),
  'text: a language': text('la', 'a-', '-'),
  'text: a name': text('nm', 'é', '!'),
  'patterns: an address': text('ma', 'a'),
  'patterns: counted words': text('w', 'ab', '!'),
  'patterns: ever new states': inside('od', (_, index) =>
    (Math.imul(index, 2654435761) >>> 0).toString(2).replace(/./g, (bit) => `${'ab'[bit]}c`),
  ),
  'patterns: many values': many('<ma>a@b.cd</ma>'),
}

const ROW = '<r><s>A name</s><r><s>2024-05-17</s></r></r>'
const MULTI_REF = 'enc:root="0" e:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/" xsi:type="t:Record"'
/** What users really bring, which no default may refuse. */
const USUAL = {
  rows: many(ROW),
  'rows in no namespace': (bytes) => envelope(`<t:box>${fill(bytes, ROW)}</t:box>`),
  'all groups': many('<al><b>two</b><a>one</a></al>'),
  'fields in a wildcard': inside(
    'o',
    '<sf:LastName>Kim</sf:LastName><sf:Phone xsi:nil="true"/>',
    'xmlns:sf="urn:sobject.partner.soap.sforce.com"',
  ),
  multiRef: (bytes) =>
    box(
      fill(bytes / 9.1, (id) => `<r href="#id${id}"/>`),
      fill(bytes / 1.13, (id) => `<multiRef id="id${id}" ${MULTI_REF}><s>A name</s></multiRef>`),
    ),
  'base64 in lines': text('b', `${'A'.repeat(76)}\r\n`),
}

const part = (headers, content) => `--b\r\n${headers}\r\n\r\n${content}\r\n`
const related = (parts) => `${part('Content-Type: text/xml', box(''))}${parts}--b--`
const MULTIPART = {
  'parts: empty ones': (bytes) => related(fill(bytes, '--b\r\n\r\n')),
  'parts: with ids': (bytes) => related(fill(bytes, (id) => part(`Content-ID: <${id}>`, 'x'))),
  'parts: headers': (bytes) => related(fill(bytes, part(`${'a:\r\n'.repeat(10_000)}b:`, ''))),
  'parts: folded headers': (bytes) => related(fill(bytes, part(`a:${'\r\n '.repeat(10_000)}`, ''))),
  'parts: near boundaries': (bytes) => related(part('a: b', fill(bytes, 'x--b'))),
  'parts: near boundaries with padding': (bytes) => related(part('a: b', fill(bytes, '\r\n--b x'))),
  'parts: quoted-printable': (bytes) =>
    related(part('Content-Transfer-Encoding: quoted-printable', fill(bytes, '=41'))),
  'parts: base64': (bytes) => related(part('Content-Transfer-Encoding: base64', fill(bytes, 'AAAA\r\n'))),
  'parts: a large envelope': (bytes) =>
    `${part('Content-Type: text/xml; charset=windows-1252', box(`<s>${fill(bytes, '€')}</s>`))}--b--`,
  'parts: one included many times': (bytes) =>
    `${part('a: b', box(fill(bytes / 7, '<s><i:Include href="cid:a"/></s>'), '', 'xmlns:i="http://www.w3.org/2004/08/xop/include"'))}${part('Content-ID: <a>', fill(bytes * 0.8, 'x'))}--b--`,
}

const JSON_TYPE = 'application/json'
const FORM_TYPE = 'application/x-www-form-urlencoded'
/** As many items as fit the bytes and `limits.jsonValues`, of which an empty object takes two. */
const list = (name, piece) => (bytes) => {
  const most = ((bytes / REQUEST_BYTES) * 990_000) / (piece === '{}' ? 2 : 1)
  return `{"${name}":[${fill(Math.min(bytes, most * (piece.length + 1)), `${piece},`)}${piece}]}`
}
const ROUTES = {
  'wide: numbers': [JSON_TYPE, list('i', '1')],
  'wide: exact numbers': [JSON_TYPE, list('c', '1.10')],
  'wide: exponents': [JSON_TYPE, list('c', '1e999')],
  'wide: dates': [JSON_TYPE, list('d', '"2024-05-17T09:30:00"')],
  'wide: bytes': [JSON_TYPE, list('b', '"AA"')],
  'wide: unions': [JSON_TYPE, list('u', '"x"')],
  'wide: records': [JSON_TYPE, list('r', '{}')],
  'wide: records of arrays': [JSON_TYPE, list('g', '{}')],
  'wide: choices': [JSON_TYPE, list('h', '{}')],
  'wide: anyType': [JSON_TYPE, list('x', '{}')],
  'wide: keys': [JSON_TYPE, (bytes) => `{"m":[{${fill(bytes / 2, (id) => `"${id}":1,`)}"":1}]}`],
  'wide: tokens': [JSON_TYPE, (bytes) => fill(bytes, '1.0 ')],
  'deep: arrays': [JSON_TYPE, (bytes) => `{"x":[${fill(bytes / 9, `${nested(190, () => '[', '', ']')},`)}1]}`],
  'escapes: JSON': [JSON_TYPE, (bytes) => `{"s":["${fill(bytes, '\\"')}"]}`],
  'escapes: markup': [JSON_TYPE, (bytes) => `{"s":["${fill(bytes, '&')}"]}`],
  'long names: keys': [
    JSON_TYPE,
    (bytes) => `{"m":[{${fill(bytes, (_, index) => `"${'k'.repeat(15_000)}${1e5 + index}":1,`)}"":1}]}`,
  ],
  'long names: an unknown key': [JSON_TYPE, (bytes) => `{"${fill(bytes, 'k')}":1}`],
  'wide: form fields': [FORM_TYPE, (bytes) => fill(bytes / 4.1, 'i=1&')],
  'escapes: a form': [FORM_TYPE, (bytes) => `s=${fill(bytes, 'x+')}`],
  'parts: a form': [
    'multipart/form-data; boundary=b',
    (bytes) => `${fill(bytes * 6, part('Content-Disposition: form-data; name="s"', ''))}--b--`,
  ],
  'wide: XML in a wildcard': [
    'text/xml',
    (bytes) => `<box xmlns="urn:t"><o xmlns:p="${'u'.repeat(160)}">${fill(bytes, '<p:a/>')}</o></box>`,
  ],
  'wide: XML': ['text/xml', (bytes) => `<box xmlns="urn:t">${fill(bytes, '<g/>')}</box>`],
}

const SECURED = {
  'wide: tokens': (bytes) => envelope('<t:box/>', `<Security ${WSSE}>${fill(bytes, '<a/>')}</Security>`),
  'wide: a user name': (bytes) =>
    envelope(
      '<t:box/>',
      `<Security ${WSSE}><UsernameToken><Username>${fill(bytes, 'x<a/>')}</Username><Password/></UsernameToken></Security>`,
    ),
  'wide: a Body': many('<s/>'),
}

const said = (outcome) =>
  outcome.then(
    () => 'answered',
    ({ name, message }) => `${name}: ${message}`,
  )

function answerOf({ status, body }) {
  const start = String(body.slice(0, 2000))
  return `${status} ${status < 300 ? 'answered' : (/<faultstring>([^<]*)|"detail":"(.*)/.exec(start)?.slice(1).join('') ?? start)}`
}

const posting =
  (make, bytes, { url = '/S', type = 'text/xml', packs = false, serve }) =>
  async (share) => {
    const app = await serve()
    const content = Buffer.from(make(bytes * share))
    const [body, headers] = [
      packs ? gzipSync(content) : content,
      { 'content-type': type, ...(packs && { 'content-encoding': 'gzip' }) },
    ]
    return async () => answerOf(await app.handle({ method: 'POST', url, headers, body }))
  }
const server =
  (options, echo = () => ({})) =>
  () =>
    publish({ wsdl: wsdlOf(), handlers: { echo } }, { logLevel: 'silent', ...options })
const replying =
  (body, type = 'text/xml') =>
  () => ({ status: 200, headers: { 'content-type': type }, body })
const calling = (make, bytes, type) => async (share) => {
  const ws = await createClient(wsdlOf(), { transport: replying(Buffer.from(make(bytes * share)), type) })
  return () => said(ws.echo())
}
/** The Body's element becomes the root, with the Envelope's declarations. */
const validating = (make, bytes) => async (share) => {
  const schema = await loadSchema(wsdlOf())
  const xml = make(bytes * share)
    .replace(/^<e:Envelope([^>]*)><e:Header><\/e:Header><e:Body><box/, '<box$1')
    .replace(/<\/e:Body><\/e:Envelope>$/, '')
  if (!xml.startsWith('<box')) throw new Error('This message makes no document')
  return () => said((async () => schema.validate(xml))())
}
const loading = (make) => (share) => {
  const made = make(REQUEST_BYTES * share)
  const source = made.imports ? made : { text: Buffer.from(made) }
  return () =>
    said(
      loadContract(source)
        .then(createClient)
        .then((ws) => ws.$request('echo', ws.$example('echo'))),
    )
}

const RELATED = 'multipart/related; boundary=b'
const toGateway = () => gateway(wsdlOf(), { transport: replying(box('')) }, { logLevel: 'silent' })
const secured = server({ routes: false, security: wsSecurity({ usernameToken: () => 'secret' }) })
function newKeys() {
  const pem = execFileSync('openssl', 'req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=bench'.split(' '), {
    stdio: 'pipe',
  })
  const [key, cert] = String(pem).split(/(?=-----BEGIN CERTIFICATE)/)
  return { key, cert }
}
/** A real client writes the request, so that it is signed and encrypted. */
const protecting = (args) => async (share) => {
  const { key, cert } = newKeys()
  const security = () =>
    wsSecurity({ sign: { key, cert }, verify: { trust: [cert] }, encrypt: { cert }, decrypt: { key } })
  const { headers, body } = await (await createClient(wsdlOf(), { security: security() })).$request('echo', args(share))
  const app = await server({ routes: false, security: security() })()
  return async () => answerOf(await app.handle({ method: 'POST', url: '/S', headers, body }))
}
const nest = (name, inner = '') => `<sp:${name}><p:Policy>${inner}</p:Policy></sp:${name}>`
const SHARED_KEY = `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:sp="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702">
  ${nest('SymmetricBinding', nest('ProtectionToken', nest('X509Token', '<sp:RequireDerivedKeys/>')))}
  <sp:SignedParts><sp:Body/></sp:SignedParts><sp:EncryptedParts><sp:Body/></sp:EncryptedParts></p:Policy>`
const ASSERTION = (content) =>
  `<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion" ID="a"><Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>${content}</Assertion>`
const ids = (bytes) => times(Math.floor(bytes / 20), (index) => `<a Id="${index}"/>`)
/** Anyone can make a shared key, and so gets this far. Each changes a right request. */
const UNDER_SHARED_KEY = {
  'a long label': (xml, bytes) =>
    xml.replace('<wsc:Offset>0', `<wsc:Label>${fill(bytes, 'x')}</wsc:Label><wsc:Offset>990`),
  'many tokens': (xml, bytes) => xml.replace(/<wsse:Security [^>]*>/, (tag) => tag + ids(bytes)),
  'many headers': (xml, bytes) => xml.replace('</wsse:Security>', (tag) => tag + ids(bytes)),
  'many references': (xml, bytes) => xml.replace(/<ds:Reference .*?<\/ds:Reference>/, (one) => fill(bytes, one)),
  'a long list': (xml, bytes) => xml.replace(/<xenc:DataReference[^>]*>/, (one) => fill(bytes, one)),
}
const sharingKey = (change) => async (share) => {
  const policy = newKeys()
  const wsdl = wsdlOf().replace(/<(\w+:)?binding [^>]*>/, (tag) => tag + SHARED_KEY)
  const ws = await createClient(wsdl, { security: wsSecurity({ policy: { peerCert: policy.cert } }) })
  const body = Buffer.from(change(String((await ws.$request('echo', {})).body), REQUEST_BYTES * share * 0.99))
  const options = { logLevel: 'silent', routes: false, security: wsSecurity({ policy }) }
  const app = await publish({ wsdl, handlers: { echo: () => ({}) } }, options)
  return async () =>
    answerOf(await app.handle({ method: 'POST', url: '/S', headers: { 'content-type': 'text/xml' }, body }))
}
const takingSaml = () =>
  server({ routes: false, security: wsSecurity({ saml: { trust: [newKeys().cert], audience: 'a' } }) })()
const ASSERTIONS = {
  ids,
  signatures: (bytes) => fill(bytes, '<a><Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></a>'),
  elements: (bytes) => fill(bytes, '<a/>'),
}
/** A client counts no declared element, so these take the memory that their values need. */
const DECLARED = /wide: (records$|bytes|all groups|out of order)|deep: records/
const each = (label, table, prepare, skipped = /^$/) =>
  Object.entries(table).flatMap(([name, make]) =>
    skipped.test(name) ? [] : [[`${label}, ${name}`, prepare(make, name)]],
  )

export const SHAPES = Object.fromEntries([
  ...each('server', MESSAGES, (make) => posting(make, REQUEST_BYTES, { serve: server() })),
  ...each('server', MULTIPART, (make) => posting(make, MULTIPART_BYTES, { type: RELATED, serve: server() })),
  ...each('gzip', { 'parts: base64': MULTIPART['parts: base64'] }, (make) =>
    posting(make, MULTIPART_BYTES, { type: RELATED, packs: true, serve: server() }),
  ),
  ...each(
    'headers read',
    MESSAGES,
    (make) => posting(make, REQUEST_BYTES, { serve: server({}, (_, { soapHeaders }) => ({ ...soapHeaders }) && {}) }),
    /^(?!.*header)/,
  ),
  ...each('secured', SECURED, (make) => posting(make, REQUEST_BYTES, { serve: secured })),
  ...each('secured by a shared key', UNDER_SHARED_KEY, sharingKey),
  ...each('secured by an assertion', ASSERTIONS, (make) =>
    posting((bytes) => envelope('<t:box/>', `<Security ${WSSE}>${ASSERTION(make(bytes))}</Security>`), REQUEST_BYTES, {
      serve: takingSaml,
    }),
  ),
  ...each('client', MESSAGES, (make, name) => calling(make, DECLARED.test(name) ? REQUEST_BYTES / 20 : REQUEST_BYTES)),
  ...each('client', MULTIPART, (make) => calling(make, REQUEST_BYTES, RELATED)),
  ...each('validate', MESSAGES, (make) => validating(make, REQUEST_BYTES / 20), /header|fault|wrapper|references/),
  ...each('route', ROUTES, ([type, make]) => posting(make, REQUEST_BYTES, { url: '/echo', type, serve: server() })),
  ...each(
    'gateway',
    ROUTES,
    ([type, make]) => posting(make, REQUEST_BYTES, { url: '/echo', type, serve: toGateway }),
    /form|XML/,
  ),
  ...each('usual on a server', USUAL, (make) => posting(make, REQUEST_BYTES, { serve: server() })),
  ...each('usual on a client', USUAL, (make) => calling(make, REQUEST_BYTES)),
  ['usual with security, rows', protecting((share) => ({ r: Array(share * 280_000).fill({ s: 'A name of a row' }) }))],
  ['usual with security, bytes', protecting((share) => ({ b: [Buffer.alloc(share * 8_800_000)] }))],
  ...each('contract', CONTRACTS, loading),
])
