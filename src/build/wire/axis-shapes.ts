import type { TypeDefinition, TypeReference, TypeUse } from '../metadata.js'
import { COLDFUSION_NS, defineApacheMap, FOREIGN_PREFIXES, keyOf, required } from '../types/foreign-types.js'
import { builtIn } from '../types/mapping.js'
import { TEXT_KEY } from '../types/members.js'
import { TypeTable } from '../types/table.js'
import type { WireFault, WireMessage, WireService } from './service.js'
import { xmlNameOf } from './types.js'

/** Java's primitives. Axis makes every other member nillable. */
const PRIMITIVES = ['boolean', 'int', 'long', 'float', 'double'].map((name) => `xsd:${name}`)

/**
 * The service as ColdFusion would describe it. Its own types stay beside the looser ones that callers are shown,
 * so the server still checks all that the signatures promise.
 */
export function inAxisShapes(service: WireService): WireService {
  const shapes = new AxisShapes(service)
  const name = 'CFCInvocationException'
  const detail = shapes.added.defineForeign(COLDFUSION_NS, name, { kind: 'object', members: [] })
  const element = { namespace: service.conventions.messageNamespace, local: name }
  const invocationFault: WireFault = { name, detail, element, isDefault: true }
  const loosened = (message: WireMessage) => ({ ...message, members: message.members.map((one) => shapes.slot(one)) })
  const operations = service.operations.map(({ input, output, faults, ...operation }) => ({
    ...operation,
    input: loosened(input),
    output: output && loosened(output),
    faults: output ? [...faults.filter((fault) => fault.name !== name), invocationFault] : [],
  }))
  const own = service.types.map((type) => shapes.definition(type))
  const added = shapes.added.definitions.filter((type) => !shapes.find(type))
  return { ...service, operations, types: [...own, ...added] }
}

class AxisShapes {
  readonly added = new TypeTable()
  private readonly own: Map<string, TypeDefinition>

  constructor(private readonly service: WireService) {
    this.own = new Map(service.types.map((type) => [keyOf(type), type]))
  }

  find(type: TypeReference | TypeDefinition): TypeDefinition | undefined {
    return this.own.get(keyOf(type))
  }

  slot<Kind extends TypeUse>(slot: Kind): Kind {
    if (slot.xml?.attribute) return slot
    const type = this.#shown(slot.type)
    return { ...slot, shown: { type, nullable: slot.nullable || !PRIMITIVES.includes(keyOf(type)) } }
  }

  definition(type: TypeDefinition): TypeDefinition {
    if (type.kind === 'object') {
      const members = type.members.map((member) =>
        member.fixed === undefined && member.name !== TEXT_KEY ? this.slot(member) : member,
      )
      if (!type.xml?.order) members.sort((a, b) => (xmlNameOf(a) < xmlNameOf(b) ? -1 : 1))
      return { ...type, members }
    }
    if (FOREIGN_PREFIXES.has(type.namespace ?? '') || type.xml) return type
    const sentAs = this.#shown({ kind: 'defined', name: type.name, namespace: type.namespace })
    if (type.kind !== 'array') return { ...type, sentAs }
    // An array of beans has one name in both forms.
    return sentAs.name === type.name ? { ...type, item: this.slot(type.item) } : { ...type, sentAs }
  }

  #shown(reference: TypeReference): TypeReference {
    const type = this.find(reference)
    if (!type || type.kind === 'object' || type.xml) return reference
    if (type.kind === 'restriction') return builtIn(type.base)
    if (type.kind === 'map') return defineApacheMap(this.added)
    let item = this.#shown(type.item.type)
    const name = arrayName(item)
    let ranks = 1
    const isEncoded = this.service.conventions.style === 'rpc-encoded'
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

function arrayName({ kind, namespace, name }: TypeReference): string {
  const prefix = kind === 'builtIn' ? 'xsd' : namespace !== undefined && (FOREIGN_PREFIXES.get(namespace) ?? 'tns2')
  return prefix ? `ArrayOf_${prefix}_${name}` : `ArrayOf${name}`
}
