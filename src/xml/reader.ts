import { Budget, DEFAULT_LIMITS, type Limits, unlessThrown } from '../base/index.js'
import { Mirror } from './mirror.js'
import { Scope } from './names.js'
import { allowsPlainContent, declaresPrefixesOf, plainContentAt } from './plain-content.js'
import { Incomplete, isControl, type Leniency } from './scanner.js'
import { Symbols, type TagName } from './symbols.js'
import { AMPERSAND, GREATER, LESS, SLASH, TagReader, TOLL } from './tag-reader.js'
import { isPadding, slicerOf, withLineFeeds } from './text.js'
import { describeCharacter, indexOfNoCharacter } from './writer.js'

/** Where an element starts; `fork` reads it again from there. */
export interface Mark {
  readonly start: number
  readonly outerScope: Scope
}

/** A tag with no attributes that is likely to come. */
export interface ExpectedTag extends Required<Pick<TagName, 'length' | 'words' | 'prefix'>> {
  readonly namespace: string
}

/** The text of the element that `nextLeaf` has consumed. A number can be read from its bytes, with no string made. */
export interface Leaf {
  readonly leafText: string
  /** Those outside ASCII say nothing. */
  readonly bytes: Uint8Array
  readonly leafStart: number
  readonly leafEnd: number
}

const BANG = 33
const QUESTION = 63
const ENDS_LEAF = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(isControl(code) || [AMPERSAND, LESS, GREATER].includes(code)),
)

/**
 * A strict, namespace-aware pull reader. It stands on a start tag, whose name and attributes are its fields.
 * Whoever is handed the reader there consumes that element whole: by `nextChild` until it gives false, or by `skip`.
 */
export class XmlReader extends TagReader implements Leaf {
  leafStart = 0
  leafEnd = 0
  /** Where the last comment, CDATA section or processing instruction ends. */
  private asideEnd = 0

  /** A reader that stands on the document's root. `outerScope` is for an element that was cut out of a document. */
  static open(
    text: string,
    leniency: Leniency = {},
    limits: Limits = DEFAULT_LIMITS,
    budget = Budget.NONE,
    outerScope = Scope.ROOT,
  ): XmlReader {
    const assumed = leniency.usualPrefixes && new Map<string, string>()
    const shared = { symbols: new Symbols(), budget, assumed, sliceGiven: undefined }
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
    this.shared.sliceGiven = added !== text && this.source === '' ? slicerOf(text) : undefined
    this.source = this.source.slice(keptFrom) + added
    this.position -= keptFrom
    this.tagStart -= keptFrom
    this.asideEnd = 0
    this.mirror = new Mirror(this.source)
    const forbidden = this.mirror.isWide ? indexOfNoCharacter(added) : -1
    if (forbidden >= 0)
      this.fail(
        `XML does not allow ${describeCharacter(added, forbidden)}`,
        this.source.length - added.length + forbidden,
      )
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

  /** Checks what follows the root's end tag. */
  finish(): void {
    const { repairs, warnings } = this.leniency
    this.skipSpaceAndAsides()
    if (this.position === this.source.length) return
    if (!repairs || !isPadding(this.source.slice(this.position))) this.fail('there is content after the root element')
    warnings?.add('text-around-envelope', 'padding follows the envelope')
  }

  /** A part of the source with the line ends that it was given with, unless the text came in chunks. */
  verbatim(start: number, end: number): string {
    return this.shared.sliceGiven?.(start, end) ?? this.source.slice(start, end)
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
  nextChild(guesses?: readonly TagName[]): boolean {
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

  /** Whether `nextLeaf` may be tried among the children of the open element. */
  get takesLeaves(): boolean {
    return !this.isSelfClosed && this.depth < this.limits.depth && this.scopes[this.depth].searchCost === 0
  }

  /**
   * Consumes the next child, if it is just `<name>text</name>` with no reference in it.
   * Otherwise it passes at most the white space before a tag. Most elements are such, and need none of what is kept about an open one.
   */
  nextLeaf({ length, words, prefix, namespace }: ExpectedTag): boolean {
    const { mirror } = this
    const { bytes } = mirror
    let at = this.position
    let code = bytes[at]
    while (code === 32 || code === 10 || code === 9) code = bytes[++at]
    if (code !== LESS) return false
    this.toll?.spend((at - this.position) * TOLL.perPlainCharacter)
    this.position = at
    const start = at + length + 2
    if (!mirror.holds(words, length, at + 1) || bytes[start - 1] !== GREATER) return false
    let end = start
    for (code = bytes[end]; ENDS_LEAF[code] === 0; ) code = bytes[++end]
    const next = end + length + 3
    if (code !== LESS || bytes[end + 1] !== SLASH || !mirror.holds(words, length, end + 2)) return false
    const scope = this.scopes[this.depth]
    if (bytes[next - 1] !== GREATER || length > this.limits.nameLength || scope.namespaceOf(prefix) !== namespace)
      return false
    this.toll?.spend(TOLL.perMarkup + (next - this.position) * TOLL.perPlainCharacter)
    this.position = next
    if (this.scope !== scope) this.scope = scope
    this.leafStart = start
    this.leafEnd = end
    return true
  }

  get leafText(): string {
    return this.source.slice(this.leafStart, this.leafEnd)
  }

  get bytes(): Uint8Array {
    return this.mirror.bytes
  }

  /** Moves past the end tag of the element that is open at `depth`. */
  skip(depth = this.depth): void {
    while (this.depth >= depth) this.nextChild()
  }

  /** Like `skip`, for a part of a contract: it passes plain content whole, and pays no toll for it. */
  skipInBulk(): void {
    let guessed = 0
    for (const { depth } = this; this.depth >= depth; this.nextChild()) {
      if (this.position < guessed || !this.takesLeaves || !allowsPlainContent(this.limits, this.depth)) continue
      const content = plainContentAt(this.source, this.position)
      guessed = this.position + content.length
      if (declaresPrefixesOf(this.scopes[this.depth], content)) this.position = guessed
    }
  }
}
