// Stands in for base/libraries.cjs. The tables of those libraries weigh more than the whole client.
import { lazy, unlessThrown } from '../../base/index.js'
import { needsNode } from './needs-node.js'
import { PatternTexts } from './pattern-texts.js'

export const randExp = (): typeof PatternTexts => PatternTexts

/** The entities of the characters from U+00A0 on, and then the others that servers commonly send. */
const LATIN_1 =
  'nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml'
const OTHERS = `amp& lt< gt> quot" apos' euro€ trade™ ndash– mdash— hellip… bull• lsquo‘ rsquo’ sbquo‚ ldquo“ rdquo” bdquo„ OEligŒ oeligœ ScaronŠ scaronš`

const entities = lazy(
  () =>
    new Map([
      ...LATIN_1.split(' ').map((name, index) => [name, String.fromCharCode(0xa0 + index)] as const),
      ...OTHERS.split(' ').map((entry) => [entry.slice(0, -1), entry.slice(-1)] as const),
    ]),
)

function characterOf(reference: string, name: string): string {
  if (!name.startsWith('#')) return entities().get(name) ?? reference
  const code = Number(`0${name.slice(1)}`)
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD'
}

export const htmlEntities = () => ({
  decodeHTMLStrict: (text: string): string => text.replace(/&(\w{1,32}|#\d{1,8}|#x[\da-f]{1,8});/gi, characterOf),
})

const decoderFor = (charset: string) => unlessThrown(RangeError, () => new TextDecoder(charset))

const bytesByCharset = new Map<string, Map<string, number>>()

/** The web has decoders only. One for a charset of single bytes also tells how to encode. */
function tableOf(charset: string): Map<string, number> {
  const known = bytesByCharset.get(charset)
  if (known) return known
  const decoder = decoderFor(charset)
  if (!decoder || !/^(iso-8859|windows|koi8|ibm|mac)/.test(decoder.encoding)) throw needsNode(`Writing ${charset}`)
  // The web reads ASCII and the ISO charsets as their Windows relatives, which have more characters.
  const isThere = (byte: number): boolean =>
    byte < 0x80 || (!/ascii/.test(charset) && (byte >= 0xa0 || !/^(iso|l)/.test(charset)))
  const table = new Map<string, number>()
  for (let byte = 0; byte < 256; byte++) if (isThere(byte)) table.set(decoder.decode(Uint8Array.of(byte)), byte)
  bytesByCharset.set(charset, table)
  return table
}

function encode(text: string, charset: string): Buffer {
  const table = tableOf(charset)
  const bytes = Buffer.alloc(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = table.get(text[at]) ?? 0x3f
  return bytes
}

export const iconv = () => ({
  encodingExists: (charset: string): boolean => decoderFor(charset) !== undefined,
  getEncoder: (charset: string) => ({ write: (text: string): Buffer => encode(text, charset) }),
  encode,
  decode: (bytes: Uint8Array, charset: string): string | undefined => decoderFor(charset)?.decode(bytes),
})
