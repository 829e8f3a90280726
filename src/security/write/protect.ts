// Protects a message as its rules say. Tokens are a header block and never touch the Body; only a signature and
// encryption read it. The header's order is the strict layout of WS-SecurityPolicy, which every other layout allows:
// a token stands before its use, and a receiver that works from the top undoes the last step first.
import { type EnvelopeParts, joinParts, type SecuredCall, WSU } from '../../soap/index.js'
import { canonicalXml, type ElementHandle, takeElement } from '../../xml/index.js'
import { EXCLUSIVE } from '../dsig/algorithms.js'
import { type Reference, signatureXml } from '../dsig/sign.js'
import { dereferenced } from '../dsig/token-transform.js'
import { base64In, childOf, newId } from '../elements.js'
import { encryptedDataXml, referenceListXml } from '../encryption/data.js'
import { DS, STR_TRANSFORM, WSSE, WSSE_11 } from '../names.js'
import { headersNamed, replaced } from '../parts.js'
import type { Coverage, Encryption, Rules } from '../rules/rules.js'
import type { Settings } from '../settings.js'
import type { HeldTokens, RequestState, SharedKey } from '../tokens/held.js'
import { type Item, ownEnvelope, referableId, SecurityHeader, withId } from './header.js'
import { type KeySources, type SendingKey, SendingKeys } from './keys.js'
import { checkAttachments } from './sendable.js'
import { tokenItems } from './tokens.js'

const ENCRYPTED_HEADERS = `{${WSSE_11}}EncryptedHeader`
const STR_PARAMETERS = `<wsse:TransformationParameters xmlns:wsse="${WSSE}"><ds:CanonicalizationMethod Algorithm="${EXCLUSIVE}"/></wsse:TransformationParameters>`

/**
 * Every prefix in force is listed as inclusive, since a value such as an `xsi:type` may use it and the exclusive form
 * would leave its declaration unsigned. With all of them listed, the two forms are the same.
 */
function referenceTo(element: ElementHandle): Reference {
  const prefixes = new Set<string>()
  const canonical = canonicalXml(element.open(), {}, (prefix) => prefixes.add(prefix || '#default'))
  const list = `<ec:InclusiveNamespaces xmlns:ec="${EXCLUSIVE}" PrefixList="${[...prefixes].join(' ')}"/>`
  return { uri: `#${referableId(element)}`, transforms: [[EXCLUSIVE, list]], canonical }
}

/** The Body and the header blocks that `names` stand for. */
function blocksNamed(text: string, names: readonly string[]): ElementHandle[] {
  const envelope = ownEnvelope(text)
  return [
    ...new Set(
      names.flatMap((name): ElementHandle[] => (name === 'body' ? [envelope.body] : headersNamed(envelope, name))),
    ),
  ]
}

class Protection {
  private readonly keys: SendingKeys
  /** Each signature, after what it needs. */
  private readonly signing: Item[] = []
  private readonly signatures: Item[] = []
  private encryptionKey?: SendingKey
  /** The ids of the data that is decrypted before the signatures are checked, and after. */
  private readonly early: string[] = []
  private readonly late: string[] = []

  constructor(
    private parts: EnvelopeParts,
    private readonly sources: KeySources,
  ) {
    this.keys = new SendingKeys(sources)
  }

  async apply(side: SecuredCall['side']): Promise<EnvelopeParts> {
    const { header, rules, state } = this.sources
    const { encryption, signatures } = rules
    if (encryption?.isFirst) this.encryptBlocks(encryption, this.late)
    for (const coverage of signatures) await this.sign(coverage)
    if (side === 'client') {
      state.signatures = this.signatures.map((one) => base64In(childOf(header.elementOf(one), DS, 'SignatureValue')))
      const root = signatures[0] && this.keys.rootOf(signatures[0].key)
      state.sharedKey = root?.secret && (root as SharedKey)
    }
    if (encryption && !encryption.isFirst) this.encryptBlocks(encryption, this.early)
    if (encryption) this.encryptItems(encryption)
    return { ...this.parts, head: header.into(this.parts.head, this.layout()) }
  }

  private itemsNamed(name: string, key?: SendingKey): Item[] {
    const { tokens, rules } = this.sources
    if (name === '#signature') return this.signatures.slice(0, 1)
    if (name === '#key') return key?.token ? [key.token] : []
    if (name !== '#endorsers') return tokens.filter(({ part }) => part === name)
    const endorsers = rules.signatures.slice(1).filter(({ key }) => key.kind === 'certificate')
    return endorsers.flatMap(({ key }) => this.keys.rootOf(key).items)
  }

  /** An assertion cannot be given a `wsu:Id`, so a reference to it stands in for it. */
  private referenceToItem(item: Item): Reference {
    const { header } = this.sources
    if (item.part !== 'samlAssertion') {
      header.idOf(item)
      return referenceTo(header.elementOf(item))
    }
    const pointer = { xml: this.keys.assertionReference(item) }
    this.signing.push(pointer)
    const canonical = dereferenced(header.elementOf(item))
    return { uri: `#${header.idOf(pointer)}`, transforms: [[STR_TRANSFORM, STR_PARAMETERS]], canonical }
  }

