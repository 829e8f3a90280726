import { SoapFault } from '../base/index.js'

export const WSS = 'http://docs.oasis-open.org/wss/'
export const WSS_2004 = `${WSS}2004/01/oasis-200401-wss-`
export const WSSE = `${WSS_2004}wssecurity-secext-1.0.xsd`
export const BASE64 = `${WSS_2004}soap-message-security-1.0#Base64Binary`
export const DS = 'http://www.w3.org/2000/09/xmldsig#'
export const XENC = 'http://www.w3.org/2001/04/xmlenc#'
export const XENC_11 = 'http://www.w3.org/2009/xmlenc11#'
export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#'

export const SIGNATURES = {
  'rsa-sha256': {
    hash: 'sha256',
    method: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
    digest: `${XENC}sha256`,
  },
  'rsa-sha512': {
    hash: 'sha512',
    method: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha512',
    digest: `${XENC}sha512`,
  },
  'rsa-sha1': { hash: 'sha1', method: `${DS}rsa-sha1`, digest: `${DS}sha1` },
} as const

export type SignatureAlgorithm = (typeof SIGNATURES)[keyof typeof SIGNATURES]

export const CIPHERS = {
  'aes256-gcm': `${XENC_11}aes256-gcm`,
  'aes128-gcm': `${XENC_11}aes128-gcm`,
  'aes256-cbc': `${XENC}aes256-cbc`,
  'aes128-cbc': `${XENC}aes128-cbc`,
} as const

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
