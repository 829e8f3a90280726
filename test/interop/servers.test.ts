import { matrix } from './matrix.js'
import { TRACE } from './scenario/cases.js'
import { startAxis } from './servers/axis.js'
import { NAMESPACE } from './servers/driver.js'
import { startGsoap } from './servers/gsoap.js'
import { startJaxWs } from './servers/jaxws.js'
import { startMono } from './servers/mono.js'
import { startNpmSoap } from './servers/npm-soap.js'
import { startPhp } from './servers/php.js'
import { runScenario } from './servers/run-scenario.js'
import { startSpyne } from './servers/spyne.js'

const STYLES = { document: 'document/literal', rpc: 'rpc/literal', 'rpc-encoded': 'rpc/encoded' }

/** A row for each style and version. `about` gives its flaws, what it lacks, and the options of `runScenario`. */
function rows(peer, start, about, { styles = Object.keys(STYLES), versions = ['1.1', '1.2'] } = {}) {
  return styles.flatMap((style) =>
    versions.map((soap) => {
      const { flaws, lacks, ...options } = about({ style, soap })
      const run = async () => runScenario(await start({ style, soap }), { style, soap, ...options })
      return { peer, style: STYLES[style], soap, flaws, lacks, run }
    }),
  )
}

const NO_MAP = 'The peer has no typed map that it can publish.'

const axis = ({ style }) => ({
  headers: { $any: [`<Trace xmlns="${NAMESPACE}">${TRACE}</Trace>`] },
  flaws: {
    ...(style === 'document' && {
      arrays:
        "Axis's WSDL demands at least one item of an array parameter, so an empty array is refused before it is sent.",
    }),
    ...(style !== 'rpc-encoded' && {
      faults:
        'Axis names a literal detail after the Java class and gives it no type, so it arrives as an undeclared one.',
    }),
  },
})

const jaxWs = ({ style }) => ({
  shapes: {
    ...(style === 'rpc' && { echoInts: (item) => ({ item }), echoPeople: (item) => ({ item }) }),
    echoDate: (day) => ({ day }),
    echoCounts: (counts) => ({ counts: { entry: Object.entries(counts).map(([key, value]) => ({ key, value })) } }),
  },
})

const mono = ({ soap }) => ({
  port: soap === '1.2' ? 'EchoSoap12' : 'EchoSoap',
  shapes: { echoHeader: (text) => ({ text }) },
  lacks: { maps: NO_MAP, faults: 'An ASP.NET service cannot declare a fault.' },
})

const spyne = () => ({
  shapes: { echoInts: (int) => ({ int }), echoPeople: (Person) => ({ Person }), echoHeader: (text) => ({ text }) },
  flaws: { numbers: 'spyne refuses the `int` -2147483648 as "longer than 10 characters".' },
  lacks: { maps: NO_MAP },
})

// gSOAP writes every date with a zone.
const gsoap = () => ({ shapes: { echoDate: (day) => `${day}Z` }, lacks: { maps: NO_MAP } })

const ROUNDS = 'npm `soap` reads it into a JavaScript number, which rounds it.'
const npmSoap = ({ style }) => ({
  flaws: {
    text: 'npm `soap` trims text; in rpc/literal it also fails on an empty string.',
    nil: 'npm `soap` drops nil elements as it reads.',
    ...(style !== 'rpc-encoded' && {
      arrays:
        'npm `soap` reads an empty array as `null`, then throws or writes `xsi:nil` without declaring the prefix.',
    }),
    ...(style === 'document' && { numbers: 'npm `soap` reads `INF` as `NaN`.', long: ROUNDS, decimal: ROUNDS }),
  },
})

const startSoapencAxis = () => startAxis({ dotNetSoapEncFix: false })

matrix('servers', [
  // Axis writes no WSDL for SOAP 1.2.
  ...rows('Axis 1.4', startAxis, axis, { versions: ['1.1'] }),
  ...rows('Axis 1.4, `soapenc` types', startSoapencAxis, axis, { styles: ['rpc-encoded'], versions: ['1.1'] }),
  ...rows('JAX-WS RI 2.3', startJaxWs, jaxWs, { styles: ['document', 'rpc'] }),
  ...rows('Mono 6.8', startMono, mono),
  ...rows('PHP 8.2', startPhp, () => ({})),
  ...rows('spyne 2.14', startSpyne, spyne, { styles: ['document'] }),
  ...rows('gSOAP 2.8', startGsoap, gsoap),
  ...rows('npm `soap`', startNpmSoap, npmSoap),
])
