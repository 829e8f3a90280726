import { NO_LIMITS } from '../../base/index.js'
import { Envelope, type EnvelopeOptions } from './envelope.js'

/** An envelope that is being sent. The Body's content stands apart, so that a step can add headers and never touch it. */
export interface EnvelopeParts {
  /** Up to the end of the Body's start tag. */
  readonly head: string
  readonly content: string
  readonly tail: string
}

/** For reading what we are about to send. */
export const OWN_MESSAGE: EnvelopeOptions = { side: 'client', limits: NO_LIMITS }

export const joinParts = ({ head, content, tail }: EnvelopeParts): string => head + content + tail

/** The parts of an envelope that was written elsewhere. */
export function splitEnvelope(text: string): EnvelopeParts {
  const { reader, body } = new Envelope({ text }, OWN_MESSAGE)
  const { source } = reader
  const endTag = `</${reader.tagName.text}>`
  reader.skip()
  return {
    head: source.slice(0, body.tagEnd).replace(/\/>$/, '>'),
    content: source.slice(body.tagEnd, reader.tagStart),
    tail: endTag + source.slice(reader.position),
  }
}

/** The text of an envelope with these blocks first in its Header. */
export function withHeaderBlocks({ root, header, reader: { source } }: Envelope, blocks: string): string {
  const name = (header ?? root).open().tagName.text.replace(/Envelope$/, 'Header')
  const { tagEnd } = header ?? root
  const isEmpty = source[tagEnd - 2] === '/'
  const before = isEmpty ? `${source.slice(0, tagEnd - 2)}>` : source.slice(0, tagEnd)
  return `${before}${header ? '' : `<${name}>`}${blocks}${header && !isEmpty ? '' : `</${name}>`}${source.slice(tagEnd)}`
}
