import type { MessageSecurity } from '../soap/index.js'
import { open } from './open.js'
import type { WsSecurityOptions } from './options.js'
import { protect } from './protect.js'
import { resolveSettings } from './settings.js'

/** Makes the `security` option of `createClient` and `publish`. */
export function wsSecurity(options: WsSecurityOptions): MessageSecurity {
  const settings = resolveSettings(options)
  const { lookup: usernameToken, sendsTimestamp: timestamp, sign, verify, encrypt, decrypt } = settings
  const features = Object.entries({ usernameToken, timestamp, sign, verify, encrypt, decrypt })
  return {
    coversBody: Boolean(sign || encrypt),
    features: features.filter(([, isOn]) => isOn).map(([name]) => name),
    protect: (envelope, call) => protect(envelope, call, settings),
    open: (payload, call) => open(payload, call, settings),
  }
}
