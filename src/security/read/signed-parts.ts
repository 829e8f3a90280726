// What a signature means for an envelope: which elements it may refer to, and what may then be read.
import { shorten } from '../../codec/index.js'
import { Envelope, WSU } from '../../soap/index.js'
import { declaration, ElementHandle, escapeLossily, takeElement, type XmlReader } from '../../xml/index.js'
import { firstChild } from '../elements.js'
import { DS, SAML_1, SAML_2, securityFault, WSC_NAMESPACES, WSS, WSSE_11, XENC } from '../names.js'
import { headersNamed, isAssertion, securityHeaderOf, withText } from '../parts.js'

const TOKEN_NAMESPACES = [XENC, DS, SAML_1, SAML_2, ...WSC_NAMESPACES]

/** In the Body's content, any but a `wsu:Id` is the user's data. */
function idsOf(reader: XmlReader, isInBody = false): Set<string | undefined> {
  const names = isInBody ? [] : isAssertion(reader) ? ['ID', 'AssertionID'] : ['Id']
  return new Set([reader.attribute(WSU, 'Id'), ...names.map((name) => reader.attribute('', name))])
}

export const isReferredTo = (element: ElementHandle, uri: string): boolean =>
  uri.startsWith('#') && idsOf(element.open()).has(uri.slice(1))

export function headerElementWithId({ header }: Envelope, id: string): ElementHandle | undefined {
  for (const reader = header?.open(); reader && reader.depth > 0; )
    if (reader.nextChild() && idsOf(reader).has(id)) return new ElementHandle(reader)
  return undefined
}

/** Finds the wanted ids in one pass over the whole envelope, and refuses any id that stands twice. */
export function elementsById(
  { root, body, dialect }: Envelope,
  wanted: ReadonlySet<string>,
): Map<string, ElementHandle> {
  const found = new Map<string, ElementHandle>()
  const seen = new Set<string>()
  const reader = root.open()
  while (reader.depth > 0) {
    if (!reader.nextChild()) continue
    const isInBody = reader.tagStart > body.start
    if (isInBody && reader.depth === 2 && reader.namespace === dialect.namespace)
      throw securityFault('InvalidSecurity', 'The Envelope has a Header or Body after its Body')
    if (reader.attributes.length === 0) continue
    for (const id of idsOf(reader, isInBody)) {
      if (!id) continue
      if (seen.has(id)) throw securityFault('InvalidSecurity', `Two elements have the id ${shorten(id)}`)
      seen.add(id)
      if (wanted.has(id)) found.set(id, new ElementHandle(reader))
    }
  }
  // Only verified copies are read from here on, so nothing else would see what follows the envelope.
  reader.finish()
  return found
}

function isInItsPlace(element: ElementHandle, envelope: Envelope): boolean {
  const { namespace, start } = element
  if (namespace === envelope.dialect.namespace) return start === envelope.body.start
  const isBlock = envelope.headers.some((block) => block.start === start)
  const isToken = namespace.startsWith(WSS) || TOKEN_NAMESPACES.includes(namespace)
  if (!isToken || element.is(WSSE_11, 'EncryptedHeader')) return isBlock
  const isChild = firstChild(securityHeaderOf(envelope), (child) => child.start === start) !== undefined
  // A contract may declare an assertion as a header of its own.
  return isChild || (isBlock && !namespace.startsWith(WSS) && namespace !== XENC)
}

/** A signed element that stands anywhere else has been moved out of sight. */
export function requireInItsPlace(element: ElementHandle | undefined, uri: string, envelope: Envelope): ElementHandle {
  if (!element)
    throw securityFault('InvalidSecurity', `The signature refers to ${shorten(uri)}, which is not in the message`)
  envelope.root.budget.spend(envelope.headers.length / 16)
  if (isInItsPlace(element, envelope)) return element
  throw securityFault('InvalidSecurity', `The signed ${shorten(element.local)} is not in its place`)
}

/** A new envelope, so that nothing of the old one comes along unseen. */
const newEnvelope = ({ dialect, options }: Envelope, content: string): Envelope =>
  new Envelope(
    { text: `<verified:Envelope${declaration('verified', dialect.namespace)}>${content}</verified:Envelope>` },
    options,
  )

/** The verified Body and headers, with those unsigned parts that are allowed. */
export function verifiedEnvelope(
  envelope: Envelope,
  copies: ReadonlyMap<number, string>,
  allowUnsigned: readonly string[],
): Envelope {
  const body = copies.get(envelope.body.start)
  // Beside a signed Body, an unsigned header is somebody else's if the sender signed others of its name.
  const groups = allowUnsigned.map((name) => {
    const group = headersNamed(envelope, name)
    return body && name !== '*' && group.some(({ start }) => copies.has(start)) ? [] : group
  })
  const allowed = new Set(groups.flat())
  const security = securityHeaderOf(envelope)
  const blocks = envelope.headers.map((block) => {
    const isAllowed = allowed.has(block) && !block.is(WSSE_11, 'EncryptedHeader')
    const copy = copies.get(block.start) ?? (isAllowed ? takeElement(block.open()) : undefined)
    if (copy || block === security || !block.isMandatory) return copy ?? ''
    throw securityFault('InvalidSecurity', `The header ${shorten(block.local)} must be understood, but is not signed`)
  })
  if (body) return newEnvelope(envelope, `<verified:Header>${blocks.join('')}</verified:Header>${body}`)
  const { start, end } = envelope.header as ElementHandle
  const declarations = declaration('verified', envelope.dialect.namespace) + declaration('', '')
  return withText(envelope, {
    start,
    end,
    text: `<verified:Header${declarations}>${blocks.join('')}</verified:Header>`,
  })
}

/** Keeps the codes and marks the reason. The detail is left out, so that nobody can forge a declared fault. */
export function unverifiedFault(envelope: Envelope, fault: ElementHandle): Envelope {
  const code = firstChild(fault, ({ local }) => /^(fault)?code$/i.test(local))
  const reason = firstChild(fault, ({ local }) => /^(faultstring|reason)$/i.test(local))
  const text = escapeLossily((firstChild(reason, Boolean) ?? reason)?.text.trim() ?? '')
  const content = `${code ? takeElement(code.open()) : ''}<faultstring>Unverified fault (not signed): ${text}</faultstring>`
  return newEnvelope(envelope, `<verified:Body><verified:Fault>${content}</verified:Fault></verified:Body>`)
}
