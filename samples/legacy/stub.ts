// Stands in for an old Axis server, with fixed replies.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'

const ITEM = `<ns1:getItemResponse><getItemReturn href="#id0"/></ns1:getItemResponse>
  <multiRef id="id0" enc:root="0" xsi:type="apache:Map">
    <item><key xsi:type="enc:string">SKU</key><value xsi:type="enc:string">0042</value></item>
    <item><key xsi:type="enc:string">IN_STOCK</key><value href="#id1"/></item>
  </multiRef>
  <multiRef id="id1" enc:root="0" xsi:type="enc:double">17.0</multiRef>`

const BINS = `<ns1:listBinsResponse><listBinsReturn>
  <columnList enc:arrayType="xsd:string[2]"><columnList>BIN</columnList><columnList>FULL</columnList></columnList>
  <data enc:arrayType="xsd:anyType[][1]">
    <data enc:arrayType="xsd:anyType[2]"><data xsi:type="enc:string">A-1</data><data xsi:type="enc:boolean">true</data></data>
  </data>
  </listBinsReturn></ns1:listBinsResponse>`

const envelope = (body: string): string => `<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/"
  xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/" xmlns:apache="http://xml.apache.org/xml-soap"
  xmlns:ns1="http://stock"><soapenv:Body>${body}</soapenv:Body></soapenv:Envelope>`

export async function startStub(): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    response.setHeader('content-type', 'text/xml; charset=utf-8')
    response.end(envelope((await text(request)).includes('getItem') ? ITEM : BINS))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => server.close() }
}
