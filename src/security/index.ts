// WS-Security, as a step in writing and reading a message.
export { readPfx } from './keys/pfx.js'
export {
  DECRYPT_OPTIONS,
  type DecryptOptions,
  type EncryptOptions,
  type KeyReference,
  type MessagePart,
  type PasswordLookup,
  SIGN_OPTIONS,
  type SignOptions,
  TOKEN_OPTIONS,
  type UsernameToken,
  type VerifyOptions,
  WS_SECURITY_OPTIONS,
  type WsSecurityOptions,
} from './options.js'
export type { ReplayCache } from './replay/cache.js'
export { wsSecurity } from './ws-security.js'
