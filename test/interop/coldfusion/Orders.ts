import { type Query, SoapFault } from 'castile'

const ORDERS = [
  ['A-1', 5, new Date('2024-01-01T00:00:00Z'), null],
  ['B-2', 20.5, new Date('2024-02-29T12:00:00Z'), 'Köln'],
  ['C-3', 100, new Date('2024-03-01T00:00:00Z'), null],
]

/**
 * Replaces the component of Orders.wsdl, without having seen that file.
 * @service { compat: 'axis', namespace: 'http://shop', path: '/shop/Orders.cfc' }
 */
export class Orders {
  /** @remote */
  describe(customer: Record<string, unknown>): Record<string, unknown> {
    return { ...customer, GREETING: `Hello, ${customer.NAME}`, NEXT_AGE: (customer.AGE as number) + 1 }
  }

  /** @remote */
  findOrders(minimum: number): Query {
    return { columnList: ['ID', 'AMOUNT', 'PLACED', 'CITY'], data: ORDERS.filter((row) => Number(row[1]) >= minimum) }
  }

  /** @remote */
  total(orders: Query): number {
    return orders.data.reduce((sum, row) => sum + (row[orders.columnList.indexOf('AMOUNT')] as number), 0)
  }

  /** @remote */
  reverse(items: unknown[]): unknown[] {
    return items.toReversed()
  }

  /** @remote */
  cancel(id: string): void {
    if (id === 'crash') throw new Error('The database is down')
    if (!ORDERS.some((row) => row[0] === id)) throw new SoapFault(`No order ${id}`)
  }
}
