import { memoize } from '../../base/index.js'
import { type Codec, type CodecOptions, isEnvelopeNamespace, Writing } from '../../codec/index.js'
import { declaration } from '../../xml/index.js'
import type { Dialect } from '../version.js'
import type { Envelope } from './envelope.js'
import type { EnvelopeParts } from './parts.js'

export const xmlDeclaration = (charset = 'UTF-8'): string =>
  `<?xml version="1.0" encoding="${charset === 'utf-8' ? 'UTF-8' : charset}"?>`

type Surroundings = Omit<EnvelopeParts, 'content'>

/** Without header blocks, and in UTF-8, an envelope depends on nothing else. */
const usualEnvelopes = memoize((_: Codec) => memoize((_: CodecOptions['wire']) => new Map<string, Surroundings>()))

/** The state of writing one message, which knows the envelope that its parts go into. */
export class MessageWriting extends Writing {
  /** The envelope's prefix. It is declared even where the envelope's own tags do without it. */
  readonly soap: string

  /** `host` is an envelope that was written elsewhere, which only gets header blocks. */
  constructor(
    codec: Codec,
    options: CodecOptions,
    readonly dialect: Dialect,
    private readonly host?: Envelope,
  ) {
    super(codec, options)
    const { namespace } = dialect
    this.soap = codec.prefixes.chosenOr(namespace, 'soap')
    if (host) this.names.defaultNamespace = (host.header ?? host.root).scope.defaultNamespace
    else if (codec.prefixes.isBare(namespace)) this.names.defaultNamespace = namespace
  }

  override declarations(): string {
    return this.options.wire.declareOnEnvelope && !this.host ? '' : super.declarations()
  }

  /** An attribute in the envelope's namespace. `value` is escaped already. */
  soapAttribute(local: string, value: string): string {
    if (this.host) this.names.bind(this.soap, this.dialect.namespace)
    return ` ${this.soap}:${local}="${value}"`
  }

  /** The attribute `encodingStyle`, or '' for literal use. */
  encodingStyle(encoding: string | undefined): string {
    return encoding ? this.soapAttribute('encodingStyle', encoding) : ''
  }

  /** What stands around the Body's content, once that is written. */
  envelope(headers: string, charset: string): Surroundings {
    const { wire } = this.options
    if (headers || charset !== 'utf-8' || wire.declareOnEnvelope || this.names.pending)
      return this.newEnvelope(headers, charset)
    const known = usualEnvelopes(this.codec)(wire)
    const { namespace } = this.dialect
    let envelope = known.get(namespace)
    if (!envelope) {
      envelope = this.newEnvelope(headers, charset)
      known.set(namespace, envelope)
    }
    return envelope
  }

  private newEnvelope(headers: string, charset: string): Surroundings {
    const { names, soap, codec } = this
    const { wire } = this.options
    const { namespace } = this.dialect
    const isBare = codec.prefixes.isBare(namespace)
    const prefix = isBare ? '' : `${soap}:`
    names.bind(soap, namespace)
    if (wire.declareOnEnvelope)
      for (const [chosen, own] of codec.prefixes.chosen)
        if (own && !isEnvelopeNamespace(chosen)) names.bind(own, chosen)
    const start = `<${prefix}Envelope${isBare ? declaration('', namespace) : ''}${names.take()}>`
    const isClosed = !headers && wire.selfClosing !== false
    const header = isClosed ? `<${prefix}Header/>` : `<${prefix}Header>${headers}</${prefix}Header>`
    return {
      head: `${wire.xmlDeclaration ? xmlDeclaration(charset) : ''}${start}${headers || wire.emptyHeader ? header : ''}<${prefix}Body>`,
      tail: `</${prefix}Body></${prefix}Envelope>`,
    }
  }
}
