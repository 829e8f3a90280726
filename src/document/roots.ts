import { append, suggestion, ValidationError } from '../base/index.js'
import { type Codec, type Member, type Slot, shorten } from '../codec/index.js'
import type { ContractModel } from '../contract/index.js'
import type { Element, SchemaSet } from '../schema/index.js'
import { parseExpandedName, type QName, type XmlElement } from '../xml/index.js'

const MOST_LISTED = 12

/** An element of a document: a global one, and the members that lead from there down to it. */
export interface Target {
  readonly root: Slot
  readonly members: readonly Member[]
}

/** The element that a target ends at. */
export const elementOf = ({ root, members }: Target): Element => (members.at(-1) ?? root).element

export const longName = ({ namespace, local }: QName): string => `{${namespace}}${local}`

/** What follows `name` and its dot in a path; `undefined` if the path starts otherwise. A name may itself hold dots. */
const after = (name: string, path: string): string | undefined =>
  path === name || path.startsWith(`${name}.`) ? path.slice(name.length + 1) : undefined

const hint = (name: string, known: readonly string[]): string =>
  suggestion(name, known) ||
  `; it has ${known.slice(0, MOST_LISTED).join(', ') || 'none'}${known.length > MOST_LISTED ? ' and more' : ''}`

/** The global elements of a schema, any of which may be the root of a document. */
export class Roots {
  /** The entry's own come first. */
  readonly all: readonly QName[]
  private readonly schemas: SchemaSet
  private readonly byLocal = new Map<string, QName[]>()

  constructor({ schemas, location }: ContractModel) {
    this.schemas = schemas
    const isElsewhere = ({ node }: { node: XmlElement }): number => Number(node.document.location !== location)
    this.all = schemas
      .declared('element')
      .sort((one, other) => isElsewhere(one) - isElsewhere(other))
      .map(({ name }) => name)
    for (const name of this.all) append(this.byLocal, name.local, name)
  }

  /** Those that are not abstract. */
  concrete(): Element[] {
    return this.all.flatMap((name) => this.schemas.element(name) ?? []).filter(({ abstract }) => !abstract)
  }

  /** The local name, or `{namespace}local` where another element has that too. */
  nameOf(name: QName): string {
    return this.byLocal.get(name.local)?.length === 1 ? name.local : longName(name)
  }

  /** The element of this name, or else the only one of its local name. */
  nearest(name: QName): Element | undefined {
    const namesakes = this.byLocal.get(name.local)
    return this.schemas.element(name) ?? (namesakes?.length === 1 ? this.schemas.element(namesakes[0]) : undefined)
  }

  /** A tail for the error about a name that is no root. */
  hintFor(name: string): string {
    const namesakes = this.byLocal.get(parseExpandedName(name).local)?.map(longName)
    return namesakes
      ? `; it has ${namesakes.join(' and ')}`
      : hint(
          name,
          this.all.map((one) => this.nameOf(one)),
        )
  }

  /** `path` is a root's name, and may go on with the dotted keys of the elements below. */
  resolve(codec: Codec, path: string): Target {
    if (typeof path !== 'string') throw new TypeError('The name of the root element must be a string')
    const localStart = path.startsWith('{') ? path.indexOf('}') : 0
    let name = path
    for (let end = path.length; end > Math.max(localStart, 0); end = path.lastIndexOf('.', end - 1)) {
      name = path.slice(0, end)
      const element = this.named(name)
      if (element) return { root: codec.slotOf(element), members: descend(codec.slotOf(element), path.slice(end + 1)) }
    }
    throw new ValidationError(`The schema has no root element ${shorten(name)}${this.hintFor(name)}`)
  }

  private named(name: string): Element | undefined {
    if (name.startsWith('{')) return this.schemas.element(parseExpandedName(name))
    const [only, rival] = this.byLocal.get(name) ?? []
    if (rival) throw new ValidationError(`The schema has several root elements named ${name}${this.hintFor(name)}`)
    return only && this.schemas.element(only)
  }
}

export const membersOf = ({ shape }: Slot): readonly Member[] => (shape.kind === 'record' ? shape.layout.members : [])

function descend(slot: Slot, path: string): Member[] {
  if (path === '') return []
  const [member] = membersOf(slot)
    .filter(({ key }) => after(key, path) !== undefined)
    .sort((one, other) => other.key.length - one.key.length)
  if (member) return [member, ...descend(member, after(member.key, path) as string)]
  const [name] = path.split('.')
  const keys = membersOf(slot).map(({ key }) => key)
  throw new ValidationError(`${slot.local} has no child element ${shorten(name)}${hint(name, keys)}`)
}
