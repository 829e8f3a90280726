import { Injectable } from '@nestjs/common'
import { type Int, remote, service } from 'castile'
// biome-ignore lint/style/useImportType: Nest reads the constructor's types at run time
import { Stock } from './stock.js'

@Injectable()
@service({ name: 'Orders' })
export class OrdersService {
  constructor(private readonly stock: Stock) {}

  @remote
  canDeliver(sku: string, quantity: Int): boolean {
    return this.stock.countOf(sku) >= quantity
  }
}
