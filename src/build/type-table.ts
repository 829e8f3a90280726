import type { TypeDefinition, TypeReference, TypeShape } from './metadata.js'

/** The types of one service, each under a name of its own. */
export class TypeTable {
  readonly #byIdentity = new Map<unknown, TypeDefinition>()
  readonly #names = new Set<string>()

  get definitions(): TypeDefinition[] {
    return [...this.#byIdentity.values()]
  }

  /** Adds a type unless its identity is known. The later of two types of one name gets a number. */
  define(identity: unknown, wantedName: string, shape: TypeShape, documentation?: string): TypeReference {
    let definition = this.#byIdentity.get(identity)
    if (!definition) {
      let name = wantedName
      for (let count = 2; this.#names.has(name); count++) name = `${wantedName}${count}`
      definition = { name, ...shape, documentation }
      this.#names.add(name)
      this.#byIdentity.set(identity, definition)
    }
    return { kind: 'defined', name: definition.name }
  }

  /** For a type that is the same wherever its name and shape are. */
  defineByShape(wantedName: string, shape: TypeShape, documentation?: string): TypeReference {
    return this.define(JSON.stringify([wantedName, shape]), wantedName, shape, documentation)
  }
}
