import { shorten, unescapeUrl, XOP_NS } from '../codec/index.js'
import { ADDRESSING_NAMESPACES } from '../contract/index.js'
import { Envelope, type HeaderBlock, type Payload, WSU } from '../soap/index.js'
import { type ElementHandle, XmlError } from '../xml/index.js'
import { childOf, splice } from './elements.js'
import { securityFault, WSSE } from './names.js'

const ADDRESSING_NS = Object.values(ADDRESSING_NAMESPACES)

/** The Security header that is meant for us. */
export function securityHeaderOf({ headers }: Envelope): HeaderBlock | undefined {
  const ours = headers.filter((block) => block.is(WSSE, 'Security') && block.isOurs)
  // One that names another of our roles counts only if there is none for the standard ones.
  const standard = ours.filter(({ hasStandardRole }) => hasStandardRole)
  const [security, second] = standard.length > 0 ? standard : ours
  if (second) throw securityFault('InvalidSecurity', 'The message has more than one Security header')
  return security
}

/** The elements that a name in the option `parts` stands for. */
export function partsNamed(envelope: Envelope, name: string): ElementHandle[] {
  const security = securityHeaderOf(envelope)
  if (name === 'body') return [envelope.body]
  if (name === 'timestamp') return [childOf(security, WSU, 'Timestamp') ?? []].flat()
  if (name === 'usernameToken') return [childOf(security, WSSE, 'UsernameToken') ?? []].flat()
  return envelope.headers.filter((block) => {
    if (name === 'addressing') return ADDRESSING_NS.includes(block.namespace)
    return block !== security && (name === block.local || name === `{${block.namespace}}${block.local}`)
  })
}

/** The envelope with one stretch of its text replaced. */
export const withText = ({ reader, payload, options }: Envelope, start: number, end: number, text: string): Envelope =>
  new Envelope({ ...payload, text: splice(reader.source, start, end, text) }, options)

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
    return text ? withText(envelope, part.start, copiedTo, text) : envelope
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
