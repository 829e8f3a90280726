import { randomUUID } from 'node:crypto'
import { type Context, SoapFault, type Uuid } from 'castile'
import { type NewOrder, type Order, OrderStatus } from './types/orders.js'

const orders = new Map<Uuid, Order>()

/**
 * Takes orders and keeps them in memory
 * @service { namespace: 'http://example.com/orders' }
 */
export class Orders {
  /**
   * Place an order
   * @remote { http: 'POST /orders' }
   * @returns The order with its new id
   */
  async placeOrder(order: NewOrder, context: Context): Promise<Order> {
    if (order.lines.length === 0) throw new SoapFault('An order needs at least one line', { code: 'Client' })
    const placed = { ...order, id: randomUUID(), status: OrderStatus.Placed, placedAt: new Date(), shippedAt: null }
    orders.set(placed.id, placed)
    context.status = 201
    context.responseHeaders.location = `/orders/${placed.id}`
    return placed
  }

  /**
   * Look an order up
   * @remote { http: 'GET /orders/{id}' }
   * @returns Nil if there is no such order
   */
  async findOrder(id: Uuid): Promise<Order | null> {
    return orders.get(id) ?? null
  }

  /**
   * List orders, oldest first
   * @remote { http: 'GET /orders' }
   * @param status Only the orders in this state
   */
  async listOrders(status?: OrderStatus): Promise<Order[]> {
    return [...orders.values()].filter((order) => status === undefined || order.status === status)
  }

  /**
   * Record that an order has left
   * @remote { http: 'POST /orders/{id}/shipment' }
   * @param shippedAt Now, if left out
   */
  async shipOrder(id: Uuid, shippedAt: Date = new Date()): Promise<void> {
    const order = orders.get(id)
    if (!order) throw new SoapFault(`There is no order ${id}`, { code: 'Client' })
    orders.set(id, { ...order, status: OrderStatus.Shipped, shippedAt })
  }
}
