import { randomUUID } from 'node:crypto'
import { SoapFault, type Uuid } from 'castile'
import { type NewOrder, type Order, OrderStatus } from './types/orders.js'

const orders = new Map<Uuid, Order>()

/**
 * Takes orders and keeps them in memory
 * @service { namespace: 'http://example.com/orders' }
 */
export class Orders {
  /**
   * Place an order
   * @remote
   * @returns The order with its new id
   */
  async placeOrder(order: NewOrder): Promise<Order> {
    if (order.lines.length === 0) throw new SoapFault('An order needs at least one line', { code: 'Client' })
    const placed = { ...order, id: randomUUID(), status: OrderStatus.Placed, placedAt: new Date(), shippedAt: null }
    orders.set(placed.id, placed)
    return placed
  }

  /**
   * Look an order up
   * @remote
   * @returns Nil if there is no such order
   */
  async findOrder(id: Uuid): Promise<Order | null> {
    return orders.get(id) ?? null
  }

  /**
   * List orders, oldest first
   * @remote
   * @param status Only the orders in this state
   */
  async listOrders(status?: OrderStatus): Promise<Order[]> {
    return [...orders.values()].filter((order) => status === undefined || order.status === status)
  }

  /**
   * Record that an order has left
   * @remote
   * @param shippedAt Now, if left out
   */
  async shipOrder(id: Uuid, shippedAt: Date = new Date()): Promise<void> {
    const order = orders.get(id)
    if (!order) throw new SoapFault(`There is no order ${id}`, { code: 'Client' })
    orders.set(id, { ...order, status: OrderStatus.Shipped, shippedAt })
  }
}
