import { type MessageSecurity, securityOf } from '../soap/index.js'
import { open } from './open.js'
import type { WsSecurityOptions } from './options.js'
import { protect } from './protect.js'
import { resolveSettings } from './settings.js'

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
    features.filter(([, isOn]) => isOn).map(([name]) => name),
  )
}
