import { unlessFlawed } from '../errors.js'
import type { JsonSchema } from './scalar-schema.js'

/** Gives out names that differ in more than letter case, since generators make files and identifiers of them. */
export class UniqueNames {
  private readonly taken = new Set<string>()

  claim(wanted: string): string {
    let name = wanted
    for (let number = 2; this.taken.has(name.toLowerCase()); number++) name = `${wanted}${number}`
    this.taken.add(name.toLowerCase())
    return name
  }
}

/** The named schemas of a document. They are made last, so that types can refer to each other at any depth. */
export class Components {
  private readonly names = new UniqueNames()
  private readonly known = new Map<object, Map<string, string>>()
  private readonly queue: [name: string, make: () => JsonSchema][] = []

  /** Refers to the one schema that a subject has under a wanted name. */
  reference(subject: object, wanted: string, make: () => JsonSchema, role = ''): JsonSchema {
    const roles = this.known.get(subject) ?? new Map<string, string>()
    this.known.set(subject, roles)
    let name = roles.get(role)
    if (name === undefined) {
      name = this.names.claim((wanted + role).replace(/[^\w.-]/g, '_'))
      roles.set(role, name)
      this.queue.push([name, make])
    }
    return { $ref: `#/components/schemas/${name}` }
  }

  schemas(): Record<string, JsonSchema> {
    const made: [string, JsonSchema][] = []
    // The queue grows as schemas name further types.
    for (const [name, make] of this.queue) made.push([name, unlessFlawed(make) ?? {}])
    return Object.fromEntries(made)
  }
}
