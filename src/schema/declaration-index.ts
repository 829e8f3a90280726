import { append } from '../base/index.js'
import type { QName, XmlElement } from '../xml/index.js'
import type { Declaration, SchemaSource, SymbolSpace } from './parse/declaration.js'

/** By the local name of the element that declares. */
export const SPACES = new Map<string, SymbolSpace>([
  ['complexType', 'type'],
  ['simpleType', 'type'],
  ['element', 'element'],
  ['attribute', 'attribute'],
  ['group', 'group'],
  ['attributeGroup', 'attributeGroup'],
])

type Table<Entry> = Record<SymbolSpace, Map<string, Entry>>

const emptyTable = <Entry>(): Table<Entry> =>
  Object.fromEntries([...SPACES.values()].map((space) => [space, new Map()])) as Table<Entry>

type Visit = (space: SymbolSpace, local: string, node: XmlElement, isRedefinition: boolean) => void

function visitDeclarations(parent: XmlElement, visit: Visit, isRedefinition = false): void {
  for (const node of parent.children) {
    if (node.local === 'redefine') visitDeclarations(node, visit, true)
    const space = SPACES.get(node.local)
    const local = node.attribute('name')?.trim()
    if (space && local) visit(space, local, node, isRedefinition)
  }
}

/**
 * The top-level declarations of schemas; the first of two with one name wins, unless it is redefined. A schema is read
 * when its namespace is first searched.
 */
export class DeclarationIndex {
  private readonly byNamespace = new Map<string, Table<Declaration>>()
  /** In the order of the schemas, whichever was searched first. */
  private readonly byLocal = emptyTable<Set<string>>()
  /** The schemas that each of the two still lacks. */
  private readonly unindexed = new Map<string, SchemaSource[]>()
  private readonly unlisted: SchemaSource[] = []

  constructor(sources: readonly SchemaSource[]) {
    for (const source of sources) this.add(source)
  }

  add(source: SchemaSource): void {
    append(this.unindexed, source.namespace, source)
    this.unlisted.push(source)
  }

  find(space: SymbolSpace, { namespace, local }: QName): Declaration | undefined {
    for (const source of this.unindexed.get(namespace) ?? []) this.index(source)
    this.unindexed.delete(namespace)
    return this.byNamespace.get(namespace)?.[space].get(local)
  }

  /** Those of one local name, in any namespace. */
  named(space: SymbolSpace, local: string): Declaration[] {
    const namespaces = this.namespacesByLocal(space).get(local) ?? []
    return Array.from(namespaces, (namespace) => this.find(space, { namespace, local }) as Declaration)
  }

  all(space: SymbolSpace): Declaration[] {
    return [...this.namespacesByLocal(space).keys()].flatMap((local) => this.named(space, local))
  }

  /** Those of one schema, less any that another has overruled. */
  from(source: SchemaSource, wanted: SymbolSpace): Declaration[] {
    const found: Declaration[] = []
    visitDeclarations(source.node, (space, local, node) => {
      const declaration = space === wanted && this.find(space, { namespace: source.namespace, local })
      if (declaration && declaration.node === node) found.push(declaration)
    })
    return found
  }

  private index(source: SchemaSource): void {
    const { namespace } = source
    const table = this.byNamespace.get(namespace) ?? emptyTable()
    this.byNamespace.set(namespace, table)
    visitDeclarations(source.node, (space, local, node, isRedefinition) => {
      const redefined = table[space].get(local)
      if (!redefined || isRedefinition) table[space].set(local, { name: { namespace, local }, node, source, redefined })
    })
  }

  private namespacesByLocal(wanted: SymbolSpace): ReadonlyMap<string, ReadonlySet<string>> {
    const { byLocal } = this
    for (const { node, namespace } of this.unlisted.splice(0)) {
      visitDeclarations(node, (space, local) => {
        byLocal[space].set(local, (byLocal[space].get(local) ?? new Set()).add(namespace))
      })
    }
    return byLocal[wanted]
  }
}
