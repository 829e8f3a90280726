// Processor time beside npm soap, JSON on Koa and bare axios.
// BENCH_WSDL and BENCH_OPERATION name another contract for the start, and an operation that needs no arguments.
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { clientSide, fixedServer, printRatios, ROUNDS, rowWork, SMALL, serverSide, takeTurns } from './compare.mjs'
import { element, envelope, times, wrapped, wsdlOf } from './contract.mjs'
import { scratchFolder } from './scratch.mjs'

const SCHEMAS = 40

function largeContract() {
  const field = (index) => element(`field${index}`, ['string', 'int', 'dateTime'][index % 3], 'minOccurs="0"')
  const type = (index) =>
    `<xsd:complexType name="Record${index}"><xsd:sequence>${times(20, field)}${element('next', `own:Record${index >> 1}`, 'minOccurs="0"')}</xsd:sequence></xsd:complexType>\n`
  const files = {}
  for (let part = 0; part < SCHEMAS; part++) {
    files[`part${part}.xsd`] =
      `<xsd:schema xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:own="urn:part${part}" targetNamespace="urn:part${part}" elementFormDefault="qualified">${times(46, type)}</xsd:schema>`
  }
  const imports = times(SCHEMAS, (part) => `<xsd:import namespace="urn:part${part}" schemaLocation="part${part}.xsd"/>`)
  const record = element('record', 'part:Record45', 'minOccurs="0"')
  files['large.wsdl'] = wsdlOf({ find: [record, record] })
    .replace('xmlns:tns', 'xmlns:part="urn:part0" $&')
    .replace('<xsd:complexType', `${imports}$&`)
  const size = (Object.values(files).join('').length / 1e6).toFixed(1)
  const wsdl = join(scratchFolder(files), 'large.wsdl')
  return { wsdl, operation: 'find', reply: wrapped('findResponse', ''), label: `${size} MB in ${SCHEMAS + 1} files` }
}

function namedContract(wsdl, operation) {
  if (!operation) throw new Error('BENCH_WSDL needs BENCH_OPERATION')
  return { wsdl, operation, reply: envelope(`<${operation}Response/>`), label: operation }
}

console.log(`Processor time a call: median of ${ROUNDS} rounds (lowest to highest). Under 1×, castile loses.`)
for (const [role, start, floor] of [
  ['server', serverSide, 'JSON on Koa'],
  ['client', clientSide, 'bare axios'],
]) {
  for (const work of [SMALL, rowWork(500)]) {
    const sides = {}
    for (const kind of ['castile', 'soap', floor]) sides[kind] = await start(kind, work)
    printRatios(`${role}, ${work.label}`, await takeTurns(sides, 150))
  }
}

const { BENCH_WSDL, BENCH_OPERATION } = process.env
const { wsdl, operation, reply, label } = BENCH_WSDL ? namedContract(BENCH_WSDL, BENCH_OPERATION) : largeContract()
const endpoint = await fixedServer(reply)
const costs = { castile: [], soap: [] }
for (let round = 0; round < ROUNDS; round++) {
  for (const kind of round % 2 ? ['soap', 'castile'] : ['castile', 'soap']) {
    const args = [join(import.meta.dirname, 'start-side.mjs'), kind, wsdl, operation, endpoint]
    costs[kind].push(Number((await promisify(execFile)(process.execPath, args)).stdout))
  }
}
printRatios(`process start to first call, ${label}`, costs)
