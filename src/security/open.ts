import { createHash } from 'node:crypto'
import type { Limits } from '../base/index.js'
import { shorten } from '../codec/index.js'
import { type Payload, type Proof, type SecuredCall, WSU } from '../soap/index.js'
import { childOf, childrenOf, elementsOf, is, parseForeign, toXml } from './dom.js'
import type { Signature } from './dsig/verify.js'
import { SecuredEnvelope } from './message.js'
import { DS, securityFault, WSSE, XENC } from './names.js'
import type { Element } from './nodes.js'
import { unverifiedFaultXml, verifiedXml } from './readable.js'
import type { Settings } from './settings.js'
import { checkFreshness, longestLife } from './tokens/timestamp.js'
import { checkUsernameToken } from './tokens/username-token.js'

export async function open(
  payload: Payload,
  { side, limits }: SecuredCall,
  settings: Settings,
): Promise<{ payload: Payload; proof: Proof }> {
  const { verify, decrypt, lookup } = settings
  const isServer = side === 'server'
  const coversBody = Boolean(verify || decrypt)
  if (!isServer && !coversBody && !payload.text.includes(WSSE)) return { payload, proof: {} }
  const message = new SecuredEnvelope(parseForeign(payload.text, limits))
  const { security } = message
  if (coversBody && payload.attachments) message.inline(payload.attachments)

  // A server may be unable to protect a fault, and the caller must still learn what went wrong.
  const plainFault = isServer ? undefined : message.fault
  if (verify && plainFault && !childOf(security, DS, 'Signature'))
    return { payload: { text: unverifiedFaultXml(message, plainFault) }, proof: {} }

  const { signature, copies } = await unwrap(message, settings, limits, Boolean(plainFault))
  const tokenNamed = (namespace: string, local: string): Element | undefined => {
    const token = childOf(security, namespace, local)
    return token && (copies.get(token) ?? token)
  }
  const timestamp = tokenNamed(WSU, 'Timestamp')
  if (timestamp && (isServer || verify)) checkFreshness(timestamp, settings)
  if (!timestamp && isServer && settings.demandsTimestamp)
    throw securityFault('InvalidSecurity', 'The message has no Timestamp')
  const user =
    isServer && lookup ? await checkUsernameToken(tokenNamed(WSSE, 'UsernameToken'), lookup, settings) : undefined

  if (security) message.header?.removeChild(security)
  const text = verify ? verifiedXml(message, copies, verify.allowUnsigned) : toXml(message.root)
  // Last, so that only a message which has passed everything else takes room in the cache.
  if (signature) await refuseReplay(`signature ${signature.signer.fingerprint256} ${signature.signedInfo}`, settings)
  if (user?.mark) await refuseReplay(user.mark, settings)
  return {
    payload: { text, attachments: coversBody ? undefined : payload.attachments },
    proof: { ...(user && { username: user.username }), ...(signature && { signer: signature.signer }) },
  }
}

/** Verifies and decrypts, in the order that the header gives. `copies` holds what is verified, for each original. */
async function unwrap(
  message: SecuredEnvelope,
  { verify, decrypt, now }: Settings,
  limits: Limits,
  mayBePlain: boolean,
): Promise<{ signature?: Signature; copies: ReadonlyMap<Element, Element> }> {
  const { body, security } = message
  const key = childOf(security, XENC, 'EncryptedKey')
  const isEncrypted = childrenOf(body, XENC, 'EncryptedData').length > 0
  const decryptIn = async (element: Element): Promise<void> => {
    if (!decrypt) {
      if (isEncrypted && key)
        throw securityFault('InvalidSecurity', 'The Body is encrypted, but the receiver has no decrypt option')
      return
    }
    const plain = elementsOf(element).find((child) => !is(child, XENC, 'EncryptedData'))
    if (plain && !mayBePlain)
      throw securityFault('InvalidSecurity', `The Body's ${shorten(plain.localName)} is not encrypted`)
    if (isEncrypted) await (await import('./encryption/body.js')).decrypt(element, key, decrypt, limits)
  }
  if (!verify) {
    await decryptIn(body)
    return { copies: new Map() }
  }
  const { checkSignature, verifiedCopies } = await import('./dsig/verify.js')
  // A clock that is set back to follow a device must not revive a certificate.
  const signature = await checkSignature(message, verify, Math.max(now(), Date.now()))
  const steps = elementsOf(security).filter(
    (step) => is(step, DS, 'Signature') || is(step, XENC, 'ReferenceList') || childOf(step, XENC, 'ReferenceList'),
  )
  const isSignedLast = is(steps[0], DS, 'Signature')
  if (!isSignedLast) await decryptIn(body)
  const copies = verifiedCopies(signature)
  if (isSignedLast) await decryptIn(copies.get(body) as Element)
  return { signature, copies }
}

async function refuseReplay(mark: string, settings: Settings): Promise<void> {
  const id = createHash('sha256').update(mark).digest('base64url')
  if (!(await settings.replay.claim(id, longestLife(settings))))
    throw securityFault('InvalidSecurity', 'The message is a replay of an earlier one')
}
