/**
 * The named definitions of a generated document. Each is queued when it is first named and made later, so that they can
 * refer to each other at any depth.
 */
export class NamedQueue<Definition extends { readonly name: string }> {
  /** It grows while it is walked, as definitions name further ones. */
  readonly definitions: Definition[] = []
  private readonly known = new Map<object, Map<string, string>>()

  /** The name of the one definition that a subject has in a role. */
  nameFor(subject: object, role: string, define: () => Definition): string {
    const roles = this.known.get(subject) ?? new Map<string, string>()
    this.known.set(subject, roles)
    let name = roles.get(role)
    if (name === undefined) {
      const definition = define()
      name = definition.name
      roles.set(role, name)
      this.definitions.push(definition)
    }
    return name
  }
}
