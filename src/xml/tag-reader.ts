import { asSpaces, type Budget, type Limits, overLimit, replaceInSlices } from '../base/index.js'
import { type Attribute, repeatedAttribute } from './attributes.js'
import { rememberRest, wantsRest } from './known-rests.js'
import type { Mirror } from './mirror.js'
import { expandedName, type QName, Scope, UNDECLARED_NS, XML_NS, XMLNS_NS } from './names.js'
import { isControl, type Leniency, Scanner } from './scanner.js'
import { Symbols, type TagName, type TagRest } from './symbols.js'

const NO_ATTRIBUTES: readonly Attribute[] = []
export const AMPERSAND = 38
export const SLASH = 47
export const LESS = 60
const EQUALS = 61
export const GREATER = 62
const NO_GUESSES: readonly TagName[] = []
const UNITS_PER_ASSUMED_PREFIX = 8
export const TOLL = { perFork: 1.5, perMarkup: 1 / 8, perMarkupCharacter: 1 / 32, perPlainCharacter: 1 / 128 }
const DOCUMENT_START: TagName = new Symbols().tagName('', -1)

/** What a reader has in common with its forks. */
interface Shared {
  readonly symbols: Symbols
  readonly budget: Budget
  /** The prefixes that the document uses and never declares, as the outermost scope holds them. */
  readonly assumed?: Map<string, string>
  /** Present where the source differs from the text that was given, in its line ends. */
  sliceGiven?: (start: number, end: number) => string
}

function resolvesAlike(attributes: readonly Attribute[], scope: Scope): boolean {
  for (const { prefix, namespace } of attributes) if (scope.namespaceOf(prefix) !== namespace) return false
  return true
}

/** The half of the reader that reads one tag or one run of text, and keeps track of the open elements. */
export class TagReader extends Scanner implements QName {
  namespace = ''
  local = ''
  attributes = NO_ATTRIBUTES
  /** Stays in force after the element's end tag, until the reader moves on, so that its text can be resolved. */
  scope = Scope.ROOT
  /** The character data that the last `nextChild` passed over. */
  text = ''
  /** Where the last start or end tag begins. */
  tagStart = 0
  depth = 0

  protected isSelfClosed = false
  private lastName = DOCUMENT_START
  protected readonly openNames: TagName[] = []
  /** The scope inside each open element, after the one outside them all. */
  protected readonly scopes: Scope[]

  protected constructor(
    source: string,
    mirror: Mirror,
    leniency: Leniency,
    limits: Limits,
    outerScope: Scope,
    protected readonly shared: Shared,
    /** A fork reads text for a second time, so it pays for what it passes over. */
    protected readonly toll?: Budget,
  ) {
    super(source, mirror, leniency, limits)
    this.scopes = [outerScope]
  }

  /** The name of the open element, as it is written. */
  get tagName(): TagName {
    return this.openNames[this.depth - 1]
  }

  get budget(): Budget {
    return this.shared.budget
  }

  protected readCharacterData(): void {
    const { source, position: start } = this
    const { bytes } = this.mirror
    const { length } = source
    let hasReference = false
    let hasControl = false
    let at = start
    for (; at < length; at++) {
      const code = bytes[at]
      if (code > GREATER) continue
      if (code === LESS) break
      if (code === AMPERSAND) hasReference = true
      else if (isControl(code)) hasControl = true
      else if (code === GREATER && at - start > 1 && source.startsWith(']]', at - 2)) {
        this.fail(']]> is not allowed in text', at - 2)
      }
    }
    if (at === source.length) this.failAtEnd(`<${this.tagName.text}>`, '<')
    if (hasControl) this.checkControls(start, at)
    this.toll?.spend((at - start) * (hasReference ? TOLL.perMarkupCharacter : TOLL.perPlainCharacter))
    const text = source.slice(start, at)
    const resolved = hasReference ? this.resolveReferences(text, start) : text
    this.text = this.text.length === 0 ? resolved : this.text + resolved
    this.position = at
  }

