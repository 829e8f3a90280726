import { finished, Readable } from 'node:stream'
import { append, memoize } from '../../../base/index.js'
import { Agents } from '../../node/agents.js'
import { agentsOf } from '../../node/pools.js'
import type { HttpOptions } from '../../options.js'
import { type OpenResponse, type Send, withHeader } from '../../send.js'
import { perSession } from '../../session.js'
import { challengesOf, NTLM_SCHEMES, skipChallenge } from '../challenge.js'
import { type Login, loginOf } from '../credentials.js'
import { channelBindingOf } from './channel-binding.js'
import { authenticateMessage, type NtlmLogin, negotiateMessage } from './messages.js'

/** NTLM logs a connection in, not a request. So each call has one to itself, and only the same user gets it next. */
const idleConnectionsOf = memoize((_: Agents) => new Map<string, Agents[]>())

/** A resumed TLS session shows no certificate to bind the login to. */
const ONE_CONNECTION = { keepAlive: true, maxSockets: 1, maxCachedSessions: 0 }

/** By origin: the scheme under which the server has taken part in a login. */
const schemesOf = perSession(() => new Map<string, string>())

/** Sends the request once more, with this authorization. */
type Answer = (authorization?: string) => Promise<OpenResponse>

function ntlmLoginOf(options: HttpOptions): NtlmLogin {
  const { username, password } = loginOf(options) as Login
  const slash = username.indexOf('\\')
  const { domain = username.slice(0, Math.max(slash, 0)), workstation = '' } = options.auth ?? {}
  return { username: username.slice(slash + 1), password, domain, workstation }
}

export const withNtlm =
  (send: Send, options: HttpOptions): Send =>
  async (request) => {
    const login = ntlmLoginOf(options)
    const idle = idleConnectionsOf(agentsOf(options))
    const key = JSON.stringify([new URL(request.url).origin, login])
    const used = idle.get(key)?.pop()
    if (idle.get(key)?.length === 0) idle.delete(key)
    const connection = used ?? new Agents(options.tls, ONE_CONNECTION)
    const answer: Answer = (authorization) =>
      send({ ...withHeader(request, 'authorization', authorization), agents: connection })
    const { origin } = new URL(request.url)
    const response = await logIn(answer, login, used !== undefined, schemesOf(options), origin)
    if (response.body instanceof Readable) {
      finished(response.body, (error) => {
        if (error || response.status === 401 || options.keepAlive === false) connection.destroy()
        else append(idle, key, connection)
      })
    }
    return response
  }

async function logIn(
  send: Answer,
  login: NtlmLogin,
  mayBeLoggedIn: boolean,
  schemes: Map<string, string>,
  origin: string,
): Promise<OpenResponse> {
  const offeredIn = (response: OpenResponse): string[] =>
    NTLM_SCHEMES.filter((one) => challengesOf(response, one).length > 0)
  if (mayBeLoggedIn) {
    const response = await send()
    if (offeredIn(response).length === 0) return response
    await skipChallenge(response)
  }
  const first = schemes.get(origin) ?? NTLM_SCHEMES[0]
  for (let scheme = first; ; ) {
    const response = await send(`${scheme} ${negotiateMessage().toString('base64')}`)
    const token = challengesOf(response, scheme)[0]?.token
    const other = scheme === first ? offeredIn(response).find((one) => one !== first) : undefined
    if (!token && !other) return response
    const channelBinding = channelBindingOf(response)
    await skipChallenge(response)
    if (token) {
      schemes.set(origin, scheme)
      const message = await authenticateMessage(Buffer.from(token, 'base64'), { ...login, channelBinding })
      return send(`${scheme} ${message.toString('base64')}`)
    }
    scheme = other as string
  }
}
