import { withDefaults } from '../base/index.js'
import { type MessageSecurity, securityOf } from '../soap/index.js'
import { open } from './open.js'
import { ENCRYPT_OPTIONS, SIGN_OPTIONS, type WsSecurityOptions } from './options.js'
import { protect } from './protect.js'
import { resolveSettings, type Settings } from './settings.js'

/** All that a policy can have a say in. */
function sendingSettings(options: WsSecurityOptions, { credentials, sign }: Settings): MessageSecurity['settings'] {
  const signing = options.sign && withDefaults(SIGN_OPTIONS, options.sign)
  const encrypting = options.encrypt && withDefaults(ENCRYPT_OPTIONS, options.encrypt)
  const values = {
    'usernameToken.digest': credentials && `${Boolean(credentials.digest)}`,
    'usernameToken.nonce': credentials && `${Boolean(credentials.digest || credentials.nonce)}`,
    'sign.algorithm': signing?.algorithm,
    'sign.digest': sign?.digest.hash,
    'sign.parts': sign?.parts,
    'sign.keyReference': signing?.keyReference,
    'encrypt.algorithm': encrypting?.algorithm,
    'encrypt.keyReference': encrypting?.keyReference,
    'encrypt.order': encrypting?.order,
  }
  return Object.fromEntries(Object.entries(values).map(([path, value]) => [path, [value ?? []].flat()]))
}

/** Makes the `security` option of `createClient` and `publish`. */
export function wsSecurity(options: WsSecurityOptions): MessageSecurity {
  const settings = resolveSettings(options)
  const { lookup: usernameToken, sendsTimestamp: timestamp, sign, verify, encrypt, decrypt } = settings
  const features = Object.entries({ usernameToken, timestamp, sign, verify, encrypt, decrypt })
  return securityOf(
    { needsBody: Boolean(sign || encrypt), protect: async (parts, call) => protect(parts, call, settings) },
    {
      needsBody: Boolean(verify || decrypt),
      open: (payload, envelopeOptions) => open(payload, envelopeOptions, settings),
    },
    {
      coversBody: Boolean(encrypt || sign?.parts.includes('body')),
      features: features.filter(([, isOn]) => isOn).map(([name]) => name),
      settings: sendingSettings(options, settings),
    },
  )
}
