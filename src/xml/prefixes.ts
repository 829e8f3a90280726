import { type QName, XML_NS } from './names.js'
import { declaration } from './writer.js'

/** Gives each namespace one prefix. */
export class Prefixes {
  private readonly byNamespace = new Map([[XML_NS, 'xml']])
  private readonly taken: ReadonlySet<string>
  private count = 0

  /** `chosen` are the user's, where '' makes a namespace the default one. `usual` count for the others. */
  constructor(
    readonly chosen: ReadonlyMap<string, string>,
    usual: Record<string, string>,
  ) {
    this.taken = new Set(chosen.values())
    for (const [namespace, prefix] of [...Object.entries(usual), ...chosen])
      if (prefix) this.byNamespace.set(namespace, this.chosenOr(namespace, prefix))
  }

  /** It is never '', since the name of an attribute needs a prefix even in the default namespace. */
  prefixOf(namespace: string): string {
    let prefix = this.byNamespace.get(namespace)
    if (!prefix) {
      // The first namespace is on nearly every tag, where each letter is some percent of the message.
      prefix = this.free(++this.count === 1 ? 'n' : `ns${this.count}`)
      this.byNamespace.set(namespace, prefix)
    }
    return prefix
  }

  /** For a namespace of the protocol, whose versions share their usual prefix. */
  chosenOr(namespace: string, usual: string): string {
    return this.chosen.get(namespace) || this.free(usual)
  }

  /** The prefix, or one like it if the user has given it to another namespace. */
  free(prefix: string): string {
    return this.taken.has(prefix) ? this.free(`${prefix}_`) : prefix
  }

  /** Whether the elements of a namespace are written without a prefix. */
  isBare(namespace: string): boolean {
    return namespace === '' || this.chosen.get(namespace) === ''
  }

  qualify({ namespace, local }: QName): string {
    return namespace ? `${this.prefixOf(namespace)}:${local}` : local
  }
}

/** Collects the namespaces that one element and its descendants use, to declare them on that element. */
export class Declarations {
  /** The default namespace at the element that is being written. */
  defaultNamespace = ''
  private readonly byPrefix = new Map<string, string>()
  private ofData?: Map<string, string>
  private last = ''

  constructor(private readonly prefixes: Prefixes) {}

  /** Notes the use of a name that `prefixes` qualified. */
  use(namespace: string): void {
    if (namespace === this.last) return
    this.last = namespace
    if (namespace && namespace !== XML_NS) this.bind(this.prefixes.prefixOf(namespace), namespace)
  }

  /** Notes the use of a prefix, and gives it. */
  bind(prefix: string, namespace: string): string {
    this.byPrefix.set(prefix, namespace)
    return prefix
  }

  /** Qualifies a name that comes from data. Its prefix is not kept, so that data cannot grow the shared table. */
  qualify({ namespace, local }: QName): string {
    if (!namespace) return local
    if (namespace === XML_NS) return `xml:${local}`
    this.ofData ??= new Map()
    const prefix = this.ofData.get(namespace) ?? this.prefixes.chosenOr(namespace, `q${this.ofData.size + 1}`)
    this.ofData.set(namespace, prefix)
    return `${this.bind(prefix, namespace)}:${local}`
  }

  /** The `xmlns` attributes for all that was used since the last `take`. */
  get pending(): string {
    let xml = ''
    for (const [prefix, namespace] of this.byPrefix) xml += declaration(prefix, namespace)
    return xml
  }

  take(): string {
    const xml = this.pending
    this.byPrefix.clear()
    this.ofData = undefined
    this.last = ''
    return xml
  }
}
