// Builds, validates, signs and sends an invoice, then verifies and reads the receipt. Run: npx tsx samples/send-invoice.ts
// The types come from: castile types samples/invoice/invoice.xsd -o samples/invoice/invoice.generated.ts --name Invoices
//                 and: castile types samples/invoice/office.wsdl -o samples/invoice/office.generated.ts
import { createClient } from 'castile'
import { readPfx, signXml, verifyXml } from 'castile/security'
import { loadSchema } from 'castile/xml'
import type { Invoices } from './invoice/invoice.generated.js'
import type { Office } from './invoice/office.generated.js'
import { openOffice } from './invoice/office.js'
import { newCertificate } from './secured/certificate.js'

// With a real office, this is readPfx('seller.pfx', passphrase).
const passphrase = 'from the covering letter'
const seller = readPfx(newCertificate('Corner Shop', passphrase).pfx, passphrase)
const office = await openOffice(seller.cert)

const schema = await loadSchema<Invoices>(new URL('invoice/invoice.xsd', import.meta.url), {
  wire: { zone: 'America/Sao_Paulo', milliseconds: false },
})
const invoice = schema.write('Invoice', {
  sale: {
    Id: 'sale-1001',
    issued: new Date(),
    buyer: 'Café São João',
    line: [{ article: 'Coffee, 1 kg', quantity: 3, price: '41.90' }],
  },
})
console.log(invoice)
console.log('Findings:', schema.validate(invoice, { unsigned: true }))

const { key, cert } = seller
const signed = await signXml(invoice, { key, cert, element: 'sale', canonicalization: 'inclusive' })

const ws = await createClient<Office>(new URL('invoice/office.wsdl', import.meta.url), {
  endpoint: office.endpoint,
  tls: { ...seller, ca: office.cert, servername: 'office.example' },
})
const { $any: [receipt = ''] = [] } = await ws.submit([signed])

const { xml, signer } = await verifyXml(receipt, { trust: [office.cert], element: 'record' })
console.log(`Signed by ${signer.subject}:`, schema.read(xml, 'Receipt.record'))

await ws.submit([signed.replace('41.90', '4.19')]).catch((error: Error) => console.log('Changed:', error.message))
await office.close()
