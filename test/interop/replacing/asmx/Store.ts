import { type Decimal, type Header, type Int, type OutHeader, remote, SoapFault, service, type Uuid } from 'castile'

interface Price {
  $value: Decimal
  /** @xml { attribute: true } */
  Currency?: string
}

interface Line {
  /** @xml { attribute: true } */
  Sku?: string
  /** @xml { type: 'short' } */
  Count: number
  Price: Price | null
}

interface Order {
  /** @xml { attribute: true } */
  Id: bigint
  Key: Uuid
  Note: string | null
  Rank: Int | null
  Status: 'Open' | 'Paid'
  Lines: Line[]
  /** @xml { item: 'Label' } */
  Labels: string[]
  /** @xml { name: 'Code', repeated: true } */
  Codes: Int[]
}

interface Auth {
  User: string
}

interface Ticket {
  Number: Int
}

@service({ compat: 'asmx' })
export class Store {
  #notes: string[] = []

  @remote Add(a: Int, b: Int): Int {
    return a + b
  }

  @remote Greet(name: string | null): string | null {
    return name === null ? null : `Hello, ${name}`
  }

  @remote Pay(order: Order): Order {
    return { ...order, Status: 'Paid' }
  }

  @remote Table(size: Int): Int[][] {
    return [[size, 2], []]
  }

  @remote Login(auth: Header<Auth>, ticket: OutHeader<Ticket>): string {
    ticket.value = { Number: auth.User.length }
    return auth.User
  }

  @remote({ results: true }) Divide(a: Int, b: Int): { DivideResult: Int; rest: Int } {
    return { DivideResult: Math.trunc(a / b), rest: a % b }
  }

  @remote({ oneWay: true }) Note(text: string): void {
    this.#notes.push(text)
  }

  @remote Notes(): string[] {
    return this.#notes
  }

  @remote Reserve(sku: string): void {
    throw new SoapFault(`None is left of ${sku}`, { code: 'Client' })
  }
}
