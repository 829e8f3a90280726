import type { KeyObject, X509Certificate } from 'node:crypto'
import { checkOptions, withDefaults } from '../base/index.js'
import { isRsa } from './keys/certificates.js'
import { type Party, readCertificates, readParty, readPrivateKey, readTrust } from './keys/read.js'
import type { Trust } from './keys/trust.js'
import {
  type PasswordCheck,
  type PasswordLookup,
  type PolicyCredentials,
  type SamlOptions,
  TIMESTAMP_OPTIONS,
  type UsernameToken,
  WS_SECURITY_OPTIONS,
  type WsSecurityOptions,
} from './options.js'
import { type ReplayCache, resolveReplayCache } from './replay/cache.js'

interface Keys {
  /** Signs. */
  party?: Party
  /** Decrypts. */
  privateKey?: KeyObject
  /** Is encrypted for. */
  peerCert?: X509Certificate
  trust: Trust
}

interface Users {
  credentials?: UsernameToken
  lookup?: PasswordLookup
  verifyUser?: PasswordCheck
}

/** Who we are and whom we trust: the options, checked, with their keys read. */
export interface Settings extends Keys, Users, Pick<WsSecurityOptions, 'tokens' | 'actor' | 'mustUnderstand'> {
  saml?: Omit<SamlOptions, keyof Trust> & Trust
  ttl: number
  now(): number
  replay: ReplayCache
}

export function resolveSettings(options: WsSecurityOptions): Settings {
  checkOptions(WS_SECURITY_OPTIONS, options)
  const { policy, timestamp, saml, tokens, actor, mustUnderstand, now = Date.now } = options
  const rival = policy && (['sign', 'verify', 'encrypt', 'decrypt'] as const).find((name) => options[name])
  if (rival)
    throw new TypeError(`${rival} cannot stand beside policy, which lets the contract decide; give policy the keys`)
  return {
    ...usersOf(options),
    ...(policy ? keysOfPolicy(policy) : keysOf(options)),
    saml: saml && { ...saml, ...readTrust(saml, 'saml.') },
    tokens,
    actor,
    mustUnderstand,
    ttl: withDefaults(TIMESTAMP_OPTIONS, typeof timestamp === 'object' ? timestamp : {}).ttl,
    now() {
      const time = Number(now())
      if (!Number.isFinite(time)) throw new TypeError('now must give a Date or a number of milliseconds')
      return time
    },
    replay: resolveReplayCache(options.replay),
  }
}

/** A clock that is set back to follow a device must not revive a certificate. */
export const timeOfTrust = ({ now }: Settings): number => Math.max(now(), Date.now())

export function loginOf({ username, password }: Partial<UsernameToken>, place: string): UsernameToken | undefined {
  if ((username === undefined) !== (password === undefined))
    throw new TypeError(`${place} needs both username and password`)
  return username === undefined ? undefined : { username, password: password as string }
}

function usersOf({ usernameToken, policy }: WsSecurityOptions): Users {
  const ofPolicy = policy && loginOf(policy, 'policy')
  if (ofPolicy && usernameToken) throw new TypeError('Give either policy.username or usernameToken')
  const token = ofPolicy ?? usernameToken
  if (token === undefined || typeof token === 'function') return { lookup: token }
  if ('lookup' in token) return { lookup: token.lookup }
  if ('verify' in token) return { verifyUser: token.verify }
  return { credentials: token, lookup: (username) => (username === token.username ? token.password : undefined) }
}

function receiversCertificate(pem: string | Buffer | undefined, place: string): X509Certificate | undefined {
  const cert = pem === undefined ? undefined : readCertificates(pem, place)[0]
  if (cert && !isRsa(cert.publicKey)) throw new TypeError(`${place} must hold an RSA key`)
  return cert
}

const keysOf = ({ sign, verify, encrypt, decrypt }: WsSecurityOptions): Keys => ({
  party: sign && readParty(sign, 'sign.'),
  privateKey: decrypt && readPrivateKey(decrypt.key, decrypt.passphrase, 'decrypt.key'),
  peerCert: receiversCertificate(encrypt?.cert, 'encrypt.cert'),
  trust: readTrust(verify ?? {}, 'verify.'),
})

function keysOfPolicy(policy: PolicyCredentials): Keys {
  const { key, cert, passphrase } = policy
  if (cert !== undefined && key === undefined)
    throw new TypeError("policy.cert needs its key; the other side's certificate is policy.peerCert")
  const peerCert = receiversCertificate(policy.peerCert, 'policy.peerCert')
  const trust = readTrust(policy, 'policy.')
  return {
    party: key !== undefined && cert !== undefined ? readParty({ key, cert, passphrase }, 'policy.') : undefined,
    privateKey:
      key === undefined || typeof key === 'function' ? undefined : readPrivateKey(key, passphrase, 'policy.key'),
    peerCert,
    trust: { ...trust, trust: [...trust.trust, ...(peerCert ? [peerCert] : [])] },
  }
}
