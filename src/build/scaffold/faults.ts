import type { DeclaredFault } from '../../contract/index.js'
import { expandedName } from '../../xml/index.js'
import { type Draft, unlessSame } from './draft.js'
import { jsDoc, quoted } from './syntax.js'
import type { TypeWriter } from './types.js'

/** Writes a class for each fault that the operations declare. */
export class FaultWriter {
  readonly #classes = new Map<string, string>()
  readonly #taken: Set<string>

  /** Faults share their names with the messages of `operations`. */
  constructor(
    private readonly draft: Draft,
    private readonly types: TypeWriter,
    operations: readonly string[],
  ) {
    this.#taken = new Set(operations.flatMap((name) => [name, `${name}Request`, `${name}Response`]))
  }

  classOf({ name: declaredName, part: { element } }: DeclaredFault): string {
    const { draft } = this
    const { conventions, fixesWire } = draft
    const slot = draft.codec.slotOf(element)
    const { local, namespace } = element.name
    const { text, content } = this.types.whole(slot, local)
    const detail = text.replace(/ \| null$/, '')
    const key = [fixesWire ? '' : declaredName, expandedName(element.name), detail].join(' ')
    const known = this.#classes.get(key)
    if (known) return known
    // Axis calls every such part `fault`.
    const stem = /^(fault|parameters)$/.test(local) || !fixesWire ? declaredName : local
    const name = draft.typeName(stem.toLowerCase() === detail.toLowerCase() ? `${stem}Error` : stem)
    let type = fixesWire ? stem : declaredName
    while (fixesWire && this.#taken.has(type)) type += 'Fault'
    this.#taken.add(type)
    this.#classes.set(key, name)
    const namesFaults = conventions.namedAfterType === 'fault'
    const home = namesFaults ? conventions.typeNamespace : conventions.messageNamespace
    const usual = namesFaults && slot.shape.kind === 'record' ? content : { name: type, namespace: home }
    const tags = draft.tagsFor({
      name: unlessSame(local, usual.name),
      namespace: unlessSame(namespace, usual.namespace),
    })
    const declaration = `export class ${name} extends SoapFault<${detail}> {\n  static override type = ${quoted(type)}\n}`
    draft.declarations.push(() => jsDoc(undefined, tags) + declaration)
    return name
  }
}
