import { createPrivateKey } from 'node:crypto'
import { type AnyKind, type Fields, getOwn, group, type Kind, type OptionsOf, recordOf, TEXT } from '../base/index.js'
import {
  DECRYPT_OPTIONS,
  POLICY_OPTIONS,
  readPfx,
  SIGN_OPTIONS,
  TOKEN_OPTIONS,
  WS_SECURITY_OPTIONS,
  wsSecurity,
} from '../security/index.js'
import type { MessageSecurity } from '../soap/index.js'
import { KEY_MATERIAL } from '../transport/index.js'

const KEY_OPTIONS = { key: KEY_MATERIAL, pfx: KEY_MATERIAL, passphrase: TEXT }
const SAVED_SIGN = { ...SIGN_OPTIONS, ...KEY_OPTIONS, cert: KEY_MATERIAL }
const SAVED_POLICY = { ...POLICY_OPTIONS, ...KEY_OPTIONS }
const SAVED_DECRYPT = { ...DECRYPT_OPTIONS, ...KEY_OPTIONS }

/** The file may give a PKCS #12 file, where code gives a key and its certificate. */
function withOpenKey(option: string, { pfx, passphrase, ...others }: OptionsOf<typeof SAVED_POLICY>): object {
  const { key, cert } = others
  if (pfx && !key && !cert) {
    const opened = readPfx(pfx, passphrase)
    return { ...others, key: opened.key, ...(option !== 'decrypt' && { cert: opened.cert }) }
  }
  if (option === 'policy' && !pfx && !key) return others
  if (pfx || !key) throw new Error(`${option} takes either key or pfx`)
  if (option === 'sign' && !cert) throw new Error('sign needs cert beside key')
  try {
    return passphrase === undefined
      ? others
      : { ...others, key: createPrivateKey({ key, passphrase }).export({ type: 'pkcs8', format: 'pem' }) }
  } catch (cause) {
    throw new Error(`${option}.key is no private key that this passphrase opens`, { cause })
  }
}

/** The option `security` as the file has it: the options of `wsSecurity`. */
const savedSecurity = (usernameToken: AnyKind): Kind<MessageSecurity> =>
  group({
    ...WS_SECURITY_OPTIONS,
    usernameToken,
    policy: group(SAVED_POLICY).with({ fromSaved: (policy) => withOpenKey('policy', policy) }),
    sign: group(SAVED_SIGN).with({ fromSaved: (sign) => withOpenKey('sign', sign) }),
    decrypt: group(SAVED_DECRYPT).with({ fromSaved: (decrypt) => withOpenKey('decrypt', decrypt) }),
  }).with({ fromSaved: wsSecurity })

export const CLIENT_SECURITY = savedSecurity(group(TOKEN_OPTIONS))

/** A server has passwords by user name, in place of a look-up. */
export const SERVER_SECURITY = savedSecurity(
  group({ passwords: recordOf(TEXT).required() }).with({
    fromSaved:
      ({ passwords }: { passwords: Fields }) =>
      (username: string) =>
        getOwn(passwords, username),
  }),
)
