import { type QName, XML_NS } from '../../xml/index.js'
import type { TypeReference, TypeUse } from '../metadata.js'
import { FOREIGN_PREFIXES } from '../types/foreign-types.js'

/** The prefixes of one WSDL. It has no default namespace, so a name without a prefix is in none. */
export class WsdlPrefixes {
  readonly #numbered = new Map<string, string>()

  constructor(readonly target: string) {}

  of(namespace: string): string {
    if (namespace === this.target) return 'tns'
    const known = namespace === XML_NS ? 'xml' : (FOREIGN_PREFIXES.get(namespace) ?? this.#numbered.get(namespace))
    if (known) return known
    const prefix = `ns${this.#numbered.size + 1}`
    this.#numbered.set(namespace, prefix)
    return prefix
  }

  name({ namespace, local }: QName): string {
    return namespace ? `${this.of(namespace)}:${local}` : local
  }

  type({ kind, namespace = this.target, name }: TypeReference): string {
    return kind === 'builtIn' ? `xsd:${name}` : this.name({ namespace, local: name })
  }

  /** The type that every stack reads, and the one that Castile goes by if that is another. */
  typesOf({ type, shown }: TypeUse): { type: string; exactType?: string } {
    const name = this.type(shown?.type ?? type)
    return { type: name, exactType: name === this.type(type) ? undefined : this.type(type) }
  }
}
