// What the manual's short examples take as given.
declare const ws: import('castile').Client
declare const app: App
declare const schema: import('castile/xml').Schema
declare const stock: Fake<import('./stock.js').Stock>
declare const shop: import('castile/testing').Fake
declare const contract: ContractSource
declare const handlers: Record<string, () => unknown>
declare const guardAndPipe: Interceptor<ServerCall>
declare const verify: PasswordCheck

declare const url: string, wsdl: string, endpoint: string, id: string, audience: string
declare const username: string, password: string, passphrase: string
declare const key: string, cert: string, bankKey: string, bankCert: string
declare const customersCa: string, officeCa: string, tokenSigningCert: string, trust: string[]
declare const invoice: string, receipt: string, assertion: string

declare const createReadStream: typeof import('node:fs').createReadStream
declare const writeFileSync: typeof import('node:fs').writeFileSync
declare const expect: typeof import('vitest').expect
declare const vi: typeof import('vitest').vi

// The user's own code.
declare class AppModule {}
declare class Calculator {}
declare class Greeter {}
declare class Stock {
  countOf(sku: string): number
}
declare const Prisma: { Decimal: new (text: string) => { toFixed(): string } }
declare const accounts: { check(username: string, password: string): Promise<Identity | undefined> }
declare const tokens: { current(): Promise<string> }
declare const vault: { sign(name: string, hash: string, bytes: Uint8Array): Promise<Uint8Array> }
declare function assertionXml(): Promise<string>
declare function findOrder(id: unknown): unknown
declare function sign(body: unknown): string
