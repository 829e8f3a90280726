// Kerberos by HTTP's scheme Negotiate (RFC 4559). A token serves once, so each request gets a new one, and sends it unasked.
import { messageOf } from '../../base/index.js'
import { discard } from '../body.js'
import type { HttpOptions } from '../options.js'
import { type Send, withHeader } from '../send.js'
import { challengesOf } from './challenge.js'

/** What we use of the package `kerberos`. */
interface Kerberos {
  readonly GSS_MECH_OID_SPNEGO: number
  initializeClient(service: string, options: { mechOID: number }): Promise<{ step(token: string): Promise<string> }>
}

interface Ticket {
  readonly token: string
  /** Throws unless the server's answer proves that it is the service. */
  confirm?(token: string): Promise<unknown>
}

/** A name that bundlers cannot read, since the package is native and optional. */
const PACKAGE = 'kerberos'

async function loadKerberos(name: string): Promise<Kerberos> {
  try {
    const module = (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)) as Kerberos & {
      default?: Kerberos
    }
    return module.default ?? module
  } catch (cause) {
    const advice = 'install it beside Castile, or give auth.token'
    throw new TypeError(`auth.type negotiate needs the package kerberos; ${advice}`, { cause })
  }
}

async function ticketFor(service: string, { auth }: HttpOptions): Promise<Ticket> {
  if (typeof auth?.token === 'function') {
    const token: unknown = await auth.token(service)
    if (typeof token === 'string' && /^[A-Za-z\d+/]+=*$/.test(token)) return { token }
    throw new TypeError('auth.token must give a Kerberos token as base64 text')
  }
  const kerberos = await loadKerberos(PACKAGE)
  try {
    const client = await kerberos.initializeClient(service, { mechOID: kerberos.GSS_MECH_OID_SPNEGO })
    return { token: await client.step(''), confirm: (token) => client.step(token) }
  } catch (cause) {
    const advice = 'kinit gets a ticket, and auth.service names another principal'
    throw new Error(`Kerberos gives no ticket for ${service} (${messageOf(cause)}); ${advice}`, { cause })
  }
}

export const withNegotiate =
  (send: Send, options: HttpOptions): Send =>
  async (request) => {
    const { service = `HTTP${process.platform === 'win32' ? '/' : '@'}${new URL(request.url).hostname}` } =
      options.auth ?? {}
    const ticket = await ticketFor(service, options)
    const response = await send(withHeader(request, 'authorization', `Negotiate ${ticket.token}`))
    const proof =
      response.status === 401 ? undefined : challengesOf({ ...response, status: 401 }, 'Negotiate')[0]?.token
    try {
      if (proof) await ticket.confirm?.(proof)
      return response
    } catch (cause) {
      discard(response.body)
      throw new Error(`its answer does not prove that it is ${service} (${messageOf(cause)})`, { cause })
    }
  }
