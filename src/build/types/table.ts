import type { Facet, ObjectShape, Restriction, TypeDefinition, TypeReference, TypeShape } from '../metadata.js'

/** The first of `Order`, `Order2`, `Order3` and so on that is not taken. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted
  for (let count = 2; isTaken(name); count++) name = `${wanted}${count}`
  return name
}

/** The types of one service, each under a name of its own. */
export class TypeTable {
  readonly #byIdentity = new Map<unknown, TypeDefinition>()
  readonly #byName = new Map<string, TypeDefinition>()
  readonly #numbers = new Map<object, number>()

  get definitions(): TypeDefinition[] {
    return [...this.#byIdentity.values()]
  }

  /** Adds a type unless its identity is known. The later of two types of one name gets a number. */
  define(identity: unknown, wantedName: string, shape: TypeShape, documentation?: string): TypeReference {
    let definition = this.#byIdentity.get(identity)
    if (!definition) {
      const name = freeName(wantedName, (one) => this.#byName.has(one))
      definition = { name, ...shape, documentation }
      this.#byName.set(name, definition)
      this.#byIdentity.set(identity, definition)
    }
    return { kind: 'defined', name: definition.name }
  }

  /** One of the service's own types. */
  find({ kind, name, namespace }: TypeReference): TypeDefinition | undefined {
    return kind === 'defined' && !namespace ? this.#byName.get(name) : undefined
  }

  complete(identity: unknown, content: Partial<ObjectShape>): void {
    Object.assign(this.#byIdentity.get(identity) ?? {}, content)
  }

  /** For a type whose name and namespace others have fixed. */
  defineForeign(namespace: string, name: string, shape: TypeShape): TypeReference {
    this.#byIdentity.set(`{${namespace}}${name}`, { name, namespace, ...shape })
    return { kind: 'defined', name, namespace }
  }

  /** One identity for several things together. */
  identityOf(parts: object[]): string {
    for (const part of parts) if (!this.#numbers.has(part)) this.#numbers.set(part, this.#numbers.size)
    return parts.map((part) => this.#numbers.get(part)).join()
  }

  /** For a type that is the same wherever its name and shape are. */
  defineByShape(wantedName: string, shape: TypeShape, documentation?: string): TypeReference {
    return this.define(JSON.stringify([wantedName, shape]), wantedName, shape, documentation)
  }

  /** For a simple type with facets, which an element can hold in place of a reference. */
  defineLocal(wantedName: string, base: string, facets: Facet[], converter?: string): TypeReference {
    const restriction: Restriction = {
      kind: 'restriction',
      base,
      facets,
      isLocal: true,
      ...(converter && { converter }),
    }
    return { ...this.defineByShape(wantedName, restriction), restriction }
  }
}
