import { shorten } from '../codec/index.js'
import { declaration, escapeText } from '../xml/index.js'
import { declare, elementsOf, scopeOf, textOf, toXml } from './dom.js'
import type { SecuredEnvelope } from './message.js'
import { securityFault } from './names.js'
import type { Element } from './nodes.js'

/** A new envelope, so that nothing of the old one comes along unseen. */
const wrapped = ({ dialect }: SecuredEnvelope, content: string): string =>
  `<verified:Envelope${declaration('verified', dialect.namespace)}>${content}</verified:Envelope>`

function standaloneXml(element: Element): string {
  for (const [prefix, namespace] of scopeOf(element)) declare(element, prefix, namespace)
  return toXml(element)
}

/** The verified Body and headers, with those unsigned headers that are allowed. */
export function verifiedXml(
  message: SecuredEnvelope,
  copies: ReadonlyMap<Element, Element>,
  allowUnsigned: readonly string[],
): string {
  // Where the sender signed some headers of a name, an unsigned one beside them is somebody else's.
  const groups = allowUnsigned.map((name) => message.partsNamed(name))
  const allowed = new Set(groups.filter((group) => !group.some((block) => copies.has(block))).flat())
  const headers = message.blocks.map((block) => {
    const copy = copies.get(block)
    if (copy) return toXml(copy)
    if (allowed.has(block)) return standaloneXml(block)
    if (!message.isMandatory(block)) return ''
    throw securityFault(
      'InvalidSecurity',
      `The header ${shorten(block.localName)} must be understood, but is not signed`,
    )
  })
  const body = toXml(copies.get(message.body) as Element)
  return wrapped(message, `<verified:Header>${headers.join('')}</verified:Header>${body}`)
}

/** Keeps the codes and marks the reason. The detail is left out, so that nobody can forge a declared fault. */
export function unverifiedFaultXml(message: SecuredEnvelope, fault: Element): string {
  const named = (pattern: RegExp) => elementsOf(fault).find(({ localName }) => pattern.test(localName))
  const code = named(/^(fault)?code$/i)
  const reason = named(/^(faultstring|reason)$/i)
  const text = escapeText(textOf(elementsOf(reason)[0] ?? reason).trim())
  const content = `${code ? standaloneXml(code) : ''}<faultstring>Unverified fault (not signed): ${text}</faultstring>`
  return wrapped(message, `<verified:Body><verified:Fault>${content}</verified:Fault></verified:Body>`)
}
