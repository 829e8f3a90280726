import { type SecuredCall, WSU } from '../soap/index.js'
import { insert, parseOwn, toXml } from './dom.js'
import { SecuredEnvelope } from './message.js'
import { WSSE } from './names.js'
import type { Element } from './nodes.js'
import type { Settings } from './settings.js'
import { timestampXml } from './tokens/timestamp.js'
import { usernameTokenXml } from './tokens/username-token.js'

function tokenXml({ credentials, lookup, now }: Settings): string {
  if (credentials) return usernameTokenXml(credentials, now())
  if (lookup) throw new TypeError("A client's usernameToken needs a username and a password, not a look-up")
  return ''
}

export async function protect(envelope: string, { side, proof }: SecuredCall, settings: Settings): Promise<string> {
  // Whoever has proven nothing gets nothing signed with our key, and can read why.
  if (side === 'server' && !proof) return envelope
  const { sign, encrypt } = settings
  const timestamp = settings.sendsTimestamp ? timestampXml(settings) : ''
  const token = side === 'client' ? tokenXml(settings) : ''
  if (!timestamp && !token && !sign && !encrypt) return envelope

  const root = parseOwn(envelope)
  const { prefix } = root
  const header = new SecuredEnvelope(root).header ?? insert(root, `<${prefix}:Header/>`, root.firstChild)
  const security = insert(
    header,
    `<wsse:Security xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" ${prefix}:mustUnderstand="1">${timestamp}${token}</wsse:Security>`,
    header.firstChild,
  )
  const message = new SecuredEnvelope(root)
  // A receiver works from the top, so each step goes before the earlier ones; only what they refer to stays first.
  const lastToken = security.lastChild
  const prepend = (xml: string): Element =>
    insert(security, xml, lastToken ? lastToken.nextSibling : security.firstChild)

  const encryptBody = async (): Promise<void> => {
    if (!encrypt) return
    const cert = encrypt.cert ?? proof?.signer
    if (!cert) throw new TypeError("A client's encrypt needs the cert of the server")
    await (await import('./encryption/body.js')).encrypt(message.body, cert, encrypt, prepend)
  }
  if (encrypt?.isFirst) await encryptBody()
  if (sign) await (await import('./dsig/sign.js')).sign(message, sign, prepend)
  if (!encrypt?.isFirst) await encryptBody()
  return `<?xml version="1.0" encoding="UTF-8"?>${toXml(root)}`
}
