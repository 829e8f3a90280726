import { NamedQueue, unlessContractError } from '../../base/index.js'
import type { JsonSchema } from './scalar-schema.js'

/** Gives out names that differ in more than letter case, since generators make files and identifiers of them. */
export class UniqueNames {
  private readonly taken = new Set<string>()
  private readonly lastNumbers = new Map<string, number>()

  claim(wanted: string): string {
    let name = wanted
    let number = this.lastNumbers.get(wanted) ?? 1
    while (this.taken.has(name.toLowerCase())) name = `${wanted}${++number}`
    this.lastNumbers.set(wanted, number)
    this.taken.add(name.toLowerCase())
    return name
  }
}

/** The named schemas of a document. */
export class Components {
  private readonly names = new UniqueNames()
  private readonly queue = new NamedQueue<{ name: string; make: () => JsonSchema }>()

  /** Refers to the one schema that a subject has under a wanted name. */
  reference(subject: object, wanted: string, make: () => JsonSchema, role = ''): JsonSchema {
    const name = this.queue.nameFor(subject, role, () => ({
      name: this.names.claim((wanted + role).replace(/[^\w.-]/g, '_')),
      make,
    }))
    return { $ref: `#/components/schemas/${name}` }
  }

  schemas(): Record<string, JsonSchema> {
    const made: [string, JsonSchema][] = []
    for (const { name, make } of this.queue.definitions) made.push([name, unlessContractError(make) ?? {}])
    return Object.fromEntries(made)
  }
}
