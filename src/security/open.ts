// Opens a received message. The order matters: the header's structure, the signer's trust and the signature over
// SignedInfo come before any work on the Body, so that a sender without a trusted key cannot cause much.
import { createHash, type X509Certificate } from 'node:crypto'
import { Envelope, type EnvelopeOptions, isFault, leniencyFor, type Payload, type Proof, WSU } from '../soap/index.js'
import { ElementHandle, XmlReader } from '../xml/index.js'
import { checkSignature, type Signature } from './dsig/verify.js'
import { childOf, firstChild } from './elements.js'
import { decrypted } from './encryption/body.js'
import { certificatesNamed } from './keys/certificates.js'
import { trustedAmong } from './keys/trust.js'
import { DS, securityFault, WSSE, XENC } from './names.js'
import { Inliner, securityHeaderOf } from './parts.js'
import type { Settings, Verifying } from './settings.js'
import { headerElementWithId, unverifiedFault, verifiedCopies, verifiedEnvelope } from './signed-parts.js'
import { checkFreshness, longestLife } from './tokens/timestamp.js'
import { checkUsernameToken } from './tokens/username-token.js'

interface Unwrapped {
  /** Only what may be decoded. */
  readonly envelope: Envelope
  readonly signature?: Signature
  /** A child of the Security header; if it is signed, as its verified bytes spell it. */
  token(namespace: string, local: string): ElementHandle | undefined
}

export async function open(
  payload: Payload,
  options: EnvelopeOptions,
  settings: Settings,
): Promise<{ envelope: Envelope; proof: Proof }> {
  const { verify, lookup } = settings
  const isServer = options.side === 'server'
  const received = new Envelope(payload, options)
  // A server may be unable to protect a fault, and the caller must still learn what went wrong.
  const first = isServer ? undefined : received.peekBody()
  const plainFault = first && isFault(received, first) ? new ElementHandle(first) : undefined
  if (verify && plainFault && !childOf(securityHeaderOf(received), DS, 'Signature'))
    return { envelope: unverifiedFault(received, plainFault), proof: {} }

  const { envelope, signature, token } = verify
    ? verified(received, verify, settings, Boolean(plainFault))
    : unverified(received, settings, Boolean(plainFault))
  const timestamp = token(WSU, 'Timestamp')
  if (timestamp && (isServer || verify)) checkFreshness(timestamp, settings)
  if (!timestamp && isServer && settings.demandsTimestamp)
    throw securityFault('InvalidSecurity', 'The message has no Timestamp')
  const user = isServer && lookup ? await checkUsernameToken(token(WSSE, 'UsernameToken'), lookup, settings) : undefined

  // Last, so that only a message which has passed everything else takes room in the cache.
  // A server with fixed ids gives equal bytes for equal answers, so a client takes them.
  if (signature && isServer)
    await refuseReplay(`signature ${signature.signer.fingerprint256} ${signature.signedInfo}`, settings)
  if (user?.mark) await refuseReplay(user.mark, settings)
  return {
    envelope,
    proof: { ...(user && { username: user.username }), ...(signature && { signer: signature.signer }) },
  }
}

function unverified(received: Envelope, { decrypt }: Settings, mayBePlain: boolean): Unwrapped {
  let envelope = received
  if (decrypt && received.payload.attachments) {
    const inliner = new Inliner(received.payload)
    envelope = inliner.inline(envelope, envelope.header)
    envelope = new Envelope({ text: inliner.inline(envelope, envelope.body).reader.source }, envelope.options)
  }
  envelope = decrypted(envelope, childOf(securityHeaderOf(envelope), XENC, 'EncryptedKey'), decrypt, mayBePlain)
  const security = securityHeaderOf(envelope)
  if (security) security.isConsumed = true
  return { envelope, token: (namespace, local) => childOf(security, namespace, local) }
}

/** Verifies and decrypts, in the order that the header gives. */
function verified(received: Envelope, verify: Verifying, { decrypt, now }: Settings, mayBePlain: boolean): Unwrapped {
  const inliner = new Inliner(received.payload)
  let envelope = inliner.inline(received, received.header)
  const security = securityHeaderOf(envelope)
  const written = childOf(security, DS, 'Signature')
  if (!written) throw securityFault('InvalidSecurity', 'The message is not signed')
  const key = childOf(security, XENC, 'EncryptedKey')
  const trustedSigners = (keyInfo: ElementHandle): X509Certificate[] => {
    const candidates = certificatesNamed(keyInfo, (id) => headerElementWithId(envelope, id), verify.trust)
    // A clock that is set back to follow a device must not revive a certificate.
    return trustedAmong(candidates, verify, Math.max(now(), Date.now()))
  }
  const signature = checkSignature(written, trustedSigners, verify.allowSha1)

  envelope = inliner.inline(envelope, envelope.body)
  const isStep = (one: ElementHandle): unknown =>
    one.is(DS, 'Signature') || one.is(XENC, 'ReferenceList') || childOf(one, XENC, 'ReferenceList')
  const isSignedLast = firstChild(security, isStep)?.start === written.start
  if (!isSignedLast) envelope = decrypted(envelope, key, decrypt, mayBePlain)
  const copies = verifiedCopies(envelope, signature, verify.parts)
  const readable = verifiedEnvelope(envelope, copies, verify.allowUnsigned)
  return {
    envelope: isSignedLast ? decrypted(readable, key, decrypt, mayBePlain) : readable,
    signature,
    token(namespace, local) {
      const token = childOf(security, namespace, local)
      const copy = token && copies.get(token.start)
      return copy
        ? new ElementHandle(XmlReader.open(copy, leniencyFor(received.options), received.options.limits))
        : token
    },
  }
}

async function refuseReplay(mark: string, settings: Settings): Promise<void> {
  const id = createHash('sha256').update(mark).digest('base64url')
  if (!(await settings.replay.claim(id, longestLife(settings))))
    throw securityFault('InvalidSecurity', 'The message is a replay of an earlier one')
}
