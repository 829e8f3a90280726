// Writes a service's types and top-level elements into its schemas. What only Castile needs to give a class and a
// client the same values stands in `castile:` attributes, which other stacks ignore.
import type { Place } from '../../base/index.js'
import { APACHE_NS } from '../../codec/index.js'
import { javaClassName } from '../../contract/index.js'
import { CASTILE_NS } from '../../schema/index.js'
import type { QName } from '../../xml/index.js'
import type { ArrayShape, MapShape, MemberMetadata, ObjectShape, Restriction, TypeDefinition } from '../metadata.js'
import { keyOf, required } from '../types/foreign-types.js'
import { builtIn } from '../types/mapping.js'
import { ATTRIBUTES_KEY, TEXT_KEY } from '../types/members.js'
import type { Conventions } from '../wire/conventions.js'
import { xmlNameOf } from '../wire/types.js'
import { type Attributes, add, type Schemas } from './schemas.js'
import type { XmlBuilder } from './template.js'

/** Where members are written: the namespace of their schema, and their form if not that schema's default. */
interface Home {
  namespace: string
  form?: string
  isUnordered?: boolean
}

const flag = (isSet: unknown): string | undefined => (isSet ? 'true' : undefined)

export class DeclarationWriter {
  readonly #byKey: Map<string, TypeDefinition>
  /** The classes that Java makes of the types, by namespace and name. */
  readonly #javaNames: Set<string>

  constructor(
    private readonly schemas: Schemas,
    private readonly types: TypeDefinition[],
    private readonly conventions: Conventions,
    private readonly place: Place,
  ) {
    this.#byKey = new Map(types.map((type) => [keyOf(type), type]))
    this.#javaNames = new Set(types.map((type) => `{${this.#namespaceOf(type)}}${javaClassName(type.name)}`))
    for (const type of types) schemas.of(this.#namespaceOf(type))
  }

  /** A request or response element of the wrapped document style. */
  wrapper(name: QName, members: MemberMetadata[], place: Place): void {
    const { namespace, local } = name
    const content = members.map(({ defaultSource: _, ...member }) => member)
    this.schemas.declare('element', name, content, place, (schema) => {
      const element = add(schema, 'element', { name: local })
      // A type of another name changes nothing on the wire, and gives Java's class that name.
      const typeName = this.conventions.distinctNames ? this.#claimJavaName(name) : local
      if (typeName !== local) element.att('type', this.schemas.name({ namespace, local: typeName }, namespace))
      const type = typeName === local ? add(element, 'complexType') : add(schema, 'complexType', { name: typeName })
      this.#members(type, members, { namespace })
    })
  }

  /** The top-level element of a header, a fault or a bare part. */
  element(name: QName, member: MemberMetadata, place: Place): void {
    this.#global('element', name, member, place)
  }

  writeTypes(): void {
    for (const type of this.types) this.#type(type)
  }

  #namespaceOf({ namespace = this.conventions.namespace }: TypeDefinition): string {
    return namespace
  }

  #claimJavaName({ namespace, local }: QName): string {
    const key = `{${namespace}}${javaClassName(local)}`
    if (this.#javaNames.has(key)) return this.#claimJavaName({ namespace, local: `${local}Element` })
    this.#javaNames.add(key)
    return local
  }

