import { createClient } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { envelope, part, wsdl } from './contracts.js'
import { memoryLogger } from './resources.js'

const wrapper = (name, children) =>
  `<element name="${name}"><complexType><sequence>${children}</sequence></complexType></element>`
const header = '<soap:header message="t:Headers" part="session" use="literal"/>'

/** A small contract with a header, a declared fault and a one-way operation. */
export const shopWsdl = (version = '1.1') =>
  wsdl({
    version,
    top: `<w:message name="Headers">${part('session', 'element="t:Session"')}</w:message>`,
    schema: `<element name="Session" type="int"/>${wrapper('Trouble', '<element name="left" type="int"/>')}
      ${wrapper('greet', '<element name="name" type="string"/>')}${wrapper('greetResponse', '<element name="text" type="string"/>')}
      ${wrapper('ring', '')}`,
    operations: {
      greet: {
        input: part('p', 'element="t:greet"'),
        output: part('p', 'element="t:greetResponse"'),
        fault: part('p', 'element="t:Trouble"'),
        inputHeader: header,
        outputHeader: header,
      },
      ring: { input: part('p', 'element="t:ring"') },
    },
  })

export const greeting = (name = 'Ada', options = {}) => envelope(`<t:greet><t:name>${name}</t:name></t:greet>`, options)

/** The contract published at /Test, with a client that calls it in memory. */
export async function shop(greet = ({ name }) => `Hello, ${name}`, { version = '1.1', ...options } = {}) {
  const logger = memoryLogger()
  const app = await publish({ wsdl: shopWsdl(version), handlers: { greet } }, { logger, ...options })
  const ws = await createClient(shopWsdl(version), { transport: app.handle })
  const post = (body, headers = {}, url = '/Test') => app.handle({ method: 'POST', url, headers, body })
  return { app, ws, post, log: logger.lines }
}
