import {
  type Exchange,
  HIDDEN,
  type HttpHeaders,
  type HttpRequest,
  type HttpResponse,
  hideInXml,
  hideTexts,
  isSecretInHttp,
  secretsIn,
  shownUrl,
  type Warning,
  Warnings,
} from '../base/index.js'

const SHOWN_CHARACTERS = 500
/** More than is shown, so that a secret is found even where the cut would split it. */
const SEARCHED_BYTES = 32 * 1024
const KEPT_BYTES = 64 * 1024

/** The start of a reply, as an error may carry it. */
export const shownStart = (body: Buffer, request: HttpRequest): string =>
  hideInXml(hideTexts(body.toString('utf8', 0, SEARCHED_BYTES), secretsIn(request)).slice(0, SHOWN_CHARACTERS))

/** Of a streamed body, an exchange keeps only the start. */
export function keepStart(message: HttpRequest | HttpResponse, chunk: Buffer): void {
  const room = KEPT_BYTES - message.body.length
  if (room > 0) message.body = Buffer.concat([message.body, chunk.subarray(0, room)])
}

function messageText(firstLine: string, headers: HttpHeaders, body: Buffer, format: (xml: string) => string): string {
  const lines = Object.entries(headers).flatMap(([name, value]) => {
    if (value === undefined) return []
    return `${name}: ${isSecretInHttp(name) ? HIDDEN : value}`
  })
  return [firstLine, ...lines, '', format(hideInXml(body.toString()))].join('\n')
}

export class RecordedExchange implements Exchange {
  response?: HttpResponse = undefined

  readonly #noted: Warnings

  constructor(
    readonly request: HttpRequest,
    noted = new Warnings(),
  ) {
    this.#noted = noted
  }

  get warnings(): Warning[] {
    return this.#noted.list()
  }

  toText(): string {
    return this.formatted((xml) => xml)
  }

  formatted(format: (xml: string) => string): string {
    const { request, response } = this
    const sent = messageText(`${request.method} ${shownUrl(request.url)}`, request.headers, request.body, format)
    const received = response
      ? messageText(`HTTP ${response.status}`, response.headers, response.body, format)
      : '(no reply)'
    return `${sent}\n\n${hideTexts(received, secretsIn(request))}`
  }

  /** `console.log` and `JSON.stringify` of a result show no secret either. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toText()
  }

  toJSON(): string {
    return this.toText()
  }
}
