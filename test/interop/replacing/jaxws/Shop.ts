import { type Decimal, type Header, type Int, type OutHeader, remote, SoapFault, service } from 'castile'

interface Price {
  $value: Decimal
  /** @xml { attribute: true } */
  currency: string
}

/** @xml { subtypes: ['Gift'] } */
interface Line {
  /** @xml { attribute: true } */
  sku?: string
  count: Int
  price: Price | null
}

export interface Gift extends Line {
  greeting: string | null
}

interface Order {
  /** @xml { attribute: true } */
  id: bigint
  note: string | null
  status: 'OPEN' | 'PAID' | null
  lines: Line[]
  points: Record<string, Int>
}

class OutOfStock extends SoapFault<{ sku: string }> {
  static override type = 'OutOfStock'
}

@service({ compat: 'jaxws', namespace: 'http://shop/' })
export class Shop {
  #notes: string[] = []

  @remote add(a: Int, b: Int): Int {
    return a + b
  }

  @remote({ name: 'Greet', action: 'urn:greet', result: 'greeting' })
  greet(/** @xml { name: 'name' } */ name: string | null): string | null {
    return name === null ? null : `Hello, ${name}`
  }

  @remote pay(order: Order): Order {
    return { ...order, status: 'PAID' }
  }

  @remote table(size: Int): Int[][] {
    return [[size, 2], []]
  }

  @remote login(auth: Header<{ user: string }>, ticket: OutHeader<Int>): string {
    ticket.value = auth.user.length
    return auth.user
  }

  @remote({ results: true }) divide(a: Int, b: Int): { quotient: Int; rest: Int } {
    return { quotient: Math.trunc(a / b), rest: a % b }
  }

  @remote({ oneWay: true }) note(text: string): void {
    this.#notes.push(text)
  }

  @remote notes(): string[] {
    return this.#notes
  }

  /** @throws {OutOfStock} */
  @remote reserve(sku: string): void {
    throw new OutOfStock('None is left', { detail: { sku } })
  }
}
