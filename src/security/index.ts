export type { MessageSecurity, Proof } from '../soap/security.js'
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
} from './options.js'
export { readPfx } from './pfx.js'
export type { ReplayCache } from './replay.js'
export { wsSecurity } from './ws-security.js'
