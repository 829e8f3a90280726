import {
  asBuffer,
  getOwn,
  type HttpResponse,
  headerOf,
  isFields,
  TransportError,
  withExchange,
} from '../../base/index.js'
import { asPublicError, expected, readElement, within } from '../../codec/index.js'
import { Envelope, parseMediaType, type SoapOperation } from '../../soap/index.js'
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
import { createDecoder, detectEncoding, XmlError } from '../../xml/index.js'
import { readReply } from '../read-reply.js'
import type { Sender, WrittenRequest } from '../write-request.js'
import { cannotStream, ItemCutter } from './item-cutter.js'
import type { StreamPath } from './path.js'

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
  private count = 0
  private isComplete = false

  constructor(
    private readonly sender: Sender,
    private readonly operation: SoapOperation,
    private readonly path: StreamPath,
    private readonly written: WrittenRequest,
    private readonly exchange = written.exchange,
  ) {}

  /** Sends the request, and gives the items once the reply has started well. */
  async open(): Promise<AsyncIterable<unknown>> {
    const { sender, exchange } = this
    const { request } = exchange
    try {
      const lifetime = new Deadline({ timeout: Infinity, signal: this.ending.signal })
      const response = await this.wait(() => sender.send(this.written, lifetime))
      this.body = response.body
      if (response.status >= 200 && response.status < 300) return this.items(response)
      exchange.response = await this.wait(() => readResponse(response, request.url, sender.codecOptions.limits))
      await readReply(this.operation, this.written, exchange.response, sender)
      throw new TransportError(`HTTP ${response.status}: the reply is an error`, { status: response.status })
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
    this.sender.options.onExchange?.(this.exchange)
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

  private async *items(open: OpenResponse): AsyncIterable<unknown> {
    const { exchange, sender, path } = this
    const { status, headers } = open
    const response: HttpResponse = { status, headers, body: Buffer.alloc(0) }
    exchange.response = response
    const cutter = new ItemCutter(path, sender.codecOptions.limits)
    try {
      for await (const text of this.texts(open.body, response)) {
        for (const document of cutter.take(text)) yield* this.read(document)
      }
      this.isComplete = true
      const rest = {
        status,
        headers: { 'content-type': 'text/xml; charset=utf-8' },
        body: Buffer.from(cutter.remainder()),
      }
      const { body } = await readReply(this.operation, this.written, rest, sender)
      const left = path.keys.reduce<unknown>((value, key) => (isFields(value) ? getOwn(value, key) : undefined), body)
      if (Array.isArray(left) && left.length > Math.min(path.min, this.count))
        throw cannotStream('holds items out of their place, as multiRef does')
    } catch (error) {
      const isBadXml = error instanceof XmlError
      const problem = isBadXml && `HTTP ${status}: the reply is not SOAP after ${this.count} items: ${error.problem}`
      throw withExchange(problem ? new TransportError(problem, { status, cause: error }) : error, exchange)
    }
  }

  /** Also keeps the start of the body in `response`. */
  private async *texts(body: Body, response: HttpResponse): AsyncIterable<string> {
    const { essence, parameters } = parseMediaType(headerOf(response.headers, 'content-type'))
    if (essence.startsWith('multipart/')) throw cannotStream('is MIME, with attachments')
    let chunks: AsyncGenerator<Buffer> | undefined
    const next = async (): Promise<Buffer | undefined> => {
      try {
        chunks ??= chunksOf(inflate(body, headerOf(response.headers, 'content-encoding')))
        return (await chunks.next()).value
      } catch (cause) {
        throw unreadable(cause, this.exchange.request.url, response.status)
      }
    }
    let decode: ReturnType<typeof createDecoder> | undefined
    let held: Buffer = Buffer.alloc(0)
    try {
      for (let isLast = false; !isLast; ) {
        const chunk = await this.wait(next)
        isLast = chunk === undefined
        if (chunk) keepStart(response, chunk)
        if (chunk) held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk
        if (!decode) {
          if (!isLast && held.length < SNIFFED_BYTES && !held.includes('>')) continue
          const { encoding, markLength } = detectEncoding(held, parameters.get('charset'))
          decode = createDecoder(encoding)
          held = held.subarray(markLength)
        }
        yield decode(held, isLast)
        held = Buffer.alloc(0)
      }
    } finally {
      chunks?.return(undefined).catch(() => undefined)
    }
  }

  private *read(text: string): Iterable<unknown> {
    const { item, steps, keys, max, isEncoded } = this.path
    const envelope = new Envelope({ text }, this.operation.codec, this.sender.codecOptions)
    const { reader, reading } = envelope
    envelope.peekBody()
    reading.isEncoded = isEncoded || envelope.claimsEncoding
    // The reader stands on the Body, which is the second step.
    for (let depth = 2; depth < steps.length - 1; depth++) reader.nextChild()
    for (; reader.nextChild(); this.count++) {
      const { signal } = this.sender.options
      if (signal?.aborted) throw new TransportError('The call was aborted', { cause: signal.reason })
      let value: unknown
      try {
        if (reading.checked && this.count >= max) throw expected(`at most ${max} items`, this.count + 1)
        value = readElement(reading, reader, item)
        if (reading.checked && value === null && !item.nillable) throw expected('a value', null)
      } catch (error) {
        throw asPublicError(keys.reduceRight(within, within(error, this.count)))
      }
      yield value
    }
  }
}
