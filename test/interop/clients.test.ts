import { expect } from 'vitest'
import { relayThrough } from './clients/relay.js'
import { axis, gsoap, jaxWs, mono, npmSoap, php, zeep } from './clients/stacks.js'
import { matrix } from './matrix.js'

const LITERAL = ['document', 'rpc']
const ENCODED = ['rpc-encoded']
const ALL = [...LITERAL, ...ENCODED]

/** A flaw names the cases that it fails by a pattern, so that it excuses no other case of its topic. */
function row(peer, stack, style, soap, flaws) {
  async function run() {
    const problems = await relayThrough(stack, style, soap)
    for (const { topic, cases } of flaws) for (const problem of problems[topic]) expect.soft(problem).toMatch(cases)
    return problems
  }
  return { peer, style, soap, run, flaws: Object.fromEntries(flaws.map(({ topic, reason }) => [topic, reason])) }
}

function rows(peer, stack, { styles = ALL, versions = ['1.1', '1.2'], flaws = [] } = {}) {
  const flawsIn = (style) => flaws.filter((flaw) => (flaw.styles ?? ALL).includes(style))
  return styles.flatMap((style) => versions.map((soap) => row(peer, stack, style, soap, flawsIn(style))))
}

const ZEEP_EMPTY = 'zeep reads an empty element as `None`, so it loses the empty string and the empty array.'

matrix('clients', [
  ...rows('Axis 1.4', axis, {
    versions: ['1.1'],
    flaws: [
      {
        topic: 'decimal',
        cases: /got "-2.5E-7"/,
        reason: 'Axis writes a very small decimal with an exponent (`-2.5E-7`), which `xsd:decimal` forbids.',
      },
    ],
  }),
  ...rows('JAX-WS', jaxWs, { styles: LITERAL }),
  ...rows('Mono', mono, {
    flaws: [
      {
        topic: 'maps',
        styles: ENCODED,
        cases: /: {} for |InvalidCastException/,
        reason:
          'Mono cannot read a repeated element in an encoded struct, so a map arrives empty, or throws in SOAP 1.2.',
      },
    ],
  }),
  ...rows('PHP', php),
  ...rows('zeep', zeep, {
    styles: LITERAL,
    flaws: [
      { topic: 'text', cases: /Missing element.* for ''$/, reason: ZEEP_EMPTY },
      { topic: 'arrays', cases: /Missing element.* for \[\]$/, reason: ZEEP_EMPTY },
    ],
  }),
  ...rows('gSOAP', gsoap, {
    flaws: [
      {
        topic: 'faults',
        styles: ENCODED,
        cases: /no detail/,
        reason: 'gSOAP expects an RPC wrapper round the detail of an encoded fault, where WSDL 1.1 has none.',
      },
    ],
  }),
  ...rows('npm soap', npmSoap, {
    flaws: [
      {
        topic: 'arrays',
        styles: LITERAL,
        cases: / for \[\]$/,
        reason: 'npm `soap` reads an empty array as `null`, which it cannot send back.',
      },
    ],
  }),
])
