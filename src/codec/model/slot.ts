import type { ComplexType, Element, Literal } from '../../schema/index.js'
import { intern, type QName } from '../../xml/index.js'
import type { Codec } from './codec.js'
import type { Shape } from './shape.js'

/** A place where an element goes, with all that reading and writing it needs worked out once. */
export class Slot {
  readonly namespace: string
  readonly local: string
  /** The qualified name, and the tags of an element with no attributes. */
  readonly tag: string
  start: string
  open: string
  readonly close: string
  nillable: boolean
  fixed?: Literal
  private known?: Shape

  constructor(
    readonly codec: Codec,
    readonly element: Element,
    shape?: Shape,
  ) {
    this.namespace = intern(element.name.namespace)
    this.local = intern(element.name.local)
    this.tag = codec.prefixes.qualify(element.name)
    this.start = `<${this.tag}`
    this.open = intern(`<${this.tag}>`)
    this.close = intern(`</${this.tag}>`)
    this.nillable = element.nillable
    this.fixed = element.fixed
    this.known = shape
  }

  /** For an element that `selfContained` finishes. Cutting its name off afterwards would copy all that is in it. */
  leaveStartOut(): this {
    this.start = ''
    this.open = '>'
    return this
  }

  get shape(): Shape {
    this.known ??= this.codec.shapeOf(this.element.type())
    return this.known
  }
}

/** A place for an object of this type, whatever the type is called, as a message's wrapper is. */
export function recordSlot(codec: Codec, type: ComplexType, name: QName): Slot {
  const shape = { kind: 'record', type, layout: codec.layoutOf(type) } as const
  return new Slot(codec, { kind: 'element', name, type: () => type, nillable: false }, shape)
}
