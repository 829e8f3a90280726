import { asBuffer, decodeUtf8, isAscii, type Warnings } from '../base/index.js'
import { charsetName, type Decode, decoderFor, EncodingError, isCharset } from './charset.js'

const DECLARED_ENCODING = /<\?xml\s[^<>]{0,200}?\bencoding\s*=\s*["']([^"']{0,60})["']/
const STARTS: [bytes: number[], encoding: string, skipped: number][] = [
  [[0xef, 0xbb, 0xbf], 'utf-8', 3],
  [[0xff, 0xfe], 'utf-16le', 2],
  [[0xfe, 0xff], 'utf-16be', 2],
  [[0x3c, 0x00], 'utf-16le', 0],
  [[0x00, 0x3c], 'utf-16be', 0],
]
const NO_BYTES: Buffer = Buffer.alloc(0)
const SINGLE_BYTE = /^(iso-8859|windows-125|latin)/
/** How far into a document its declaration is looked for, behind a licence or a server's warnings. */
const SEARCHED_BYTES = 16 * 1024
/** Enough for any XML declaration. */
const SNIFFED_BYTES = 400

/** The encoding that the declaration at the start of a document names. */
export function declaredEncoding(start: string): string | undefined {
  const found = DECLARED_ENCODING.exec(start)
  return found && start.slice(0, found.index).trim() === '' ? found[1] : undefined
}

/** A declaration that can be read byte by byte is not in UTF-16, whatever it says: .NET's StringWriter does this. */
const believable = (declared: string | undefined): string | undefined =>
  declared && !/^utf-?16/i.test(declared) ? charsetName(declared) : undefined

/** The encoding by the byte order mark, then the HTTP charset, then the XML declaration, else UTF-8. */
export function detectEncoding(bytes: Buffer, httpCharset?: string): { encoding: string; markLength: number } {
  const mayBeMarked = bytes[0] !== 0x3c || bytes[1] === 0
  const start = mayBeMarked && STARTS.find(([mark]) => mark.every((byte, index) => bytes[index] === byte))
  if (start) return { encoding: start[1], markLength: start[2] }
  const named = httpCharset ? charsetName(httpCharset) : believable(declaredEncoding(bytes.toString('latin1', 0, 400)))
  return { encoding: named ?? 'utf-8', markLength: 0 }
}

/** Decodes one document, whole or as it arrives. The first chunk must hold its declaration. */
class DocumentDecoder {
  private encoding: string
  private readonly markLength: number
  private decode?: Decode
  private offset = 0
  /** The start of the document, for as long as its declaration can still take the place of the HTTP charset. */
  private start?: Buffer
  /** The first bytes of a character that a chunk has cut, which only the next one can prove wrong. */
  private cut = NO_BYTES

  /** With `repairs`, the declaration wins where the HTTP charset cannot decode the bytes. */
  constructor(
    start: Buffer,
    httpCharset?: string,
    private readonly repairs?: Warnings,
  ) {
    ;({ encoding: this.encoding, markLength: this.markLength } = detectEncoding(start, httpCharset))
    this.start = repairs && start
  }

  next(chunk: Buffer, isLast: boolean): string {
    const isFirst = this.offset === 0
    const bytes = isFirst && this.markLength ? chunk.subarray(this.markLength) : chunk
    const text = this.attempt(bytes, isLast, isFirst) ?? this.byDeclaration(Buffer.concat([this.cut, bytes]), isLast)
    if (text === undefined) throw this.undecodable(bytes, this.offset + chunk.length - bytes.length)
    if (this.start && SINGLE_BYTE.test(this.encoding) && !isAscii(bytes) && decodeUtf8(bytes) !== undefined)
      this.repairs?.add(
        'charset',
        `the bytes are read as ${this.encoding.toUpperCase()}, but look like UTF-8 (option wire.readEncoding)`,
      )
    if (!isLast && this.start && /\P{ASCII}/u.test(text)) this.start = undefined
    else if (!isLast && this.start) this.cut = Buffer.concat([this.cut, bytes]).subarray(text.length)
    this.offset += chunk.length
    return text
  }

