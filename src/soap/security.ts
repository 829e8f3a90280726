import { type Limits, type Proof, withMethods } from '../base/index.js'
import type { ChosenPort, ContractModel, Demand, Operation, PolicyReader, SoapVersion } from '../contract/index.js'
import type { ElementHandle } from '../xml/index.js'
import { Envelope, type EnvelopeOptions } from './envelope/envelope.js'
import { type EnvelopeParts, joinParts, splitEnvelope } from './envelope/parts.js'
import type { Payload } from './mime/unpack.js'

export type { Proof }

/** A request of security's own, for a context or a token. */
export interface OwnRequest {
  readonly action: string
  /** The content of the Body. */
  readonly xml: string
  readonly security?: MessageSecurity
  /** For another service than the call's. */
  readonly elsewhere?: { readonly endpoint: string; readonly soapVersion: SoapVersion; readonly tls?: object }
}

/** One request and its reply, as security sees them. */
export interface SecuredExchange {
  /** They travel over TLS. */
  readonly isSecure: boolean
  readonly endpoint: string
  /** On a server: names the service, so that a context of one is not taken by another. */
  readonly scope?: string
  /** On a server: the caller has proven itself by a TLS certificate, or by the option `auth`. */
  readonly hasCertificate?: boolean
  readonly hasLogin?: boolean
  /** On a client: sends a request first, and gives the Body of its reply. */
  send?(request: OwnRequest): Promise<ElementHandle | undefined>
  /** Security sets this where it answers the request itself, and no operation runs. */
  answer?: { readonly action: string; readonly xml: string }
  /** Security sets this where the service has refused a token, and a new one may pass. */
  mayRepeat?: boolean
}

/** Security that a contract's policy decides. */
export interface PolicyFollower {
  /** Whether Castile can meet a demand, and has the credentials for it. */
  canMeet(demand: Demand, side: SecuredCall['side']): boolean
  /** Of several alternatives it takes one that the credentials can meet. */
  readerFor(contract: ContractModel, chosen: ChosenPort, side: SecuredCall['side']): PolicyReader
  /** Both functions throw a `ContractError` that names what cannot be met. */
  securitiesOf(
    contract: ContractModel,
    chosen: ChosenPort,
    side: SecuredCall['side'],
  ): (operation: Operation) => MessageSecurity
}

export interface SecuredCall {
  readonly side: 'client' | 'server'
  readonly limits: Limits
  /** On a server: what the request has proven, once it has been opened. */
  readonly proof?: Proof
  /** MIME parts go along with the envelope. */
  readonly hasAttachments?: boolean
  /** The same for a request and its reply. */
  readonly exchange?: SecuredExchange
}

/** The option `security`. `wsSecurity` makes one. Any other object with these two methods gets whole messages as text. */
export interface MessageSecurity {
  /** It signs or encrypts the Body that is sent, so binary values must stand inline. */
  readonly coversBody: boolean
  /** The names of the options that it was made with, to hold against a policy. */
  readonly features: readonly string[]
  /** The values of those options, by paths such as `sign.algorithm`. */
  readonly settings?: Readonly<Record<string, readonly string[]>>
  /** With it, each operation has a security of its own, and the two methods are not used. */
  readonly follower?: PolicyFollower
  protect(envelope: string, call: SecuredCall): Promise<string>
  /** Gives only what may be decoded, with its own header taken out. Throws a `SoapFault` to refuse the message. */
  open(payload: Payload, call: SecuredCall): Promise<{ payload: Payload; proof: Proof }>
}

export const SECURITY = withMethods<MessageSecurity>("what wsSecurity(…) from 'castile/security' gives", 'protect')

/** Security as a step in writing a message. */
export interface Protecting {
  /** It reads the Body, so a stream in there must be read to its end first. */
  readonly needsBody: boolean
  protect(envelope: EnvelopeParts, call: SecuredCall): Promise<EnvelopeParts>
}

/** Security as a step in reading a message. */
export interface Opening {
  /** It reads the Body, so the message must have arrived whole. */
  readonly needsBody: boolean
  /** Gives only what may be decoded. Throws a `SoapFault` to refuse the message. */
  open(
    payload: Payload,
    options: EnvelopeOptions,
    exchange?: SecuredExchange,
  ): Promise<{ envelope: Envelope; proof: Proof }>
}

// By method and not by object, so that a copy in which a user has replaced one method has that one called.
const protectingSteps = new WeakMap<object, Protecting>()
const openingSteps = new WeakMap<object, Opening>()

export const protectingStepOf = (security: MessageSecurity): Protecting =>
  protectingSteps.get(security.protect) ?? {
    needsBody: true,
    protect: async (parts, call) => ({ head: await security.protect(joinParts(parts), call), content: '', tail: '' }),
  }

export const openingStepOf = (security: MessageSecurity): Opening =>
  openingSteps.get(security.open) ?? {
    needsBody: true,
    async open(received, options, exchange) {
      const { payload, proof } = await security.open(received, { side: options.side, limits: options.limits, exchange })
      return { envelope: new Envelope(payload, options), proof }
    },
  }

/** The two steps as an option, whose text methods run the same steps. */
export function securityOf(
  protecting: Protecting,
  opening: Opening,
  description: Omit<MessageSecurity, 'protect' | 'open'>,
): MessageSecurity {
  const security: MessageSecurity = {
    ...description,
    protect: async (text, call) => joinParts(await protecting.protect(splitEnvelope(text), call)),
    async open(received, call) {
      const { envelope, proof } = await opening.open(received, call, call.exchange)
      let text = envelope.reader.source
      for (const { start, end } of envelope.headers.filter(({ isConsumed }) => isConsumed).reverse())
        text = text.slice(0, start) + text.slice(end)
      return { payload: { ...envelope.payload, text }, proof }
    },
  }
  protectingSteps.set(security.protect, protecting)
  openingSteps.set(security.open, opening)
  return security
}
