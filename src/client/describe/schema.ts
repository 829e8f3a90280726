import { ContractError } from '../../base/index.js'
import { ANY_KEY, type CodecOptions, codecOf, type Slot } from '../../codec/index.js'
import { type ContractModel, elementDocumentation } from '../../contract/index.js'
import { Roots } from '../../document/index.js'
import type { Element } from '../../schema/index.js'
import { describeKeys, type ParameterDescription, shapeName, undefinedTypesOf } from './contract.js'

export interface RootDescription {
  /** As `read` and `write` take it. */
  name: string
  namespace: string
  type: string
  documentation?: string
  /** The properties of its value, if that is an object. */
  members: ParameterDescription[]
  /** Why it cannot be used, if the schema has an error there. */
  problem?: string
}

export interface SchemaDescription {
  roots: RootDescription[]
  /** Types that the schema uses but defines nowhere. They are read as `anyType`. */
  undefinedTypes: string[]
}

/** The documents that a schema describes. */
export function describeSchema(model: ContractModel, options: CodecOptions): SchemaDescription {
  const codec = codecOf(model.schemas, options)
  const roots = new Roots(model)
  return {
    roots: roots.concrete().map((element) => describeRoot(roots.nameOf(element.name), element, codec.slotOf(element))),
    undefinedTypes: undefinedTypesOf(model),
  }
}

function describeRoot(name: string, element: Element, slot: Slot): RootDescription {
  const base = { name, namespace: slot.namespace, documentation: elementDocumentation(element) }
  try {
    const { shape } = slot
    if (shape.kind !== 'record') return { ...base, type: shapeName(shape), members: [] }
    const { text, byKey, wildcards } = shape.layout
    const keys = [...(text ? ['$value'] : []), ...byKey.keys(), ...(wildcards.length > 0 ? [ANY_KEY] : [])]
    return { ...base, type: shapeName(shape), members: describeKeys(shape.layout, keys) }
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return { ...base, type: 'object', members: [], problem: error.message }
  }
}
