import type { Context, Decimal } from 'castile'

export class Bank {
  /** @remote */
  pay(account: string, amount: Decimal, context: Context): string {
    return `${amount} paid to ${account}, signed by ${context.security?.signer?.subject}`
  }
}
