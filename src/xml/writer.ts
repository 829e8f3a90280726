import { isNcName, type QName, XML_NS } from './names.js'

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these patterns exist to find control characters
const FORBIDDEN = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/
const ALL_FORBIDDEN = new RegExp(FORBIDDEN, 'g')
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
}
const escapeOf = (character: string): string => ESCAPES[character]

/** Where the first character is that XML cannot carry, or -1. */
export function indexOfForbidden(text: string): number {
  const at = text.search(FORBIDDEN)
  return at >= 0 || text.isWellFormed() ? at : text.search(/\p{Surrogate}/u)
}

export const describeCharacter = (text: string, at: number): string =>
  `the character U+${text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0')}`

/** Whether `text` surely can stand between tags as it is: it has no markup, control character or surrogate. */
export function isVerbatim(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code > 62 ? code >= 0xd800 : code < 32 || code === 38 || code === 60 || code === 62) return false
  }
  return true
}

export const escapeText = (text: string): string => text.replace(/[&<>\r]/g, escapeOf)
export const escapeAttribute = (text: string): string => text.replace(/[&<>"\t\n\r]/g, escapeOf)

/** XML in which each control character is a reference again, as a tolerant reader found it. */
export const withControlReferences = (xml: string): string =>
  xml.replace(ALL_FORBIDDEN, (character) => `&#${character.charCodeAt(0)};`)

/** For text that must go out whatever it holds, such as a fault's reason: forbidden characters become U+FFFD. */
export const escapeLossily = (text: string): string => escapeText(text.toWellFormed().replace(ALL_FORBIDDEN, '\uFFFD'))

/** Gives each namespace one prefix. No default namespace is ever declared, so a bare name has none. */
export class Prefixes {
  private readonly byNamespace: Map<string, string>
  private count = 0

  constructor(customary: Record<string, string> = {}) {
    this.byNamespace = new Map([...Object.entries(customary), [XML_NS, 'xml']])
  }

  prefixOf(namespace: string): string {
    let prefix = this.byNamespace.get(namespace)
    if (!prefix) {
      // The first namespace is on nearly every tag, where each letter is some percent of the message.
      prefix = ++this.count === 1 ? 'n' : `ns${this.count}`
      this.byNamespace.set(namespace, prefix)
    }
    return prefix
  }

  qualify({ namespace, local }: QName): string {
    return namespace ? `${this.prefixOf(namespace)}:${local}` : local
  }
}

/** Collects the namespaces that one element and its descendants use, to declare them on that element. */
export class Declarations {
  private readonly ofSchema = new Set<string>()
  private ofData?: Map<string, string>
  private last = ''

  constructor(private readonly prefixes: Prefixes) {}

  /** Notes the use of a name that `prefixes` qualified. */
  use(namespace: string): void {
    if (namespace === this.last) return
    this.last = namespace
    if (namespace && namespace !== XML_NS) this.ofSchema.add(namespace)
  }

  /** Qualifies a name that comes from data. Its prefix is not kept, so that data cannot grow the shared table. */
  qualify({ namespace, local }: QName): string {
    if (!namespace) return local
    if (namespace === XML_NS) return `xml:${local}`
    this.ofData ??= new Map()
    const prefix = this.ofData.get(namespace) ?? `q${this.ofData.size + 1}`
    this.ofData.set(namespace, prefix)
    return `${prefix}:${local}`
  }

  /** The `xmlns` attributes for all that was used since the last call. */
  take(): string {
    let xml = ''
    for (const namespace of this.ofSchema) xml += declaration(this.prefixes.prefixOf(namespace), namespace)
    for (const [namespace, prefix] of this.ofData ?? []) xml += declaration(prefix, namespace)
    this.ofSchema.clear()
    this.ofData = undefined
    this.last = ''
    return xml
  }
}

export const declaration = (prefix: string, namespace: string): string =>
  ` xmlns${prefix && ':'}${prefix}="${escapeAttribute(namespace)}"`

/** Whether a name that a user gave can be written. */
export const isWritable = ({ namespace, local }: QName): boolean => isNcName(local) && indexOfForbidden(namespace) < 0
