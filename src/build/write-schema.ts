import type { Member, Operation, Slot, TypeDefinition } from './metadata.js'
import type { XmlBuilder } from './template.js'
import { asAttribute, asText } from './xml-text.js'

const XSD = 'http://www.w3.org/2001/XMLSchema'

/** The request and response elements of the wrapped document style. */
export function writeWrappers(schema: XmlBuilder, { name, parameters, result }: Operation): void {
  writeSequence(add(add(schema, 'element', { name }), 'complexType'), parameters)
  const response = add(schema, 'element', { name: `${name}Response` })
  writeSequence(add(response, 'complexType'), result ? [{ ...result, name: 'return' }] : [])
}

export function writeType(schema: XmlBuilder, type: TypeDefinition): void {
  const tag = type.kind === 'restriction' ? 'simpleType' : 'complexType'
  const element = add(schema, tag, { name: type.name }, type.documentation)
  switch (type.kind) {
    case 'object':
      writeSequence(element, type.members)
      break
    case 'array':
      writeElement(add(element, 'sequence'), 'item', { ...type.item, optional: true }, 'unbounded')
      break
    case 'restriction': {
      const restriction = add(element, 'restriction', { base: `xsd:${type.base}` })
      for (const { name, value, documentation } of type.facets) add(restriction, name, { value }, documentation)
    }
  }
}

function writeSequence(complexType: XmlBuilder, members: Member[]): void {
  const sequence = add(complexType, 'sequence')
  for (const member of members) writeElement(sequence, member.name, member)
}

function writeElement(sequence: XmlBuilder, name: string, slot: Slot, maxOccurs?: string): void {
  const attributes = {
    name,
    type: `${slot.type.kind === 'builtIn' ? 'xsd' : 'tns'}:${slot.type.name}`,
    minOccurs: slot.optional ? '0' : undefined,
    maxOccurs,
    nillable: slot.nullable ? 'true' : undefined,
  }
  add(sequence, 'element', attributes, slot.documentation)
}

function add(
  parent: XmlBuilder,
  tag: string,
  attributes: Record<string, string | undefined> = {},
  documentation?: string,
): XmlBuilder {
  const element = parent.ele(XSD, `xsd:${tag}`)
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.att(name, asAttribute(value))
  }
  if (documentation) add(add(element, 'annotation'), 'documentation').txt(asText(documentation))
  return element
}
