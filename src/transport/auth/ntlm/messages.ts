import { createHmac, randomBytes } from 'node:crypto'
import { hashWasm } from '../../../base/libraries.cjs'
import type { Login } from '../credentials.js'

export interface NtlmLogin extends Login {
  domain: string
  workstation: string
  readonly channelBinding?: Buffer
}

const SIGNATURE = 'NTLMSSP\0'
/** Unicode, request target, NTLM, always sign, extended session security, 128-bit and 56-bit keys. */
const FLAGS = 0xa0088205
const TIMESTAMP_PAIR = 7
const CHANNEL_BINDING_PAIR = 10
const MILLISECONDS_FROM_1601_TO_1970 = 11_644_473_600_000n

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le')
const hmac = (key: Buffer, ...parts: Buffer[]): Buffer => createHmac('md5', key).update(Buffer.concat(parts)).digest()

function header(type: number, length: number): Buffer {
  const bytes = Buffer.alloc(length)
  bytes.write(SIGNATURE, 'latin1')
  bytes.writeUInt32LE(type, 8)
  return bytes
}

export function negotiateMessage(): Buffer {
  // The last eight bytes are a version, which is zero. gss-ntlmssp refuses a message without them.
  const message = header(1, 40)
  message.writeUInt32LE(FLAGS, 12)
  return message
}

function targetInfoOf(challenge: Buffer): Buffer {
  const isChallenge = challenge.length >= 48 && challenge.subarray(0, 12).equals(header(2, 12))
  const start = isChallenge ? challenge.readUInt32LE(44) : 0
  const end = isChallenge ? start + challenge.readUInt16LE(40) : Number.POSITIVE_INFINITY
  if (end > challenge.length) throw new Error('its NTLM challenge is malformed')
  return challenge.subarray(start, end)
}

function serverTimeIn(targetInfo: Buffer): Buffer | undefined {
  for (let at = 0; at + 12 <= targetInfo.length; at += 4 + targetInfo.readUInt16LE(at + 2)) {
    if (targetInfo.readUInt16LE(at) === TIMESTAMP_PAIR) return targetInfo.subarray(at + 4, at + 12)
  }
  return undefined
}

/** The server's pairs with one of ours first, since the last one ends the list. */
const withChannelBinding = (targetInfo: Buffer, binding?: Buffer): Buffer =>
  binding ? Buffer.concat([Buffer.of(CHANNEL_BINDING_PAIR, 0, binding.length, 0), binding, targetInfo]) : targetInfo

function fileTimeNow(): Buffer {
  const time = Buffer.alloc(8)
  time.writeBigUInt64LE((BigInt(Date.now()) + MILLISECONDS_FROM_1601_TO_1970) * 10_000n)
  return time
}

/** The NTLMv2 answer to a challenge, by section 3.3.2 of MS-NLMP. */
export async function authenticateMessage(
  challenge: Buffer,
  { username, password, domain, workstation, channelBinding }: NtlmLogin,
  clientNonce = randomBytes(8),
  clientTime = fileTimeNow(),
): Promise<Buffer> {
  const targetInfo = targetInfoOf(challenge)
  const serverNonce = challenge.subarray(24, 32)
  const serverTime = serverTimeIn(targetInfo)
  // Windows maps letter by letter, so ß stays as it is.
  const capitals = username.replace(/./g, (letter) => (letter.toUpperCase().length > 1 ? letter : letter.toUpperCase()))
  const key = hmac(Buffer.from(await hashWasm().md4(utf16(password)), 'hex'), utf16(capitals + domain))
  const [version, zeros] = [Buffer.of(1, 1, 0, 0, 0, 0, 0, 0), Buffer.alloc(4)]
  const blob = Buffer.concat([
    version,
    serverTime ?? clientTime,
    clientNonce,
    zeros,
    withChannelBinding(targetInfo, channelBinding),
    zeros,
  ])
  const fields = [
    serverTime ? Buffer.alloc(24) : Buffer.concat([hmac(key, serverNonce, clientNonce), clientNonce]),
    Buffer.concat([hmac(key, serverNonce, blob), blob]),
    ...[domain, username, workstation, ''].map(utf16),
  ]
  const start = header(3, 64)
  let offset = start.length
  for (const [index, { length }] of fields.entries()) {
    start.writeUInt16LE(length, 12 + index * 8)
    start.writeUInt16LE(length, 14 + index * 8)
    start.writeUInt32LE(offset, 16 + index * 8)
    offset += length
  }
  start.writeUInt32LE(((FLAGS & challenge.readUInt32LE(20)) | 1) >>> 0, 60)
  return Buffer.concat([start, ...fields])
}
