// Finds the parts of an envelope that rules name, such as `body`, `timestamp` or a header block. An envelope is never a
// tree, so a change to one replaces stretches of its text and reads the result again.
import { shorten, unescapeUrl, XOP_NS } from '../codec/index.js'
import { ADDRESSING_NAMESPACES } from '../contract/index.js'
import { Envelope, type HeaderBlock, type Payload, WSU } from '../soap/index.js'
import { type ElementHandle, type QName, XmlError } from '../xml/index.js'
import { SAML_1, SAML_2, securityFault, WSSE, WSSE_11 } from './names.js'

const ADDRESSING_NS = Object.values(ADDRESSING_NAMESPACES)
/** More than any policy asks for. */
export const MOST_SIGNATURES = 8

/** The Security header that is meant for us. */
export function securityHeaderOf({ headers }: Envelope): HeaderBlock | undefined {
  const ours = headers.filter((block) => block.is(WSSE, 'Security') && block.isOurs)
  // One that names another of our roles counts only if there is none for the standard ones.
  const standard = ours.filter(({ hasStandardRole }) => hasStandardRole)
  const [security, second] = standard.length > 0 ? standard : ours
  if (second) throw securityFault('InvalidSecurity', 'The message has more than one Security header')
  return security
}

export const isAssertion = ({ namespace, local }: QName): boolean =>
  local === 'Assertion' && (namespace === SAML_2 || namespace === SAML_1)

/** The part that a child of the Security header is. Names that start with `#` are not for users. */
export function tokenPartOf(token: ElementHandle): string | undefined {
  if (token.is(WSU, 'Timestamp')) return 'timestamp'
  if (token.is(WSSE, 'UsernameToken')) return 'usernameToken'
  if (token.is(WSSE_11, 'SignatureConfirmation')) return '#confirmations'
  return isAssertion(token) ? 'samlAssertion' : undefined
}

const TOKEN_PARTS = ['timestamp', 'usernameToken', 'samlAssertion', '#confirmations']

/** The header blocks that a part's name stands for. A policy may name all of a namespace, or all, by `*`. */
export function headersNamed({ headers }: Envelope, name: string): HeaderBlock[] {
  if (name === 'body' || TOKEN_PARTS.includes(name)) return []
  return headers.filter(({ namespace, local, isOurs }) => {
    if (name === 'addressing') return ADDRESSING_NS.includes(namespace)
    if (namespace === WSSE && local === 'Security') return false
    return name === local || name === `{${namespace}}${local}` || name === `{${namespace}}*` || (name === '*' && isOurs)
  })
}

/** The elements that a name in the option `parts` stands for. */
export function partsNamed(envelope: Envelope, name: string): ElementHandle[] {
  if (name === 'body') return [envelope.body]
  if (!TOKEN_PARTS.includes(name)) return headersNamed(envelope, name)
  const tokens: ElementHandle[] = []
  for (const token of securityHeaderOf(envelope)?.elements() ?? []) {
    if (tokenPartOf(token) !== name) continue
    // Two readers might not pick the same.
    if (tokens.length > (name === '#confirmations' ? MOST_SIGNATURES : 0))
      throw securityFault('InvalidSecurity', `The message has more than one ${token.local} in one place`)
    tokens.push(token)
  }
  return tokens
}

export interface Replacement {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** `replacements` are in the order of the source. */
export function replaced(source: string, replacements: readonly Replacement[]): string {
  const kept = (index: number): string => source.slice(replacements[index - 1]?.end, replacements[index]?.start)
  return replacements.map(({ text }, index) => kept(index) + text).join('') + kept(replacements.length)
}

/** The envelope with stretches of its text replaced. */
export function withText(envelope: Envelope, ...replacements: Replacement[]): Envelope {
  const { reader, payload, options } = envelope
  return replacements.length > 0
    ? new Envelope({ ...payload, text: replaced(reader.source, replacements) }, options)
    : envelope
}

/** Puts the base64 text of an attachment in the place of each xop:Include, since that text is what a signature covers. */
export class Inliner {
  /** Each serves once, so that a small message cannot grow without bound. */
  private readonly unused: Map<string, Buffer>

  constructor({ attachments }: Payload) {
    this.unused = new Map(attachments)
  }

  inline(envelope: Envelope, part: ElementHandle | undefined): Envelope {
    if (!part || !envelope.payload.attachments) return envelope
    const reader = part.open()
    let [text, copiedTo] = ['', part.start]
    while (reader.depth > 0) {
      if (!reader.nextChild() || reader.local !== 'Include' || reader.namespace !== XOP_NS) continue
      text +=
        reader.source.slice(copiedTo, reader.tagStart) +
        this.take(reader.attribute('', 'href') ?? '').toString('base64')
      reader.skip()
      copiedTo = reader.position
    }
    return text ? withText(envelope, { start: part.start, end: copiedTo, text }) : envelope
  }

  private take(href: string): Buffer {
    const written = href.replace(/^cid:/i, '')
    const id = this.unused.has(written) ? written : unescapeUrl(written)
    const bytes = this.unused.get(id)
    if (!bytes) throw new XmlError(`the attachment ${shorten(id)} is missing, or is included twice`)
    this.unused.delete(id)
    return bytes
  }
}
