import type { X509Certificate } from 'node:crypto'
import { type Limits, withMethods } from '../base/index.js'
import type { Payload } from './mime/unpack.js'

/** What the security header of a received message has proven. */
export interface Proof {
  /** The user whose UsernameToken was accepted. */
  readonly username?: string
  /** The trusted certificate that signed the message. */
  readonly signer?: X509Certificate
}

export interface SecuredCall {
  readonly side: 'client' | 'server'
  readonly limits: Limits
  /** On a server: what the request has proven, once it has been opened. */
  readonly proof?: Proof
}

/** Works on whole messages: after one has been written, and before one is read. `wsSecurity` makes one. */
export interface MessageSecurity {
  /** It signs or encrypts what is sent, so binary values must stand inline. */
  readonly coversBody: boolean
  /** The names of the options that it was made with, to hold against a policy. */
  readonly features: readonly string[]
  protect(envelope: string, call: SecuredCall): Promise<string>
  /** Gives only what may be decoded, with its own header taken out. Throws a `SoapFault` to refuse the message. */
  open(payload: Payload, call: SecuredCall): Promise<{ payload: Payload; proof: Proof }>
}

export const SECURITY = withMethods<MessageSecurity>("what wsSecurity(…) from 'castile/security' gives", 'protect')
