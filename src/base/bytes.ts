// UTF-8 in both directions. Node's own routines are several times as fast as the standard ones, and are used where they exist.
import { unlessThrown } from './errors.js'
import { lazy } from './objects.js'

const node = globalThis.process?.getBuiltinModule?.('node:buffer')

/** Below this length the plain encoder is the faster one. */
export const LONG_TEXT = 2000
const SCRATCH_BYTES = 1024 * 1024
const scratch = lazy(() => Buffer.allocUnsafeSlow(SCRATCH_BYTES))

/** Also true for bytes from another realm, such as a test runner's sandbox. */
export const isBytes = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'

export const isAscii = (bytes: Uint8Array): boolean => node?.isAscii(bytes) ?? bytes.every((byte) => byte < 0x80)

function encodeUtf8(text: string): Buffer {
  // A very long text would take twice its size more on the way.
  const isMiddling = text.length >= LONG_TEXT && text.length * 2 <= SCRATCH_BYTES
  if (!node || !isMiddling || !text.isWellFormed()) return Buffer.from(text)
  // One buffer serves again and again, since many large ones make the engine collect its whole heap more often.
  return node.transcode(scratch().subarray(0, scratch().write(text, 'utf16le')), 'utf16le', 'utf8')
}

/** Once it has streamed, a decoder uses ICU, which is quicker than the engine and leaves no buffer to be collected. */
const streamDecoder = lazy(() => {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  decoder.decode(new Uint8Array(), { stream: true })
  return decoder
})

/** `undefined` if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Buffer): string | undefined {
  if (!node)
    return unlessThrown(TypeError, () => new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes))
  if (node.isAscii(bytes)) return bytes.toString('latin1')
  if (!node.isUtf8(bytes)) return undefined
  // The quicker way would take a very long text three times its size.
  return bytes.length > SCRATCH_BYTES ? bytes.toString() : streamDecoder().decode(bytes)
}

const HAS_BUFFER = 'Buffer' in globalThis

/** Bytes as a user gets them: a `Buffer`, or a plain `Uint8Array` on a host that has none. */
export const asUsersBytes = (bytes: Buffer): Buffer =>
  HAS_BUFFER ? bytes : (new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length) as Buffer)

export function asBuffer(bytes: Uint8Array | string): Buffer {
  if (typeof bytes === 'string') return encodeUtf8(bytes)
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}
