import { type Changes, headerOf, isPlainObject, messageOf } from '../base/index.js'
import type { Caller } from '../client/index.js'
import type { CallOptions } from '../options/index.js'
import { type HostedRequest, HttpError } from '../server/index.js'
import { DraftError } from './draft.js'
import { CONNECTION_HEADER, type Connection } from './protocol.js'

/** What the page has sent about the connection. Its values are checked where they become options. */
export function connectionOf({ headers }: HostedRequest): Connection {
  try {
    const given: unknown = JSON.parse(decodeURIComponent(headerOf(headers, CONNECTION_HEADER) ?? '{}'))
    if (isPlainObject(given)) return given
  } catch {
    // The error of JSON.parse would quote the credentials.
  }
  throw new HttpError(400, `The header ${CONNECTION_HEADER} must hold a JSON object`)
}

function authOptions({ auth, headers }: Connection): Changes<CallOptions> {
  if (!auth) return { headers }
  const { type, username, password } = auth
  if (type === 'none') return { auth: null, username: null, password: null, headers }
  return { auth: type === 'bearer' ? { type, token: password } : { type, username, password }, headers }
}

async function securityOption({ usernameToken: given }: Connection): Promise<Changes<CallOptions>> {
  if (!given) return {}
  const { username, password, digest, timestamp } = given
  const { wsSecurity } = await import('../security/index.js')
  return { security: wsSecurity({ usernameToken: { username, password, digest }, timestamp }) }
}

/** A caller with the endpoint and the credentials that were typed, in place of its own. */
export async function connected(caller: Caller, connection: Connection): Promise<Caller> {
  try {
    return caller.with({
      endpoint: connection.endpoint,
      ...authOptions(connection),
      ...(await securityOption(connection)),
    })
  } catch (error) {
    throw new DraftError({ part: 'connection', message: messageOf(error) })
  }
}
