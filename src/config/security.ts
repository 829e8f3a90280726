import { createPrivateKey } from 'node:crypto'
import { ContractError, getOwn, messageOf } from '../base/index.js'
import { type DecryptOptions, readPfx, type SignOptions, wsSecurity } from '../security/index.js'
import type { MessageSecurity } from '../soap/index.js'
import type { SecuritySettings } from './read.js'

type KeySettings = Pick<NonNullable<SecuritySettings['sign']>, 'key' | 'cert' | 'pfx' | 'passphrase'>

export function securityFrom({ usernameToken, sign, verify, decrypt, ...others }: SecuritySettings): MessageSecurity {
  return wsSecurity({
    ...others,
    usernameToken:
      usernameToken && 'passwords' in usernameToken
        ? (username) => getOwn(usernameToken.passwords, username) as string | undefined
        : usernameToken,
    sign: sign && signOptions(sign),
    verify: verify && { ...verify, trust: [verify.trust].flat() },
    decrypt: decrypt && decryptOptions(decrypt),
  })
}

function signOptions({ key, cert, pfx, passphrase, ...others }: NonNullable<SecuritySettings['sign']>): SignOptions {
  const opened = openKey('sign', { key, cert, pfx, passphrase })
  if (!opened.cert) throw new Error('sign needs cert beside key')
  return { ...others, key: opened.key, cert: opened.cert }
}

function decryptOptions({ key, pfx, passphrase, ...others }: NonNullable<SecuritySettings['decrypt']>): DecryptOptions {
  return { ...others, key: openKey('decrypt', { key, pfx, passphrase }).key }
}

function openKey(option: string, { key, cert, pfx, passphrase }: KeySettings): KeySettings & DecryptOptions {
  if (pfx && !key && !cert) return readPfx(pfx, passphrase)
  if (pfx || !key) throw new Error(`${option} takes either key or pfx`)
  if (passphrase === undefined) return { key, cert }
  try {
    return { key: createPrivateKey({ key, passphrase }).export({ type: 'pkcs8', format: 'pem' }), cert }
  } catch (cause) {
    throw new Error(`${option}.key is no private key that this passphrase opens`, { cause })
  }
}

/** Turns the config file's `security`, which stands at `path`, into the option. */
export function withSecurity<Settings extends { security?: SecuritySettings }>(
  { security, ...others }: Settings,
  path: string,
  file: string | undefined,
): Omit<Settings, 'security'> & { security?: MessageSecurity } {
  try {
    return security ? { ...others, security: securityFrom(security) } : others
  } catch (error) {
    throw new ContractError(`${path}: ${messageOf(error)}`, { file }, { cause: error })
  }
}
