import {
  type CipherGCM,
  constants,
  createCipheriv,
  createDecipheriv,
  createHash,
  type DecipherGCM,
  type KeyObject,
  privateDecrypt,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto'

const BLOCK = 16

/** Node's name for the cipher of an XML Encryption algorithm, and the lengths of what stands round the cipher text. */
function cipherOf(algorithm: string): { name: string; keyLength: number; ivLength: number; tagLength: number } {
  const [bits, mode] = algorithm.slice(algorithm.indexOf('#aes') + '#aes'.length).split('-')
  const isGcm = mode === 'gcm'
  return {
    name: `aes-${bits}-${mode}`,
    keyLength: Number(bits) / 8,
    ivLength: isGcm ? 12 : BLOCK,
    tagLength: isGcm ? BLOCK : 0,
  }
}

export const keyLengthOf = (algorithm: string): number => cipherOf(algorithm).keyLength

export function encipher(algorithm: string, key: Buffer, plain: Buffer): Buffer {
  const { name, ivLength, tagLength } = cipherOf(algorithm)
  const iv = randomBytes(ivLength)
  const cipher = createCipheriv(name, key, iv) as CipherGCM
  return Buffer.concat([iv, cipher.update(plain), cipher.final(), ...(tagLength ? [cipher.getAuthTag()] : [])])
}

export function decipher(algorithm: string, key: Buffer, value: Buffer): Buffer {
  const { name, ivLength, tagLength } = cipherOf(algorithm)
  const end = value.length - tagLength
  // XML Encryption pads with any bytes before the count, where Node would demand copies of it.
  const cipher = createDecipheriv(
    name,
    key,
    value.subarray(0, ivLength),
    (tagLength ? { authTagLength: tagLength } : {}) as object,
  ).setAutoPadding(false) as DecipherGCM
  if (tagLength) cipher.setAuthTag(value.subarray(end))
  const padded = Buffer.concat([cipher.update(value.subarray(ivLength, end)), cipher.final()])
  const padding = tagLength ? 0 : (padded.at(-1) ?? 0)
  if (!tagLength && (padding < 1 || padding > BLOCK)) throw new Error('the padding is wrong')
  return padded.subarray(0, padded.length - padding)
}

/** The bytes, with the mask taken off that MGF1 makes of the seed. */
function unmasked(bytes: Buffer, seed: Buffer, hash: string): Buffer {
  let mask = Buffer.alloc(0)
  for (let counter = 0; mask.length < bytes.length; counter++)
    mask = Buffer.concat([
      mask,
      createHash(hash)
        .update(seed)
        .update(Buffer.of(0, 0, 0, counter))
        .digest(),
    ])
  return Buffer.from(bytes.map((byte, index) => byte ^ mask[index]))
}

/** RSA-OAEP, by section 7.1.2 of RFC 8017. Node cannot set its two hashes apart, as WSS4J and .NET do. */
export function unwrapKey(key: KeyObject, wrapped: Buffer, hash: string, maskHash: string, label: Buffer): Buffer {
  if (hash === maskHash) return privateDecrypt({ key, oaepHash: hash, oaepLabel: label }, wrapped)
  const padded = privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, wrapped)
  const labelHash = createHash(hash).update(label).digest()
  const masked = padded.subarray(1 + labelHash.length)
  const block = unmasked(masked, unmasked(padded.subarray(1, 1 + labelHash.length), masked, maskHash), maskHash)
  // Every byte is looked at whatever it holds, so that the time does not tell which part of the padding is wrong.
  let wrong = padded[0] | Number(!timingSafeEqual(block.subarray(0, labelHash.length), labelHash))
  let start = 0
  for (let at = block.length - 1; at >= labelHash.length; at--) start ^= (start ^ at) & -Number(block[at] !== 0)
  wrong |= Number(start === 0) | (block[start] ^ 1)
  if (wrong) throw new Error('the padding is wrong')
  return block.subarray(start + 1)
}
