import { type Fields, getOwn, isFields, setOwn } from '../base/index.js'
import {
  attach,
  type Codec,
  checkKeys,
  expected,
  type ItemStream,
  isBookkeeping,
  keepUnknown,
  type Layout,
  Mismatch,
  makeSelfContained,
  NO_MARKERS,
  openContent,
  type Reading,
  RecordReader,
  ResultWatch,
  readAttributes,
  readChildren,
  readElement,
  recordSlot,
  Slot,
  shorten,
  type Writing,
  within,
  writeChildren,
  writeElement,
  writeMember,
} from '../codec/index.js'
import type { BoundMessage, Operation, Part } from '../contract/index.js'
import { ANY_TYPE, type ComplexType, type Element, sequenceType } from '../schema/index.js'
import { type QName, sameName, XmlReader } from '../xml/index.js'
import type { Envelope } from './envelope/envelope.js'
import type { MessageWriting } from './envelope/writing.js'

const partsType = (parts: readonly Part[]): ComplexType =>
  sequenceType(
    parts.map(({ name, key = name, element, isOptional }) => ({ term: element, key, min: isOptional ? 0 : 1, max: 1 })),
  )

/** The one element of a document message, if its children and attributes are the parameters. */
function documentWrapper({ parts }: BoundMessage, codec: Codec): Element | undefined {
  const element = parts.length === 1 && !parts[0].element.mustBeGiven && !parts[0].key ? parts[0].element : undefined
  const type = element && !element.abstract ? element.type() : ANY_TYPE
  return ['simple', 'any', 'array'].includes(codec.shapeOf(type).kind) ? undefined : element
}

/**
 * The Body of one direction of an operation. Every style comes down to one object: the children of a wrapper,
 * which the schema declares or rpc style makes up, or else the Body's own children.
 */
export class BodyCodec {
  /** The whole object, as one element. */
  readonly slot: Slot
  /** The element that holds it on the wire, if one does. */
  readonly wrapper?: Slot
  readonly layout: Layout
  readonly headers: readonly Part[]
  readonly encoding?: string
  /** The key that the result has in the object; absent if the result is the whole object or nothing. */
  readonly resultKey?: string
  readonly isEmpty: boolean

  private readonly mimeParts: readonly Part[]
  private readonly isRpcReply: boolean

  /** `isOthers` says whether a name is that of another operation's reply. */
  constructor(
    codec: Codec,
    private readonly operation: Operation,
    given: BoundMessage,
    isReply: boolean,
    private readonly isOthers: (lowerCaseName: string) => boolean,
  ) {
    const bound = codec.form.isWireOnly ? { ...given, parts: given.parts.map(({ key: _, ...part }) => part) } : given
    const declared = operation.style === 'document' ? documentWrapper(bound, codec) : undefined
    const type = (declared?.type() as ComplexType | undefined) ?? partsType(bound.parts)
    const name = { namespace: bound.namespace, local: isReply ? `${operation.name}Response` : operation.name }
    const layout = codec.layoutOf(type)
    this.layout = layout
    this.slot = recordSlot(codec, type, { namespace: '', local: operation.name })
    const wrapper = declared
      ? new Slot(codec, declared, this.slot.shape)
      : operation.style === 'rpc' && recordSlot(codec, type, name)
    this.wrapper = wrapper || undefined
    this.headers = bound.headers
    this.mimeParts = bound.parts.filter(({ mimeType }) => mimeType)
    this.encoding = bound.encoding
    this.isRpcReply = isReply && operation.style === 'rpc'
    const hasOnlyMembers = !(
      layout.attributes.length ||
      layout.wildcards.length ||
      layout.text ||
      layout.isMixed ||
      type.abstract
    )
    this.resultKey = hasOnlyMembers && layout.members.length === 1 ? layout.members[0].key : undefined
    this.isEmpty = hasOnlyMembers && layout.members.length === 0
  }

