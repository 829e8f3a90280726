// The two ways to the service. `castile ui` calls it for the page. In the explorer, the browser calls it itself.
import { HIDDEN, isSecretInHttp, messageOf, spelt } from '../../../base/index.js'
import {
  CONNECTION_HEADER,
  type Connection,
  type Draft,
  type MessageView,
  type OrProblem,
  type Outcome,
  type Written,
} from '../../protocol.js'
import { pageAddress, settings } from '../address.js'
import { type Asking, ask, StatusError, type Target } from '../api.js'

/** All that one call needs. */
export interface Sending {
  target: Target
  draft: Draft
  connection: Connection
  signal: AbortSignal
}

/** The header in which a connection travels to the server. */
export const connectionHeader = (connection: Connection): Record<string, string> => ({
  [CONNECTION_HEADER]: encodeURIComponent(JSON.stringify(connection)),
})

/** The outcome of a call that has no readable reply. */
export const failed = (message: string): Outcome => ({ kind: 'error', message, binaries: [], warnings: [] })

function authorization({ auth }: Connection): Record<string, string> {
  if (!auth || auth.type === 'none') return {}
  if (auth.type === 'bearer') return { Authorization: `Bearer ${auth.password}` }
  const bytes = new TextEncoder().encode(`${auth.username}:${auth.password}`)
  return { Authorization: `Basic ${btoa(String.fromCharCode(...bytes))}` }
}

const shownHeaders = (headers: Headers): MessageView['headers'] =>
  [...headers].map(([name, value]) => [spelt(name), isSecretInHttp(name) ? HIDDEN : value])

/** Of a request's secrets, only the UsernameToken's password was not typed into the request itself. */
const withoutPassword = (xml: string): string =>
  xml.replace(/(<wsse:Password[^>]*>)[^<]*/, (_, start: string) => start + HIDDEN)

async function readReply(target: Target, response: Response, body: ArrayBuffer, asking: Asking): Promise<Outcome> {
  const { status, headers } = response
  const query = Object.entries({ status: String(status), type: headers.get('content-type') ?? '' })
  // The call has run, so its XML is shown even if the reply cannot be decoded.
  const outcome = await ask<Outcome>('read', target, { ...asking, query, body }).catch((error) =>
    failed(`The reply has come, but cannot be decoded: ${messageOf(error)}`),
  )
  const { text = new TextDecoder().decode(body), attachments = [] } = outcome.reply ?? {}
  const reply = { startLine: `HTTP ${status}`, headers: shownHeaders(headers), text, attachments }
  return { ...outcome, status, reply: { ...reply, bytes: body.byteLength } }
}

async function fromBrowser({ target, draft, connection, signal }: Sending): Promise<OrProblem<Outcome>> {
  const own = { ...authorization(connection), ...connection.headers }
  const credentials = connection.auth?.type === 'none' ? 'omit' : 'same-origin'
  const asking = { signal, credentials, headers: own } as const
  const headersToWrite = { ...own, ...connectionHeader({ usernameToken: connection.usernameToken }) }
  let written: OrProblem<Written>
  try {
    written = await ask('write', target, { ...asking, headers: headersToWrite, body: draft })
  } catch (error) {
    const isOfAccess = error instanceof StatusError && [401, 403].includes(error.status)
    return { problem: { part: isOfAccess ? 'connection' : 'contract', message: messageOf(error) } }
  }
  if ('problem' in written) return written
  const { body } = written
  const headers = new Headers(written.headers)
  for (const [name, value] of Object.entries(own)) headers.set(name, value)
  const request = {
    startLine: `POST ${pageAddress}`,
    headers: shownHeaders(headers),
    text: withoutPassword(body),
    bytes: new Blob([body]).size,
    attachments: [],
  }
  try {
    const start = performance.now()
    const response = await fetch(pageAddress, { method: 'POST', headers, body, signal, credentials, redirect: 'error' })
    const bytes = await response.arrayBuffer()
    const milliseconds = performance.now() - start
    return { ...(await readReply(target, response, bytes, asking)), request, milliseconds }
  } catch {
    return { ...failed('The connection broke, or was redirected, before the whole reply had come'), request }
  }
}

async function throughUi({ target, draft, connection, signal }: Sending): Promise<OrProblem<Outcome>> {
  try {
    return await ask('call', target, { signal, headers: connectionHeader(connection), body: draft })
  } catch (error) {
    const isRefused = error instanceof StatusError && error.status < 500
    return isRefused ? { problem: { part: 'contract', message: error.message } } : failed(messageOf(error))
  }
}

/** Sends one request. A problem means that nothing was sent. */
export const sendDraft: (sending: Sending) => Promise<OrProblem<Outcome>> =
  settings.host === 'ui' ? throughUi : fromBrowser
