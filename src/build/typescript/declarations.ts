import { unlessFlawed } from '../../errors.js'
import { comment, Names } from './syntax.js'

/** What the generated code itself refers to. */
const RESERVED = ['castile', 'contract', 'AsyncIterable', 'Buffer', 'Date', 'Exclude', 'Nil', 'Promise', 'Uint8Array']

export interface Declaration {
  readonly name: string
  /** The name is the contract's own, and not one made up for it. */
  readonly isOwner?: boolean
  readonly documentation?: string
  readonly body: () => string
}

/** The named types of a module. Bodies are written last, so that types can refer to each other at any depth. */
export class Declarations {
  readonly names: Names
  private readonly known = new Map<object, Map<string, string>>()
  private readonly queue: Declaration[] = []

  constructor(schemaNames: ReadonlySet<string>) {
    this.names = new Names(RESERVED, schemaNames)
  }

  /** The name of the one declaration that a subject has in a role. */
  nameFor(subject: object, role: string, declaration: Declaration): string {
    const roles = this.known.get(subject) ?? new Map<string, string>()
    this.known.set(subject, roles)
    let name = roles.get(role)
    if (name === undefined) {
      name = this.names.claim(declaration.name, declaration.isOwner)
      roles.set(role, name)
      this.queue.push({ ...declaration, name })
    }
    return name
  }

  write(): string[] {
    const written: string[] = []
    // The queue grows as bodies name further types.
    for (const { name, documentation, body } of this.queue) {
      written.push(`${comment(documentation)}export type ${name} = ${unlessFlawed(body) ?? 'unknown'}`)
    }
    return written
  }
}
