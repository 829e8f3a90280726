import type { DateOnly, Decimal, Int, Uuid } from 'castile'

export enum OrderStatus {
  Placed = 'placed',
  Shipped = 'shipped',
}

export type Delivery = 'standard' | 'express' | 'collect'

export interface Address {
  street: string
  city: string
  postcode?: string
}

export interface Customer {
  name: string
  address: Address
}

export interface OrderLine {
  sku: string
  quantity: Int
  /** The price of one item */
  price: Decimal
}

/** What a customer asks for */
export interface NewOrder {
  customer: Customer
  lines: OrderLine[]
  delivery: Delivery
  deliverBy?: DateOnly
  note?: string
}

/** An order on record */
export interface Order extends NewOrder {
  id: Uuid
  status: OrderStatus
  placedAt: Date
  /** Nil until the order is shipped */
  shippedAt: Date | null
}
