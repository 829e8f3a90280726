// WS-Security, as a step in writing and reading a message; and signatures of documents.
export { type SignXmlOptions, signXml } from './documents/sign-xml.js'
export { type VerifiedXml, type VerifyXmlOptions, verifyXml } from './documents/verify-xml.js'
export type { SigningFunction } from './keys/options.js'
export { readPfx } from './keys/pfx.js'
export {
  type ConversationOptions,
  DECRYPT_OPTIONS,
  type DecryptOptions,
  type EncryptOptions,
  type IssuedTokenOptions,
  type KeyReference,
  type MessagePart,
  type PasswordCheck,
  type PasswordLookup,
  POLICY_OPTIONS,
  type PolicyCredentials,
  type SamlOptions,
  SIGN_OPTIONS,
  type SignOptions,
  TOKEN_OPTIONS,
  type UsernameToken,
  type VerifyOptions,
  WS_SECURITY_OPTIONS,
  type WsSecurityOptions,
} from './options.js'
export type { ReplayCache } from './replay/cache.js'
export { type WsSecurity, wsSecurity } from './ws-security.js'
