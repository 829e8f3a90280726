// Both sides sign what they send and verify what they get. Run: npx tsx samples/signed-call.ts
import { createClient } from 'castile'
import { readPfx, wsSecurity } from 'castile/security'
import { publish } from 'castile/server'
import { newCertificate } from './secured/certificate.js'

const passphrase = 'from the covering letter'
const bank = newCertificate('Bank', passphrase)
const shop = newCertificate('Shop', passphrase)

function signedWith(pfx: Buffer, partner: string) {
  const { key, cert } = readPfx(pfx, passphrase)
  return wsSecurity({ timestamp: true, sign: { key, cert }, verify: { trust: [partner] } })
}

const app = await publish(new URL('secured/Bank.ts', import.meta.url), { security: signedWith(bank.pfx, shop.cert) })
const { url, close } = await app.listen({ port: 0 })

const signed = await createClient(`${url}/Bank?wsdl`, { security: signedWith(shop.pfx, bank.cert) })
console.log(await signed.pay('NL02ABNA0123456789', '12.50'))

const unsigned = await createClient(`${url}/Bank?wsdl`)
await unsigned.pay('NL02ABNA0123456789', '12.50').catch((error: Error) => console.log('Unsigned:', error.message))

await close()
