// Stands in for the tax office. It takes a signed invoice from a seller whose certificate it knows, and signs a receipt.
import { SoapFault } from 'castile'
import { readPfx, signXml, verifyXml } from 'castile/security'
import { publish } from 'castile/server'
import { loadSchema } from 'castile/xml'
import { newCertificate } from '../secured/certificate.js'
import type { Invoices } from './invoice.generated.js'
import type { OfficeHandlers } from './office.generated.js'

/** Gives the office's address, and the certificate that it has for both TLS and its receipts. */
export async function openOffice(sellerCert: string) {
  const { key, cert } = readPfx(newCertificate('office.example', 'secret').pfx, 'secret')
  const schema = await loadSchema<Invoices>(new URL('invoice.xsd', import.meta.url), {
    wire: { zone: 'America/Sao_Paulo', milliseconds: false },
  })
  const handlers: OfficeHandlers = {
    async submit({ $any: [invoice = ''] = [] }) {
      const [finding] = schema.validate(invoice, { root: 'Invoice' })
      if (finding) throw new SoapFault(`Line ${finding.line}: ${finding.message}`, { code: 'Client' })
      const { xml, signer } = await verifyXml(invoice, { trust: [sellerCert], element: 'sale' }).catch((error) => {
        throw new SoapFault(error.message, { code: 'Client' })
      })
      const { Id } = schema.read(xml, 'Invoice.sale')
      const record = { Id: `receipt-${Id}`, invoice: Id, seller: signer.subject, received: new Date() }
      const receipt = schema.write('Receipt', { record })
      return { $any: [await signXml(receipt, { key, cert, element: 'record', canonicalization: 'inclusive' })] }
    },
  }
  const app = await publish<OfficeHandlers>({ wsdl: new URL('office.wsdl', import.meta.url), handlers })
  const { url, close } = await app.listen({
    port: 0,
    tls: { key, cert, ca: sellerCert, clientCertificates: 'require' },
  })
  return { endpoint: `${url}/Office`, cert, close }
}
