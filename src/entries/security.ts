import { readPfx, signXml, verifyXml, wsSecurity } from '../security/index.js'
import { withLibraries } from '../security/libraries.cjs'

export type { SamlAssertion } from '../base/index.js'
export type {
  ConversationOptions,
  DecryptOptions,
  EncryptOptions,
  IssuedTokenOptions,
  KeyReference,
  MessagePart,
  PasswordCheck,
  PasswordLookup,
  PolicyCredentials,
  ReplayCache,
  SamlOptions,
  SigningFunction,
  SignOptions,
  SignXmlOptions,
  UsernameToken,
  VerifiedXml,
  VerifyOptions,
  VerifyXmlOptions,
  WsSecurity,
  WsSecurityOptions,
} from '../security/index.js'
export type { MessageSecurity, Proof } from '../soap/index.js'

// Through `withLibraries`, a bundle that uses one of these gets node-forge and ioredis, which a plain client does not.
const linkedReadPfx = withLibraries(readPfx)
const linkedSignXml = withLibraries(signXml)
const linkedVerifyXml = withLibraries(verifyXml)
const linkedWsSecurity = withLibraries(wsSecurity)

export {
  linkedReadPfx as readPfx,
  linkedSignXml as signXml,
  linkedVerifyXml as verifyXml,
  linkedWsSecurity as wsSecurity,
}
