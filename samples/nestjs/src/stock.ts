import { Injectable } from '@nestjs/common'

@Injectable()
export class Stock {
  private readonly counts = new Map([['A-1', 17]])

  countOf(sku: string): number {
    return this.counts.get(sku) ?? 0
  }
}
