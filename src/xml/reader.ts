import { Budget, DEFAULT_LIMITS, type Limits, overLimit, replaceInSlices, unlessThrown } from '../base/index.js'
import { type Attribute, repeatedAttribute } from './attributes.js'
import { Mirror } from './mirror.js'
import { expandedName, type QName, Scope, UNDECLARED_NS, XML_NS, XMLNS_NS } from './names.js'
import { Incomplete, type Leniency, Scanner } from './scanner.js'
import { Symbols, type TagName } from './symbols.js'
import { isPadding, withLineFeeds } from './text.js'
import { describeCharacter, indexOfForbidden, indexOfNoCharacter } from './writer.js'

/** Where an element starts; `fork` reads it again from there. */
export interface Mark {
  readonly start: number
  readonly outerScope: Scope
}

const NO_ATTRIBUTES: readonly Attribute[] = []
const BANG = 33
const AMPERSAND = 38
const SLASH = 47
const LESS = 60
const EQUALS = 61
const GREATER = 62
const QUESTION = 63
const NO_GUESSES: readonly TagName[] = []
const NOT_PLAIN = /[^\t\n\x20-\xFF]/
const UNITS_PER_ASSUMED_PREFIX = 8
const TOLL = { perFork: 1.5, perMarkup: 1 / 8, perMarkupCharacter: 1 / 32, perPlainCharacter: 1 / 128 }
const DOCUMENT_START: TagName = new Symbols().tagName('', -1)
/** What a reader has in common with its forks. */
interface Shared {
  readonly symbols: Symbols
  readonly budget: Budget
  /** The prefixes that the document uses and never declares, as the outermost scope holds them. */
  readonly assumed?: Map<string, string>
}

/**
 * A strict, namespace-aware pull reader. It stands on a start tag, whose name and attributes are its fields.
 * Whoever is handed the reader there consumes that element whole: by `nextChild` until it gives false, or by `skip`.
 */
export class XmlReader extends Scanner implements QName {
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

  private isSelfClosed = false
  /** Where the last comment, CDATA section or processing instruction ends. */
  private asideEnd = 0
  private lastName = DOCUMENT_START
  /** Where the first raw control character is. Only the root's end shows whether it is text or padding. */
  private firstControl = Infinity
  private readonly openNames: TagName[] = []
  /** The scope inside each open element, after the one outside them all. */
  private readonly scopes: Scope[]

  private constructor(
    source: string,
    mirror: Mirror,
    leniency: Leniency,
    limits: Limits,
    outerScope: Scope,
    private readonly shared: Shared,
    /** A fork reads text for a second time, so it pays for what it passes over. */
    private readonly toll?: Budget,
  ) {
    super(source, mirror, leniency, limits)
    this.scopes = [outerScope]
  }

  /** A reader that stands on the document's root. `outerScope` is for an element that was cut out of a document. */
  static open(
    text: string,
    leniency: Leniency = {},
    limits: Limits = DEFAULT_LIMITS,
    budget = Budget.NONE,
    outerScope = Scope.ROOT,
  ): XmlReader {
    const assumed = leniency.usualPrefixes && new Map<string, string>()
    const shared = { symbols: new Symbols(), budget, assumed }
    const reader = new XmlReader(
      '',
      Mirror.EMPTY,
      leniency,
      limits,
      assumed ? new Scope(assumed, outerScope) : outerScope,
      shared,
    )
    reader.append(text)
    const { source } = reader
    if (source.charCodeAt(0) === 0xfeff) reader.position = 1
    reader.skipProlog()
    if (reader.position === source.length)
      throw new Incomplete('the document has no root element', ...reader.placeOf(source.length))
    if (source.charCodeAt(reader.position) !== LESS) reader.unexpected('an element', 'the prolog')
    reader.readStartTag()
    return reader
  }

  /** Adds text that has arrived, which must not end between CR and LF. It forgets the text before `keptFrom`, and so every mark. */
  append(text: string, keptFrom = 0): void {
    const added = withLineFeeds(text)
    this.source = this.source.slice(keptFrom) + added
    this.position -= keptFrom
    this.tagStart -= keptFrom
    this.asideEnd = 0
    this.firstControl -= keptFrom
    const isPlain = !NOT_PLAIN.test(this.source)
    this.mirror = new Mirror(this.source, !isPlain)
    if (isPlain) return
    const start = this.source.length - added.length
    let forbidden = indexOfForbidden(added)
    if (forbidden >= 0 && this.leniency.repairs) {
      this.firstControl = Math.min(this.firstControl, start + forbidden)
      forbidden = indexOfNoCharacter(added)
    }
    if (forbidden >= 0) this.fail(`XML does not allow ${describeCharacter(added, forbidden)}`, start + forbidden)
  }

