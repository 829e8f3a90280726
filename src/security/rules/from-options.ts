// Turns the options of `wsSecurity` other than `policy` into rules, for a client and for a server.
import { withDefaults } from '../../base/index.js'
import { type Hash, weakestHashes } from '../dsig/algorithms.js'
import { CIPHERS } from '../names.js'
import {
  CONVERSATION_OPTIONS,
  ENCRYPT_OPTIONS,
  SIGN_OPTIONS,
  VERIFY_OPTIONS,
  type WsSecurityOptions,
} from '../options.js'
import { type Coverage, endorsedByContext, type Pair, type Profile, pairFor, type Rules, type Side } from './rules.js'

/** For a signature that no option of the receiver describes. */
const ANY_HEADER = ['*', 'body']

export const hashOf = (algorithm: string): Hash => algorithm.replace('rsa-', '') as Hash

function checkCombination(options: WsSecurityOptions): void {
  const { sign, verify, encrypt, decrypt, usernameToken, tokens, issuedToken, secureConversation } = options
  if (sign?.parts?.includes('usernameToken') && !usernameToken)
    throw new TypeError('sign.parts names usernameToken, but that option is not given')
  if (sign?.keyReference === 'samlAssertion' && !tokens && !issuedToken)
    throw new TypeError('sign.keyReference is samlAssertion, which needs the option tokens or issuedToken')
  if (encrypt && encrypt.cert === undefined && !verify)
    throw new TypeError("encrypt needs a cert, or verify so as to encrypt for the request's signer")
  if (secureConversation && (encrypt || decrypt))
    throw new TypeError('secureConversation relies on TLS and encrypts nothing; for a context that does, give policy')
}

function signaturesOf({ sign, timestamp, issuedToken }: WsSecurityOptions, side: Side): Coverage[] {
  const holdsKey = side === 'client' && (issuedToken?.keyType ?? 'bearer') !== 'bearer'
  if (!sign) return holdsKey ? [{ key: { kind: 'issued' }, parts: ['body', 'timestamp', 'addressing'] }] : []
  const { keyReference, parts = timestamp === false ? ['body'] : ['body', 'timestamp'] } = withDefaults(
    SIGN_OPTIONS,
    sign,
  )
  const isIssued = holdsKey || keyReference === 'samlAssertion'
  return [{ key: isIssued ? { kind: 'issued' } : { kind: 'certificate', reference: keyReference }, parts }]
}

function sendingRules(options: WsSecurityOptions, side: Side): Rules {
  const { sign, timestamp, usernameToken, issuedToken, secureConversation } = options
  const encrypt = withDefaults(ENCRYPT_OPTIONS, options.encrypt)
  const signatures = signaturesOf(options, side)
  const hash = hashOf(withDefaults(SIGN_OPTIONS, sign).algorithm)
  return {
    hashes: { signature: hash, digest: sign?.digest ?? hash },
    cipher: CIPHERS[encrypt.algorithm],
    version: withDefaults(CONVERSATION_OPTIONS, Object(secureConversation)).version,
    timestamp: timestamp || signatures[0]?.parts.includes('timestamp') ? 'first' : undefined,
    usernameToken: side === 'client' && usernameToken ? {} : undefined,
    assertion: side === 'client' && issuedToken ? {} : undefined,
    signatures,
    encryption: options.encrypt && {
      key: { kind: 'encryptedKey', reference: encrypt.keyReference },
      parts: ['body'],
      isFirst: encrypt.order === 'encryptThenSign',
      allowPlainAttachments: encrypt.allowPlainAttachments,
    },
    allowUnsigned: [],
  }
}

function receivingRules(options: WsSecurityOptions, side: Side): Rules {
  const { sign, verify, encrypt, decrypt, timestamp, usernameToken, saml } = options
  const usesSha1 = sign?.algorithm === 'rsa-sha1' || sign?.digest === 'sha1'
  const {
    parts,
    allowUnsigned,
    allowSha1 = usesSha1 || (!verify && saml?.allowSha1),
  } = withDefaults(VERIFY_OPTIONS, verify)
  const allowCbc = decrypt?.allowCbc ?? encrypt?.algorithm?.endsWith('-cbc')
  const isServer = side === 'server'
  return {
    hashes: weakestHashes(allowSha1),
    cipher: CIPHERS[allowCbc ? 'aes128-cbc' : 'aes128-gcm'],
    version: '2005',
    timestamp: isServer && timestamp ? 'first' : undefined,
    usernameToken: isServer && usernameToken ? {} : undefined,
    assertion: isServer && saml ? {} : undefined,
    signatures: verify ? [{ key: { kind: 'certificate' }, parts: ['body', ...parts] }] : [],
    encryption: decrypt && { key: { kind: 'encryptedKey' }, parts: ['body'] },
    allowUnsigned: verify ? allowUnsigned : ANY_HEADER,
  }
}

/** The other options prove the caller once. After that, as in WCF, TLS protects a message, and a MAC over its Timestamp names the caller. */
function conversationProfile(direct: Pair, side: Side): Profile {
  const tls = { source: 'secureConversation' }
  const [ownRequest, ownReply] =
    side === 'client' ? [direct.sending, direct.receiving] : [direct.receiving, direct.sending]
  const { cipher, version } = ownRequest
  const bare: Rules = { hashes: weakestHashes(true), cipher, version, signatures: [], allowUnsigned: ANY_HEADER }
  // WCF wants a Timestamp in every reply. Our own client does without.
  const replyTime = { timestamp: side === 'server' ? ('first' as const) : undefined }
  const request: Rules = { ...ownRequest, tls, timestamp: 'first' }
  const reply: Rules = { ...ownReply, ...replyTime }
  const calls = pairFor(side, endorsedByContext({ ...bare, tls, timestamp: 'first' }, 'timestamp'), {
    ...bare,
    ...replyTime,
  })
  const renewal = { ...request, hashes: request.signatures.length > 0 ? request.hashes : bare.hashes }
  return {
    ...calls,
    direct,
    conversation: {
      Issue: pairFor(side, request, reply),
      Renew: pairFor(side, endorsedByContext(renewal, 'timestamp'), reply),
      Cancel: calls,
    },
  }
}

export function profileOfOptions(options: WsSecurityOptions, side: Side): Profile {
  checkCombination(options)
  const direct = { sending: sendingRules(options, side), receiving: receivingRules(options, side) }
  return options.secureConversation ? conversationProfile(direct, side) : direct
}
