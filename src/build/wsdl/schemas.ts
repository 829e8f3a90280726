import { ContractError, type Place } from '../../base/index.js'
import { APACHE_NS, ENCODING_NS, WSDL_NS } from '../../codec/index.js'
import { CASTILE_NS, XSD_NS } from '../../schema/index.js'
import { type QName, XML_NS, XMLNS_NS } from '../../xml/index.js'
import type { TypeReference } from '../metadata.js'
import { COLDFUSION_NS } from '../types/foreign-types.js'
import type { Conventions } from '../wire/conventions.js'
import { asAttribute, asText } from '../xml-text.js'
import { elementOf } from './elements.js'
import type { WsdlPrefixes } from './prefixes.js'
import type { XmlBuilder } from './template.js'

export type Attributes = Record<string, string | undefined>

const ATTRIBUTE_NAMESPACES: Record<string, string> = { castile: CASTILE_NS, wsdl: WSDL_NS }

/** Adds an element of XML Schema. An attribute without a value is left out. */
export function add(parent: XmlBuilder, tag: string, attributes: Attributes = {}, documentation?: string): XmlBuilder {
  const element = parent.ele(XSD_NS, `xsd:${tag}`)
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.att(ATTRIBUTE_NAMESPACES[name.split(':')[0]] ?? null, name, asAttribute(value))
  }
  if (documentation) add(add(element, 'annotation'), 'documentation').txt(asText(documentation))
  return element
}

interface Schema {
  readonly node: XmlBuilder
  readonly imports: Set<string>
}

/** The schemas of one WSDL, one for each namespace, with their imports and top-level declarations. */
export class Schemas {
  readonly #schemas = new Map<string, Schema>()
  readonly #declared = new Map<string, string>()

  /** `own` is the template's schema for the service's namespace. */
  constructor(
    private readonly own: XmlBuilder,
    readonly prefixes: WsdlPrefixes,
    private readonly conventions: Conventions,
  ) {
    if (conventions.elementForm) own.att('elementFormDefault', conventions.elementForm)
    this.#schemas.set(prefixes.target, { node: own, imports: new Set() })
  }

  of(namespace: string): XmlBuilder {
    return this.#schemaOf(namespace).node
  }

  /** How the schema for `home` refers to a type. */
  type(type: TypeReference, home: string): string {
    if (type.kind === 'defined') this.#import(type.namespace ?? this.prefixes.target, home)
    return this.prefixes.type(type)
  }

  name(name: QName, home: string): string {
    this.#import(name.namespace, home)
    return this.prefixes.name(name)
  }

  /** Has `write` add a top-level declaration, unless one with the same `content` has that name already. */
  declare(kind: string, name: QName, content: unknown, place: Place, write: (schema: XmlBuilder) => void): void {
    const key = `${kind} {${name.namespace}}${name.local}`
    const text = JSON.stringify(content, (field, value) => (field === 'documentation' ? undefined : value))
    const known = this.#declared.get(key)
    if (known !== undefined && known !== text)
      throw new ContractError(`the ${key} is declared twice, with different content; give one another name`, place)
    this.#declared.set(key, text)
    if (known === undefined && name.namespace !== XML_NS) write(this.of(name.namespace))
  }

  /** Puts each schema's imports before its declarations. */
  finish(): void {
    for (const { node, imports } of this.#schemas.values()) {
      const first = node.find((child) => !/^(annotation|import|include)$/.test(elementOf(child).localName ?? ''))
      if (this.conventions.style === 'rpc-encoded') imports.add(ENCODING_NS)
      for (const namespace of imports) {
        const added = add(node, 'import', { namespace: namespace || undefined })
        if (first) node.node.insertBefore(added.node, first.node)
      }
    }
  }

  #import(namespace: string, home: string): void {
    if (namespace !== XML_NS) this.#schemaOf(namespace)
    if (namespace !== home) this.#schemaOf(home).imports.add(namespace)
  }

  #schemaOf(namespace: string): Schema {
    const known = this.#schemas.get(namespace)
    if (known) return known
    const { own, prefixes } = this
    if (namespace) own.root().att(XMLNS_NS, `xmlns:${prefixes.of(namespace)}`, asAttribute(namespace))
    const isForeign = namespace === APACHE_NS || namespace === COLDFUSION_NS
    const elementFormDefault = (!isForeign && elementOf(own).getAttribute('elementFormDefault')) || undefined
    // A query's arrays belong to the service, as they do in ColdFusion.
    const imports = new Set(namespace === COLDFUSION_NS ? [prefixes.target] : [])
    const schema = {
      node: add(own.up(), 'schema', { targetNamespace: namespace || undefined, elementFormDefault }),
      imports,
    }
    this.#schemas.set(namespace, schema)
    this.#schemaOf(prefixes.target).imports.add(namespace)
    return schema
  }
}
