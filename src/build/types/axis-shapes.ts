import type { Fault, ServiceMetadata, TypeDefinition, TypeReference, TypeUse } from '../metadata.js'
import { COLDFUSION_NS, defineApacheMap, prefixOf, qualified, required } from './foreign-types.js'
import { builtIn } from './mapping.js'
import { TypeTable } from './table.js'

/** Java's primitives. Axis makes every other member nillable. */
const PRIMITIVES = ['boolean', 'int', 'long', 'float', 'double'].map((name) => `xsd:${name}`)

/**
 * The service as ColdFusion would describe it. Its own types stay beside the looser ones that callers are shown,
 * so the server still checks all that the signatures promise.
 */
export function inAxisShapes(service: ServiceMetadata): ServiceMetadata {
  const shapes = new AxisShapes(service)
  const name = 'CFCInvocationException'
  const detail = shapes.added.defineForeign(COLDFUSION_NS, name, { kind: 'object', members: [] })
  const invocationFault: Fault = { name, detail, isDefault: true }
  const operations = service.operations.map((operation) => ({
    ...operation,
    parameters: operation.parameters.map((parameter) => shapes.slot(parameter)),
    result: operation.result && shapes.slot(operation.result),
    faults: [...operation.faults.filter((fault) => fault.name !== name), invocationFault],
  }))
  const own = service.types.map((type) => shapes.definition(type))
  const added = shapes.added.definitions.filter((type) => !shapes.find({ ...type, kind: 'defined' }))
  return {
    ...service,
    style: service.style ?? 'rpc-encoded',
    portName: service.portName ?? `${service.name}.cfc`,
    bindingName: service.bindingName ?? `${service.name}.cfcSoapBinding`,
    operations,
    types: [...own, ...added],
  }
}

class AxisShapes {
  readonly added = new TypeTable()
  private readonly own: Map<string, TypeDefinition>

  constructor(private readonly service: ServiceMetadata) {
    this.own = new Map(service.types.map((type) => [qualified({ ...type, kind: 'defined' }), type]))
  }

  find(reference: TypeReference): TypeDefinition | undefined {
    return this.own.get(qualified(reference))
  }

  slot<Kind extends TypeUse>(slot: Kind): Kind {
    const type = this.#shown(slot.type)
    return { ...slot, shown: { type, nullable: slot.nullable || !PRIMITIVES.includes(qualified(type)) } }
  }

  definition(type: TypeDefinition): TypeDefinition {
    if (type.kind === 'object') {
      const members = type.members.map((member) => (member.fixed === undefined ? this.slot(member) : member))
      return { ...type, members: members.sort((a, b) => (a.name < b.name ? -1 : 1)) }
    }
    if (type.namespace) return type
    const sentAs = this.#shown({ kind: 'defined', name: type.name })
    if (type.kind !== 'array') return { ...type, sentAs }
    // An array of beans has one name in both forms.
    return sentAs.name === type.name ? { ...type, item: this.slot(type.item) } : { ...type, sentAs }
  }

  #shown(reference: TypeReference): TypeReference {
    const type = this.find(reference)
    if (!type || type.kind === 'object') return reference
    if (type.kind === 'restriction') return builtIn(type.base)
    if (type.kind === 'map') return defineApacheMap(this.added)
    let item = this.#shown(type.item.type)
    const name = arrayName(item)
    let ranks = 1
    const isEncoded = (this.service.style ?? 'rpc-encoded') === 'rpc-encoded'
    for (
      let inner = this.find(type.item.type);
      isEncoded && inner?.kind === 'array';
      inner = this.find(inner.item.type)
    ) {
      item = this.#shown(inner.item.type)
      ranks++
    }
    return this.added.define(name, name, { kind: 'array', item: { ...required(item), nullable: true }, ranks })
  }
}

const arrayName = (item: TypeReference): string =>
  prefixOf(item) === 'tns' ? `ArrayOf${item.name}` : `ArrayOf_${prefixOf(item)}_${item.name}`
