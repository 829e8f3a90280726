import { randomUUID } from 'node:crypto'
import { unescape as unescapeUrl } from 'node:querystring'
import { shorten, XOP_NS } from '../codec/index.js'
import { ADDRESSING_NAMESPACES } from '../contract/index.js'
import { type Dialect, dialectOf, EnvelopeError, WSU } from '../soap/index.js'
import { isTrueText, XmlError } from '../xml/index.js'
import { childrenOf, declare, elementsOf, is, scopeOf, treeOf } from './dom.js'
import { securityFault, WSSE } from './names.js'
import type { Element } from './nodes.js'

const ADDRESSING = Object.values(ADDRESSING_NAMESPACES)

export const newId = (): string => `id-${randomUUID()}`

/** An envelope as a tree. */
export class SecuredEnvelope {
  readonly dialect: Dialect
  readonly header?: Element
  readonly body: Element
  /** The Security header that is meant for us. */
  readonly security?: Element

  constructor(readonly root: Element) {
    const dialect = dialectOf(root.namespaceURI ?? '')
    if (root.localName !== 'Envelope') throw new EnvelopeError(`the root is <${root.localName}>, not a SOAP Envelope`)
    if (!dialect) throw new EnvelopeError("the Envelope's namespace is not that of SOAP 1.1 or 1.2", true)
    this.dialect = dialect
    const children = elementsOf(root)
    if (children[0] && is(children[0], dialect.namespace, 'Header')) this.header = children.shift()
    const [body, ...rest] = children
    if (!body || !is(body, dialect.namespace, 'Body')) throw new EnvelopeError('the Envelope has no Body in its place')
    if (rest.some(({ namespaceURI }) => namespaceURI === dialect.namespace))
      throw securityFault('InvalidSecurity', 'The Envelope has a Header or Body after its Body')
    this.body = body
    const [security, second] = childrenOf(this.header, WSSE, 'Security').filter((block) => this.isForUs(block))
    if (second) throw securityFault('InvalidSecurity', 'The message has more than one Security header')
    this.security = security
  }

  /** The headers, apart from our Security header. */
  get blocks(): Element[] {
    return elementsOf(this.header).filter((block) => block !== this.security)
  }

  get fault(): Element | undefined {
    return childrenOf(this.body, this.dialect.namespace, 'Fault')[0]
  }

  isMandatory(block: Element): boolean {
    const flag = block.getAttributeNS(this.dialect.namespace, 'mustUnderstand') ?? ''
    return this.isForUs(block) && isTrueText(flag)
  }

  /** The elements that a name in `parts` stands for. */
  partsNamed(name: string): Element[] {
    if (name === 'body') return [this.body]
    if (name === 'timestamp') return childrenOf(this.security, WSU, 'Timestamp')
    if (name === 'usernameToken') return childrenOf(this.security, WSSE, 'UsernameToken')
    if (name === 'addressing') return this.blocks.filter(({ namespaceURI }) => ADDRESSING.includes(namespaceURI ?? ''))
    return this.blocks.filter(({ namespaceURI, localName }) =>
      [localName, `{${namespaceURI}}${localName}`].includes(name),
    )
  }

  /** Refuses an id that stands twice. In the Body's content, a plain `Id` is the user's data. */
  elementsById(): Map<string, Element> {
    const byId = new Map<string, Element>()
    const outer = new Set([this.body, ...(this.header ? treeOf(this.header) : [])])
    for (const element of treeOf(this.root)) {
      for (const id of new Set([element.getAttributeNS(WSU, 'Id'), outer.has(element) && element.getAttribute('Id')])) {
        if (!id) continue
        if (byId.has(id)) throw securityFault('InvalidSecurity', `Two elements have the id ${shorten(id)}`)
        byId.set(id, element)
      }
    }
    return byId
  }

  /** A signature covers the base64 text that an xop:Include stands for. */
  inline(attachments: ReadonlyMap<string, Buffer>): void {
    // Each serves once, so that a small message cannot grow without bound.
    const unused = new Map(attachments)
    for (const include of treeOf(this.root).filter((element) => is(element, XOP_NS, 'Include'))) {
      const written = (include.getAttribute('href') ?? '').replace(/^cid:/i, '')
      const id = unused.has(written) ? written : unescapeUrl(written)
      const bytes = unused.get(id)
      if (!bytes) throw new XmlError(`the attachment ${shorten(id)} is missing, or is included twice`)
      unused.delete(id)
      include.parentNode?.replaceChild(this.root.ownerDocument.createTextNode(bytes.toString('base64')), include)
    }
  }

  private isForUs(block: Element): boolean {
    const { namespace, roleAttribute, ownRoles } = this.dialect
    return ownRoles.includes(block.getAttributeNS(namespace, roleAttribute)?.trim() ?? '')
  }
}

/** The element's wsu:Id, which it gets if it has none. */
export function identify(element: Element): string {
  const given = element.getAttributeNS(WSU, 'Id')
  if (given) return given
  const scope = scopeOf(element)
  let prefix = 'wsu'
  while ((scope.get(prefix) ?? WSU) !== WSU) prefix += '_'
  const id = newId()
  declare(element, prefix, WSU)
  element.setAttributeNS(WSU, `${prefix}:Id`, id)
  return id
}
