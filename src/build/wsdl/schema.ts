import { ENCODING_NS, WSDL_NS } from '../../codec/index.js'
import { CASTILE_NS, XSD_NS } from '../../schema/index.js'
import { XMLNS_NS } from '../../xml/index.js'
import type { MemberMetadata, ObjectShape, Restriction, TypeDefinition, TypeUse } from '../metadata.js'
import { COLDFUSION_NS, prefixOf, qualified, required } from '../types/foreign-types.js'
import { builtIn } from '../types/mapping.js'
import { asAttribute, asText } from '../xml-text.js'
import type { XmlBuilder } from './template.js'

const ATTRIBUTE_NAMESPACES: Record<string, string> = { castile: CASTILE_NS, wsdl: WSDL_NS }

/** The type that every stack reads, and the one that Castile goes by if that is another. */
export function typesOf({ type, shown }: TypeUse): { type: string; exactType?: string } {
  const name = qualified(shown?.type ?? type)
  return { type: name, exactType: name === qualified(type) ? undefined : qualified(type) }
}

/** Writes a service's own schema, and beside it those of the foreign types that it uses. */
export class SchemaWriter {
  constructor(
    private readonly namespace: string,
    private readonly types: TypeDefinition[],
    private readonly isEncoded: boolean,
  ) {}

  /** `writeElements` comes between the imports and the types. */
  write(schema: XmlBuilder, writeElements: () => void): void {
    const foreign = new Set(this.types.flatMap(({ namespace }) => namespace ?? []))
    this.#writeImports(schema, [...foreign])
    writeElements()
    this.#writeTypes(schema, undefined)
    for (const namespace of foreign) {
      schema.root().att(XMLNS_NS, `xmlns:${prefixOf({ kind: 'defined', namespace })}`, namespace)
      const other = add(schema.up(), 'schema', { targetNamespace: namespace })
      // A query's arrays belong to the service, as they do in ColdFusion.
      this.#writeImports(other, namespace === COLDFUSION_NS ? [this.namespace] : [])
      this.#writeTypes(other, namespace)
    }
  }

  #writeImports(schema: XmlBuilder, namespaces: string[]): void {
    for (const namespace of this.isEncoded ? [...namespaces, ENCODING_NS] : namespaces)
      add(schema, 'import', { namespace })
  }

  #writeTypes(schema: XmlBuilder, namespace: string | undefined): void {
    for (const type of this.types) if (type.namespace === namespace) this.#writeType(schema, type)
  }

  #writeType(schema: XmlBuilder, type: TypeDefinition): void {
    const tag = type.kind === 'object' ? type.tag : undefined
    const attributes = {
      name: type.name,
      abstract: tag && 'true',
      'castile:tag': tag,
      'castile:sentAs': type.sentAs && qualified(type.sentAs),
    }
    const element = add(
      schema,
      type.kind === 'restriction' ? 'simpleType' : 'complexType',
      attributes,
      type.documentation,
    )
    switch (type.kind) {
      case 'object':
        writeObject(element, type)
        break
      case 'array':
        if (this.isEncoded) writeEncodedArray(element, type.item, type.ranks)
        else writeItems(element, type.item)
        break
      case 'map': {
        // The entries of an Apache Map have no namespace.
        const form = type.sentAs && 'unqualified'
        const name = type.namespace ? 'mapItem' : this.#freeName(`${type.name}Item`)
        writeItems(element, required({ kind: 'defined', name, namespace: type.namespace }), form)
        const key = type.namespace ? type.value : required(builtIn('string'))
        writeSequence(
          add(schema, 'complexType', { name }),
          [
            { ...key, name: 'key' },
            { ...type.value, name: 'value' },
          ],
          form,
        )
        break
      }
      case 'restriction':
        writeRestriction(element, type)
    }
  }

  #freeName(wanted: string): string {
    return this.types.some(({ name }) => name === wanted) ? this.#freeName(`${wanted}_`) : wanted
  }
}

/** A request or response element of the wrapped document style. */
export function writeWrapper(schema: XmlBuilder, name: string, members: MemberMetadata[]): void {
  writeSequence(add(add(schema, 'element', { name }), 'complexType'), members)
}

function writeRestriction(simpleType: XmlBuilder, { base, facets }: Restriction): void {
  const restriction = add(simpleType, 'restriction', { base: `xsd:${base}` })
  for (const { name, value, documentation } of facets) add(restriction, name, { value }, documentation)
}

function writeObject(complexType: XmlBuilder, { base, members }: ObjectShape): void {
  writeSequence(
    base ? add(add(complexType, 'complexContent'), 'extension', { base: qualified(base) }) : complexType,
    members,
  )
}

function writeItems(complexType: XmlBuilder, item: TypeUse, form?: string): void {
  writeElementDeclaration(
    add(complexType, 'sequence'),
    { ...item, name: 'item', optional: true },
    { maxOccurs: 'unbounded', form },
  )
}

function writeEncodedArray(complexType: XmlBuilder, item: TypeUse, ranks = 1): void {
  add(add(add(complexType, 'complexContent'), 'restriction', { base: 'soapenc:Array' }), 'attribute', {
    ref: 'soapenc:arrayType',
    'wsdl:arrayType': qualified(item.type) + '[]'.repeat(ranks),
    'castile:nillable': item.nullable ? undefined : 'false',
  })
}

function writeSequence(parent: XmlBuilder, members: MemberMetadata[], form?: string): void {
  const sequence = add(parent, 'sequence')
  for (const member of members) writeElementDeclaration(sequence, member, { form })
}

export function writeElementDeclaration(
  parent: XmlBuilder,
  member: MemberMetadata,
  more: Record<string, string | undefined> = {},
): void {
  const { type, exactType } = typesOf(member)
  const restriction = member.shown ? undefined : member.type.restriction
  const isNillable = member.shown?.nullable ?? member.nullable
  const attributes = {
    name: member.name,
    type: restriction ? undefined : type,
    minOccurs: member.optional ? '0' : undefined,
    ...more,
    nillable: isNillable ? 'true' : undefined,
    fixed: member.fixed,
    'castile:type': exactType,
    'castile:nillable': isNillable === member.nullable ? undefined : 'false',
  }
  const element = add(parent, 'element', attributes, member.documentation)
  if (restriction) writeRestriction(add(element, 'simpleType'), restriction)
}

function add(
  parent: XmlBuilder,
  tag: string,
  attributes: Record<string, string | undefined> = {},
  documentation?: string,
): XmlBuilder {
  const element = parent.ele(XSD_NS, `xsd:${tag}`)
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.att(ATTRIBUTE_NAMESPACES[name.split(':')[0]] ?? null, name, asAttribute(value))
  }
  if (documentation) add(add(element, 'annotation'), 'documentation').txt(asText(documentation))
  return element
}
