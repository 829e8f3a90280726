export {
  type DecryptOptions,
  type EncryptOptions,
  type KeyReference,
  type MessagePart,
  type PasswordLookup,
  type ReplayCache,
  readPfx,
  type SignOptions,
  type UsernameToken,
  type VerifyOptions,
  type WsSecurityOptions,
  wsSecurity,
} from '../security/index.js'
export type { MessageSecurity, Proof } from '../soap/index.js'