  /** The elements that the Body may start with. */
  get openers(): readonly QName[] {
    return this.wrapper ? [this.wrapper] : this.layout.members
  }

  opensWith({ local }: QName): boolean {
    return this.wrapper ? local === this.wrapper.local : this.layout.onlyMemberNamed(local) !== undefined
  }

  /** Servers name a reply after its operation, or in other letter case, whatever their contract says. */
  private isOtherNameOfReply(local: string): boolean {
    const name = local.toLowerCase()
    const own = [`${this.operation.name}Response`, this.openers[0].local].some((one) => one.toLowerCase() === name)
    return own && !this.isOthers(name)
  }

  resultOf(body: Fields): unknown {
    // `values.invalid` has kept the text that a wrapper holds in place of its result.
    if (this.resultKey !== undefined) return body.$xml ?? getOwn(body, this.resultKey)
    return this.isEmpty ? undefined : body
  }

  bodyFor(result: unknown): unknown {
    if (this.resultKey !== undefined) return { [this.resultKey]: result }
    return this.isEmpty ? {} : (result ?? {})
  }

  /** Writes the Body's content into the sink. */
  write(writing: MessageWriting, given: unknown): void {
    const fields = this.mimeParts.length > 0 && isFields(given) ? this.attachMimeParts(writing, given) : given
    const { wrapper, layout } = this
    const style = writing.encodingStyle(this.encoding)
    writing.encoding = this.encoding
    const { sink } = writing
    if (wrapper) {
      const start = sink.length
      writeElement(writing, wrapper, fields)
      makeSelfContained(writing, wrapper, start, style)
      return
    }
    if (!isFields(fields)) throw expected('an object', fields)
    writeChildren(writing, layout, fields, checkKeys(writing, layout, fields), (_, part, value, index) => {
      const start = sink.length
      writeMember(writing, part, value, index)
      makeSelfContained(writing, part, start, style)
    })
  }

  /** Gives the fields that are left for the Body. The encoding refers to a MIME part from there; literal use does not. */
  private attachMimeParts(writing: Writing, fields: Fields): Fields {
    const left = { ...fields }
    for (const { name, mimeType } of this.encoding ? [] : this.mimeParts) {
      try {
        if (left[name] !== undefined && left[name] !== null) attach(writing, left[name], mimeType, name)
      } catch (error) {
        throw within(error, name)
      }
      left[name] = undefined
    }
    return left
  }

  /** Consumes the Body. */
  read(envelope: Envelope, reading: Reading): Fields {
    const fields = this.readBody(envelope, reading)
    for (const { name } of this.mimeParts) {
      // WS-I starts the content id with the part's name. Older stacks refer to it from the Body, or do neither.
      const all = [...(reading.attachments ?? [])]
      const found =
        all.find(([id]) => id.startsWith(`${name}=`) || id === name) ??
        (all.length === 1 && this.mimeParts.length === 1 ? all[0] : undefined)
      if (found && !Object.hasOwn(fields, name)) setOwn(fields, name, found[1])
    }
    return fields
  }

  /** Like `read`, for a Body that is still arriving: gives the items of the array that `keys` lead to. */
  async *stream(
    envelope: Envelope,
    reading: Reading,
    items: ItemStream,
    keys: readonly string[],
  ): AsyncGenerator<unknown> {
    const { reader } = envelope
    const { wrapper } = this
    this.prepare(envelope, reading)
    if (!wrapper) {
      yield* items.items(new RecordReader(reading, this.layout, {}), keys)
      return await items.feed.end(reader)
    }
    await items.feed.nextChild(reader)
    this.checkWrapper(reader, reading, wrapper)
    const content = openContent(reading, reader, wrapper)
    if (content) yield* items.items(content, keys)
    await items.feed.end(reader)
    this.readRest(envelope, reading, wrapper, content ? {} : this.readWrapper(reader, reading, wrapper))
  }

