import { unlessContractError } from '../base/index.js'
import {
  ANY_KEY,
  type AttributeMember,
  boundsOf,
  type Choice,
  type CodecOptions,
  exclusiveChoices,
  type Layout,
  type Member,
  type Slot,
} from '../codec/index.js'
import { elementDocumentation } from '../contract/index.js'
import { documentationOf, type Literal, type SimpleType } from '../schema/index.js'
import type { TypeForm } from './scalars.js'
import { arrayOf, inlineObjectType, itemsOf, objectType, optional, type Property, quote, union } from './syntax.js'

/** What a record's type needs of the types of its values. */
interface MemberTypes {
  readonly options: CodecOptions
  slot(slot: Slot): string
  scalar(type: SimpleType, fixed?: Literal): string
}

/** The object types of layouts, in one form. */
export class RecordTypes {
  private readonly isSent: boolean

  constructor(
    private readonly values: MemberTypes,
    form: TypeForm,
  ) {
    this.isSent = form === 'send'
  }

  body(layout: Layout): string {
    const choices = exclusiveChoices(layout)
    const common = this.properties(layout).filter(({ key }) => !choices.some(({ node }) => node.keys.has(key)))
    const cases = choices.map((choice) => this.cases(layout, choice))
    return [...(common.length > 0 ? [objectType(common)] : []), ...cases].join(' & ')
  }

  properties(layout: Layout): Property[] {
    const { text, members, attributes, wildcards } = layout
    const properties: Property[] = [
      ...(text ? [{ key: '$value', type: this.values.scalar(text.type) }] : []),
      ...members.map((member) => (layout.isMixed ? this.member(member, 0, false) : this.member(member))),
      ...attributes.map((attribute) => this.attribute(attribute)),
    ]
    if (layout.anyAttribute) properties.push(optional('$attributes', '{ [name: string]: string }'))
    if (layout.isMixed) properties.push(optional('$xml', 'string'))
    if (layout.isOrdered) {
      const keys = union(...[...layout.root.keys].map(quote))
      properties.push({ key: '$order', type: arrayOf(keys, this.isSent), isOptional: this.isSent || layout.isMixed })
    }
    // With no property at all, the type would let any value pass.
    if (wildcards.length > 0 || properties.length === 0) properties.push(this.wildcard())
    return properties
  }

  wildcard(): Property {
    const [xml, object] = [arrayOf('string', this.isSent), '{ [name: string]: unknown }']
    if (this.isSent) return optional(ANY_KEY, union(xml, object))
    return optional(ANY_KEY, this.values.options.values.any === 'object' ? object : xml)
  }

  /** `readsEmptyArray`: where it repeats, no occurrence is read as `[]`. */
  member(member: Member, min = member.min, readsEmptyArray = !member.branch): Property {
    const { key, element } = member
    const documentation = elementDocumentation(element)
    const isArray = member.max > 1
    const item = this.values.slot(member)
    const type = isArray
      ? (member.branch || this.values.options.isDocument ? arrayOf : itemsOf)(item, this.isSent)
      : item
    if (!this.isSent) return { key, type, documentation, isOptional: min === 0 && !(isArray && readsEmptyArray) }
    const isOptional = min === 0 || (!isArray && member.canBeFilledIn)
    // Without a nil, no linked list of the SOAP encoding could end.
    const endsChain =
      this.values.options.allowsMissing &&
      member.isAccessor &&
      unlessContractError(() => member.shape.kind) === 'record'
    const takesNull = min === 0 ? isArray || !member.nillable : endsChain && !isArray && !member.nillable
    return { key, type: union(type, takesNull && 'null', isOptional && 'undefined'), documentation, isOptional }
  }

  private attribute({ key, use }: AttributeMember): Property {
    const isOptional = !use.required || (this.isSent && use.fixed !== undefined)
    const type = union(this.values.scalar(use.type, use.fixed), this.isSent && isOptional && 'null | undefined')
    return { key, type, isOptional, documentation: documentationOf(use) }
  }

  private cases(layout: Layout, { node, isOptional }: Choice): string {
    const members = layout.members.filter(({ key }) => node.keys.has(key))
    const cases = [...node.children.map(boundsOf), ...(isOptional ? [undefined] : [])].map((bounds) => {
      const properties = members.map((member) => {
        const min = bounds?.get(member.key)?.min
        return min === undefined ? optional(member.key, 'undefined') : this.member(member, min, false)
      })
      return properties.some(({ documentation }) => documentation)
        ? objectType(properties)
        : inlineObjectType(properties)
    })
    return `(${cases.map((one) => `\n| ${one}`.replaceAll('\n', '\n  ')).join('')}\n)`
  }
}