  protected readCdata(): void {
    const start = this.position + '<![CDATA['.length
    if (start > this.source.length) this.failAtEnd('a tag')
    if (!this.source.startsWith('<![CDATA[', this.position)) this.unexpected('a comment or CDATA', 'a tag')
    this.text += this.source.slice(start, this.skipPast(']]>', start, 'a CDATA section'))
  }

  protected readEndTag(): void {
    const { text: name, length, words } = this.openNames[this.depth - 1]
    const start = this.position + 2
    this.tagStart = this.position
    this.position = start + length
    if (
      !(words ? this.mirror.holds(words, length, start) : this.source.startsWith(name, start)) ||
      (this.mirror.bytes[this.position] !== GREATER && this.skipSpace() !== GREATER)
    ) {
      this.position = start
      const found = this.readName()
      if (found === name) this.skipSpace()
      if (found === name) this.unexpected('>', 'a tag')
      this.fail(`</${found}> closes <${name}>`, this.tagStart)
    }
    this.position++
    this.toll?.spend((this.position - start) * TOLL.perPlainCharacter)
    this.scope = this.scopes[this.depth--]
  }

  protected readStartTag(guesses = NO_GUESSES): void {
    if (this.depth >= this.limits.depth) this.fail(overLimit('the nesting of elements', 'depth', this.limits))
    this.tagStart = this.position++
    const name = this.readTagName(guesses)
    const { prefix, local } = name
    this.scope = this.scopes[this.depth]
    this.attributes = NO_ATTRIBUTES
    if (this.mirror.bytes[this.position] === GREATER) this.position++
    else if (name.rests.length === 0 || !this.skipKnownRest(name.rests)) this.readRestOfTag(name)
    this.toll?.spend(TOLL.perMarkup + (this.position - this.tagStart) * TOLL.perMarkupCharacter)
    this.local = local
    this.namespace = prefix.length === 0 ? this.scope.defaultNamespace : this.namespaceOf(prefix)
    this.openNames[this.depth++] = name
    this.scopes[this.depth] = this.scope
  }

  private readTagName(guesses: readonly TagName[]): TagName {
    for (let index = 0; index < guesses.length; index++) if (this.skipName(guesses[index])) return guesses[index]
    const { lastName } = this
    let name = lastName.follower
    if (!name || !this.skipName(name)) {
      name = this.shared.symbols.tagName(this.readName(), this.colon)
      if (name.words) lastName.follower = name
    }
    this.lastName = name
    return name
  }

  private readAttributeName(before: TagName): TagName {
    if (before.nextAttribute && this.skipName(before.nextAttribute)) return before.nextAttribute
    const name = this.shared.symbols.tagName(this.readName(), this.colon)
    if (name.words) before.nextAttribute = name
    return name
  }

  /** Moves past the name, if it is the one that comes next. */
  private skipName({ length, words }: TagName): boolean {
    const { mirror, position } = this
    if (!words || !mirror.holds(words, length, position) || length > this.limits.nameLength) return false
    const after = mirror.bytes[position + length]
    if (after !== GREATER && after !== EQUALS && after !== SLASH && after !== 32) return false
    this.position += length
    return true
  }

  private namespaceOf(prefix: string): string {
    const { scope } = this
    if (scope.searchCost > 0) this.budget.spend(scope.searchCost)
    return scope.namespaceOf(prefix) ?? this.assumeNamespace(prefix)
  }

  private assumeNamespace(prefix: string): string {
    const { usualPrefixes, warnings } = this.leniency
    const problem = `the prefix ${prefix} is not declared`
    const { assumed, budget } = this.shared
    if (!assumed || prefix === 'xmlns') this.fail(problem, this.tagStart)
    const namespace = usualPrefixes?.get(prefix) ?? UNDECLARED_NS + encodeURIComponent(prefix)
    budget.spend(UNITS_PER_ASSUMED_PREFIX)
    assumed.set(prefix, namespace)
    warnings?.add('undeclared-prefix', problem)
    return namespace
  }