  #type(type: TypeDefinition): void {
    const home = {
      namespace: this.#namespaceOf(type),
      form: type.xml?.elementForm,
      isUnordered: type.xml?.order === 'any',
    }
    const schema = this.schemas.of(home.namespace)
    const { tag, className, construction } = type.kind === 'object' ? type : ({} as Partial<ObjectShape>)
    const attributes = {
      name: type.name,
      abstract: flag(tag ?? type.xml?.abstract),
      'castile:tag': tag,
      'castile:sentAs': type.sentAs && this.schemas.prefixes.type(type.sentAs),
      'castile:shape': this.#shapeHint(type),
      'castile:class': className !== type.name && (type.xml || this.conventions.typeName) ? className : undefined,
      'castile:instance': construction?.name,
      'castile:constructor': construction?.arguments?.join(' '),
    }
    const element = add(
      schema,
      type.kind === 'restriction' ? 'simpleType' : 'complexType',
      attributes,
      type.documentation,
    )
    if (type.kind === 'object') this.#object(element, type, home)
    else if (type.kind === 'array') this.#array(element, type, home)
    else if (type.kind === 'map') this.#map(element, type, home)
    else writeRestriction(element, type)
  }

  /** Where the codec would take a type for something else by its name. */
  #shapeHint(type: TypeDefinition): string | undefined {
    const [isListName, isMapName] = [type.name.startsWith('ArrayOf'), type.name.startsWith('MapOf')]
    if (type.kind === 'array') return isListName || this.#isEncoded(type) ? undefined : 'list'
    if (type.kind === 'map') return type.namespace === APACHE_NS || (isMapName && !type.key) ? undefined : 'map'
    const repeats = type.kind === 'object' && type.members.some(({ occurs }) => occurs)
    return repeats && (isListName || isMapName) ? 'object' : undefined
  }

  #isEncoded({ xml }: TypeDefinition): boolean {
    return this.conventions.style === 'rpc-encoded' && !xml?.item
  }

  #object(complexType: XmlBuilder, { base, members }: ObjectShape, home: Home): void {
    const text = members.find(({ name }) => name === TEXT_KEY)
    const parent = text?.type ?? base
    if (!parent) {
      this.#members(complexType, members, home)
      return
    }
    const isSimple = text !== undefined || this.#hasText(base && this.#byKey.get(keyOf(base)))
    const content = add(complexType, isSimple ? 'simpleContent' : 'complexContent')
    const extension = add(content, 'extension', { base: this.schemas.type(parent, home.namespace) })
    if (isSimple) this.#attributes(extension, members, home)
    else this.#members(extension, members, home)
  }

  #hasText(type: TypeDefinition | undefined): boolean {
    if (type?.kind !== 'object') return false
    return (
      type.members.some(({ name }) => name === TEXT_KEY) ||
      this.#hasText(type.base && this.#byKey.get(keyOf(type.base)))
    )
  }

  #array(complexType: XmlBuilder, type: TypeDefinition & ArrayShape, home: Home): void {
    const { item, itemName: name = 'item', bounds: occurs = {}, ranks = 1 } = type
    if (!this.#isEncoded(type)) {
      this.#members(complexType, [{ ...item, name, occurs }], home)
      return
    }
    add(add(add(complexType, 'complexContent'), 'restriction', { base: 'soapenc:Array' }), 'attribute', {
      ref: 'soapenc:arrayType',
      'wsdl:arrayType': this.schemas.type(item.type, home.namespace) + '[]'.repeat(ranks),
      'castile:nillable': item.nullable ? undefined : 'false',
    })
  }

  #map(complexType: XmlBuilder, type: TypeDefinition & MapShape, { namespace, form: ownForm }: Home): void {
    const isApaches = type.namespace === APACHE_NS
    // The entries of an Apache Map have no namespace.
    const home = { namespace, form: type.sentAs ? 'unqualified' : ownForm }
    let name = isApaches ? 'mapItem' : `${type.name}Item`
    while (!isApaches && this.types.some((other) => other.name === name)) name += '_'
    const entry = required({ kind: 'defined', name, namespace: type.namespace })
    this.#members(complexType, [{ ...entry, name: type.itemName ?? 'item', occurs: {} }], home)
    const { key = isApaches ? type.value : required(builtIn('string')), entryNames = ['key', 'value'] } = type
    const members = [
      { ...key, name: 'key', xml: { name: entryNames[0] } },
      { ...type.value, name: 'value', xml: { name: entryNames[1] } },
    ]
    this.#members(add(this.schemas.of(namespace), 'complexType', { name }), members, home)
  }

  #members(parent: XmlBuilder, members: MemberMetadata[], home: Home): void {
    const sequence = add(parent, home.isUnordered ? 'all' : 'sequence')
    for (const member of members) if (!member.xml?.attribute) this.#member(sequence, member, home)
    this.#attributes(parent, members, home)
  }

  #attributes(parent: XmlBuilder, members: MemberMetadata[], home: Home): void {
    const named = members.filter(({ name }) => name !== ATTRIBUTES_KEY)
    for (const member of named) if (member.xml?.attribute) this.#member(parent, member, home)
    const processContents = this.conventions.compat === 'asmx' ? undefined : 'lax'
    if (named.length < members.length) add(parent, 'anyAttribute', { processContents })
  }

  #member(parent: XmlBuilder, member: MemberMetadata, home: Home): void {
    const { xml: { attribute, namespace } = {}, optional, occurs } = member
    const local = xmlNameOf(member)
    const min = occurs ? (occurs.min ?? 0) : Number(!optional)
    const occurrence = attribute
      ? { use: optional ? undefined : 'required' }
      : { minOccurs: min === 1 ? undefined : String(min), maxOccurs: occurs && String(occurs.max ?? 'unbounded') }
    const hints = {
      // Unless it is told the key, the codec puts an @ before an attribute that shares its name with an element.
      'castile:key': attribute || local !== member.name ? member.name : undefined,
      'castile:absent': member.isNullIfAbsent ? 'null' : undefined,
      'castile:json': flag(member.type.isJson),
      'castile:message': flag(member.isFaultMessage),
    }
    const kind = attribute ? 'attribute' : 'element'
    if (namespace && namespace !== home.namespace) {
      this.#global(kind, { namespace, local }, member, this.place)
      const ref = this.schemas.name({ namespace, local }, home.namespace)
      add(parent, kind, { ref, ...occurrence, ...hints }, member.documentation)
      return
    }
    const stated = namespace === undefined ? undefined : namespace === home.namespace ? 'qualified' : 'unqualified'
    const form = stated ?? (attribute ? undefined : home.form)
    this.#declaration(parent, kind, { namespace: home.namespace, local }, member, { ...occurrence, form }, hints)
  }

  #global(kind: 'element' | 'attribute', name: QName, member: MemberMetadata, place: Place): void {
    const { type, shown, nullable, xml } = member
    const content = [type.restriction ?? keyOf(type), shown, nullable, xml?.fixed, xml?.default]
    const bare = { ...member, documentation: undefined }
    this.schemas.declare(kind, name, content, place, (schema) =>
      this.#declaration(schema, kind, name, bare, {}, { 'castile:json': flag(type.isJson) }),
    )
  }

  /** `name` has the namespace of the schema that the declaration stands in. */
  #declaration(
    parent: XmlBuilder,
    kind: string,
    name: QName,
    member: MemberMetadata,
    usage: Attributes,
    hints: Attributes,
  ): void {
    const restriction = member.shown ? undefined : member.type.restriction
    const isNillable = member.shown?.nullable ?? member.nullable
    const attributes = {
      name: name.local,
      type: restriction ? undefined : this.schemas.type(member.shown?.type ?? member.type, name.namespace),
      ...usage,
      nillable: flag(isNillable),
      fixed: member.fixed ?? member.xml?.fixed,
      default: member.xml?.default,
      'castile:type': this.schemas.prefixes.typesOf(member).exactType,
      'castile:nillable': isNillable === member.nullable ? undefined : 'false',
      ...hints,
    }
    const element = add(parent, kind, attributes, member.documentation)
    if (restriction) writeRestriction(add(element, 'simpleType'), restriction)
  }
}

function writeRestriction(simpleType: XmlBuilder, { base, facets, converter }: Restriction): void {
  if (converter) simpleType.att(CASTILE_NS, 'castile:converter', converter)
  const restriction = add(simpleType, 'restriction', { base: `xsd:${base}` })
  for (const { name, value, documentation } of facets) add(restriction, name, { value }, documentation)
}
