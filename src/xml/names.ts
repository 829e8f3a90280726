export const XML_NS = 'http://www.w3.org/XML/1998/namespace'
export const XMLNS_NS = 'http://www.w3.org/2000/xmlns/'
/** Starts the namespace that a tolerant reader makes up for a prefix that is not declared. */
export const UNDECLARED_NS = 'urn:castile:undeclared:'

export interface QName {
  readonly namespace: string
  readonly local: string
}

/** `{namespace}local`, or the bare local name where there is no namespace. */
export const expandedName = ({ namespace, local }: QName): string => (namespace ? `{${namespace}}${local}` : local)

export function parseExpandedName(text: string): QName {
  const end = text.startsWith('{') ? text.lastIndexOf('}') : -1
  return { namespace: end < 0 ? '' : text.slice(1, end), local: text.slice(end + 1) }
}

/** The part of `prefix:local` after its colon. */
export const localPart = (name: string): string => name.slice(name.indexOf(':') + 1).trim()

/** Empty for a name without one. */
export const prefixPart = (name: string): string => name.slice(0, Math.max(name.indexOf(':'), 0)).trimStart()

export const sameName = (a: QName, b: QName): boolean => a.local === b.local && a.namespace === b.namespace

/** For making a type's name out of an element's. */
export const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1)

/** Bodies of character classes for a pattern with the `u` flag. Neither holds the colon. */
export const NAME_START =
  'A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}'
export const NAME_PART = `\\u0300-\\u036F\\-.0-9\\u00B7\\u203F-\\u2040${NAME_START}`

const STARTS_NAME = new RegExp(`^[${NAME_START}]`, 'u')
const NOT_IN_NAME = new RegExp(`[^${NAME_PART}]`, 'u')

export const isNcName = (text: string): boolean => STARTS_NAME.test(text) && !NOT_IN_NAME.test(text)

/** Real documents nest fewer elements that declare prefixes. */
const FEW_SCOPES = 16

/** The prefixes in force at an element. A scope never changes, so it can be kept after the reader has moved on. */
export class Scope {
  static readonly ROOT = new Scope(new Map([['xml', XML_NS]]))

  readonly defaultNamespace: string
  private readonly depth: number
  /** Neighbours mostly have the same prefix. */
  private lastPrefix = ''
  private lastNamespace = ''

  constructor(
    readonly declared: ReadonlyMap<string, string>,
    private readonly parent?: Scope,
  ) {
    this.defaultNamespace = declared.get('') ?? parent?.defaultNamespace ?? ''
    this.depth = parent ? parent.depth + 1 : 0
  }

  /** What a search for a prefix takes from a message's budget. */
  get searchCost(): number {
    return this.depth > FEW_SCOPES ? this.depth / FEW_SCOPES : 0
  }

  namespaceOf(prefix: string): string | undefined {
    if (prefix === '') return this.defaultNamespace
    if (prefix === this.lastPrefix) return this.lastNamespace
    const namespace = this.declared.get(prefix) ?? this.parent?.namespaceOf(prefix)
    if (namespace !== undefined) {
      this.lastPrefix = prefix
      this.lastNamespace = namespace
    }
    return namespace
  }

  declares(prefix: string): boolean {
    return this.declared.has(prefix) || (this.parent?.declares(prefix) ?? false)
  }

  /** Every prefix in force, with '' for a default namespace that was declared. */
  get prefixes(): Set<string> {
    const prefixes = this.parent?.prefixes ?? new Set<string>()
    for (const prefix of this.declared.keys()) prefixes.add(prefix)
    return prefixes
  }

  /** The name that `prefix:local` stands for here; `undefined` if the prefix is not declared. */
  resolve(text: string): QName | undefined {
    const name = text.trim()
    const namespace = this.namespaceOf(prefixPart(name))
    return namespace === undefined ? undefined : { namespace, local: name.slice(name.indexOf(':') + 1) }
  }
}
