// Whole calls whose replies are of 1 to 10 KB and shaped as vendors shape them, beside npm soap. There is no socket, so
// the fixed cost of a call shows.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { createClient } from 'castile'
import soap from 'soap'
import { printRatios, takeTurns, XML } from './compare.mjs'
import { element, envelope, MANY, times, wsdlOf } from './contract.mjs'
import { cpuOf, median } from './measure.mjs'
import { scratchFolder } from './scratch.mjs'

const OPTIONAL = 'minOccurs="0"'
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
const sequence = (content) => `<xsd:sequence>${content}</xsd:sequence>`
const type = (name, content) => `<xsd:complexType name="${name}">${content}</xsd:complexType>`
const attribute = (name, kind) => `<xsd:attribute name="${name}" type="xsd:${kind}"/>`
const extension = (kind, base, content) =>
  `<xsd:${kind}Content><xsd:extension base="${base}">${content}</xsd:extension></xsd:${kind}Content>`

const TYPES = [
  type('Amount', extension('simple', 'xsd:decimal', attribute('currency', 'string'))),
  type(
    'Place',
    sequence(
      ['street', 'city', 'state', 'postalCode', 'country'].map((name) => element(name, 'string', OPTIONAL)).join(''),
    ),
  ),
  type(
    'Event',
    sequence(
      element('at', 'dateTime') +
        `<xsd:choice>${element('code', 'string')}${element('exception', 'string')}</xsd:choice>` +
        element('place', 'tns:Place', OPTIONAL) +
        element('charge', 'tns:Amount', OPTIONAL) +
        element('note', 'string', `${OPTIONAL} nillable="true"`),
    ) + attribute('id', 'long'),
  ),
  type('Delivery', extension('complex', 'tns:Event', sequence(element('signedBy', 'string')))),
].join('')
const WSDL = wsdlOf({ track: [element('number', 'string'), element('event', 'tns:Event', MANY)] }, TYPES)

const at = (index) => `<at>2024-05-${10 + index}T09:30:00-05:00</at>`
const place = (index) =>
  `<place>${index % 2 ? '<street>1 Quay Road</street>' : ''}<city>Leith</city><postalCode>EH6 ${index}AA</postalCode><country>GB</country></place>`
const plain = (index) => `${at(index)}<code>IT</code>${place(index)}`
const events = (count, make) => times(count, (index) => `<event>${make(index)}</event>`)
const answer = (content) => envelope(`<trackResponse xmlns="urn:bench" ${XSI}>${content}</trackResponse>`)
const HEADER = `<s:Header><h:Usage xmlns:h="urn:usage">${times(4, (index) => `<h:limit><h:used>${index}</h:used><h:of>5000</h:of></h:limit>`)}</h:Usage></s:Header>`

const REPLIES = {
  'dates and optional members': answer(events(6, plain)),
  'indented, with prefixes': answer(events(18, plain))
    .replace(/<(\/?)(?!s:)(\w)/g, '<$1v:$2')
    .replace('xmlns="urn:bench"', 'xmlns:v="urn:bench"')
    .replaceAll('><', '>\n        <'),
  'attributes and nils': answer(
    times(
      12,
      (index) =>
        `<event id="90071992547409${index}">${plain(index)}<charge currency="GBP">12.50</charge><note xsi:nil="true"/></event>`,
    ),
  ),
  'derived types and choices': answer(
    times(12, (index) =>
      index % 3
        ? `<event>${at(index)}<exception>Nobody at home</exception></event>`
        : `<event xsi:type="Delivery">${plain(index)}<signedBy>Kim</signedBy></event>`,
    ),
  ),
  'namespaces on inner elements': answer(
    times(
      8,
      (index) => `<event xmlns="urn:bench">${plain(index).replace(/<(at|place)>/g, '<$1 xmlns="urn:bench">')}</event>`,
    ),
  ),
  'a SOAP header': answer(events(6, plain)).replace('<s:Body>', `${HEADER}$&`),
  'a fault': envelope(
    `<s:Fault><faultcode>s:Client</faultcode><faultstring>No such parcel</faultstring><detail><errors xmlns="urn:errors">${times(8, (index) => `<error><code>${index}</code><text>The number was not found in the records of the last 90 days</text></error>`)}</errors></detail></s:Fault>`,
  ),
}

const wsdl = join(scratchFolder({ 'replies.wsdl': WSDL }), 'replies.wsdl')

async function callsFor(text, status) {
  const headers = { 'content-type': XML }
  const body = Buffer.from(text)
  const ours = await createClient(wsdl, { transport: () => ({ status, headers, body }) })
  const theirs = await soap.createClientAsync(wsdl)
  theirs.httpClient.request = (_url, _xml, done) => void done(null, { status, headers }, body.toString())
  return { castile: () => ours.track({ number: '1' }), soap: () => theirs.trackAsync({ number: '1' }) }
}

const ratios = []
for (const [name, text] of Object.entries(REPLIES)) {
  const isFault = text.includes('Fault')
  const sides = {}
  for (const [kind, call] of Object.entries(await callsFor(text, isFault ? 500 : 200))) {
    const settled = () => (isFault ? call().catch((error) => error) : call())
    const outcome = await settled()
    if (isFault) assert.match(outcome.message, /No such parcel/)
    else assert.equal((kind === 'soap' ? outcome[0].event : outcome)[0].place.city, 'Leith')
    const run = (count) =>
      cpuOf(async () => {
        for (let done = 0; done < count; done++) await settled()
      })
    sides[kind] = { run, stop() {} }
  }
  const costs = await takeTurns(sides, 150)
  printRatios(`${name}, ${(text.length / 1000).toFixed(1)} KB`, costs)
  ratios.push(median(costs.soap.map((cost, round) => cost / costs.castile[round])))
}
const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length)
console.log(`In the geometric mean, soap costs ${mean.toFixed(2)}× as much.`)
