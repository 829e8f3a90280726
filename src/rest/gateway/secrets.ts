import {
  type Fields,
  type HttpRequest,
  headerOf,
  hideTexts,
  isSecretName,
  SHORTEST_SECRET,
  secretsIn,
} from '../../base/index.js'
import { toJson } from '../../codec/index.js'
import type { CallOptions } from '../../options/index.js'
import { Envelope, OWN_MESSAGE, unpack } from '../../soap/index.js'
import { loginOf } from '../../transport/index.js'
import { escapeAttribute, escapeText } from '../../xml/index.js'

/** The texts in the request's SOAP headers, by the name of their element or attribute. */
function* soapHeaderTexts({ body, headers }: HttpRequest): Iterable<[name: string, text: string]> {
  const payload = unpack(body, headerOf(headers, 'content-type'))
  const reader = new Envelope(payload, OWN_MESSAGE).header?.open()
  while (reader && reader.depth > 0) {
    const { local } = reader
    if (!reader.nextChild()) yield [local, reader.text.trim()]
    else for (const one of reader.attributes) if (isSecretName(one.local)) yield [one.local, one.value]
  }
}

/** What the gateway itself has added to a request, and where it has sent that. */
function secretsOf(options: CallOptions, request: HttpRequest | undefined): string[] {
  const login = loginOf(options)
  const url = request && new URL(request.url)
  const settings: (readonly [string, string | string[] | undefined])[] = [
    ['password', login?.password],
    ['username', login?.username],
    ...Object.entries(options.headers ?? {}),
    ['address', url && [url.origin + url.pathname, url.host, url.hostname]],
    ...(url?.searchParams ?? []),
    ...(request ? soapHeaderTexts(request) : []),
  ]
  // A short text is hidden only if it is known for a secret.
  const own = settings.flatMap(([name, texts = []]) =>
    [texts].flat().filter((text) => String(text).length >= (isSecretName(name) ? 1 : SHORTEST_SECRET)),
  )
  return [...own.map(String), ...(request ? secretsIn(request) : [])]
}

/** Gives a function that hides the gateway's secrets, which services repeat in their faults and error pages. */
export function secretHider(
  options: CallOptions,
  request: HttpRequest | undefined,
  args: Fields,
): (text: string) => string {
  const sent = JSON.stringify(toJson(args))
  const spellings = secretsOf(options, request)
    // To hide a text that the caller sent would tell it that it has guessed a secret.
    .filter((secret) => !sent.includes(JSON.stringify(secret).slice(1, -1)))
    .flatMap((secret) => [
      secret,
      escapeText(secret),
      escapeAttribute(secret),
      encodeURIComponent(secret.toWellFormed()),
    ])
  return (text) => hideTexts(text, spellings)
}
