// The lowest of the XML reader's three layers. `Scanner` reads names and references, `TagReader` adds tags and
// namespaces, and `XmlReader` is what the codec walks a document with.
import type { Warnings } from '../base/index.js'
import { type Limits, overLimit, TextBuilder } from '../base/index.js'
import { htmlEntities } from '../base/libraries.cjs'
import type { Mirror } from './mirror.js'
import { isNcName } from './names.js'
import { intern } from './symbols.js'
import { describeCharacter } from './writer.js'

/** A document is not well-formed, cannot be decoded, or passes a limit. */
export class XmlError extends Error {
  constructor(
    readonly problem: string,
    readonly line?: number,
    readonly column?: number,
  ) {
    super(line === undefined ? problem : `${problem} at line ${line}, column ${column}`)
  }
}

/** The text ends too early, which is no error yet where more may come. Reading can go on once `closer` has come. */
export class Incomplete extends XmlError {
  closer = '>'
}

/** What a reader lets pass although XML forbids it. */
export interface Leniency {
  /** White space before the XML declaration. */
  leadingSpace?: boolean
  /** A reference to a control character, such as `&#x1B;`. */
  controlReferences?: boolean
  /** A pair of references to surrogates, as Axis writes an emoji. */
  surrogateReferences?: boolean
  /** A DOCTYPE, which is then skipped: nothing in it is fetched or expanded. */
  doctype?: boolean
  /** A comment before the XML declaration. */
  lateDeclaration?: boolean
  /** A raw control character, an HTML entity, a bare `&`, and padding after the root. */
  repairs?: boolean
  /** Lets a prefix go undeclared. These stand for their usual namespaces, and any other for one that is made up. */
  usualPrefixes?: ReadonlyMap<string, string>
  /** It is told of each of these that is used. */
  warnings?: Warnings
}

export function lineAt(source: string, offset: number): number {
  let line = 1
  for (let at = source.indexOf('\n'); at >= 0 && at < offset; at = source.indexOf('\n', at + 1)) line++
  return line
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }))
const NAMED_REFERENCE = /&([A-Za-z_][\w.:-]{0,60});/y
const NUMERIC_REFERENCE = /&#(?:x([0-9a-fA-F]+)|([0-9]+));/y
const DECLARATION =
  /<\?xml[ \t\n]+version[ \t\n]*=[ \t\n]*(["'])1\.[0-9]+\1(?:[ \t\n]+encoding[ \t\n]*=[ \t\n]*(["'])[A-Za-z][\w.-]*\2)?(?:[ \t\n]+standalone[ \t\n]*=[ \t\n]*(["'])(?:yes|no)\3)?[ \t\n]*\?>/y
const DOCTYPE_TOKEN = /<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)|"[^"]*"|'[^']*'|[[\]>]/g

const HASH = 35

/** A text that is read has no carriage returns left. */
export const isControl = (code: number): boolean => code < 32 && code !== 9 && code !== 10

const NAME_PART = 1
const NAME_START = 2
const ASCII_NAME = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code)
  if (/[A-Za-z_]/.test(character)) return NAME_START
  return /[0-9.-]/.test(character) ? NAME_PART : 0
})

/** The lexical half of the reader: names, references, comments and the prolog. */
export class Scanner {
  position = 0
  /** Where the colon is in the name that was read last, or -1. */
  protected colon = -1
  /** The entity that was warned of last. */
  private lastRepaired = ''
  /** Processing instructions are no data, but a signature covers them. */
  onInstruction?: (target: string, data: string) => void = undefined

  constructor(
    public source: string,
    protected mirror: Mirror,
    readonly leniency: Leniency,
    readonly limits: Limits,
  ) {}

  fail(problem: string, at = this.position): never {
    throw new XmlError(problem, ...this.placeOf(at))
  }

  protected placeOf(at: number): [line: number, column: number] {
    return [lineAt(this.source, at), at - (at > 0 ? this.source.lastIndexOf('\n', at - 1) : -1)]
  }

