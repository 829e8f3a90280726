// The keys of a message that is being written, each with the tokens that tell its receiver of it.
import { createSecretKey, randomBytes, type X509Certificate } from 'node:crypto'
import { type Signer, signerOf } from '../dsig/sign.js'
import { newId, tokenReferenceXml, uriReferenceXml } from '../elements.js'
import { keyLengthOf } from '../encryption/ciphers.js'
import { encryptedKeyXml } from '../encryption/data.js'
import { certificateNameXml, certificateTokenXml, X509 } from '../keys/certificates.js'
import { deriveKey } from '../keys/derived.js'
import { ENCRYPTED_KEY, TRUST_VERSIONS } from '../names.js'
import { isAssertion } from '../parts.js'
import type { KeyUse, Rules } from '../rules/rules.js'
import type { Settings } from '../settings.js'
import type { HeldTokens, RequestState, SharedKey } from '../tokens/held.js'
import { assertionReferenceXml } from '../tokens/saml.js'
import type { Item, SecurityHeader } from './header.js'

export interface SendingKey {
  /** What must stand in the header before the key is used. */
  readonly items: readonly Item[]
  /** The one of those that the key comes from. */
  readonly token?: Item
  /** A SecurityTokenReference. */
  readonly reference: string
  readonly secret?: Buffer
}

export interface KeySources {
  readonly header: SecurityHeader
  readonly tokens: readonly Item[]
  readonly rules: Rules
  readonly settings: Settings
  readonly held: HeldTokens
  readonly state: RequestState
  /** On a server: who signed the request. */
  readonly signer?: X509Certificate
}

function namedCertificate(cert: X509Certificate, how: KeyUse['reference'] = 'binaryToken'): SendingKey {
  if (how !== 'binaryToken') return { items: [], reference: tokenReferenceXml(certificateNameXml(cert, how)) }
  const id = newId()
  const token = { xml: certificateTokenXml(cert, id) }
  return { items: [token], token, reference: tokenReferenceXml(uriReferenceXml(`#${id}`, X509)) }
}

export class SendingKeys {
  private readonly roots = new Map<string, SendingKey>()

  constructor(private readonly sources: KeySources) {}

  /** Each call derives a key of its own, where the rules say so. */
  keyFor(use: KeyUse): SendingKey {
    const root = this.rootOf(use)
    if (!use.derivedBytes || !root.secret) return root
    const { wsc } = TRUST_VERSIONS[this.sources.rules.version]
    const id = newId()
    const { secret, xml } = deriveKey(root.secret, use.derivedBytes, { reference: root.reference, namespace: wsc, id })
    const reference = tokenReferenceXml(uriReferenceXml(`#${id}`, `${wsc}/dk`))
    return { items: [...root.items, { xml }], token: root.token, reference, secret }
  }

  signerOf({ secret }: SendingKey): Signer {
    const signer = secret ? signerOf(createSecretKey(secret)) : this.sources.settings.party?.signer
    if (!signer) throw new TypeError('The assertion comes with no secret, so signing for it needs your key and cert')
    return signer
  }

  /** The key that a use's keys are derived from. */
  rootOf(use: KeyUse): SendingKey {
    const name = use.kind === 'certificate' ? `certificate ${use.reference}` : use.kind
    const root = this.roots.get(name) ?? this.newRoot(use)
    this.roots.set(name, root)
    return root
  }

  /** The SecurityTokenReference for the assertion among the tokens. */
  assertionReference(token: Item): string {
    const { header, held } = this.sources
    if (held.issued?.attached && held.issued.xml === token.xml) return held.issued.attached
    const element = header.elementOf(token)
    if (isAssertion(element)) return assertionReferenceXml(element)
    throw new TypeError(
      'The assertion is encrypted and its issuer gave no reference to it, so no signature can name it',
    )
  }

  private newRoot({ kind, reference }: KeyUse): SendingKey {
    const { settings, state } = this.sources
    if (kind === 'certificate') return namedCertificate(settings.party?.cert as X509Certificate, reference)
    if (kind === 'encryptedKey') return this.encryptedKey(reference)
    if (kind === 'context') return this.contextKey()
    if (kind === 'issued') return this.issuedKey()
    return { items: [], ...(state.sharedKey as SharedKey) }
  }

  private encryptedKey(how: KeyUse['reference']): SendingKey {
    const { settings, signer, rules } = this.sources
    // Under a policy, `peerCert` may be only one of several callers.
    const cert = (rules.isPolicy && signer) || settings.peerCert || signer
    if (!cert) throw new TypeError("A client's encrypt needs the cert of the server")
    const [secret, id, named] = [randomBytes(keyLengthOf(rules.cipher)), newId(), namedCertificate(cert, how)]
    const token = { xml: encryptedKeyXml(secret, id, cert.publicKey, named.reference) }
    const reference = tokenReferenceXml(uriReferenceXml(`#${id}`, ENCRYPTED_KEY), ENCRYPTED_KEY)
    return { items: [...named.items, token], token, reference, secret }
  }

  private contextKey(): SendingKey {
    const { header, held } = this.sources
    const token = { xml: held.context?.xml ?? '' }
    const { namespace } = header.elementOf(token)
    const reference = tokenReferenceXml(uriReferenceXml(`#${header.idOf(token)}`, `${namespace}/sct`))
    return { items: [token], token, reference, secret: held.context?.secret }
  }

  private issuedKey(): SendingKey {
    const { tokens, held } = this.sources
    const token = tokens.find(({ part }) => part === 'samlAssertion')
    if (!token) throw new TypeError('The signature is to name a SAML assertion, but tokens gives none')
    return { items: [], token, reference: this.assertionReference(token), secret: held.issued?.secret }
  }
}
