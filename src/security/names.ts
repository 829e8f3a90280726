import { SoapFault } from '../base/index.js'
import { SIGNATURE_NS } from '../xml/index.js'

export const WSS = 'http://docs.oasis-open.org/wss/'
export const WSS_2004 = `${WSS}2004/01/oasis-200401-wss-`
export const WSSE = `${WSS_2004}wssecurity-secext-1.0.xsd`
export const BASE64 = `${WSS_2004}soap-message-security-1.0#Base64Binary`
export const DS = SIGNATURE_NS
export const XENC = 'http://www.w3.org/2001/04/xmlenc#'
export const XENC_11 = 'http://www.w3.org/2009/xmlenc11#'
export const WSS_11 = `${WSS}oasis-wss-soap-message-security-1.1`
export const WSSE_11 = `${WSS}oasis-wss-wssecurity-secext-1.1.xsd`
export const ENCRYPTED_KEY = `${WSS_11}#EncryptedKey`
export const STR_TRANSFORM = `${WSS_2004}soap-message-security-1.0#STR-Transform`

export const CIPHERS = {
  'aes256-gcm': `${XENC_11}aes256-gcm`,
  'aes192-gcm': `${XENC_11}aes192-gcm`,
  'aes128-gcm': `${XENC_11}aes128-gcm`,
  'aes256-cbc': `${XENC}aes256-cbc`,
  'aes192-cbc': `${XENC}aes192-cbc`,
  'aes128-cbc': `${XENC}aes128-cbc`,
} as const

/** WS-Trust and WS-SecureConversation, as of February 2005 and as OASIS has them. */
export const TRUST_VERSIONS = {
  '2005': { trust: 'http://schemas.xmlsoap.org/ws/2005/02/trust', wsc: 'http://schemas.xmlsoap.org/ws/2005/02/sc' },
  '1.3': {
    trust: 'http://docs.oasis-open.org/ws-sx/ws-trust/200512',
    wsc: 'http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512',
  },
} as const

export type TrustVersion = keyof typeof TRUST_VERSIONS

export const WSC_NAMESPACES: readonly string[] = Object.values(TRUST_VERSIONS).map(({ wsc }) => wsc)
export const SAML_1 = 'urn:oasis:names:tc:SAML:1.0:assertion'
export const SAML_2 = 'urn:oasis:names:tc:SAML:2.0:assertion'

type Code =
  | 'FailedAuthentication'
  | 'FailedCheck'
  | 'InvalidSecurity'
  | 'InvalidSecurityToken'
  | 'MessageExpired'
  | 'SecurityTokenUnavailable'
  | 'UnsupportedAlgorithm'
  | 'UnsupportedSecurityToken'

export const securityFault = (code: Code, reason: string): SoapFault =>
  new SoapFault(reason, { code: 'Client', subcodes: [`{${WSSE}}${code}`] })

/** One fault for both, since telling them apart would say something about the plain text. */
export const failedCheck = (): SoapFault => securityFault('FailedCheck', 'The signature or decryption was invalid')