  /** Moves past the rest of a start tag, if it is one of these and means here what it meant before. */
  private skipKnownRest(rests: readonly TagRest[]): boolean {
    const { mirror, position, limits, scope: outer } = this
    if (outer.searchCost > 0) return false
    for (const { words, length, attributes, declared, isSelfClosed } of rests) {
      if (!mirror.holds(words, length, position)) continue
      if (length > limits.nameLength || attributes.length + (declared?.size ?? 0) > limits.attributes) return false
      const scope = declared ? new Scope(declared, outer) : outer
      if (!resolvesAlike(attributes, scope)) continue
      this.position += length
      this.scope = scope
      this.attributes = attributes
      this.isSelfClosed = isSelfClosed
      return true
    }
    return false
  }

  private readRestOfTag(element: TagName): void {
    const start = this.position
    const attributes: { namespace: string; prefix: string; local: string; value: string }[] = []
    let declared: Map<string, string> | undefined
    for (let count = 1, last = element; !this.readTagEnd(); count++) {
      if (count > this.limits.attributes) this.fail(overLimit('the number of attributes', 'attributes', this.limits))
      last = this.readAttributeName(last)
      const { text: name, prefix, local } = last
      const value = this.readAttributeValue()
      if (prefix === 'xmlns' || name === 'xmlns') {
        declared ??= new Map()
        this.declare(declared, prefix && local, value)
      } else attributes.push({ namespace: '', prefix, local, value })
    }
    if (declared) this.scope = new Scope(declared, this.scope)
    for (const attribute of attributes) attribute.namespace = attribute.prefix && this.namespaceOf(attribute.prefix)
    const repeated = attributes.length > 1 && repeatedAttribute(attributes)
    if (repeated) this.fail(`the attribute ${expandedName(repeated)} is given twice`, this.tagStart)
    if (attributes.length > 0) this.attributes = attributes
    const entries = 1 + 2 * (attributes.length + (declared?.size ?? 0))
    if (element.words && wantsRest(element, attributes) && this.shared.symbols.mayAddEntries(entries))
      rememberRest(element, this.source.slice(start, this.position), attributes, declared)
  }

  /** Reads `>` or `/>`, or else the white space before another attribute. */
  private readTagEnd(): boolean {
    const before = this.position
    const code = this.skipSpace()
    if (code !== GREATER && code !== SLASH) {
      if (this.position === before) this.unexpected('white space or >', 'a tag')
      return false
    }
    if (code === SLASH && this.mirror.bytes[++this.position] !== GREATER) this.unexpected('>', 'a tag')
    this.isSelfClosed = code === SLASH
    this.position++
    return true
  }

  private readAttributeValue(): string {
    if (this.skipSpace() !== EQUALS) this.unexpected('= after the name of an attribute', 'a tag')
    this.position++
    const quote = this.skipSpace()
    if (quote !== 34 && quote !== 39) this.unexpected('a quoted value', 'a tag')
    const { source } = this
    const { bytes } = this.mirror
    const start = this.position + 1
    let isVerbatim = true
    let at = start
    for (; at < source.length; at++) {
      const code = bytes[at]
      if (code > LESS) continue
      if (code === quote) break
      if (code === LESS) this.fail('< is not allowed in the value of an attribute', at)
      if (code === AMPERSAND || code < 32) isVerbatim = false
    }
    if (at === source.length) this.failAtEnd('the value of an attribute', String.fromCharCode(quote))
    this.position = at + 1
    const value = source.slice(start, at)
    if (isVerbatim) return value
    this.checkControls(start, at)
    return this.resolveReferences(replaceInSlices(value, /[\t\n]+/g, asSpaces), start)
  }

  private declare(declared: Map<string, string>, prefix: string, namespace: string): void {
    if (declared.has(prefix)) this.fail(`the attribute xmlns${prefix && ':'}${prefix} is given twice`)
    if (prefix && !namespace) this.fail(`the prefix ${prefix} is bound to no namespace`)
    if (prefix === 'xmlns' || namespace === XMLNS_NS || (prefix === 'xml') !== (namespace === XML_NS)) {
      this.fail('a reserved prefix or namespace is redeclared')
    }
    const { limits, shared } = this
    if (namespace.length > limits.nameLength) this.fail(overLimit('the length of a namespace', 'nameLength', limits))
    declared.set(shared.symbols.text(prefix), shared.symbols.text(namespace))
  }
}