  protected failAtEnd(inside: string, closer = '>'): never {
    throw Object.assign(new Incomplete(`the document ends inside ${inside}`, ...this.placeOf(this.source.length)), {
      closer,
    })
  }

  protected unexpected(wanted: string, inside: string): never {
    if (this.position >= this.source.length) this.failAtEnd(inside)
    this.fail(`expected ${wanted}, found ${JSON.stringify(this.source.slice(this.position, this.position + 12))}`)
  }

  /** For all that the grammar leaves free: text, values of attributes, comments and the like. */
  protected checkControls(start: number, end: number): void {
    const { bytes } = this.mirror
    let at = start
    while (at < end && !isControl(bytes[at])) at++
    if (at === end) return
    const { repairs, warnings } = this.leniency
    if (!repairs) this.fail(`XML does not allow ${describeCharacter(this.source, at)}`, at)
    warnings?.add('forbidden-character', 'the text holds a control character, which XML forbids')
  }

  /** Gives the code of the next character that is not white space, or 0 at the end. */
  protected skipSpace(): number {
    const { bytes } = this.mirror
    let at = this.position
    let code = bytes[at]
    while (code === 32 || code === 10 || code === 9) code = bytes[++at]
    this.position = at
    return code
  }

  /** Reads `local` or `prefix:local`. */
  protected readName(): string {
    const { source, position: start } = this
    const { bytes } = this.mirror
    let at = start
    let colon = -1
    let isPlain = true
    for (; ; at++) {
      const code = bytes[at]
      if (code > 127) isPlain = false
      else if (ASCII_NAME[code] === 0) {
        if (code !== 58 || colon >= 0) break
        colon = at - start
      }
    }
    if (at === source.length) this.failAtEnd('a tag')
    if (at - start > this.limits.nameLength) this.fail(overLimit('the length of a name', 'nameLength', this.limits))
    const name = source.slice(start, at)
    const isName = isPlain
      ? ASCII_NAME[bytes[start]] === NAME_START && (colon < 0 || ASCII_NAME[bytes[start + colon + 1]] === NAME_START)
      : name.split(':').every(isNcName)
    if (!isName) this.unexpected('a name', 'a tag')
    this.position = at
    this.colon = colon
    return name
  }

  /** Replaces the references in `text`, which starts at `offset` in the source. */
  protected resolveReferences(text: string, offset: number): string {
    const resolved = new TextBuilder()
    let done = 0
    for (let start = text.indexOf('&'); start >= 0; start = text.indexOf('&', done)) {
      if (start > done) resolved.add(text.slice(done, start))
      const code = text.charCodeAt(start + 1) === HASH ? numericReference(text, start) : -1
      if (code >= 0) {
        resolved.add(this.characterFor(code, text, offset + start))
        done = NUMERIC_REFERENCE.lastIndex
        continue
      }
      NAMED_REFERENCE.lastIndex = start
      const name = NAMED_REFERENCE.exec(text)?.[1]
      done = name ? NAMED_REFERENCE.lastIndex : start + 1
      resolved.add((name && ENTITIES.get(name)) ?? this.repairedEntity(name, offset + start))
    }
    return resolved + text.slice(done)
  }

  private repairedEntity(name: string | undefined, at: number): string {
    const text = this.leniency.repairs && (name ? htmlEntity(name) : '&')
    if (!text) this.fail(name ? `the entity &${name}; is not supported` : 'a bare & must be &amp;', at)
    if (name === this.lastRepaired) return text
    this.lastRepaired = name ?? this.lastRepaired
    this.leniency.warnings?.add(
      'entity',
      name ? `&${name}; is an entity of HTML, not of XML` : 'a bare & is not escaped',
    )
    return text
  }