  /** Like `nextChild`, but where the text ends first, it can be called again after `append`. `text` is then not whole. */
  nextChildSoFar(): boolean | Incomplete {
    const start = this.position
    try {
      return this.nextChild()
    } catch (error) {
      if (!(error instanceof Incomplete)) throw error
      this.position = Math.max(start, this.asideEnd)
      return error
    }
  }

  get budget(): Budget {
    return this.shared.budget
  }

  /** The name of the open element, as it is written. */
  get tagName(): TagName {
    return this.openNames[this.depth - 1]
  }

  /** Checks what follows the root's end tag. */
  finish(): void {
    const { repairs, warnings } = this.leniency
    if (this.firstControl < this.position)
      warnings?.add('forbidden-character', 'the text holds a control character, which XML forbids')
    this.skipSpaceAndAsides()
    if (this.position === this.source.length) return
    if (!repairs || !isPadding(this.source.slice(this.position))) this.fail('there is content after the root element')
    warnings?.add('text-around-envelope', 'padding follows the envelope')
  }

  mark(): Mark {
    return { start: this.tagStart, outerScope: this.scopes[this.depth - 1] }
  }

  /** A second reader, which stands on the marked element. */
  fork({ start, outerScope }: Mark): XmlReader {
    const reader = new XmlReader(
      this.source,
      this.mirror,
      this.leniency,
      this.limits,
      outerScope,
      this.shared,
      this.budget,
    )
    this.budget.spend(TOLL.perFork)
    reader.position = start
    reader.readStartTag()
    return reader
  }

  /** Whether this element or one after it in the same parent has the local name, as far as the text has arrived. */
  isFollowedBy(local: string): boolean {
    const { depth } = this
    const siblings = new XmlReader(
      this.source,
      this.mirror,
      this.leniency,
      this.limits,
      this.scopes[depth - 1],
      this.shared,
      this.budget,
    )
    Object.assign(siblings, { position: this.tagStart, depth: 1 })
    siblings.openNames.push(this.openNames[depth - 2])
    siblings.scopes.push(this.scopes[depth - 1])
    const search = (): boolean => {
      for (; siblings.nextChild(); siblings.skip()) if (siblings.local === local) return true
      return false
    }
    return unlessThrown(Incomplete, search) ?? false
  }

  attribute(namespace: string, local: string): string | undefined {
    for (const attribute of this.attributes) {
      if (attribute.local === local && attribute.namespace === namespace) return attribute.value
    }
    return undefined
  }

  /** Moves to the next child of the open element, or past its end tag and gives false. `guesses` are names to try first. */
  nextChild(guesses = NO_GUESSES): boolean {
    this.text = ''
    if (this.isSelfClosed) {
      this.isSelfClosed = false
      this.tagStart = this.position
      this.depth--
      return false
    }
    const { bytes } = this.mirror
    for (;;) {
      if (bytes[this.position] !== LESS) this.readCharacterData()
      const next = bytes[this.position + 1]
      if (next === SLASH) {
        this.readEndTag()
        return false
      }
      if (next !== BANG && next !== QUESTION) {
        this.readStartTag(guesses)
        return true
      }
      const start = this.position
      if (!this.skipAside()) this.readCdata()
      this.toll?.spend(TOLL.perMarkup + (this.position - start) * TOLL.perPlainCharacter)
      this.asideEnd = this.position
    }
  }

  /** Like `nextChild` where only elements belong: `text` leaves out white space that stands alone. */
  nextElement(guesses?: readonly TagName[]): boolean {
    const start = this.position
    if (!this.isSelfClosed && this.skipSpace() !== LESS) this.position = start
    this.toll?.spend((this.position - start) * TOLL.perPlainCharacter)
    return this.nextChild(guesses)
  }

