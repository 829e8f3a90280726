// The part of Node's `Buffer` that a client uses, for hosts that have none. The package `buffer` weighs ten times as much.

type Encoding = 'utf8' | 'latin1' | 'utf16le' | 'base64' | 'hex'

/** Few enough to be the arguments of one call. */
const SLICE = 8192

const encoder = new TextEncoder()

function latin1Of(bytes: Uint8Array): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += SLICE)
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + SLICE) as unknown as number[])
  return text
}

/** Like Node, this passes over what is no digit, and stops at the padding. */
function fromBase64(text: string): string {
  const digits = text
    .split('=', 1)[0]
    .replace(/[^\w+/-]+/g, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/')
  return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits)
}

function encode(text: string, encoding: Encoding = 'utf8'): Uint8Array {
  if (encoding === 'utf8') return encoder.encode(text)
  if (encoding === 'base64') return encode(fromBase64(text), 'latin1')
  const isHex = encoding === 'hex'
  const bytes = new Uint8Array(isHex ? text.length >> 1 : text.length)
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = isHex ? Number.parseInt(text.slice(at * 2, at * 2 + 2), 16) : text.charCodeAt(at)
  return bytes
}

const bytesOf = (sought: string | number | Uint8Array): ArrayLike<number> =>
  typeof sought === 'string' ? encode(sought) : typeof sought === 'number' ? [sought] : sought

function holds(bytes: Uint8Array, part: ArrayLike<number>, at: number): boolean {
  for (let index = 0; index < part.length; index++) if (bytes[at + index] !== part[index]) return false
  return true
}

// @ts-expect-error Like Node's own, its `from` takes other arguments than that of `Uint8Array`.
export class Bytes extends Uint8Array {
  static override from(source: string | Uint8Array | ArrayBuffer, how?: Encoding | number, length?: number): Bytes {
    if (typeof source !== 'string') return new Bytes(source as ArrayBuffer, how as number, length)
    const bytes = encode(source, how as Encoding)
    return new Bytes(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length)
  }

  static alloc = (size: number): Bytes => new Bytes(size)
  static allocUnsafe = Bytes.alloc
  static allocUnsafeSlow = Bytes.alloc
  static isBuffer = (value: unknown): boolean => value instanceof Bytes
  static byteLength = (text: string, encoding?: Encoding): number => encode(text, encoding).length

  static concat(chunks: readonly Uint8Array[]): Bytes {
    const whole = new Bytes(chunks.reduce((sum, { length }) => sum + length, 0))
    let at = 0
    for (const chunk of chunks) {
      whole.set(chunk, at)
      at += chunk.length
    }
    return whole
  }

  override toString(encoding: Encoding = 'utf8', start = 0, end = this.length): string {
    const bytes = this.subarray(start, end)
    if (encoding === 'latin1') return latin1Of(bytes)
    if (encoding === 'base64') return btoa(latin1Of(bytes))
    if (encoding === 'hex') return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
    return new TextDecoder(encoding === 'utf8' ? 'utf-8' : 'utf-16le', { ignoreBOM: true }).decode(bytes)
  }

  /** Takes a place to write UTF-8 at, or another encoding to write from the start. */
  write(text: string, where: number | Encoding = 0): number {
    if (typeof where === 'number') return encoder.encodeInto(text, this.subarray(where)).written
    const bytes = encode(text, where)
    this.set(bytes)
    return bytes.length
  }

  copy(target: Uint8Array, at = 0, start = 0, end = this.length): void {
    target.set(this.subarray(start, end), at)
  }

  readDoubleLE(at: number): number {
    return new DataView(this.buffer, this.byteOffset).getFloat64(at, true)
  }

  equals(other: Uint8Array): boolean {
    return this.length === other.length && holds(this, other, 0)
  }

  override includes(sought: string | number | Uint8Array): boolean {
    return this.indexOf(sought) >= 0
  }

  override indexOf(sought: string | number | Uint8Array, from = 0): number {
    const bytes = bytesOf(sought)
    let at = super.indexOf(bytes[0], from)
    while (at >= 0 && !holds(this, bytes, at)) at = super.indexOf(bytes[0], at + 1)
    return at
  }

  override lastIndexOf(sought: string | number | Uint8Array, from = this.length): number {
    const bytes = bytesOf(sought)
    let at = Math.min(from, this.length - bytes.length)
    while (at >= 0 && !holds(this, bytes, at)) at--
    return Math.max(at, -1)
  }
}
