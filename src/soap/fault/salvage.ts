// A fault stays a fault whatever its bytes. Servers put an exception's message into one as it is, in any charset and
// with `<` in it, and the caller needs those words most.
import { unlessThrown } from '../../base/index.js'
import { htmlEntities } from '../../base/libraries.cjs'
import { ENVELOPE_NS } from '../../codec/index.js'
import { decoderFor, escapeLossily, isPadding, XmlError } from '../../xml/index.js'
import { Envelope, type EnvelopeOptions, startOfEnvelope } from '../envelope/envelope.js'
import type { Payload } from '../mime/unpack.js'
import { isFault } from './find.js'

const PREFIX = '(?:[\\w.-]{1,60}:)?'
const START_OF_FAULT = new RegExp(`<${PREFIX}Body(?:\\s[^<>]{0,2000})?>\\s*<${PREFIX}Fault[\\s>]`)
const END_OF_ENVELOPE = new RegExp(`^</${PREFIX}Envelope\\s*>`)

/** UTF-8 if any of it is, and else Windows-1252, which has a character for each byte. */
function decodeLossily(bytes: Buffer): string {
  const text = bytes.toString()
  return /[^\p{ASCII}\uFFFD]/u.test(text) ? text : (decoderFor('windows-1252')(bytes, true) as string)
}

/** The text of a whole envelope that holds a fault. */
function faultEnvelopeIn(text: string): string | undefined {
  const start = startOfEnvelope(text)
  const last = text.lastIndexOf('</')
  const endTag = END_OF_ENVELOPE.exec(text.slice(last))?.[0]
  if (start < 0 || !endTag || !START_OF_FAULT.test(text)) return undefined
  const rest = text.slice(last + endTag.length)
  return isPadding(rest) || rest.trimStart().startsWith('--') ? text.slice(start, last + endTag.length) : undefined
}

/** All from the start tag of an element to its end tag, as escaped text. */
function textOfElement(xml: string, names: string): string | undefined {
  const start = new RegExp(`<(${PREFIX}(?:${names}))(?:\\s[^<>]{0,2000})?>`).exec(xml)
  const from = start ? start.index + start[0].length : 0
  const end = start ? xml.indexOf(`</${start[1]}`, from) : -1
  if (end < 0) return undefined
  const text = xml.slice(from, end).trim()
  const isSection = text.startsWith('<![CDATA[') && text.endsWith(']]>')
  return escapeLossily(
    isSection ? text.slice('<![CDATA['.length, -']]>'.length) : htmlEntities().decodeHTMLStrict(text),
  )
}

function isReadableFault(text: string, options: EnvelopeOptions): boolean {
  const envelope = new Envelope({ text }, options)
  const first = envelope.peekBody()
  envelope.finish()
  return first !== undefined && isFault(envelope, first)
}

/** A well-formed envelope with what can be read of the fault in a reply that is not well-formed. */
export function salvagedFault(content: Buffer | string, options: EnvelopeOptions): Payload | undefined {
  const text = faultEnvelopeIn(typeof content === 'string' ? content : decodeLossily(content))
  if (!text) return undefined
  if (unlessThrown(XmlError, () => isReadableFault(text, options))) {
    options.warnings?.add('charset', 'the fault cannot be decoded as it is labelled, so some characters may be wrong')
    return { text }
  }
  const [code, reason, detail] = ['faultcode|Value', 'faultstring|Text', 'detail|Detail'].map((names) =>
    textOfElement(text, names),
  )
  if (code === undefined || reason === undefined) return undefined
  options.warnings?.add(
    'forbidden-character',
    'the fault is not well-formed, so its reason and detail are read as text',
  )
  const fault = `<faultcode>${code}</faultcode><faultstring>${reason}</faultstring><detail>${detail ?? ''}</detail>`
  return { text: `<s:Envelope xmlns:s="${ENVELOPE_NS}"><s:Body><s:Fault>${fault}</s:Fault></s:Body></s:Envelope>` }
}
