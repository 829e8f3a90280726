// Turns bytes into text and back, by the names that HTTP, XML and Java give to charsets.
import { isAscii, replaceEach, replaceInSlices, unlessThrown } from '../base/index.js'
import { iconv } from '../base/libraries.cjs'
import { XmlError } from './scanner.js'

/** Gives `undefined` for bytes that the charset does not have. It keeps a character that is cut at the end of a chunk. */
export type Decode = (bytes: Buffer, isLast: boolean) => string | undefined

// What the bytes 0x80 to 0x9F mean in Windows-1252. Some versions of Node decode them as Latin-1.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ'

const JAVA_NAMES: [RegExp, string][] = [
  [/^(?:iso)?[-_]?8859[-_]?(\d+)$/, 'iso-8859-$1'],
  [/^utf[-_]?(8|16|32)[-_]?([bl]e)?$/, 'utf-$1$2'],
  [/^unicodebig(unmarked)?$/, 'utf-16be'],
  [/^unicodelittle(unmarked)?$/, 'utf-16le'],
  [/^(?:cp|ms|windows_?)(125\d|874)$/, 'windows-$1'],
  [/^(euc|koi8|big5|us)_/, '$1-'],
  [/^iso2022([a-z]+)$/, 'iso-2022-$1'],
  [/^ms(936|949|950)$/, 'cp$1'],
]

/** The usual name of a charset, in lower case. */
export function charsetName(label: string): string {
  const name = label.toLowerCase()
  if (name === 'utf-8') return name
  return JAVA_NAMES.reduce(
    (usual, [java, standard]) => usual.replace(java, standard),
    name.replace(/^[\s']|[\s']$/g, ''),
  )
}

const standardDecoder = (charset: string): InstanceType<typeof TextDecoder> | undefined =>
  unlessThrown(RangeError, () => new TextDecoder(charset, { fatal: true, ignoreBOM: true }))

/** The library also takes names such as `base64`, which are no charsets. */
const isInLibrary = (charset: string): boolean =>
  !/^(base64|hex|binary|cesu-?8|utf-?7.*|unicode-?1-?1-?utf-?7)$/.test(charset.replace(/[^\w-]/g, '')) &&
  iconv().encodingExists(charset)

export const isCharset = (label: string): boolean =>
  standardDecoder(charsetName(label)) !== undefined || isInLibrary(charsetName(label))

export const isWritableCharset = (label: string): boolean =>
  /^[\w.-]+$/.test(label) && (charsetName(label) === 'utf-8' || isInLibrary(charsetName(label)))

export function decoderFor(charset: string): Decode {
  const decoder = standardDecoder(charset)
  if (!decoder) return libraryDecoder(charset)
  return (bytes, isLast) => {
    if (/ascii/.test(charset) && !isAscii(bytes)) return undefined
    if (decoder.encoding !== 'windows-1252')
      return unlessThrown(TypeError, () => decoder.decode(bytes, { stream: !isLast }))
    const text = bytes.toString('latin1')
    return charset.includes('1252') && /[\x80-\x9F]/.test(text) ? decodeWindows1252(bytes) : text
  }
}

function decodeWindows1252(bytes: Buffer): string {
  const units = Buffer.allocUnsafe(bytes.length * 2)
  for (let at = 0; at < bytes.length; at++) {
    const code = bytes[at] >> 5 === 4 ? WINDOWS_1252.charCodeAt(bytes[at] - 0x80) : bytes[at]
    units[at * 2] = code
    units[at * 2 + 1] = code >> 8
  }
  return units.toString('utf16le')
}

function libraryDecoder(charset: string): Decode {
  if (!isInLibrary(charset)) throw new EncodingError(`the encoding ${JSON.stringify(charset)} is not known`)
  const decoder = iconv().getDecoder(charset)
  return (bytes, isLast) => {
    const text = decoder.write(bytes) + (isLast ? (decoder.end() ?? '') : '')
    return text.includes('\uFFFD') ? undefined : text
  }
}

/** A document's bytes cannot be turned into text. */
export class EncodingError extends XmlError {}

const CDATA_OR_NOT_ASCII = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|\P{ASCII}/gu

/** Writes one document, whole or in parts that each end between two tags. */
export class XmlEncoder {
  private readonly encoder: ReturnType<ReturnType<typeof iconv>['getEncoder']>
  private readonly spellings = new Map<string, string>()

  constructor(private readonly charset: string) {
    this.encoder = iconv().getEncoder(charset)
  }

  /** XML in which each character that the charset lacks is a reference. That is not well-formed if one stood in a name. */
  withReferences(xml: string): string {
    if (this.charset.startsWith('utf-')) return xml
    return replaceEach(xml, CDATA_OR_NOT_ASCII, ([found]) =>
      found.startsWith('<')
        ? replaceInSlices(found, /\P{ASCII}/gu, (one) =>
            this.spell(one) === one ? one : `]]>${this.spell(one)}<![CDATA[`,
          )
        : this.spell(found),
    )
  }

  /** `xml` is what `withReferences` gave. */
  encode(xml: string): Buffer {
    return this.encoder.write(xml)
  }

  private spell(character: string): string {
    let spelling = this.spellings.get(character)
    if (spelling === undefined) {
      const isThere =
        character !== '\uFFFD' && iconv().decode(iconv().encode(character, this.charset), this.charset) === character
      spelling = isThere ? character : `&#${character.codePointAt(0)};`
      this.spellings.set(character, spelling)
    }
    return spelling
  }
}
