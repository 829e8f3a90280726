import type { Exchange, HttpHeaders, HttpRequest, HttpResponse } from '../base/index.js'
import { SECRET_NAME } from '../codec/index.js'
import { HIDDEN, hideSent } from './auth/credentials.js'
import { shownUrl, startOf } from './shown.js'

/** More than is shown, so that a secret is found even where the cut would split it. */
const SEARCHED_BYTES = 32 * 1024
const KEPT_BYTES = 64 * 1024
const SECRET_HEADER = /authorization|cookie|signature|auth$/i
const ELEMENT_WITH_TEXT =
  /(<(?:[\w.-]+:)?([\w.-]+)(?:\s[^<>]*)?(?<!\/)>)((?:[^<]+|<!\[CDATA\[[\s\S]*?\]\]>)(?:<!\[CDATA\[[\s\S]*?\]\]>)?)(?=<\/)/g
const ATTRIBUTE = /(\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*)(?:"[^"<]*"|'[^'<]*')/g

/** Hides the text of elements and attributes whose names suggest a secret. */
export function hideSecrets(xml: string): string {
  const isSecret = (name: string): boolean => SECRET_NAME.test(name)
  return xml
    .replace(ELEMENT_WITH_TEXT, (whole, start: string, name: string) => (isSecret(name) ? start + HIDDEN : whole))
    .replace(ATTRIBUTE, (whole, start: string, name: string) =>
      isSecret(name) && !start.includes('xmlns') ? `${start}"${HIDDEN}"` : whole,
    )
}

/** The start of a reply, as an error may carry it. */
export const shownStart = (body: Buffer, request: HttpRequest): string =>
  hideSecrets(startOf(Buffer.from(hideSent(body.toString('utf8', 0, SEARCHED_BYTES), request))))

/** Of a streamed body, an exchange keeps only the start. */
export function keepStart(message: HttpRequest | HttpResponse, chunk: Buffer): void {
  const room = KEPT_BYTES - message.body.length
  if (room > 0) message.body = Buffer.concat([message.body, chunk.subarray(0, room)])
}

function messageText(firstLine: string, headers: HttpHeaders, body: Buffer): string {
  const lines = Object.entries(headers).flatMap(([name, value]) => {
    if (value === undefined) return []
    return `${name}: ${SECRET_HEADER.test(name) || SECRET_NAME.test(name) ? HIDDEN : value}`
  })
  return [firstLine, ...lines, '', hideSecrets(body.toString())].join('\n')
}

export class RecordedExchange implements Exchange {
  response?: HttpResponse = undefined

  constructor(readonly request: HttpRequest) {}

  toText(): string {
    const { request, response } = this
    const sent = messageText(`${request.method} ${shownUrl(request.url)}`, request.headers, request.body)
    const received = response ? messageText(`HTTP ${response.status}`, response.headers, response.body) : '(no reply)'
    return `${sent}\n\n${hideSent(received, request)}`
  }

  /** `console.log` and `JSON.stringify` of a result show no secret either. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toText()
  }

  toJSON(): string {
    return this.toText()
  }
}
