import { asBuffer, getOwn, type HttpResponse, isFields, TransportError, withExchange } from '../../base/index.js'
import { cannotStream, checkStreamedSize, ENCODING_NS, ItemStream } from '../../codec/index.js'
import {
  type BodyCodec,
  Envelope,
  envelopeOptionsOf,
  isFault,
  leniencyFor,
  openMessage,
  parseMediaType,
  type Receiver,
  repairsOf,
  type SoapOperation,
  withReadingAdvice,
} from '../../soap/index.js'
import {
  type Body,
  Deadline,
  discard,
  inflate,
  keepStart,
  type OpenResponse,
  packingOf,
  unreadable,
} from '../../transport/index.js'
import { decodeChunks, type TextSource, XmlError, XmlFeed, type XmlReader } from '../../xml/index.js'
import { showExchange } from '../observers.js'
import {
  adviceFor,
  asReplyError,
  contentTypeOf,
  inflationRepairs,
  isSuccess,
  type Reply,
  readReply,
  readWholeReply,
  replyReceiver,
} from '../read-reply.js'
import type { Sender, WrittenRequest } from '../write-request.js'

async function* chunksOf(body: Body): AsyncGenerator<Buffer> {
  if (typeof body === 'string' || body instanceof Uint8Array) yield asBuffer(body)
  else for await (const chunk of body) yield asBuffer(chunk)
}

/** One exchange whose reply is read item by item. The time-out bounds each wait, not the whole. */
export class StreamedReply {
  private readonly ending = new AbortController()
  private body?: Body
  private isComplete = false
  /** The bytes so far, until it is clear that the reply is a result. Any other is read whole, as a call reads it. */
  private start?: Buffer[] = []
  private stream?: ItemStream

  constructor(
    private readonly sender: Sender,
    private readonly operation: SoapOperation,
    /** From the body down to the array. */
    private readonly keys: readonly string[],
    private readonly written: WrittenRequest,
  ) {}

  /** Sends the request, and gives the items once the reply has started well. */
  async open(): Promise<AsyncIterable<unknown>> {
    const { sender, written } = this
    const { exchange } = written
    try {
      const lifetime = new Deadline({ timeout: Infinity, signal: this.ending.signal })
      const response = await this.wait(() => sender.send(written, lifetime))
      this.body = response.body
      if (isSuccess(response.status)) return this.items(response)
      exchange.response = await this.wait(() => readWholeReply(response, written, sender))
      return this.itemsOfWhole(await readReply(this.operation, written, exchange.response, sender))
    } catch (error) {
      throw withExchange(error, exchange)
    }
  }

  close(): void {
    if (this.ending.signal.aborted) return
    if (!this.isComplete) {
      if (this.body) discard(this.body)
      this.ending.abort()
    }
    showExchange(this.sender.options, this.written.exchange)
  }

  private async wait<Result>(work: () => Promise<Result>): Promise<Result> {
    const deadline = new Deadline(this.sender.options)
    try {
      if (deadline.reason) throw deadline.reason
      return await deadline.race(work())
    } finally {
      deadline.release()
    }
  }

