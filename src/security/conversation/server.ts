// A server's side of WS-SecureConversation. A caller proves who it is once, and gets a key that stands for that proof.
import { X509Certificate } from 'node:crypto'
import { SoapFault } from '../../base/index.js'
import { type Envelope, type Proof, readAddressing, type SecuredExchange, WSU } from '../../soap/index.js'
import { escapeAttribute } from '../../xml/index.js'
import { childOf, firstChild, newId, tokenReferenceXml, uriReferenceXml } from '../elements.js'
import { FEWEST_KEY_BYTES, pSha1 } from '../keys/derived.js'
import { securityFault, TRUST_VERSIONS, type TrustVersion } from '../names.js'
import { contextTokenIn } from '../read/keyring.js'
import { type Opened, openRequest } from '../read/open.js'
import { type Profile, usesKey } from '../rules/rules.js'
import type { Settings } from '../settings.js'
import type { RequestState, SharedKey } from '../tokens/held.js'
import { lifetimeXml } from '../tokens/timestamp.js'
import { entropyIn, keyBytesIn, newEntropy, type RequestType, trustElement, trustRoot } from '../trust/messages.js'
import { actionOf, type ContextName, contextNameOf, contextReferenceXml } from './names.js'
import type { ContextStore } from './store.js'

interface Handshake {
  readonly type: RequestType
  readonly version: TrustVersion
}

const HANDSHAKES = new Map<string | undefined, Handshake>(
  (['2005', '1.3'] as const).flatMap((version) =>
    (['Issue', 'Renew', 'Cancel'] as const).map((type) => [actionOf(version, 'RST', type), { type, version }] as const),
  ),
)

/** A context as it is stored. Its earlier key stays valid to its end, for calls that are on their way. */
interface Stored {
  readonly proof: Omit<Proof, 'signer'> & { readonly signer?: string }
  readonly keys: readonly { readonly instance?: string; readonly secret: string; readonly expires: number }[]
}

interface FoundContext {
  readonly identifier: string
  readonly stored: Stored
  readonly proof: Proof
  readonly key: SharedKey
}

const trustFault = (version: TrustVersion, reason: string): SoapFault =>
  new SoapFault(reason, { code: 'Client', subcodes: [`{${TRUST_VERSIONS[version].trust}}InvalidRequest`] })

const ownerOf = ({ username, signer, assertion }: Proof, scope: string): string =>
  JSON.stringify([scope, username, signer?.fingerprint256, assertion?.issuer, assertion?.subject])

/** A context counts only at its own service, and only where the same kind of proof would have opened it. */
function scopeOf({ scope }: SecuredExchange, { conversation }: Profile): string {
  const { usernameToken, assertion, signatures = [] } = conversation?.Issue.receiving ?? {}
  return [scope, usernameToken && 'user', assertion && 'assertion', ...signatures.map(({ key }) => key.kind)].join()
}

/** A context ends no later than what proved its caller. */
const endOf = ({ signer, assertion }: Proof): number =>
  Math.min(signer ? Date.parse(signer.validTo) : Infinity, Number(assertion?.expires ?? Infinity))

function restored({ signer, assertion, ...others }: Stored['proof']): Proof {
  return {
    ...others,
    ...(signer && { signer: new X509Certificate(signer) }),
    ...(assertion && { assertion: { ...assertion, expires: new Date(assertion.expires) } }),
  }
}

function tokenXml(name: ContextName, version: TrustVersion): string {
  const { wsc } = TRUST_VERSIONS[version]
  const id = newId()
  const instance = name.instance ? `<wsc:Instance>${name.instance}</wsc:Instance>` : ''
  const token = `<wsc:SecurityContextToken xmlns:wsc="${wsc}" xmlns:wsu="${WSU}" wsu:Id="${id}"><wsc:Identifier>${name.identifier}</wsc:Identifier>${instance}</wsc:SecurityContextToken>`
  return (
    trustElement('TokenType', `${wsc}/sct`) +
    trustElement('RequestedSecurityToken', token) +
    trustElement('RequestedAttachedReference', tokenReferenceXml(uriReferenceXml(`#${id}`, `${wsc}/sct`))) +
    trustElement('RequestedUnattachedReference', contextReferenceXml(name, wsc))
  )
}

export class ServerContexts {
  constructor(
    private readonly store: ContextStore,
    private readonly ttl: number,
    private readonly settings: Settings,
  ) {}

