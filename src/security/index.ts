// WS-Security, as a step in writing and reading a message.
export { readPfx } from './keys/pfx.js'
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
export type { ReplayCache } from './replay/cache.js'
export { wsSecurity } from './ws-security.js'