  private referencesToBlocks(names: readonly string[]): Reference[] {
    const head = blocksNamed(this.parts.head, names)
      .filter((element) => !referableId(element))
      .sort((one, other) => other.start - one.start)
      .reduce((text, element) => withId(text, element), this.parts.head)
    this.parts = { ...this.parts, head }
    return blocksNamed(names.includes('body') ? joinParts(this.parts) : head, names).map(referenceTo)
  }

  private async sign({ key: use, parts: names }: Coverage): Promise<void> {
    const { rules } = this.sources
    const key = this.keys.keyFor(use)
    const items = [...new Set(names.flatMap((name) => this.itemsNamed(name, key)))]
    this.signing.push(...key.items, ...items.filter(({ part }) => !part))
    const isFirst = this.signatures.length === 0
    const references = [
      ...this.referencesToBlocks(isFirst && this.late.length > 0 ? [...names, ENCRYPTED_HEADERS] : names),
      ...items.map((item) => this.referenceToItem(item)),
    ]
    if (references.length === 0) throw new TypeError(`The message has none of sign.parts: ${names.join(', ')}`)
    const xml = await signatureXml(references, {
      signer: this.keys.signerOf(key),
      hashes: rules.hashes,
      keyInfo: key.reference,
      prefix: 'ds',
      id: rules.signatures.length > 1 ? newId() : undefined,
    })
    const signature = { xml, part: '#signature' }
    this.signatures.push(signature)
    this.signing.push(signature)
  }

  private encrypted(plain: string, type: 'Content' | 'Element', { key }: Encryption, list: string[]): string {
    this.encryptionKey ??= this.keys.keyFor(key)
    if (!this.encryptionKey.secret) throw new TypeError('The policy encrypts with the secret of a token that has none')
    const id = newId()
    list.push(id)
    return encryptedDataXml(plain, type, id, this.sources.rules.cipher, this.encryptionKey as SharedKey)
  }

  private encryptBlocks(encryption: Encryption, list: string[]): void {
    const { head, content, tail } = this.parts
    const headers = encryption.parts.filter((name) => name !== 'body')
    const blocks = headers.length > 0 ? blocksNamed(head, headers).sort((one, other) => one.start - other.start) : []
    const replacements = blocks.map((block) => {
      const data = this.encrypted(takeElement(block.open()), 'Element', encryption, list)
      const attributes = `xmlns:wsse11="${WSSE_11}" xmlns:wsu="${WSU}" wsu:Id="${newId()}"${this.sources.header.attributes}`
      return {
        start: block.start,
        end: block.end,
        text: `<wsse11:EncryptedHeader ${attributes}>${data}</wsse11:EncryptedHeader>`,
      }
    })
    const hidesBody = content !== '' && encryption.parts.includes('body')
    this.parts = {
      head: replaced(head, replacements),
      content: hidesBody ? this.encrypted(content, 'Content', encryption, list) : content,
      tail,
    }
  }

  /** In either order, tokens are signed as they are read, so they are encrypted last. */
  private encryptItems(encryption: Encryption): void {
    const { header } = this.sources
    const named = encryption.parts.flatMap((name) => (name === '#signature' ? this.signatures : this.itemsNamed(name)))
    for (const item of new Set(named)) {
      const element = header.elementOf(item)
      if (element.local.startsWith('Encrypted')) continue
      item.xml = this.encrypted(takeElement(element.open()), 'Element', encryption, this.early)
      item.isEncrypted = true
    }
  }

  private layout(): Set<Item> {
    const { early, late, encryptionKey: key, signing } = this
    const { tokens, rules } = this.sources
    const [before, after] = [early, late].map((ids): Item[] => (ids.length > 0 ? [{ xml: referenceListXml(ids) }] : []))
    const isForOneList = key?.token && key.items.at(-1) === key.token && before.length + after.length === 1
    // A key that serves nothing else holds its list, which is all that older stacks read.
    if (isForOneList && rules.encryption?.key.kind === 'encryptedKey' && !signing.includes(key.token)) {
      const [list] = [...before.splice(0), ...after.splice(0)]
      key.token.xml = key.token.xml.replace(/(?=<\/xenc:EncryptedKey>$)/, list.xml)
    }
    const keyItems = key?.items ?? []
    const last = tokens.filter(({ part }) => part === 'timestamp' && rules.timestamp === 'last')
    return new Set([
      ...tokens.filter((item) => !item.isEncrypted && !last.includes(item)),
      ...(early.length > 0 ? keyItems : []),
      ...before,
      ...tokens.filter(({ isEncrypted }) => isEncrypted),
      ...signing,
      ...keyItems,
      ...after,
      ...last,
    ])
  }
}

export async function protect(
  given: EnvelopeParts,
  call: SecuredCall,
  rules: Rules,
  settings: Settings,
  held: HeldTokens,
  state: RequestState,
): Promise<EnvelopeParts> {
  const { timestamp, usernameToken, assertion, signatures, encryption, confirmsSignatures, isPolicy } = rules
  // A policy that names no assertion for this message has no place for one.
  const ready = isPolicy && !assertion ? undefined : settings.tokens
  if (!(timestamp || usernameToken || assertion || signatures[0] || encryption || confirmsSignatures || ready))
    return given
  if (call.hasAttachments) checkAttachments(rules, settings)
  const header = new SecurityHeader(given.head, settings)
  const tokens = await tokenItems(header, rules, settings, held, state, ready)
  const sources = { header, tokens, rules, settings, held, state, signer: call.proof?.signer }
  return new Protection({ ...given, head: header.head }, sources).apply(call.side)
}
