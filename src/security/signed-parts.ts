// What a signature means for an envelope: which elements it may refer to, and what may then be read.
import { shorten } from '../codec/index.js'
import { Envelope, WSU } from '../soap/index.js'
import { declaration, ElementHandle, escapeLossily, takeElement, type XmlReader } from '../xml/index.js'
import { type Signature, verifiedCopy } from './dsig/verify.js'
import { firstChild } from './elements.js'
import { securityFault, WSS, XENC } from './names.js'
import { partsNamed, securityHeaderOf } from './parts.js'

/** In the Body's content, a plain `Id` is the user's data. */
const idsOf = (reader: XmlReader, isInBody = false): Set<string | undefined> =>
  new Set([reader.attribute(WSU, 'Id'), isInBody ? undefined : reader.attribute('', 'Id')])

export function headerElementWithId({ header }: Envelope, id: string): ElementHandle | undefined {
  for (const reader = header?.open(); reader && reader.depth > 0; )
    if (reader.nextChild() && idsOf(reader).has(id)) return new ElementHandle(reader)
  return undefined
}

/** Finds the wanted ids in one pass over the whole envelope, and refuses any id that stands twice. */
function elementsById({ root, body, dialect }: Envelope, wanted: ReadonlySet<string>): Map<string, ElementHandle> {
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

/** A signed element that stands anywhere else has been moved out of sight. */
function isInItsPlace(element: ElementHandle, envelope: Envelope): boolean {
  const { namespace, start } = element
  if (namespace === envelope.dialect.namespace) return start === envelope.body.start
  const isToken = namespace.startsWith(WSS) || namespace === XENC
  return Boolean(firstChild(isToken ? securityHeaderOf(envelope) : envelope.header, (child) => child.start === start))
}

/** The element of each reference. Refuses the signature unless they include all that is `demanded`. */
function targetsOf(envelope: Envelope, { references }: Signature, demanded: readonly string[]): ElementHandle[] {
  const byId = elementsById(envelope, new Set(references.map(({ uri }) => uri.slice(1))))
  const targets = references.map(({ uri }) => {
    const element = uri.startsWith('#') ? byId.get(uri.slice(1)) : undefined
    if (!element)
      throw securityFault('InvalidSecurity', `The signature refers to ${shorten(uri)}, which is not in the message`)
    if (isInItsPlace(element, envelope)) return element
    throw securityFault('InvalidSecurity', `The signed ${shorten(element.local)} is not in its place`)
  })
  for (const name of demanded) {
    const named = partsNamed(envelope, name)
    if (named.length === 0 || !named.every((part) => targets.some(({ start }) => start === part.start)))
      throw securityFault('InvalidSecurity', `The signature does not cover the ${name}`)
  }
  return targets
}

/** Checks every digest, and gives the verified text of each signed element, by where it starts in the envelope. */
export function verifiedCopies(
  envelope: Envelope,
  signature: Signature,
  demanded: readonly string[],
): Map<number, string> {
  const targets = targetsOf(envelope, signature, demanded)
  return new Map(targets.map((element, index) => [element.start, verifiedCopy(element, signature.references[index])]))
}

/** A new envelope, so that nothing of the old one comes along unseen. */
const newEnvelope = ({ dialect, options }: Envelope, content: string): Envelope =>
  new Envelope(
    { text: `<verified:Envelope${declaration('verified', dialect.namespace)}>${content}</verified:Envelope>` },
    options,
  )

/** The verified Body and headers, with those unsigned headers that are allowed. */
export function verifiedEnvelope(
  envelope: Envelope,
  copies: ReadonlyMap<number, string>,
  allowUnsigned: readonly string[],
): Envelope {
  // Where the sender signed some headers of a name, an unsigned one beside them is somebody else's.
  const groups = allowUnsigned.map((name) => partsNamed(envelope, name))
  const allowed = new Set(groups.filter((group) => !group.some(({ start }) => copies.has(start))).flat())
  const security = securityHeaderOf(envelope)
  const headers = envelope.headers.map((block) => {
    const copy = copies.get(block.start) ?? (allowed.has(block) ? takeElement(block.open()) : undefined)
    if (copy || block === security || !block.isMandatory) return copy ?? ''
    throw securityFault('InvalidSecurity', `The header ${shorten(block.local)} must be understood, but is not signed`)
  })
  return newEnvelope(
    envelope,
    `<verified:Header>${headers.join('')}</verified:Header>${copies.get(envelope.body.start)}`,
  )
}

/** Keeps the codes and marks the reason. The detail is left out, so that nobody can forge a declared fault. */
export function unverifiedFault(envelope: Envelope, fault: ElementHandle): Envelope {
  const code = firstChild(fault, ({ local }) => /^(fault)?code$/i.test(local))
  const reason = firstChild(fault, ({ local }) => /^(faultstring|reason)$/i.test(local))
  const text = escapeLossily((firstChild(reason, Boolean) ?? reason)?.text.trim() ?? '')
  const content = `${code ? takeElement(code.open()) : ''}<faultstring>Unverified fault (not signed): ${text}</faultstring>`
  return newEnvelope(envelope, `<verified:Body><verified:Fault>${content}</verified:Fault></verified:Body>`)
}
