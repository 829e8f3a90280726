import {
  Envelope,
  type EnvelopeParts,
  type HeaderBlock,
  joinParts,
  OWN_MESSAGE,
  type Proof,
  type SecuredCall,
  WSU,
  withHeaderBlocks,
} from '../soap/index.js'
import { declaration, type ElementHandle } from '../xml/index.js'
import { signatureXml } from './dsig/sign.js'
import { newId, splice } from './elements.js'
import { encryptContent } from './encryption/body.js'
import { nameCertificate } from './keys/certificates.js'
import { securityFault, WSSE } from './names.js'
import { partsNamed, securityHeaderOf } from './parts.js'
import type { Encrypting, Settings, Signing } from './settings.js'
import { timestampXml } from './tokens/timestamp.js'
import { usernameTokenXml } from './tokens/username-token.js'

function tokenXml({ credentials, lookup, now }: Settings): string {
  if (credentials) return usernameTokenXml(credentials, now())
  if (lookup) throw new TypeError("A client's usernameToken needs a username and a password, not a look-up")
  return ''
}

/** The start of an envelope with a Security header as its first block. */
function withSecurityHeader(head: string, content: string): string {
  const envelope = new Envelope({ text: head }, OWN_MESSAGE)
  const { root, header, dialect } = envelope
  if (securityHeaderOf(envelope))
    throw securityFault('InvalidSecurity', 'The message has more than one Security header')
  const { prefix } = (header ?? root).open().tagName
  const flag = prefix
    ? ` ${prefix}:mustUnderstand="1"`
    : `${declaration('soap', dialect.namespace)} soap:mustUnderstand="1"`
  return withHeaderBlocks(
    envelope,
    `<wsse:Security xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}"${flag}>${content}</wsse:Security>`,
  )
}

/** A receiver works from the top, so each step goes before the earlier ones; only the tokens that they refer to stay first. */
function withStep(head: string, step: string): string {
  const security = securityHeaderOf(new Envelope({ text: head }, OWN_MESSAGE)) as HeaderBlock
  const isToken = (one: ElementHandle): boolean => one.is(WSU, 'Timestamp') || one.is(WSSE, 'UsernameToken')
  const at = [...security.elements()].findLast(isToken)?.end ?? security.tagEnd
  return splice(head, at, at, step)
}

/** Those of the named parts that the message has. */
function partsToSign(envelope: Envelope, names: readonly string[]): ElementHandle[] {
  const parts = new Map(names.flatMap((name) => partsNamed(envelope, name)).map((part) => [part.start, part]))
  if (parts.size === 0) throw new TypeError(`The message has none of sign.parts: ${names.join(', ')}`)
  return [...parts.values()]
}

function withId(head: string, { scope, tagEnd }: ElementHandle): string {
  let prefix = 'wsu'
  while ((scope.namespaceOf(prefix) ?? WSU) !== WSU) prefix += '_'
  const at = tagEnd - (head[tagEnd - 2] === '/' ? 2 : 1)
  return splice(head, at, at, `${scope.declares(prefix) ? '' : declaration(prefix, WSU)} ${prefix}:Id="${newId()}"`)
}

function signed(parts: EnvelopeParts, signing: Signing): EnvelopeParts {
  const idOf = (element: ElementHandle): string => element.attribute('Id', WSU) ?? ''
  const head = partsToSign(new Envelope({ text: parts.head }, OWN_MESSAGE), signing.parts)
    .filter((element) => !idOf(element))
    .sort((one, other) => other.start - one.start)
    .reduce(withId, parts.head)
  const whole = new Envelope({ text: joinParts({ ...parts, head }) }, OWN_MESSAGE)
  const elements = partsToSign(whole, signing.parts).map((element) => ({ id: idOf(element), element }))
  const { keyInfo, token } = nameCertificate(signing.cert, signing.keyReference)
  return {
    ...parts,
    head: withStep(head, token + signatureXml(elements, signing, keyInfo)),
  }
}

function encrypted(parts: EnvelopeParts, encrypting: Encrypting, proof?: Proof): EnvelopeParts {
  const cert = encrypting.cert ?? proof?.signer
  if (!cert) throw new TypeError("A client's encrypt needs the cert of the server")
  if (parts.content === '') return parts
  const { content, step } = encryptContent(parts.content, cert, encrypting)
  return { head: withStep(parts.head, step), content, tail: parts.tail }
}

const warned = new WeakSet<Settings>()

/** What the contract sends as a MIME part cannot stand inline, and so is outside all that protects the Body. */
function checkAttachments(settings: Settings): void {
  const { sign, encrypt } = settings
  if (encrypt && !encrypt.allowPlainAttachments)
    throw new TypeError(
      'The message has an attachment, which Castile cannot encrypt; the option encrypt.allowPlainAttachments sends it as it is',
    )
  if (encrypt || !sign?.parts.includes('body') || warned.has(settings)) return
  warned.add(settings)
  process.emitWarning('The signature covers the Body, but not the attachments that go with it', {
    code: 'CASTILE_SECURITY',
  })
}

/** Tokens are a header block and never touch the Body. Only a signature and encryption read it. */
export function protect(
  given: EnvelopeParts,
  { side, proof, hasAttachments }: SecuredCall,
  settings: Settings,
): EnvelopeParts {
  // Whoever has proven nothing gets nothing signed with our key, and can read why.
  if (side === 'server' && !proof) return given
  const { sign, encrypt } = settings
  if (hasAttachments) checkAttachments(settings)
  const tokens = (settings.sendsTimestamp ? timestampXml(settings) : '') + (side === 'client' ? tokenXml(settings) : '')
  if (!tokens && !sign && !encrypt) return given
  let parts = { ...given, head: withSecurityHeader(given.head, tokens) }
  if (encrypt?.isFirst) parts = encrypted(parts, encrypt, proof)
  if (sign) parts = signed(parts, sign)
  return encrypt && !encrypt.isFirst ? encrypted(parts, encrypt, proof) : parts
}