  private async *items({ status, headers, body }: OpenResponse): AsyncIterable<unknown> {
    const { sender, operation, written } = this
    const response: HttpResponse = { status, headers, body: Buffer.alloc(0) }
    written.exchange.response = response
    const receiver = replyReceiver(operation, written, response, sender)
    const chunks = this.chunks({ status, headers, body }, response)
    const texts = textsOf(chunks, contentTypeOf(headers), receiver)
    const pull: TextSource = async (held) => {
      checkStreamedSize(held, sender.codecOptions)
      return (await texts.next()).value
    }
    try {
      if (parseMediaType(contentTypeOf(headers)).essence.startsWith('multipart/'))
        throw cannotStream('is MIME, with attachments')
      const feed = new XmlFeed(pull)
      const head = await startOfResult(feed, receiver, operation.output?.())
      if (head === undefined) {
        let length = 0
        for await (const chunk of chunks) {
          length += chunk.length
          checkStreamedSize(length, sender.codecOptions)
        }
        const whole = { ...response, body: Buffer.concat(this.start ?? []) }
        return yield* this.itemsOfWhole(await readReply(operation, written, whole, sender))
      }
      this.start = undefined
      const message = await openMessage({ text: head }, receiver)
      const { envelope, reading, bodyCodec } = message
      this.stream = new ItemStream(reading, envelope.reader, feed)
      for await (const item of bodyCodec?.stream(envelope, reading, this.stream, this.keys) ?? []) {
        const { signal } = sender.options
        if (signal?.aborted) throw new TransportError('The call was aborted', { code: 'aborted', cause: signal.reason })
        yield item
      }
      envelope.finish()
    } catch (error) {
      if (!(error instanceof XmlError))
        throw withExchange(asReplyError(withReadingAdvice(error, sender.codecOptions)), written.exchange)
      const problem = `HTTP ${status}: the reply is not SOAP after ${this.stream?.count ?? 0} items: ${error.problem}${adviceFor(error, sender)}`
      throw withExchange(new TransportError(problem, { code: 'unreadable', status, cause: error }), written.exchange)
    } finally {
      // Not awaited: a body that is waiting for its next chunk ends only when that comes.
      chunks.return(undefined).catch(() => undefined)
    }
  }

  private async *itemsOfWhole({ body }: Reply): AsyncIterable<unknown> {
    const items = this.keys.reduce<unknown>((value, key) => (isFields(value) ? getOwn(value, key) : undefined), body)
    if (Array.isArray(items)) yield* items
  }

  /** The inflated body. It also keeps the start of that in `response`. */
  private async *chunks(open: OpenResponse, response: HttpResponse): AsyncGenerator<Buffer, undefined> {
    const { written, sender } = this
    let source: AsyncGenerator<Buffer> | undefined
    const next = async (): Promise<Buffer | undefined> => {
      try {
        const isPacked = !source && open.headers['content-encoding']
        source ??= chunksOf(
          isPacked ? inflate(...(await packingOf(open, inflationRepairs(written, sender)))) : open.body,
        )
        return (await source.next()).value
      } catch (cause) {
        throw unreadable(cause, written.exchange.request.url, response.status)
      }
    }
    try {
      for (let chunk = await this.wait(next); chunk; chunk = await this.wait(next)) {
        keepStart(response, chunk)
        this.start?.push(chunk)
        yield chunk
      }
      this.isComplete = true
    } finally {
      source?.return(undefined).catch(() => undefined)
    }
  }
}

function textsOf(
  chunks: AsyncIterator<Buffer, undefined>,
  contentType: string | undefined,
  receiver: Receiver,
): AsyncGenerator<string, undefined> {
  const { readEncoding } = receiver.options.wire
  const charset = readEncoding ?? parseMediaType(contentType).parameters.get('charset')
  return decodeChunks(chunks, charset, readEncoding ? undefined : repairsOf(receiver))
}

/** The text up to the Body's first start tag; `undefined` if the reply does not start as a result does. */
async function startOfResult(
  feed: XmlFeed,
  receiver: Receiver,
  output: BodyCodec | undefined,
): Promise<string | undefined> {
  // What this attempt notes is noted again when the reply is read.
  const options = { ...envelopeOptionsOf(receiver), warnings: undefined }
  try {
    const isAtBody = ({ depth, tagName }: XmlReader): boolean =>
      depth === 0 || (depth === 1 && tagName.local !== 'Envelope') || (depth === 2 && tagName.local !== 'Header')
    const { text, next } = await feed.start(leniencyFor(options), options.limits, isAtBody)
    if (next?.depth !== 3) return undefined
    const envelope = new Envelope({ text }, options)
    const isNamedSo = output?.opensWith(next) || /(response|result|return|reply)$/i.test(next.local)
    return isNamedSo && !isFault(envelope, next) && next.attribute(ENCODING_NS, 'root') !== '0' ? text : undefined
  } catch (error) {
    if (error instanceof XmlError) return undefined
    throw error
  }
}