  private attempt(bytes: Buffer, isLast: boolean, isFirst: boolean): string | undefined {
    if (isFirst && isLast && this.encoding === 'utf-8') return decodeUtf8(bytes)
    if (!this.decode && !isCharset(this.encoding)) return undefined
    this.decode ??= decoderFor(this.encoding)
    const text = this.decode(bytes, isLast)
    // Nearly any bytes are valid UTF-16, but only a wrong label makes the first `<` part of another character.
    const isMisread = isFirst && bytes[0] === 0x3c && text && !text.startsWith('<') && bytes.length > 3
    return isMisread ? undefined : text
  }

  private byDeclaration(bytes: Buffer, isLast: boolean): string | undefined {
    const declared = believable(DECLARED_ENCODING.exec(this.start?.toString('latin1', 0, SEARCHED_BYTES) ?? '')?.[1])
    const decode = declared && declared !== this.encoding && isCharset(declared) ? decoderFor(declared) : undefined
    const text = decode?.(bytes, isLast)
    if (!declared || text === undefined) return undefined
    this.repairs?.add(
      'charset',
      `the bytes are not ${this.encoding.toUpperCase()}, but ${declared.toUpperCase()}, as their declaration says`,
    )
    Object.assign(this, { encoding: declared, decode, start: undefined })
    return text
  }

  /** Finds the first bad byte by halving, since a decoder only says that there is one. */
  private undecodable(bytes: Buffer, offset: number): EncodingError {
    // The chunk may start inside a character.
    let first = 0
    while (offset > 0 && first < 3 && this.encoding === 'utf-8' && bytes[first] >> 6 === 2) first++
    let [good, bad] = [first, bytes.length]
    do {
      const middle = (good + bad + 1) >> 1
      if (decoderFor(this.encoding)(bytes.subarray(first, middle), false) === undefined) bad = middle
      else good = middle
    } while (bad - good > 1)
    // A character that is cut short shows only at the byte after it.
    if (bad > 1 && bytes[bad - 1] < 0x80 && bytes[bad - 2] >= 0x80) bad--
    const tag = /<([\w.:-]+)[^<]*$/.exec(bytes.toString('latin1', Math.max(bad - 2000, 0), bad))?.[1]
    const place = `at byte ${offset + bad}${tag ? `, after <${tag}>` : ''}`
    return new EncodingError(`the bytes are not valid ${this.encoding.toUpperCase()} ${place}`)
  }
}

export function decodeDocument(document: Uint8Array, httpCharset?: string, repairs?: Warnings): string {
  const bytes = Buffer.isBuffer(document) ? document : Buffer.from(document)
  return new DocumentDecoder(bytes, httpCharset, repairs).next(bytes, true)
}

/** The text of a document as it arrives. It does not end `chunks` when it fails, so that they can still be read whole. */
export async function* decodeChunks(
  chunks: AsyncIterator<Uint8Array | string, unknown>,
  httpCharset?: string,
  repairs?: Warnings,
): AsyncGenerator<string, undefined> {
  let decoder: DocumentDecoder | undefined
  let held = NO_BYTES
  for (let isLast = false; !isLast; ) {
    const next = await chunks.next()
    const chunk = next.done ? undefined : next.value
    isLast = chunk === undefined
    if (typeof chunk === 'string') {
      yield chunk
      continue
    }
    if (chunk) held = held.length > 0 ? Buffer.concat([held, chunk]) : asBuffer(chunk)
    if (!decoder && chunk && held.length < SNIFFED_BYTES && !held.includes('>')) continue
    decoder ??= new DocumentDecoder(held, httpCharset, repairs)
    yield decoder.next(held, isLast)
    held = NO_BYTES
  }
}

/** A document whose declaration, if it names an encoding, names this one. */
export const withDeclaredEncoding = (xml: string, label: string): string =>
  charsetName(declaredEncoding(xml.slice(0, 400)) ?? label) === charsetName(label)
    ? xml
    : xml.replace(/(encoding\s*=\s*["'])[^"']*/, `$1${label}`)
