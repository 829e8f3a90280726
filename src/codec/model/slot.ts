import type { ComplexType, Element, Literal } from '../../schema/index.js'
import { intern, type QName, type Tags, tagsOf } from '../../xml/index.js'
import type { Scalar } from '../scalars/scalar.js'
import type { Codec } from './codec.js'
import type { Shape } from './shape.js'

/** A place where an element goes, with all that reading and writing it needs worked out once. */
export class Slot {
  readonly namespace: string
  readonly local: string
  /** The qualified name. */
  readonly tag: string
  nillable: boolean
  fixed?: Literal
  /** Its tag has no prefix, so its namespace must be the default one. */
  readonly isBare: boolean
  /** It is a member of a struct or an item of an array, which the SOAP encoding writes with no namespace. */
  isAccessor = false
  /** The contract names its type with a prefix that it does not declare. */
  readonly guessedType?: string
  private known?: Shape
  private plain?: Scalar | null
  private spelt?: Tags
  private unqualified?: Slot

  constructor(
    readonly codec: Codec,
    readonly element: Element,
    shape?: Shape,
  ) {
    this.namespace = intern(element.name.namespace)
    this.local = intern(element.name.local)
    this.isBare = codec.prefixes.isBare(this.namespace)
    this.tag = this.isBare ? this.local : codec.prefixes.qualify(element.name)
    this.nillable = element.nillable
    this.fixed = element.fixed
    this.known = shape
    const reference = element.node?.attribute('type')
    this.guessedType = reference && !element.node?.scope.resolve(reference) ? reference.trim() : undefined
  }

  /** The place as `use="encoded"` writes it. */
  get inEncoding(): Slot {
    if (!this.isAccessor || this.namespace === '') return this
    const { codec, element, local, nillable, fixed } = this
    this.unqualified ??= new Slot(codec, { ...element, name: { namespace: '', local }, nillable, fixed }, this.known)
    return this.unqualified
  }

  get tags(): Tags {
    this.spelt ??= tagsOf(this.tag)
    return this.spelt
  }

  /** The type's scalar, if the element is only its text: it has no fixed value, and cannot become an attachment. */
  get plainScalar(): Scalar | undefined {
    return (this.plain === undefined ? this.findPlainScalar() : this.plain) ?? undefined
  }

  private findPlainScalar(): Scalar | null {
    const { shape } = this
    this.plain = shape.kind === 'simple' && shape.scalar.family !== 'base64Binary' && !this.fixed ? shape.scalar : null
    return this.plain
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
