import { type Decimal, type Header, type Int, remote, SoapFault, service, type Uuid } from 'castile'

/** @xml { subtypes: ['Discount'] } */
interface Item {
  Sku: string
  Price: Decimal
}

export interface Discount extends Item {
  Percent: Int
}

interface Invoice {
  Number: bigint
  Key: Uuid
  Note: string | null
  Due: Date
  Status: 'Open' | 'Paid'
  Items: Item[]
  Tags: string[]
  Ranks: (Int | null)[]
  Points: Record<string, Int>
  ByLine: Record<Int, Item>
}

interface Overdue {
  Days: Int
}

class OverdueFault extends SoapFault<Overdue> {
  static override type = 'OverdueFault'
}

@service({ compat: 'wcf', typeNamespace: 'http://schemas.datacontract.org/2004/07/Shop' })
export class Billing {
  #notes: string[] = []

  @remote Add(a: Int, b: Int): Int {
    return a + b
  }

  @remote Pay(invoice: Invoice): Invoice {
    return { ...invoice, Status: 'Paid' }
  }

  @remote Greet(Tenant: Header<string>, Name: string): string {
    return `${Name} of ${Tenant}`
  }

  @remote({ oneWay: true }) Note(text: string): void {
    this.#notes.push(text)
  }

  @remote Notes(): string[] {
    return this.#notes
  }

  /** @throws {OverdueFault} */
  @remote Remind(): void {
    throw new OverdueFault('Pay now', { detail: { Days: 30 } })
  }
}
