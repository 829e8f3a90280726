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
  | 'usernameToken'
  | 'timestamp'
  | 'sign'
  | 'encrypt'

export interface Demand {
  readonly text: string
  /** Absent where Castile cannot meet it. */
  readonly need?: Need
  /** An option of `wsSecurity` that must also have, or include, one of these values. */
  readonly setting?: readonly [option: string, ...values: string[]]
  /** It counts only beside a demand with that need, as a cipher does only where something is encrypted. */
  readonly onlyWith?: Need
  /** Over HTTPS, the transport sees to it. */
  readonly isMetByTls?: boolean
  /** It is about the Security header. */
  readonly isWsSecurity?: boolean
  readonly addressing?: AddressingVersion
  readonly isOptional?: boolean
}

/** Those of the demands that count beside `all`. */
export function inForce(demands: readonly Demand[], all = demands): Demand[] {
  const needs = new Set(all.filter(({ onlyWith, isMetByTls }) => !onlyWith && !isMetByTls).map(({ need }) => need))
  return demands.filter(
    ({ onlyWith, isMetByTls }) => (!onlyWith || needs.has(onlyWith)) && !(isMetByTls && needs.has('https')),
  )
}
