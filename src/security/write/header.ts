import { Budget, NO_LIMITS } from '../../base/index.js'
import { Envelope, OWN_MESSAGE, WSU, withHeaderBlocks } from '../../soap/index.js'
import { declaration, ElementHandle, escapeAttribute, Scope, takeElement, XmlReader } from '../../xml/index.js'
import { newId } from '../elements.js'
import { DS, WSSE, XENC } from '../names.js'
import { replaced, tokenPartOf } from '../parts.js'
import type { Settings } from '../settings.js'

/** A child of the Security header. It stays text of its own until the end, so that a ready token keeps every byte. */
export interface Item {
  xml: string
  /** Its name among the parts that can be signed or encrypted. */
  readonly part?: string
  isEncrypted?: boolean
}

export const ownEnvelope = (text: string): Envelope => new Envelope({ text }, OWN_MESSAGE)

/** The id by which a signature can refer to an element. */
export const referableId = (element: ElementHandle): string | undefined =>
  element.attribute('Id', WSU) || ([DS, XENC].includes(element.namespace) ? element.attribute('Id') : undefined)

/** `source` with a new `wsu:Id` on one of its elements. */
export function withId(source: string, { scope, tagEnd }: ElementHandle, id = newId()): string {
  let prefix = 'wsu'
  while ((scope.namespaceOf(prefix) ?? WSU) !== WSU) prefix += '_'
  const at = tagEnd - (source[tagEnd - 2] === '/' ? 2 : 1)
  const text = `${scope.declares(prefix) ? '' : declaration(prefix, WSU)} ${prefix}:Id="${id}"`
  return replaced(source, [{ start: at, end: at, text }])
}

/** The Security header of a message that is being written. */
export class SecurityHeader {
  /** The start of the envelope, with no Security header for our actor. */
  readonly head: string
  /** What the user's own Security header held. */
  readonly own: Item[] = []
  /** Whom it is for, and whether it must be understood. An encrypted header says the same. */
  readonly attributes: string
  private readonly declarations: string
  private readonly scope: Scope

  constructor(head: string, { actor, mustUnderstand = true }: Settings) {
    const { root, header, headers, dialect, reader } = ownEnvelope(head)
    const outer = header ?? root
    const { prefix } = outer.open().tagName
    const soap = prefix || 'soap'
    const flags =
      (mustUnderstand ? ` ${soap}:mustUnderstand="1"` : '') +
      (actor ? ` ${soap}:${dialect.roleAttribute}="${escapeAttribute(actor)}"` : '')
    const declared = new Map([
      ['wsse', WSSE],
      ['wsu', WSU],
    ])
    // It would reach into ready tokens.
    if (outer.scope.defaultNamespace) declared.set('', '')
    this.declarations = [...declared].map((binding) => declaration(...binding)).join('')
    if (flags && !prefix) declared.set(soap, dialect.namespace)
    this.attributes = (declared.has(soap) ? declaration(soap, dialect.namespace) : '') + flags
    this.scope = new Scope(declared, outer.scope)
    const given = headers.filter(
      (one) => one.is(WSSE, 'Security') && (actor ? one.role === actor : one.hasStandardRole),
    )
    for (const token of given.flatMap((block) => [...block.elements()]))
      this.own.push({ xml: takeElement(token.open()), part: tokenPartOf(token) })
    this.head = replaced(
      reader.source,
      given.map(({ start, end }) => ({ start, end, text: '' })),
    )
  }

  /** The item as it will stand in the header. */
  elementOf({ xml }: Item): ElementHandle {
    return new ElementHandle(XmlReader.open(xml, {}, NO_LIMITS, Budget.NONE, this.scope))
  }

  /** Gives the item an id if it has none. */
  idOf(item: Item): string {
    const element = this.elementOf(item)
    const id = referableId(element) ?? newId()
    if (!referableId(element)) item.xml = withId(element.open().source, element, id)
    return id
  }

  /** The start of an envelope with the header as its first block. */
  into(head: string, items: Iterable<Item>): string {
    const content = [...items].map(({ xml }) => xml).join('')
    return withHeaderBlocks(
      ownEnvelope(head),
      `<wsse:Security${this.declarations}${this.attributes}>${content}</wsse:Security>`,
    )
  }
}
