import { decodeUtf8, isAscii } from '../base/index.js'
import { XmlError } from './scanner.js'

const DECLARED_ENCODING = /^\s*<\?xml[^>]*?\sencoding\s*=\s*["']([^"']*)["']/
const STARTS: [bytes: number[], encoding: string, skipped: number][] = [
  [[0xef, 0xbb, 0xbf], 'utf-8', 3],
  [[0xff, 0xfe], 'utf-16le', 2],
  [[0xfe, 0xff], 'utf-16be', 2],
  [[0x3c, 0x00], 'utf-16le', 0],
  [[0x00, 0x3c], 'utf-16be', 0],
]
// What the bytes 0x80 to 0x9F mean in Windows-1252. Some versions of Node decode them as Latin-1.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ'

export const declaredEncoding = (start: string): string | undefined => DECLARED_ENCODING.exec(start)?.[1]

/** The encoding by the byte order mark, then the HTTP charset, then the XML declaration, else UTF-8. */
export function detectEncoding(bytes: Buffer, httpCharset?: string): { encoding: string; markLength: number } {
  const start = STARTS.find(([mark]) => mark.every((byte, index) => bytes[index] === byte))
  if (start) return { encoding: start[1], markLength: start[2] }
  const declared = httpCharset ? undefined : declaredEncoding(bytes.toString('latin1', 0, 400))
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says: .NET's StringWriter does this.
  const named = httpCharset || (/^utf-?16/i.test(declared ?? '') ? undefined : declared)
  return { encoding: named?.toLowerCase() ?? 'utf-8', markLength: 0 }
}

export function decodeDocument(document: Uint8Array, httpCharset?: string): string {
  const bytes = Buffer.isBuffer(document) ? document : Buffer.from(document)
  const { encoding, markLength } = detectEncoding(bytes, httpCharset)
  const content = markLength ? bytes.subarray(markLength) : bytes
  const text = encoding === 'utf-8' ? decodeUtf8(content) : createDecoder(encoding)(content, true)
  if (text === undefined) throw undecodable(encoding)
  return text
}

export function createDecoder(encoding: string): (bytes: Buffer, isLast: boolean) => string {
  let decoder: InstanceType<typeof TextDecoder>
  try {
    decoder = new TextDecoder(encoding, { fatal: true })
  } catch {
    throw new XmlError(`the encoding ${JSON.stringify(encoding)} is not known`)
  }
  return (bytes, isLast) => {
    if (/ascii/.test(encoding) && !isAscii(bytes)) throw undecodable(encoding)
    if (decoder.encoding === 'windows-1252') {
      const text = bytes.toString('latin1')
      if (!encoding.includes('1252')) return text
      return text.replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80])
    }
    try {
      return decoder.decode(bytes, { stream: !isLast })
    } catch {
      throw undecodable(encoding)
    }
  }
}

const undecodable = (encoding: string): XmlError => new XmlError(`the bytes are not valid ${encoding.toUpperCase()}`)
