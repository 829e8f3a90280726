// What came of a call, as the page shows it.
import {
  CastileError,
  type Exchange,
  type Fields,
  HIDDEN,
  type HttpHeaders,
  hideInXml,
  hideTexts,
  isBytes,
  isSecretInHttp,
  messageOf,
  SoapFault,
  secretsIn,
  shownUrl,
  spelt,
  unlessThrown,
  ValidationError,
  Warnings,
} from '../base/index.js'
import { contentTypeOf } from '../client/index.js'
import { toJson } from '../codec/index.js'
import { unpack } from '../soap/index.js'
import { XmlError } from '../xml/index.js'
import type { MessageView, Outcome, ValuePath } from './protocol.js'

/** A value as JSON data, with the places of its bytes, which JSON cannot tell from text. */
function asData(given: unknown): { value: unknown; binaries: ValuePath[] } {
  const value = toJson(given)
  const binaries: ValuePath[] = []
  const path: ValuePath = []
  const visit = (one: unknown): void => {
    if (isBytes(one)) binaries.push([...path])
    else if (typeof one === 'object' && one !== null)
      for (const [key, inner] of Array.isArray(one) ? one.entries() : Object.entries(one)) {
        path.push(key)
        visit(inner)
        path.pop()
      }
  }
  visit(given)
  return { value, binaries }
}

function viewOfMessage(
  startLine: string,
  { headers, body }: { headers: HttpHeaders; body: Buffer },
  hide: (text: string) => string,
): MessageView {
  const payload = unlessThrown(XmlError, () => unpack(body, contentTypeOf(headers), { repairs: new Warnings() }))
  return {
    startLine,
    headers: Object.entries(headers).flatMap(([name, values]) =>
      [values ?? []].flat().map((one): [string, string] => [spelt(name), isSecretInHttp(name) ? HIDDEN : hide(one)]),
    ),
    text: hide(payload?.text ?? body.toString()),
    bytes: body.length,
    attachments: [...(payload?.attachments ?? [])].map(([id, bytes]) => ({ id, base64: bytes.toString('base64') })),
  }
}

/** The configured secrets stand before the Body. The Body is the user's own, and is shown as it went. */
function hideInHeader(xml: string): string {
  const body = xml.search(/<(?:[\w.-]+:)?Body[\s/>]/)
  return body < 0 ? xml : hideInXml(xml.slice(0, body)) + xml.slice(body)
}

/** The two messages of an exchange, without the credentials that went with them. */
export function viewOfExchange({ request, response, warnings = [] }: Exchange) {
  const secrets = secretsIn(request)
  return {
    status: response?.status,
    warnings: [...warnings],
    request: viewOfMessage(`${request.method} ${shownUrl(request.url)}`, request, hideInHeader),
    reply: response && viewOfMessage(`HTTP ${response.status}`, response, (text) => hideTexts(text, secrets)),
  }
}

type Verdict = Omit<Outcome, keyof ReturnType<typeof viewOfExchange>>

const failure = (message: string): Verdict => ({ kind: 'error', message, binaries: [] })

/** The call has run, so a value that JSON cannot hold must not cost the user its XML. */
function unlessCyclic(make: () => Verdict): Verdict {
  try {
    return make()
  } catch (error) {
    if (error instanceof ValidationError) return failure(`${messageOf(error)}. The reply's XML has all of it`)
    throw error
  }
}

/** For a reply that was read. */
export const verdictOfReply = ({ result, soapHeaders }: { result: unknown; soapHeaders: Fields }): Verdict =>
  unlessCyclic(() => ({
    kind: 'result',
    ...(result === undefined ? { binaries: [] } : asData(result)),
    soapHeaders: Object.keys(soapHeaders).length > 0 ? asData({ ...soapHeaders }) : undefined,
  }))

/** For a fault, or a call that got no readable reply. An error that is not Castile's is thrown again. */
export function verdictOfError(error: unknown): Verdict {
  if (!(error instanceof CastileError)) throw error
  if (!(error instanceof SoapFault)) return failure(error.message)
  const { code, subcodes, message, type, actor, detail } = error
  const fault = { code, subcodes: subcodes.length > 0 ? subcodes : undefined, message, type, actor, detail }
  return unlessCyclic(() => ({ kind: 'fault', message, ...asData(fault) }))
}
