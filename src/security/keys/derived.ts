// Keys that are derived from a shared secret, by section 7 of WS-SecureConversation.
import { createHmac, randomBytes } from 'node:crypto'
import type { ElementHandle } from '../../xml/index.js'
import { unsupported } from '../dsig/verify.js'
import { base64In, childOf, requiredChild } from '../elements.js'
import { securityFault, WSC_NAMESPACES } from '../names.js'

const USUAL_LABEL = 'WS-SecureConversationWS-SecureConversation'
const USUAL_BYTES = 32
/** A shorter key could be guessed. */
export const FEWEST_KEY_BYTES = 16
/** Each byte up to a key's end must be worked out, and the sender says how many. */
const MOST_BYTES = 1024

/** The function P_SHA1 of TLS 1.0. */
export function pSha1(secret: Buffer, seed: Buffer, length: number): Buffer {
  const mac = (...parts: Buffer[]): Buffer => createHmac('sha1', secret).update(Buffer.concat(parts)).digest()
  const blocks: Buffer[] = []
  for (let link = mac(seed); blocks.length * link.length < length; link = mac(link)) blocks.push(mac(link, seed))
  return Buffer.concat(blocks).subarray(0, length)
}

/** A new key, and its DerivedKeyToken. `reference` names the secret. */
export function deriveKey(
  secret: Buffer,
  length: number,
  { reference, namespace, id }: { reference: string; namespace: string; id: string },
): { secret: Buffer; xml: string } {
  const nonce = randomBytes(16)
  return {
    secret: pSha1(secret, Buffer.concat([Buffer.from(USUAL_LABEL), nonce]), length),
    xml:
      `<wsc:DerivedKeyToken xmlns:wsc="${namespace}" wsu:Id="${id}">${reference}<wsc:Offset>0</wsc:Offset>` +
      `<wsc:Length>${length}</wsc:Length><wsc:Nonce>${nonce.toString('base64')}</wsc:Nonce></wsc:DerivedKeyToken>`,
  }
}

export const isDerivedKeyToken = (token?: ElementHandle): token is ElementHandle & { local: 'DerivedKeyToken' } =>
  token?.local === 'DerivedKeyToken' && WSC_NAMESPACES.includes(token.namespace)

export function derivedKeyOf(token: ElementHandle, secret: Buffer): Buffer {
  const { namespace, budget } = token
  const algorithm = token.attribute('Algorithm')
  if (algorithm && !algorithm.endsWith('/dk/p_sha1')) throw unsupported(algorithm)
  const [length = USUAL_BYTES, generation = 0, offset = generation * length] = ['Length', 'Generation', 'Offset'].map(
    (name) => {
      const text = childOf(token, namespace, name)?.text.trim()
      return text === undefined ? undefined : /^\d+$/.test(text) ? Number(text) : Number.NaN
    },
  )
  if (!(length >= FEWEST_KEY_BYTES && offset + length <= MOST_BYTES))
    throw securityFault(
      'InvalidSecurityToken',
      `A derived key must have at least ${FEWEST_KEY_BYTES} bytes, and end within the first ${MOST_BYTES}`,
    )
  const label = childOf(token, namespace, 'Label')?.text ?? USUAL_LABEL
  const seed = Buffer.concat([Buffer.from(label), base64In(requiredChild(token, namespace, 'Nonce'))])
  budget.spendOnText((seed.length * (offset + length)) / FEWEST_KEY_BYTES)
  return pSha1(secret, seed, offset + length).subarray(offset)
}
