export { readPfx } from '../security/keys/pfx.js'
export type {
  DecryptOptions,
  EncryptOptions,
  KeyReference,
  MessagePart,
  PasswordLookup,
  SignOptions,
  UsernameToken,
  VerifyOptions,
  WsSecurityOptions,
} from '../security/options.js'
export type { ReplayCache } from '../security/replay/cache.js'
export { wsSecurity } from '../security/ws-security.js'
export type { MessageSecurity, Proof } from '../soap/security.js'
