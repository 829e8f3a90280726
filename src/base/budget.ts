// A limit on bytes does not bound the work on a message: four bytes can ask for an object, and six for a copy of a long
// namespace. So whatever makes values or goes over a text again draws on one budget, in units of one element. A unit
// stands for some 64 bytes of memory, or half a microsecond.

import { TransportError, ValidationError } from './errors.js'
import { DEFAULT_LIMITS, type Limits, overLimit, TooLarge } from './limits.js'

const USUAL_ELEMENTS = 2 * 1024 * 1024
const BYTES_PER_ELEMENT = 8
const CHARACTERS_PER_UNIT = 32
const UNITS_PER_NEW_KEY = 12

/** What is left of `limits.elements` for one message. */
export class Budget {
  /** For a stream, and for what we have written ourselves. */
  static readonly NONE = new Budget({ ...DEFAULT_LIMITS, elements: Infinity }, 'client')

  private readonly limit: number
  private readonly isServer: boolean
  private spent = 0
  private rate = 1
  private keys?: Set<string> = undefined

  /** By default it grows with the limits on bytes, and on a client with the `length` of the reply. */
  constructor(
    private readonly limits: Limits,
    private readonly side: 'client' | 'server' | 'document',
    length = 0,
  ) {
    this.isServer = side === 'server'
    const bytes = this.isServer ? 'requestBytes' : 'replyBytes'
    const usual = USUAL_ELEMENTS * Math.max(limits[bytes] / DEFAULT_LIMITS[bytes], 1)
    this.limit = limits.elements ?? Math.ceil(Math.max(usual, this.isServer ? 0 : length / BYTES_PER_ELEMENT))
  }

  /** For a request whose values are gone over a second time, to be checked or sent on. */
  doubled(): this {
    this.rate = 2
    return this
  }

  spend(units: number): void {
    this.spent += units * this.rate
    if (this.spent > this.limit) this.refuse()
  }

  /** For what the contract declares. A client has asked for that, however much it is. */
  spendOnServer(units: number): void {
    if (this.isServer) this.spend(units)
  }

  /** For work that whoever wrote a request or a document can ask for at will. */
  spendUnlessClient(units: number): void {
    if (this.side !== 'client') this.spend(units)
  }

  /** For a text that is copied. */
  spendOnText(characters: number): void {
    this.spend(Math.trunc(characters / CHARACTERS_PER_UNIT))
  }

  /** For a key that the message chooses. A new one makes a new class of object, or an entry in a table. */
  spendOnKey(key: string): void {
    if (this.limit === Infinity) return
    this.keys ??= new Set()
    this.spend(this.keys.size < this.keys.add(key).size ? UNITS_PER_NEW_KEY : 1)
  }

  private refuse(): never {
    const subject = { client: 'reply', server: 'request', document: 'document' }[this.side]
    const what = `The number of elements in the ${subject}, weighed by their cost,`
    const message = overLimit(what, 'elements', { ...this.limits, elements: this.limit })
    if (this.side === 'document') throw new ValidationError(message)
    throw this.isServer ? new TooLarge(message) : new TransportError(message, { code: 'limit' })
  }
}
