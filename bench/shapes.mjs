// What rpc/encoded with multiRef and a signature add to the cost of a call.
import { generateKeyPairSync } from 'node:crypto'
import forge from 'node-forge'
import { clientSide, printRatios, rowWork, SMALL, serverSide, takeTurns } from './compare.mjs'
import { envelope, ROW_FIELDS, rowFields, times, wsdlOf } from './contract.mjs'

const ENCODING = 'http://schemas.xmlsoap.org/soap/encoding/'
const ROWS = 500

const ARRAY = `<xsd:complexType name="Rows"><xsd:complexContent><xsd:restriction base="enc:Array"><xsd:attribute ref="enc:arrayType" wsdl:arrayType="tns:Row[]"/></xsd:restriction></xsd:complexContent></xsd:complexType>`
const encodedWsdl = wsdlOf({ echoRows: ['', ''] }, ARRAY)
  .replace('xmlns:tns', `xmlns:enc="${ENCODING}" xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/" $&`)
  .replace('name="parameters" element="tns:echoRows"', 'name="query" type="xsd:string"')
  .replace('name="parameters" element="tns:echoRowsResponse"', 'name="return" type="tns:Rows"')
  .replace('style="document"', 'style="rpc"')
  .replaceAll('use="literal"', `use="encoded" namespace="urn:bench" encodingStyle="${ENCODING}"`)

/** As Axis writes it: each row is a child of the Body, and each value names its type. */
function encodedReply(rows) {
  const typed = (row) => rowFields(row).replace(/<(\w+)>/g, (_, name) => `<${name} xsi:type="xsd:${ROW_FIELDS[name]}">`)
  const items = times(rows.length, (id) => `<item href="#id${id}"/>`)
  const targets = times(
    rows.length,
    (id) => `<multiRef id="id${id}" enc:root="0" xsi:type="b:Row">${typed(rows[id])}</multiRef>`,
  )
  return envelope(
    `<b:echoRowsResponse s:encodingStyle="${ENCODING}"><return xsi:type="enc:Array" enc:arrayType="b:Row[${rows.length}]">${items}</return></b:echoRowsResponse>${targets}`,
  ).replace(
    'xmlns:s',
    `xmlns:b="urn:bench" xmlns:enc="${ENCODING}" xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" $&`,
  )
}

function selfSignedKeys() {
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs8', format: 'pem' })
  const privateKey = forge.pki.privateKeyFromPem(key)
  const certificate = forge.pki.createCertificate()
  const name = [{ name: 'commonName', value: 'bench' }]
  certificate.publicKey = forge.pki.setRsaPublicKey(privateKey.n, privateKey.e)
  certificate.serialNumber = '01'
  certificate.validity.notAfter = new Date(Date.now() + 3_600_000)
  certificate.setSubject(name)
  certificate.setIssuer(name)
  certificate.sign(privateKey, forge.md.sha256.create())
  const cert = forge.pki.certificateToPem(certificate)
  return { sign: { key, cert }, verify: { trust: [cert] } }
}

/** A client and a server, whose processor times are added. */
async function bothSides(work, keys) {
  const server = await serverSide('castile', work, keys)
  const client = await clientSide('castile', work, { endpoint: server.url, keys })
  async function run(count) {
    const before = await server.ask('cpu')
    return (await client.run(count)) + (await server.ask('cpu')) - before
  }
  return { run, stop: () => [client, server].map((side) => side.stop()) }
}

const literal = { ...rowWork(ROWS), args: {} }
const encoded = { ...literal, args: { query: 'all' }, reply: encodedReply(literal.result) }
const readers = {
  multiRef: await clientSide('castile', encoded, { wsdl: encodedWsdl }),
  literal: await clientSide('castile', literal),
  'soap, multiRef': await clientSide('soap', encoded, { wsdl: encodedWsdl }),
}
printRatios(`client, processor time for a reply of ${ROWS} rows`, await takeTurns(readers))

const keys = selfSignedKeys()
for (const work of [SMALL, rowWork(ROWS)]) {
  const sides = { unsigned: await bothSides(work), 'signed both ways': await bothSides(work, keys) }
  printRatios(`client plus server, ${work.label}, RSA 2048`, await takeTurns(sides))
}
