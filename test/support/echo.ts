import { once } from 'node:events'
import { createServer } from 'node:https'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import { createClient } from '../../src/entries/castile.js'
import { boxWsdl, envelope } from './contracts.js'
import { atEnd } from './resources.js'

export const ECHO_WSDL = boxWsdl('<sequence><element name="a" type="int"/></sequence>')
export const ECHO_REPLY = envelope('<t:box><t:a>1</t:a></t:box>')

/** Gives the contract for a GET, and 1 for a call. */
export const answer = (request, response) => response.end(request.method === 'GET' ? ECHO_WSDL : ECHO_REPLY)

export const clientAt = (endpoint, options = {}) => createClient(ECHO_WSDL, { endpoint, ...options })

/** Fetches the contract from the endpoint, and calls it. */
export const fetchAndCall = async (endpoint, options = {}) =>
  (await createClient(endpoint, { endpoint, ...options })).echo(1)

/** All that a log could make of an error. */
export const everythingIn = (error) =>
  [inspect(error, { depth: 20, showHidden: true }), JSON.stringify(error), JSON.stringify(error.cause)].join('\n')

export async function secureServer(options, handler = answer) {
  const server = createServer(options, handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close().closeAllConnections())
  return `https://127.0.0.1:${server.address().port}`
}

/** A loopback port on which nothing listens. */
export async function unusedPort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

export async function untilListening(port) {
  for (let tries = 0; ; tries++) {
    try {
      const socket = connect(port, '127.0.0.1')
      await once(socket, 'connect')
      return socket.destroy()
    } catch (error) {
      if (tries === 200) throw error
      await sleep(50)
    }
  }
}
