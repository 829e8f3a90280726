import { join } from 'node:path'
import { output, startProgram } from '../../support/resources.js'
import { workFolder } from './driver.js'

const SHARE = '/usr/share/gsoap'

const ECHOED = Object.entries({
  String: 'std::string',
  Boolean: 'bool',
  Int: 'int',
  Long: 'LONG64',
  Float: 'float',
  Double: 'double',
  Decimal: 'xsd__decimal',
  DateTime: 'xsd__dateTime',
  Date: 'xsd__date',
  Binary: 'struct xsd__base64Binary',
  Nullable: 'ns__Nullable',
  Ints: 'struct ns__ArrayOfInt',
  People: 'struct ns__ArrayOfPerson',
  Person: 'ns__Person',
  Animal: 'ns__Animal *',
  Dog: 'ns__Dog',
  Colour: 'enum ns__Colour',
}).map(([name, type]) => [`ns__echo${name}`, type])

const header = (style) => `
//gsoap ns service style: ${style === 'document' ? 'document' : 'rpc'}
//gsoap ns service encoding: ${style === 'rpc-encoded' ? 'encoded' : 'literal'}
#import "types.h"
${ECHOED.map(([name, type]) => `int ${name}(${type} value, struct ${name}Response { ${type} result; } &);`).join('\n')}
`

const ECHOES = ECHOED.map(
  ([name, type]) =>
    `int ${name}(soap *, ${type} value, ${name}Response &reply) { reply.result = value; return SOAP_OK; }`,
).join('\n')

/** Builds and starts a gSOAP server, and gives the URL of the WSDL that soapcpp2 wrote. */
export async function startGsoap({ style = 'document', soap = '1.1' } = {}) {
  const cwd = workFolder('gsoap', { 'echo.h': header(style), 'echoes.cpp': ECHOES })
  await output('soapcpp2', [`-${soap.at(-1)}`, '-S', '-L', '-x', `-I${SHARE}/import:${SHARE}`, 'echo.h'], { cwd })
  const _wsdl = join(cwd, 'Echo.wsdl')
  const library = (await output('pkg-config', ['--cflags', '--libs', 'gsoap++'])).trim().split(/\s+/)
  const sources = [
    'soapC.cpp',
    'soapServer.cpp',
    `${SHARE}/custom/struct_timeval.c`,
    `${SHARE}/custom/struct_tm_date.c`,
  ]
  // As one unit, so that gSOAP's large headers are compiled once.
  const included = sources.flatMap((source) => ['-include', source])
  await output('g++', ['-I.', ...included, 'main.cpp', '-o', 'serve', ...library], { cwd })
  return `${(await startProgram('./serve', [], { cwd })).url}/?wsdl`
}
