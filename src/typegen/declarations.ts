import { NamedQueue, unlessContractError } from '../base/index.js'
import type { SchemaSet } from '../schema/index.js'
import { comment, Names } from './syntax.js'

/** What the generated code itself refers to. */
const RESERVED = ['castile', 'contract', 'AsyncIterable', 'Buffer', 'Date', 'Exclude', 'Nil', 'Promise', 'Uint8Array']

interface TypeDeclaration {
  readonly name: string
  /** The name is the contract's own, and not one made up for it. */
  readonly isOwner?: boolean
  readonly documentation?: string
  readonly body: () => string
}

/** The named types of a module. */
export class TypeDeclarations {
  readonly names: Names
  private readonly queue = new NamedQueue<TypeDeclaration>()

  constructor(schemas: SchemaSet) {
    this.names = new Names(RESERVED, new Set(schemas.declared('type').map(({ name }) => name.local)))
  }

  /** The name of the one declaration that a subject has in a role. */
  nameFor(subject: object, role: string, declaration: TypeDeclaration): string {
    return this.queue.nameFor(subject, role, () => ({
      ...declaration,
      name: this.names.claim(declaration.name, declaration.isOwner),
    }))
  }

  write(): string[] {
    const written: string[] = []
    for (const { name, documentation, body } of this.queue.definitions) {
      written.push(`${comment(documentation)}export type ${name} = ${unlessContractError(body) ?? 'unknown'}`)
    }
    return written
  }
}
