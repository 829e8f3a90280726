import {
  asBuffer,
  getOwn,
  type HttpResponse,
  headerOf,
  isFields,
  TransportError,
  withExchange,
} from '../../base/index.js'
import { type CodecOptions, cannotStream, checkStreamedSize, ENCODING_NS, ItemStream } from '../../codec/index.js'
import { Envelope, isFault, leniencyFor, openMessage, parseMediaType, type SoapOperation } from '../../soap/index.js'
import {
  type Body,
  Deadline,
  discard,
  inflate,
  keepStart,
  type OpenResponse,
  readResponse,
  unreadable,
} from '../../transport/index.js'
import { createDecoder, detectEncoding, type TextSource, XmlError, XmlFeed, type XmlReader } from '../../xml/index.js'
import { asReplyError, isSuccess, type Reply, readReply, replyReceiver } from '../read-reply.js'
import type { Sender, WrittenRequest } from '../write-request.js'

/** Enough for any XML declaration. */
const SNIFFED_BYTES = 400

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
      exchange.response = await this.wait(() =>
        readResponse(response, exchange.request.url, sender.codecOptions.limits),
      )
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
    this.sender.options.onExchange?.(this.written.exchange)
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
    const texts = this.texts(body, response)
    const pull: TextSource = async (held) => {
      checkStreamedSize(held, sender.codecOptions.limits)
      return (await texts.next()).value
    }
    try {
      const feed = new XmlFeed(pull)
      const head = await startOfResult(feed, sender.codecOptions)
      if (head === undefined) {
        let text: string | undefined = ''
        for (let length = 0; text !== undefined; length += text?.length ?? 0) text = await pull(length)
        const whole = { ...response, body: Buffer.concat(this.start ?? []) }
        return yield* this.itemsOfWhole(await readReply(operation, written, whole, sender))
      }
      this.start = undefined
      const message = await openMessage({ text: head }, replyReceiver(operation, written, response, sender), false)
      const { envelope, reading, bodyCodec } = message
      this.stream = new ItemStream(reading, envelope.reader, feed)
      for await (const item of bodyCodec?.stream(envelope, reading, this.stream, this.keys) ?? []) {
        const { signal } = sender.options
        if (signal?.aborted) throw new TransportError('The call was aborted', { code: 'aborted', cause: signal.reason })
        yield item
      }
      envelope.finish()
    } catch (error) {
      if (!(error instanceof XmlError)) throw withExchange(asReplyError(error), written.exchange)
      const problem = `HTTP ${status}: the reply is not SOAP after ${this.stream?.count ?? 0} items: ${error.problem}`
      throw withExchange(new TransportError(problem, { code: 'unreadable', status, cause: error }), written.exchange)
    } finally {
      // Not awaited: a body that is waiting for its next chunk ends only when that comes.
      texts.return(undefined).catch(() => undefined)
    }
  }

  private async *itemsOfWhole({ body }: Reply): AsyncIterable<unknown> {
    const items = this.keys.reduce<unknown>((value, key) => (isFields(value) ? getOwn(value, key) : undefined), body)
    if (Array.isArray(items)) yield* items
  }

  /** Also keeps the start of the body in `response`. */
  private async *texts(body: Body, response: HttpResponse): AsyncGenerator<string, undefined> {
    const { essence, parameters } = parseMediaType(headerOf(response.headers, 'content-type'))
    if (essence.startsWith('multipart/')) throw cannotStream('is MIME, with attachments')
    let chunks: AsyncGenerator<Buffer> | undefined
    const next = async (): Promise<Buffer | undefined> => {
      try {
        chunks ??= chunksOf(inflate(body, headerOf(response.headers, 'content-encoding')))
        return (await chunks.next()).value
      } catch (cause) {
        throw unreadable(cause, this.written.exchange.request.url, response.status)
      }
    }
    let decode: ReturnType<typeof createDecoder> | undefined
    let held: Buffer = Buffer.alloc(0)
    try {
      while (!this.isComplete) {
        const chunk = await this.wait(next)
        this.isComplete = chunk === undefined
        if (chunk) {
          keepStart(response, chunk)
          this.start?.push(chunk)
          held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk
        }
        if (!decode) {
          if (chunk && held.length < SNIFFED_BYTES && !held.includes('>')) continue
          const { encoding, markLength } = detectEncoding(held, parameters.get('charset'))
          decode = createDecoder(encoding)
          held = held.subarray(markLength)
        }
        yield decode(held, this.isComplete)
        held = Buffer.alloc(0)
      }
    } finally {
      chunks?.return(undefined).catch(() => undefined)
    }
  }
}

/** The text up to the Body's first start tag; `undefined` if the reply does not start as a result does. */
async function startOfResult(feed: XmlFeed, options: CodecOptions): Promise<string | undefined> {
  try {
    const isAtBody = ({ depth, tagName }: XmlReader): boolean =>
      depth === 0 || (depth === 2 && tagName.local !== 'Header')
    const { text, next } = await feed.start(leniencyFor(options), options.limits, isAtBody)
    const envelope = new Envelope({ text }, options)
    const isResult = next && !isFault(envelope, next) && next.attribute(ENCODING_NS, 'root') !== '0'
    return isResult ? text : undefined
  } catch (error) {
    if (error instanceof XmlError) return undefined
    throw error
  }
}
