import type { Decimal } from 'castile'
import { Echo } from '../scenario/Echo.js'

interface Literals {
  text: string
  flag: boolean
  ratio: number
  big: bigint
  price: Decimal
  moment: Date
  bytes: Uint8Array
}

/**
 * The contract for the peers that write no WSDL. They implement it, so only the signatures count.
 * @service { name: 'Echo', namespace: 'http://example.com/echo' }
 */
export class Served extends Echo {
  /** @remote */
  literals(): Literals {
    throw new Error('Only a peer makes the literals')
  }

  /** @remote */
  echoHeader(): void {}
}
