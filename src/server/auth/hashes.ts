import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

/** Tells, in constant time, whether a secret is the one that was hashed. */
export type SecretCheck = (secret: string) => Promise<boolean>

/** 16 MB and five passes: one of OWASP's settings. */
const COST = { N: 16384, r: 8, p: 5 }
const SCRYPT_PREFIX = `scrypt:${COST.N}:${COST.r}:${COST.p}:`
const SCRYPT_HASH = new RegExp(`^${SCRYPT_PREFIX}([\\w-]{22}):([\\w-]{43})$`)
const SHA256_HASH = /^sha256:([\w-]{43})$/

let lastInLine: Promise<unknown> = Promise.resolve()

/** One at a time, so that wrong passwords cannot fill the thread pool that files, DNS and gzip share. */
function stretch(secret: string, salt: Buffer): Promise<Buffer> {
  const derive = (): Promise<Buffer> =>
    new Promise((resolve, reject) =>
      scrypt(secret, salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key))),
    )
  const key = lastInLine.then(derive, derive)
  lastInLine = key
  return key
}

const sha256 = (secret: string): Buffer => createHash('sha256').update(secret).digest()
const bytesOf = (text: string): Buffer => Buffer.from(text, 'base64url')

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16)
  return `${SCRYPT_PREFIX}${salt.toString('base64url')}:${(await stretch(password, salt)).toString('base64url')}`
}

/** A long random token cannot be guessed, so a fast hash is enough. */
export const hashToken = (token: string): string => `sha256:${sha256(token).toString('base64url')}`

/** `place` names the option. The error does not show its value, which may be a password in the clear. */
export function passwordCheck(hash: string, place: string): SecretCheck {
  const [, salt, key] = SCRYPT_HASH.exec(hash) ?? []
  if (!key) throw new TypeError(`${place} is not a hash that \`castile hash\` made for it`)
  return async (secret) => timingSafeEqual(await stretch(secret, bytesOf(salt)), bytesOf(key))
}

/** `undefined` for a token that has been hashed as a password is. */
export function quickTokenCheck(hash: string): ((secret: string) => boolean) | undefined {
  const digest = SHA256_HASH.exec(hash)?.[1]
  return digest ? (secret) => timingSafeEqual(sha256(secret), bytesOf(digest)) : undefined
}
