import type { XmlElement } from '../../xml/index.js'

export type AddressingVersion = '1.0' | '2004'

/** What a client must be given: an option, a feature of `wsSecurity`, or a type of HTTP authentication. */
export type Need =
  | 'nothing'
  | 'addressing'
  | 'mtom'
  | 'https'
  | 'clientCertificate'
  | 'basic'
  | 'digest'
  | 'ntlm'
  | 'negotiate'
  | 'usernameToken'
  | 'timestamp'
  | 'sign'
  | 'encrypt'
  | 'policy'

export interface Demand {
  readonly text: string
  /** Absent where Castile cannot meet it. */
  readonly need?: Need
  /** An option of `wsSecurity` that must also have, or include, one of these values. */
  readonly setting?: readonly [option: string, ...values: string[]]
  /** What `wsSecurity({ policy })` must have for it: a user, a certificate of the client or of the service, or an assertion. */
  readonly credential?: 'user' | 'certificate' | 'recipient' | 'assertion'
  /** It counts only beside a demand with that need, as a cipher does only where something is encrypted. */
  readonly onlyWith?: Need
  /** Over HTTPS, the transport sees to it. */
  readonly isMetByTls?: boolean
  /** It is about the Security header. */
  readonly isWsSecurity?: boolean
  readonly addressing?: AddressingVersion
  readonly isOptional?: boolean
}

/** An assertion of the alternative that was chosen. */
export interface Assertion {
  /** For a reference to a policy that the contract lacks, that reference. */
  readonly node: XmlElement
  readonly isOptional: boolean
  readonly own: readonly Demand[]
  readonly nested: readonly Assertion[]
  /** Its own, and those of the nested assertions that are about the caller. */
  readonly demands: readonly Demand[]
  readonly isMissing?: boolean
}

/** Those of the demands that count beside `all`. */
export function inForce(demands: readonly Demand[], all = demands): Demand[] {
  const needs = new Set(all.filter(({ onlyWith, isMetByTls }) => !onlyWith && !isMetByTls).map(({ need }) => need))
  return demands.filter(
    ({ onlyWith, isMetByTls }) => (!onlyWith || needs.has(onlyWith)) && !(isMetByTls && needs.has('https')),
  )
}
