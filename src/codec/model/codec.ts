import { memoize } from '../../base/index.js'
import {
  ANY_TYPE,
  builtinType,
  type ComplexType,
  derivesFrom,
  type Element,
  type SchemaSet,
  type Type,
  XSD_NS,
  XSI_NS,
} from '../../schema/index.js'
import { intern, LONGEST_SYMBOL, Prefixes, parseExpandedName, prefixPart, type Scope } from '../../xml/index.js'
import { APACHE_NS, ENCODING_12_NS, ENCODING_NS } from '../namespaces.js'
import type { CodecOptions } from '../options.js'
import { Layout } from './layout.js'
import { classify, type Shape } from './shape.js'
import { Slot } from './slot.js'

const OWN_PREFIXES = {
  [XSD_NS]: 'xsd',
  [XSI_NS]: 'xsi',
  [ENCODING_NS]: 'soapenc',
  [ENCODING_12_NS]: 'enc',
  [APACHE_NS]: 'apachesoap',
}

const MOST_REFERENCES = 1000

/** The options that shapes and tags depend on. */
interface CodecForm {
  readonly arrays?: 'plain' | 'wrapped'
  readonly prefixes?: Record<string, string>
  readonly selfClosing?: boolean
  /** Sees a contract that was built from a class as other stacks do, with the keys and nulls of its XML. */
  readonly isWireOnly?: boolean
  /** An XML signature may be absent where the schema requires one, as before signing and after verifying. */
  readonly unsigned?: boolean
}

/** All that is worked out from one contract's types, each part on first use. It holds no message. */
export class Codec {
  readonly prefixes: Prefixes
  readonly shapeOf = memoize((type: Type): Shape => classify(this, type))
  readonly layoutOf = memoize((type: ComplexType): Layout => new Layout(this, type))
  readonly slotOf = memoize((element: Element): Slot => new Slot(this, element))
  private readonly referenced = new Map<string, { prefix: string; namespace: string; type: Type }>()
  private readonly labels = memoize((type: Type) => memoize((declared: Type) => this.findLabel(type, declared)))

  constructor(
    readonly schemas: SchemaSet,
    readonly form: CodecForm = {},
  ) {
    this.prefixes = new Prefixes(new Map(Object.entries(form.prefixes ?? {})), OWN_PREFIXES)
  }

  /** The type that the text of an `xsi:type` names. Under the SOAP encoding, each element has one of a few such texts. */
  typeNamed(reference: string, scope: Scope): Type | undefined {
    const known = this.referenced.get(reference)
    if (known && scope.namespaceOf(known.prefix) === known.namespace) return known.type
    const name = scope.resolve(reference)
    const type = name && this.schemas.type(name)
    if (type && !known && this.referenced.size < MOST_REFERENCES && reference.length <= LONGEST_SYMBOL) {
      const prefix = intern(prefixPart(reference))
      this.referenced.set(intern(reference), { prefix, namespace: intern(name.namespace), type })
    }
    return type
  }

  /** The types that the text of a `$type` may mean where `declared` is expected. */
  typesLabelled(label: string, declared: Type): Type[] {
    const fits = (type: Type | undefined): type is Type =>
      type !== undefined &&
      (declared === ANY_TYPE || derivesFrom(type, declared) || (isAnySimpleType(declared) && type.kind === 'simple'))
    if (label.startsWith('{')) return [this.schemas.type(parseExpandedName(label))].filter(fits)
    if (label.startsWith('xsd:')) return [builtinType(label.slice('xsd:'.length))].filter(fits)
    return this.schemas.typesNamed(label).filter(fits)
  }

  /** The types that `xsi:type` may name in a type's place. Those of a built-in type would burden every string. */
  derivedFrom(type: Type): ComplexType[] {
    if (!type.name || type.name.namespace === XSD_NS) return []
    return this.schemas.derivedTypes(type).filter((one) => !one.abstract)
  }

  /** The `$type` of a named type where `declared` is expected. */
  labelOf(type: Type, declared: Type): string {
    return this.labels(type)(declared)
  }

  private findLabel(type: Type, declared: Type): string {
    const { namespace = '', local = '' } = type.name ?? {}
    if (namespace === XSD_NS) return `xsd:${local}`
    return this.typesLabelled(local, declared).length === 1 ? local : `{${namespace}}${local}`
  }
}

export const isAnySimpleType = (type: Type): boolean => type === builtinType('anySimpleType')

const codecsOf = memoize((_: SchemaSet) => new Map<string, Codec>())

/** One codec serves all who use a contract with the same form. */
export function codecOf(schemas: SchemaSet, options?: Pick<CodecOptions, 'values' | 'wire'>, unsigned = false): Codec {
  const { prefixes, selfClosing } = options?.wire ?? {}
  const arrays = options?.values.arrays ?? 'plain'
  const key = `${arrays} ${selfClosing} ${unsigned} ${prefixes && JSON.stringify(prefixes)}`
  const codec = codecsOf(schemas).get(key) ?? new Codec(schemas, { arrays, prefixes, selfClosing, unsigned })
  codecsOf(schemas).set(key, codec)
  return codec
}
