import { createClient } from '../../src/entries/castile.js'
import { mock } from '../../src/entries/testing.js'
import { envelope, part, wsdl } from '../support/contracts.js'
import { CLI, listening, startProgram } from '../support/resources.js'

const optional = (name, type, more = '') => `<element name="${name}" type="${type}" minOccurs="0" ${more}/>`

export const PARTNER = wsdl({
  style: 'rpc',
  schema: `<complexType name="Line"><sequence>${optional('sku', 'string')}${optional('count', 'long')}</sequence></complexType>
    <complexType name="Gift"><complexContent><extension base="t:Line"><sequence>${optional('card', 'string')}</sequence></extension></complexContent></complexType>
    <complexType name="Order"><sequence>${optional('price', 'decimal')}${optional('at', 'dateTime')}${optional('note', 'string')}
      ${optional('password', 'string')}${optional('line', 't:Line', 'maxOccurs="unbounded"')}</sequence><attribute name="rush" type="boolean"/></complexType>
    <element name="why" type="t:Line"/><element name="Quota" type="int"/>`,
  top: '<w:message name="Quota"><w:part name="quota" element="t:Quota"/></w:message>',
  operations: [
    [
      'add',
      {
        input: part('a', 'xsd:int') + part('b', 'xsd:int'),
        output: part('sum', 'xsd:int'),
        fault: part('why', 'element="t:why"'),
        inputHeader: '<soap:header message="t:Quota" part="quota" use="literal"/>',
        outputHeader: '<soap:header message="t:Quota" part="quota" use="literal"/>',
      },
    ],
    ['place', { input: part('order', 't:Order'), output: part('line', 't:Line') }],
    ['find', { input: part('id', 'xsd:int'), output: part('result', 'xsd:boolean') }],
    ['find', { input: part('name', 'xsd:string'), output: part('result', 't:Line') }],
    ['scan', { input: part('id', 'xsd:int'), output: part('image', 'xsd:base64Binary') }],
    ['notify', { input: part('text', 'xsd:string') }],
  ],
})

export const sumReply = (sum, options) => envelope(`<t:addResponse><sum>${sum}</sum></t:addResponse>`, options)

const reached = async (url, source) => ({
  url,
  ws: await createClient(source, { endpoint: `${url}/Test` }),
  journal: async (query = '') => (await fetch(`${url}/__castile/calls${query}`)).json(),
})

/** A mock on a real port, with a client. */
export const served = async (options = {}, appOptions = {}, source = PARTNER) =>
  reached(await listening(await mock(source, options, { logLevel: 'silent', ...appOptions })), source)

/** The same through the command, in a folder that holds `a.wsdl`. */
export async function commanded(cwd, ...flags) {
  const started = await startProgram(process.execPath, [CLI, 'mock', 'a.wsdl', '-p', '0', ...flags], { cwd })
  return { ...started, ...(await reached(started.url, PARTNER)) }
}