  /** `code` is that of the reference which was matched last in `text`. */
  private characterFor(code: number, text: string, at: number): string {
    const { surrogateReferences, controlReferences, warnings } = this.leniency
    if (code >= 0xd800 && code < 0xdc00 && surrogateReferences) {
      const low = numericReference(text, NUMERIC_REFERENCE.lastIndex)
      if (low >= 0xdc00 && low < 0xe000) {
        warnings?.add('forbidden-character', 'a character is written as two references to surrogates')
        return String.fromCharCode(code, low)
      }
    }
    const isForbidden = isControl(code) && code !== 13
    const isCharacter = code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code > 0xffff && code <= 0x10ffff)
    if (isForbidden ? !controlReferences : !isCharacter) this.fail('a reference names no character that XML allows', at)
    if (isForbidden) warnings?.add('forbidden-character', 'a reference names a control character, which XML forbids')
    return String.fromCodePoint(code)
  }

  /** Gives where `closer` starts, and moves past it. */
  protected skipPast(closer: string, from: number, inside: string): number {
    const end = this.source.indexOf(closer, from)
    if (end < 0) this.failAtEnd(inside, closer)
    this.checkControls(from, end)
    this.position = end + closer.length
    return end
  }

  /** Skips a comment or a processing instruction, and says whether there was one. */
  protected skipAside(): boolean {
    const { source, position: start } = this
    if (source.startsWith('<!--', start)) {
      this.skipPast('--', start + 4, 'a comment')
      if (source[this.position] !== '>') this.unexpected('> after -- in a comment', 'a comment')
      this.position++
      return true
    }
    if (!source.startsWith('<?', start)) return false
    this.position += 2
    const target = this.readName()
    const afterTarget = this.position
    const end = this.skipPast('?>', afterTarget, 'a processing instruction')
    if (target.toLowerCase() === 'xml') this.fail('the XML declaration is malformed or not at the start', start)
    if (this.colon >= 0) this.fail('the name of a processing instruction holds a colon', start)
    if (end > afterTarget && source.charCodeAt(afterTarget) > 32) this.fail('expected white space', afterTarget)
    this.onInstruction?.(target, source.slice(afterTarget, end).replace(/^[ \t\n]+/, ''))
    return true
  }

  protected skipSpaceAndAsides(): void {
    do this.skipSpace()
    while (this.skipAside())
  }

  protected skipProlog(): void {
    const { leadingSpace, lateDeclaration, warnings } = this.leniency
    const start = this.position
    if (leadingSpace) this.skipSpace()
    while (lateDeclaration && this.source.startsWith('<!--', this.position) && this.skipAside()) this.skipSpace()
    DECLARATION.lastIndex = this.position
    if (DECLARATION.test(this.source)) {
      if (this.position > start) warnings?.add('text-around-envelope', 'white space stands before the XML declaration')
      this.position = DECLARATION.lastIndex
    }
    this.skipSpaceAndAsides()
    if (!this.source.startsWith('<!DOCTYPE', this.position)) return
    if (!this.leniency.doctype) this.fail('a DOCTYPE is not allowed')
    this.skipDoctype()
    this.skipSpaceAndAsides()
  }

  private skipDoctype(): void {
    let inSubset = false
    DOCTYPE_TOKEN.lastIndex = this.position
    for (;;) {
      const token = DOCTYPE_TOKEN.exec(this.source)?.[0] ?? this.failAtEnd('the DOCTYPE')
      if (token === '[' || token === ']') inSubset = token === '['
      else if (token === '>' && !inSubset) break
    }
    this.checkControls(this.position, DOCTYPE_TOKEN.lastIndex)
    this.position = DOCTYPE_TOKEN.lastIndex
  }
}

function numericReference(text: string, at: number): number {
  NUMERIC_REFERENCE.lastIndex = at
  const match = NUMERIC_REFERENCE.exec(text)
  if (!match) return -1
  return match[1] ? Number.parseInt(match[1], 16) : Number(match[2])
}

const knownEntities = new Map<string, string>()

/** The text that HTML means by `&name;`, if it has such an entity. */
export function htmlEntity(name: string): string | undefined {
  const known = knownEntities.get(name)
  if (known) return known
  const text = htmlEntities().decodeHTMLStrict(`&${name};`)
  if (text === `&${name};`) return undefined
  knownEntities.set(intern(name), text)
  return text
}