  private prepare(envelope: Envelope, reading: Reading): void {
    const { layout, resultKey } = this
    reading.isEncoded = this.encoding !== undefined || envelope.claimsEncoding
    if (reading.options.side === 'server' || layout.members.length === 0 || !(this.isRpcReply || resultKey)) return
    // The name of an rpc result means nothing. Without a wrapper, the result is the reply's own element.
    const mayBeNamed = (local: string): boolean => this.isRpcReply || (!this.wrapper && this.isOtherNameOfReply(local))
    reading.result = new ResultWatch(reading, layout, resultKey !== undefined, mayBeNamed)
  }

  private readBody(envelope: Envelope, reading: Reading): Fields {
    const { reader } = envelope
    const { wrapper } = this
    this.prepare(envelope, reading)
    if (!wrapper) {
      const fields: Fields = {}
      if (!readChildren(reading, reader, this.layout, fields))
        throw expected('elements in the Body', reader.text.trim())
      return fields
    }
    for (; envelope.nextElement(); reader.skip()) {
      if (reader.local !== wrapper.local && isBookkeeping(reading, reader)) continue
      this.checkWrapper(reader, reading, wrapper)
      return this.readRest(envelope, reading, wrapper, this.readWrapper(reader, reading, wrapper))
    }
    if (this.isEmpty) return {}
    reading.tolerate('missing-value', new Mismatch(`The Body is empty, where <${wrapper.local}> was expected`))
    return this.readAbsent(reading)
  }

  private checkWrapper(reader: XmlReader, reading: Reading, wrapper: Slot): void {
    if (sameName(reader, wrapper)) return
    if (this.isRpcReply) {
      // SOAP lets this wrapper have any name, but one that does not name the operation may be an error's.
      if (!reader.local.toLowerCase().startsWith(this.operation.name.toLowerCase()))
        reading.warnings.add('wrong-name', `the reply is <${shorten(reader.local)}>, not <${wrapper.local}>`)
      return
    }
    const name = ({ local, namespace }: QName): string => `<${shorten(local)}> in the namespace "${shorten(namespace)}"`
    const mismatch = new Mismatch(`The Body holds ${name(reader)}, where ${name(wrapper)} was expected`)
    const isNamesake = reader.local === wrapper.local
    // A server has picked the operation already.
    if (!isNamesake && reading.options.side === 'client' && !this.isOtherNameOfReply(reader.local)) throw mismatch
    reading.tolerate(isNamesake ? 'wrong-namespace' : 'wrong-name', mismatch)
  }

  private readWrapper(reader: XmlReader, reading: Reading, wrapper: Slot): Fields {
    return (readElement(reading, reader, wrapper) as Fields | null) ?? this.readAbsent(reading)
  }

  /** Consumes what follows the wrapper. */
  private readRest(envelope: Envelope, reading: Reading, wrapper: Slot, fields: Fields): Fields {
    const { reader } = envelope
    while (envelope.nextElement()) {
      if (isBookkeeping(reading, reader) || reader.local === 'multiRef') {
        reader.skip()
        continue
      }
      const mismatch = new Mismatch(`The Body holds <${shorten(reader.local)}> after <${wrapper.local}>`)
      const { side, keepUnknown: keeps } = reading.options
      // The result of a second wrapper would be dropped with the rest of the Body.
      if (side === 'client' && this.resultKey !== undefined && reader.local === wrapper.local) throw mismatch
      if (reader.local === 'Fault' && reader.namespace === envelope.dialect.namespace) throw mismatch
      if (!keeps) throw mismatch.of('unknown')
      reading.tolerate('unknown-element', mismatch)
      keepUnknown(reading, reader, fields)
    }
    return fields
  }

  /** A wrapper that is nil or left out has the value of an empty one. */
  private readAbsent(reading: Reading): Fields {
    const fields: Fields = {}
    readAttributes(reading, XmlReader.open('<empty/>'), this.layout, NO_MARKERS, fields)
    return new RecordReader(reading, this.layout, fields).finish()
  }
}
