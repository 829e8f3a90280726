import { shorten } from '../../codec/index.js'
import { MimeError, type MimePart } from './split.js'

const [TAB, LF, CR, SPACE, EQUALS] = [9, 10, 13, 32, 61]
const LONGEST_LINE = 76
const HEX_DIGITS = Int16Array.from({ length: 256 }, (_, code) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(code).toLowerCase()),
)

/** A part's content, by its `Content-Transfer-Encoding`. */
export function decodeTransfer({ headers, bytes }: MimePart): Buffer {
  const encoding = /^"?([^\s"(;]*)/.exec(headers.get('content-transfer-encoding') ?? '')?.[1] || 'binary'
  if (/^(binary|7bit|8bit)$/i.test(encoding)) return bytes
  if (/^base64$/i.test(encoding)) return Buffer.from(bytes.toString('latin1'), 'base64')
  if (/^quoted-printable$/i.test(encoding)) return decodeQuotedPrintable(bytes)
  throw new MimeError(`the transfer encoding ${shorten(encoding)} is not known`)
}

/** Where the soft line break ends whose `=` is at `start`, or -1 if it is none. */
function endOfSoftBreak(bytes: Buffer, start: number): number {
  let at = start + 1
  while (at - start <= LONGEST_LINE && (bytes[at] === SPACE || bytes[at] === TAB)) at++
  if (bytes[at] === CR) at++
  return bytes[at] === LF ? at : -1
}

/** An `=` that starts no escape stays as it is, as RFC 2045 advises. */
function decodeQuotedPrintable(bytes: Buffer): Buffer {
  const decoded = Buffer.alloc(bytes.length)
  let length = 0
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at]
    if (byte === EQUALS) {
      const code = at + 2 < bytes.length ? (HEX_DIGITS[bytes[at + 1]] << 4) | HEX_DIGITS[bytes[at + 2]] : -1
      const end = code < 0 ? endOfSoftBreak(bytes, at) : at + 2
      if (end >= 0) at = end
      if (code >= 0) byte = code
      else if (end >= 0) continue
    }
    decoded[length++] = byte
  }
  return decoded.subarray(0, length)
}