  /** Opens a call in a context, or answers a message about one through `exchange.answer`. */
  async open(received: Envelope, profile: Profile, exchange: SecuredExchange, state: RequestState): Promise<Opened> {
    const handshake = HANDSHAKES.get(readAddressing(received)?.values.Action)
    const ofCall = (!contextTokenIn(received) && profile.direct) || profile
    const { receiving: rules, sending } = (handshake && profile.conversation?.[handshake.type]) ?? ofCall
    const scope = scopeOf(exchange, profile)
    const context = usesKey(rules, 'context') ? await this.find(received, scope) : undefined
    const { envelope, proof } = await openRequest(
      received,
      { rules, settings: this.settings, exchange, known: context?.key },
      state,
    )
    // A call's reply goes by its operation, unless the message has chosen between two ways in.
    if (handshake || profile.direct) state.replyRules = sending
    if (handshake) exchange.answer = await this.answer(envelope, handshake, proof, scope, context)
    return { envelope, proof: { ...proof, ...context?.proof } }
  }

  private async find(received: Envelope, scope: string): Promise<FoundContext> {
    const token = contextTokenIn(received)
    if (!token) throw securityFault('InvalidSecurity', 'The message has no SecurityContextToken')
    const name = contextNameOf(token)
    const stored = JSON.parse((await this.store.get(`${scope} ${name.identifier}`)) ?? 'null') as Stored | null
    const key = stored?.keys.find(({ instance }) => instance === name.instance)
    if (!stored || !key || key.expires <= this.settings.now())
      throw new SoapFault('The security context is not known, or has expired', {
        code: 'Client',
        subcodes: [`{${token.namespace}}BadContextToken`],
      })
    const reference = contextReferenceXml(name, token.namespace)
    return {
      ...name,
      stored,
      proof: restored(stored.proof),
      key: { secret: Buffer.from(key.secret, 'base64'), reference },
    }
  }

  private async answer(
    { body }: Envelope,
    { type, version }: Handshake,
    proof: Proof,
    scope: string,
    context?: FoundContext,
  ): Promise<SecuredExchange['answer']> {
    const { trust } = TRUST_VERSIONS[version]
    const request = firstChild(body, Boolean)
    if (
      !request?.is(trust, 'RequestSecurityToken') ||
      childOf(request, trust, 'RequestType')?.text.trim() !== `${trust}/${type}`
    )
      throw trustFault(version, `The Body must be a RequestSecurityToken of the type ${type}, as the action says`)
    let content = '<t:RequestedTokenCancelled/>'
    if (type === 'Cancel' && context)
      await this.store.delete(`${scope} ${context.identifier}`, ownerOf(context.proof, scope))
    else content = await this.issue(entropyIn(request), keyBytesIn(request), version, proof, scope, context)
    const correlation = request.attribute('Context')
    const attributes = correlation === undefined ? '' : ` Context="${escapeAttribute(correlation)}"`
    const response = trustRoot('RequestSecurityTokenResponse', version, content, attributes)
    return {
      action: actionOf(version, 'RSTR', type),
      xml: version === '2005' ? response : trustRoot('RequestSecurityTokenResponseCollection', version, response),
    }
  }

  private async issue(
    theirs: Buffer,
    keyBytes: number | undefined,
    version: TrustVersion,
    proof: Proof,
    scope: string,
    renewed?: FoundContext,
  ): Promise<string> {
    if (!keyBytes) throw trustFault(version, 'The KeySize must be from 128 to 512 bits')
    const owner = ownerOf(proof, scope)
    if (renewed && ownerOf(renewed.proof, scope) !== owner)
      throw securityFault('FailedAuthentication', 'The security context belongs to another caller')
    const { entropy, xml } = newEntropy(version, keyBytes)
    const isComputed = theirs.length >= FEWEST_KEY_BYTES
    const secret = pSha1(isComputed ? theirs : newEntropy(version).entropy, entropy, keyBytes).toString('base64')
    const newName = (): string => `urn:uuid:${crypto.randomUUID()}`
    const name = { identifier: renewed?.identifier ?? newName(), instance: renewed && newName() }
    const now = this.settings.now()
    const expires = Math.min(now + this.ttl, endOf(proof))
    const stored: Stored = {
      proof: { ...proof, signer: proof.signer?.toString() },
      keys: [{ instance: name.instance, secret, expires }, ...(renewed?.stored.keys.slice(0, 1) ?? [])],
    }
    await this.store.set(`${scope} ${name.identifier}`, JSON.stringify(stored), owner, expires - now)
    const key = isComputed
      ? trustElement('ComputedKey', `${TRUST_VERSIONS[version].trust}/CK/PSHA1`)
      : trustElement('BinarySecret', secret)
    return (
      tokenXml(name, version) +
      trustElement('RequestedProofToken', key) +
      trustElement('Lifetime', lifetimeXml(now, expires)) +
      (isComputed ? xml : '')
    )
  }
}