  /**
   * Consumes the next child and gives its text, if it is just `<name>text</name>` with no reference in it. Otherwise it
   * does not move. Most elements are such, and need none of what is kept about an open one.
   */
  nextLeaf({ length, words, prefix }: TagName, namespace: string): string | undefined {
    const { mirror, depth } = this
    const { bytes } = mirror
    let at = this.position
    while (bytes[at] === 32 || bytes[at] === 10 || bytes[at] === 9) at++
    const start = at + length + 2
    if (bytes[at] !== LESS || !words || !mirror.holds(words, length, at + 1) || bytes[start - 1] !== GREATER)
      return undefined
    let end = start
    for (
      let code = bytes[end];
      code > GREATER || (code !== LESS && code !== AMPERSAND && code !== GREATER && code !== 0);
    )
      code = bytes[++end]
    const next = end + length + 3
    if (bytes[end] !== LESS || bytes[end + 1] !== SLASH || !mirror.holds(words, length, end + 2)) return undefined
    const scope = this.scopes[depth]
    if (bytes[next - 1] !== GREATER || this.isSelfClosed || depth >= this.limits.depth) return undefined
    if (scope.searchCost > 0 || length > this.limits.nameLength || scope.namespaceOf(prefix) !== namespace)
      return undefined
    this.toll?.spend(TOLL.perMarkup + (next - this.position) * TOLL.perPlainCharacter)
    this.position = next
    if (this.scope !== scope) this.scope = scope
    return this.source.slice(start, end)
  }

  /** Moves past the end tag of the element that is open at `depth`. */
  skip(depth = this.depth): void {
    while (this.depth >= depth) this.nextChild()
  }

  private readCharacterData(): void {
    const { source, position: start } = this
    const { bytes } = this.mirror
    const { length } = source
    let hasReference = false
    let at = start
    for (; at < length; at++) {
      const code = bytes[at]
      if (code > GREATER) continue
      if (code === LESS) break
      if (code === AMPERSAND) hasReference = true
      else if (code === GREATER && at - start > 1 && source.startsWith(']]', at - 2)) {
        this.fail(']]> is not allowed in text', at - 2)
      }
    }
    if (at === source.length) this.failAtEnd(`<${this.tagName.text}>`, '<')
    this.toll?.spend((at - start) * (hasReference ? TOLL.perMarkupCharacter : TOLL.perPlainCharacter))
    const text = source.slice(start, at)
    const resolved = hasReference ? this.resolveReferences(text, start) : text
    this.text = this.text.length === 0 ? resolved : this.text + resolved
    this.position = at
  }

  private readCdata(): void {
    const start = this.position + '<![CDATA['.length
    if (start > this.source.length) this.failAtEnd('a tag')
    if (!this.source.startsWith('<![CDATA[', this.position)) this.unexpected('a comment or CDATA', 'a tag')
    this.text += this.source.slice(start, this.skipPast(']]>', start, 'a CDATA section'))
  }

  private readEndTag(): void {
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

  private readStartTag(guesses = NO_GUESSES): void {
    if (this.depth >= this.limits.depth) this.fail(overLimit('the nesting of elements', 'depth', this.limits))
    this.tagStart = this.position++
    const name = this.readTagName(guesses)
    const { prefix, local } = name
    this.scope = this.scopes[this.depth]
    this.attributes = NO_ATTRIBUTES
    if (this.mirror.bytes[this.position] === GREATER) this.position++
    else this.readRestOfTag()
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

  /** Moves past the name, if it is the one that comes next. */
  private skipName({ length, words }: TagName): boolean {
    const { mirror, position } = this
    if (!words || !mirror.holds(words, length, position)) return false
    const after = mirror.bytes[position + length]
    if (after !== GREATER && after !== SLASH && after !== 32) return false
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

  private readRestOfTag(): void {
    const attributes: { namespace: string; prefix: string; local: string; value: string }[] = []
    let declared: Map<string, string> | undefined
    for (let count = 1; !this.readTagEnd(); count++) {
      if (count > this.limits.attributes) this.fail(overLimit('the number of attributes', 'attributes', this.limits))
      const name = this.readName()
      const prefix = this.colon < 0 ? '' : name.slice(0, this.colon)
      const local = this.colon < 0 ? name : name.slice(this.colon + 1)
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
    return isVerbatim ? value : this.resolveReferences(replaceInSlices(value, /[\t\n]/g, ' '), start)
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
