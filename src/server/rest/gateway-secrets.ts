import { hideSent, loginOf } from '../../client/credentials.js'
import type { CallOptions } from '../../client/options.js'
import { SECRET_NAME } from '../../codec/mismatch.js'
import { type HttpRequest, headerOf } from '../../exchange.js'
import { unpack } from '../../soap/payload.js'
import { XmlReader } from '../../xml/reader.js'

/** Anything shorter would hide ordinary words, so it is hidden only if it is known for a secret. */
const SHORTEST_SETTING = 6

/** The texts in the request's SOAP headers, by the name of their element or attribute. */
function* soapHeaderTexts({ body, headers }: HttpRequest): Iterable<[name: string, text: string]> {
  const reader = XmlReader.open(unpack(body, headerOf(headers, 'content-type')).text)
  if (!reader.nextChild() || reader.local !== 'Header') return
  for (const { depth } = reader; reader.depth >= depth; ) {
    const { local } = reader
    if (!reader.nextChild()) yield [local, reader.text.trim()]
    else for (const one of reader.attributes) if (SECRET_NAME.test(one.local)) yield [one.local, one.value]
  }
}

/** Gives a function that hides what the gateway itself added to a request. Services repeat it in their faults. */
export function secretHider(options: CallOptions, request: HttpRequest | undefined): (text: string) => string {
  const login = loginOf(options)
  const settings: (readonly [string, string | string[] | undefined])[] = [
    ['password', login?.password],
    ['username', login?.username],
    ...Object.entries(options.headers ?? {}),
    ...(request ? [...new URL(request.url).searchParams, ...soapHeaderTexts(request)] : []),
  ]
  const secrets = settings
    .flatMap(([name, texts = []]) =>
      [texts].flat().filter((text) => text.length >= (SECRET_NAME.test(name) ? 1 : SHORTEST_SETTING)),
    )
    .sort((one, other) => other.length - one.length)
  return (text) =>
    secrets.reduce((shown, secret) => shown.replaceAll(secret, '[hidden]'), request ? hideSent(text, request) : text)
}
