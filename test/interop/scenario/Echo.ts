import { type DateOnly, type Decimal, type Float, type Int, SoapFault } from 'castile'

export type Colour = 'red' | 'green' | 'blue'

export interface Address {
  street: string
  city: string
}

export interface Person {
  name: string
  address: Address
  tags: string[]
}

export interface Nullable {
  text: string | null
  count: Int | null
}

export interface Animal {
  name: string
}

export interface Dog extends Animal {
  tricks: Int
}

export class OutOfStock extends SoapFault<{ sku: string; left: Int }> {
  static override type = 'OutOfStock'
}

/**
 * The one scenario. Every peer's service has these operations.
 * It has a route, so that every stack is seen to pass over routes in a WSDL.
 * @service { namespace: 'http://example.com/echo', basePath: '/api' }
 */
export class Echo {
  /** @remote { http: 'GET /echo', from: { value: 'header X-Value' } } */
  echoString(value: string): string {
    return value
  }

  /** @remote */
  echoBoolean(value: boolean): boolean {
    return value
  }

  /** @remote */
  echoInt(value: Int): Int {
    return value
  }

  /** @remote */
  echoLong(value: bigint): bigint {
    return value
  }

  /** @remote */
  echoFloat(value: Float): Float {
    return value
  }

  /** @remote */
  echoDouble(value: number): number {
    return value
  }

  /** @remote */
  echoDecimal(value: Decimal): Decimal {
    return value
  }

  /** @remote */
  echoDateTime(value: Date): Date {
    return value
  }

  /** @remote */
  echoDate(value: DateOnly): DateOnly {
    return value
  }

  /** @remote */
  echoBinary(value: Uint8Array): Uint8Array {
    return value
  }

  /** @remote */
  echoNullable(value: Nullable): Nullable {
    return value
  }

  /** @remote */
  echoInts(value: Int[]): Int[] {
    return value
  }

  /** @remote */
  echoPeople(value: Person[]): Person[] {
    return value
  }

  /** @remote */
  echoPerson(value: Person): Person {
    return value
  }

  /** @remote */
  echoAnimal(value: Animal): Animal {
    return value
  }

  /** @remote */
  echoDog(value: Dog): Dog {
    return value
  }

  /** @remote */
  echoColour(value: Colour): Colour {
    return value
  }

  /** @remote */
  echoCounts(value: Record<string, Int>): Record<string, Int> {
    return value
  }

  /**
   * @remote
   * @throws {OutOfStock}
   */
  reserve(sku: string): Int {
    throw new OutOfStock('Out of stock', { code: 'Client', detail: { sku, left: 3 } })
  }
}
