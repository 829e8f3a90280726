// What a side demands of a message once it is verified and decrypted: its time, its sender, and that it is new.
import { createHash } from 'node:crypto'
import { checkedIdentity, type Identity, type SamlAssertion } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { type Envelope, isFault, type Proof, readAddressing } from '../../soap/index.js'
import { ElementHandle } from '../../xml/index.js'
import { firstChild } from '../elements.js'
import { DS, securityFault } from '../names.js'
import { securityHeaderOf } from '../parts.js'
import type { Settings } from '../settings.js'
import type { RequestState } from '../tokens/held.js'
import { checkFreshness, longestLife } from '../tokens/timestamp.js'
import { checkUsernameToken } from '../tokens/username-token.js'
import { isData } from './decrypt.js'
import type { Receiving } from './keyring.js'
import type { MatchedSignature } from './signatures.js'
import { unverifiedFault } from './signed-parts.js'
import { type Unwrapped, unwrap } from './unwrap.js'

/** An id of this length is random. WCF numbers its own, as `_0`. */
const RANDOM_ID = 16

export interface Opened {
  readonly envelope: Envelope
  readonly proof: Proof
}

/** A reply's fault, if its Body is not encrypted. */
export function plainFaultIn(reply: Envelope): ElementHandle | undefined {
  const first = reply.peekBody()
  return first && isFault(reply, first) ? new ElementHandle(first) : undefined
}

function checkTimestamp({ tokens }: Unwrapped, { rules, settings }: Receiving): void {
  const [timestamp] = tokens('timestamp')
  if (timestamp) checkFreshness(timestamp, settings)
  else if (rules.timestamp) throw securityFault('InvalidSecurity', 'The message has no Timestamp')
}

const signerAmong = (signatures: readonly MatchedSignature[]): Pick<Proof, 'signer'> => {
  const signer = signatures.find((one) => one.signer)?.signer
  return signer ? { signer } : {}
}

function checkConfirmations({ tokens }: Unwrapped, { signatures }: RequestState): void {
  const sent = signatures.length > 0 ? signatures.map((value) => value.toString('base64')) : ['']
  const confirmed = tokens('#confirmations').map((one) =>
    Buffer.from(one.attribute('Value') ?? '', 'base64').toString('base64'),
  )
  if (confirmed.length === 0 || confirmed.sort().join() !== sent.sort().join())
    throw securityFault('InvalidSecurity', "The reply does not confirm the request's signatures")
}

export function openReply(received: Envelope, receiving: Receiving, state: RequestState): Opened {
  const { rules } = receiving
  const isSigned = rules.signatures.length > 0
  // A server may be unable to protect a fault, and the caller must still learn what went wrong.
  const fault = plainFaultIn(received)
  const isBare = fault && !firstChild(securityHeaderOf(received), (one) => one.is(DS, 'Signature') || isData(one))
  if (isBare && isSigned) return { envelope: unverifiedFault(received, fault), proof: {} }
  const unwrapped = unwrap(received, receiving, Boolean(fault))
  if (isSigned) checkTimestamp(unwrapped, receiving)
  // A shared key signs both ways, so anyone could send a request back as its reply.
  if (state.sharedKey && unwrapped.signatures.some(({ value }) => state.signatures.some((sent) => sent.equals(value))))
    throw securityFault('InvalidSecurity', 'The reply is the request itself')
  if (rules.confirmsSignatures && !isBare) checkConfirmations(unwrapped, state)
  // A server with fixed ids gives equal bytes for equal answers, so a client looks for no replay.
  return { envelope: unwrapped.envelope, proof: signerAmong(unwrapped.signatures) }
}

function checkConnection({ rules: { tls }, exchange }: Receiving): void {
  if (!tls) return
  const lacking = !exchange?.isSecure
    ? 'HTTPS'
    : tls.hasCertificate && !exchange.hasCertificate
      ? 'a TLS client certificate'
      : tls.hasLogin && !exchange.hasLogin && 'HTTP authentication'
  if (lacking) throw securityFault('InvalidSecurity', `${tls.source} needs ${lacking}`)
}

function placeOf(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined
  return (url ? url.origin + url.pathname.replace(/\/$/, '') : address).toLowerCase()
}

/** Where the Body is not signed, only `To` keeps another service from passing on a signature that was made for it. */
function checkDestination({ envelope, signatures, isBodySigned }: Unwrapped, { exchange }: Receiving): void {
  const provesByKey = signatures.some(({ key }) => key.type === 'public')
  const to = provesByKey && !isBodySigned ? readAddressing(envelope)?.values.To : undefined
  if (to && exchange && placeOf(to) !== placeOf(exchange.endpoint))
    throw securityFault(
      'InvalidSecurity',
      `The message is for ${shorten(to)}, but the service is at ${exchange.endpoint} (option publicUrl)`,
    )
}

async function identityOf(assertion: SamlAssertion, { saml }: Settings): Promise<Identity | undefined> {
  if (!saml?.identify) return undefined
  const identity = checkedIdentity(await saml.identify(assertion), 'saml.identify')
  if (identity) return identity
  throw securityFault('FailedAuthentication', 'The subject of the SAML assertion may not call')
}

/** A sender with fixed ids signs equal bytes in one millisecond, unless it signs the Body. Its MessageID then tells calls apart. */
function markOf(
  { signer, value, signedInfo, references }: MatchedSignature,
  { envelope, isBodySigned }: Unwrapped,
): string {
  const mayRecur = !isBodySigned && references.every(({ uri }) => uri.length < RANDOM_ID)
  const messageId = mayRecur ? ` ${readAddressing(envelope)?.values.MessageID}` : ''
  return `signature ${signer?.fingerprint256 ?? value.toString('base64')} ${signedInfo}${messageId}`
}

/** The sender chooses a mark's length, so a cache gets only its digest. */
async function refuseReplay(mark: string, life: number, { replay }: Settings): Promise<void> {
  if (!(await replay.claim(createHash('sha256').update(mark).digest('base64url'), life)))
    throw securityFault('InvalidSecurity', 'The message is a replay of an earlier one')
}

/** Also notes in `state` what the reply will need. */
export async function openRequest(received: Envelope, receiving: Receiving, state: RequestState): Promise<Opened> {
  const { rules, settings } = receiving
  checkConnection(receiving)
  const unwrapped = unwrap(received, receiving, false)
  const { envelope, keys, signatures, assertion, tokens } = unwrapped
  checkTimestamp(unwrapped, receiving)
  checkDestination(unwrapped, receiving)
  const user =
    rules.usernameToken && (await checkUsernameToken(tokens('usernameToken')[0], rules.usernameToken, settings))
  const identity = (assertion && (await identityOf(assertion.claims, settings))) ?? user?.identity

  // Last, so that only a message which has passed everything else takes room in the cache.
  const life = longestLife(settings)
  if (signatures[0]) await refuseReplay(markOf(signatures[0], unwrapped), life, settings)
  if (user?.mark) await refuseReplay(user.mark, life, settings)
  if (assertion?.mark)
    await refuseReplay(assertion.mark, Number(assertion.claims.expires) - settings.now() + life, settings)
  state.signatures = signatures.map(({ value }) => value)
  if (signatures[0]?.key.type === 'secret') state.sharedKey = keys.rootOf(signatures[0].rule.key.kind)
  return {
    envelope,
    proof: {
      ...(user && { username: user.username }),
      ...signerAmong(signatures),
      ...(assertion && { assertion: assertion.claims }),
      ...(identity && { identity }),
    },
  }
}
