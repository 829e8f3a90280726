// Keeps passwords, tokens and keys out of errors, logs and recordings. A secret is known by the name that it stands
// under, or by its text where we have sent it ourselves.

import { type HttpRequest, headerOf } from './http.js'
import type { Fields } from './objects.js'
import { replaceEach, TextBuilder } from './text.js'

export const HIDDEN = '[hidden]'
/** Anything shorter would hide ordinary words. */
export const SHORTEST_SECRET = 6

const SECRET_NAME =
  /passw|pwd|passphrase|secret|token|credential|session|(api|access|license|auth)[-_]?key|^(key|assertion)$/i
/** In an HTTP header or a query these words mean a secret too, though in a message they are mostly data. */
const ALSO_IN_HTTP = /authorization|cookie|auth$|key|pass|sig/i
const NAME = `[^\\s<>/:!?="']+`
const REST_OF_TAG = `(?=[\\s/>])[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,1000}>`
const START_TAG = new RegExp(`<(?:${NAME}:)?(${NAME})${REST_OF_TAG}`, 'g')
/** A section whose content is no markup, or else a tag. */
const MARKUP = new RegExp(
  `<!\\[CDATA\\[[\\s\\S]*?(?:\\]\\]>|$)|<!--[\\s\\S]*?(?:-->|$)|(</?(?:${NAME}:)?${NAME}${REST_OF_TAG})`,
  'g',
)
const ATTRIBUTE = /(\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*)(?:"[^"<]*"|'[^'<]*')/g
/** These say how a value is written, and a reader of a trace needs them. */
const ATTRIBUTE_OF_FORM = /^(\w*type|nil|mustUnderstand|encodingStyle)$/i

export const isSecretName = (name: string): boolean => SECRET_NAME.test(name)
export const isSecretInHttp = (name: string): boolean => isSecretName(name) || ALSO_IN_HTTP.test(name)

// In a pair, `key` names the value beside it and is no secret; but the value is one if the key says so.
const isKey = (name: string): boolean => /^key$/i.test(name)
const PAIR_REACH = 300
const VALUE_ELEMENT_AFTER = /^<\/[\w.:-]+\s*>\s*<(?:[\w.-]+:)?value[\s/>]/i
const VALUE_ELEMENT_BEFORE = /<(?:\/(?:[\w.-]+:)?value\s*|(?:[\w.-]+:)?value(?:\s[^<>]*)?\/)>\s*$/i
const KEY_ELEMENT_BEFORE = /<(?:[\w.-]+:)?key(?:\s[^<>]*)?>([^<]*)<\/[\w.:-]+\s*>\s*$/i
const KEY_ELEMENT_AFTER = /^<\/[\w.:-]+\s*>\s*<(?:[\w.-]+:)?key(?:\s[^<>]*)?>([^<]*)</i

function isSecretElement(name: string, xml: string, start: number, end: number): boolean {
  if (!/^(key|value)$/i.test(name)) return isSecretName(name)
  const [before, after] = [xml.slice(Math.max(start - PAIR_REACH, 0), start), xml.slice(end, end + PAIR_REACH)]
  if (isKey(name)) return !VALUE_ELEMENT_AFTER.test(after) && !VALUE_ELEMENT_BEFORE.test(before)
  return isSecretName((KEY_ELEMENT_BEFORE.exec(before) ?? KEY_ELEMENT_AFTER.exec(after))?.[1] ?? '')
}

function isSecretAttribute(name: string, xml: string, start: number): boolean {
  if (!/^(key|value)$/i.test(name)) return isSecretName(name)
  const before = xml.slice(Math.max(start - PAIR_REACH, 0), start)
  const tag = before.slice(before.lastIndexOf('<') + 1) + xml.slice(start, start + PAIR_REACH).split('<')[0]
  if (isKey(name)) return !/[\s:]value\s*=/i.test(tag)
  return isSecretName(/[\s:]key\s*=\s*["']([^"']*)/i.exec(tag)?.[1] ?? '')
}

const hideAttributes = (xml: string, isSecret: (name: string, at: number) => boolean): string =>
  replaceEach(xml, ATTRIBUTE, ({ 0: whole, 1: start, 2: name, index }) =>
    !start.includes('xmlns') && isSecret(name, index) ? `${start}"${HIDDEN}"` : whole,
  )

const hideInTag = (tag: string): string => hideAttributes(tag, (name) => !ATTRIBUTE_OF_FORM.test(name))

/** The next tag from a position on. */
function tagAfter(xml: string, from: number): RegExpExecArray | null {
  MARKUP.lastIndex = from
  let found = MARKUP.exec(xml)
  while (found && !found[1]) found = MARKUP.exec(xml)
  return found
}

/** Adds the tags of an element's content without any text or value, and gives where the element ends. */
function hideContent(xml: string, start: number, shown: TextBuilder): number {
  let at = start
  for (let depth = 1; depth > 0 && at < xml.length; ) {
    const { 0: tag, index } = tagAfter(xml, at) ?? { 0: '', index: xml.length }
    const text = xml.slice(at, index)
    shown.add((text.trim() ? HIDDEN : text) + hideInTag(tag))
    if (!tag.endsWith('/>')) depth += tag.startsWith('</') ? -1 : 1
    at = index + tag.length
  }
  return at
}

/**
 * Hides all that an element or attribute holds whose name suggests a secret. With `keepsChildren`, such an element is
 * only hidden if it holds no other: a recording must still answer an operation such as `getSession`.
 */
export function hideInXml(xml: string, keepsChildren = false): string {
  const shown = new TextBuilder()
  const starts = new RegExp(START_TAG)
  let done = 0
  let next: RegExpExecArray | null | undefined
  for (let found = starts.exec(xml); found; found = starts.exec(xml)) {
    const { 0: tag, 1: name, index } = found
    if (!isSecretName(name) && !/^value$/i.test(name)) continue
    const isEmpty = tag.endsWith('/>')
    // Tags inside one section all find the same tag after it.
    if (next === undefined || (next && next.index < starts.lastIndex)) next = tagAfter(xml, starts.lastIndex)
    if (keepsChildren && (isEmpty || !next?.[0].startsWith('</'))) continue
    if (!isSecretElement(name, xml, index, isEmpty ? starts.lastIndex : (next?.index ?? xml.length))) continue
    shown.add(xml.slice(done, index) + (keepsChildren ? tag : hideInTag(tag)))
    done = isEmpty ? starts.lastIndex : hideContent(xml, starts.lastIndex, shown)
    starts.lastIndex = done
  }
  const rest = shown + xml.slice(done)
  return hideAttributes(rest, (name, at) => isSecretAttribute(name, rest, at))
}

/** The same for JSON data, as a replacer of `JSON.stringify`. */
export function hideInJson(this: Fields, name: string, value: unknown): unknown {
  const beside = (pattern: RegExp): string | undefined => Object.keys(this).find((other) => pattern.test(other))
  const key = /^value$/i.test(name) && beside(/^key$/i)
  const isSecret = isKey(name) ? !beside(/^value$/i) : isSecretName(key ? String(this[key]) : name)
  return isSecret ? HIDDEN : typeof value === 'string' ? hideInXml(value, true) : value
}

export const withoutUserInfo = (url: string): string => url.replace(/^([^/?#]*\/\/)[^/?#]*@/, '$1')

/** A URL as errors and logs may show it: without credentials, or secrets in its query. */
export const shownUrl = (url: string): string =>
  withoutUserInfo(url).replace(/(?<=[?&])([^=&?]*)=[^&]*/g, (whole, name: string) =>
    isSecretInHttp(name) ? `${name}=…` : whole,
  )

/** The credentials in a request's HTTP headers. */
export function secretsIn({ headers }: HttpRequest): string[] {
  const token = headerOf(headers, 'authorization')?.replace(/^\S+ /, '')
  const cookies = headerOf(headers, 'cookie')?.split(/; */) ?? []
  const named = Object.keys(headers).flatMap((name) =>
    isSecretInHttp(name) && !/^(authorization|cookie)$/i.test(name) ? String(headerOf(headers, name) ?? '') : [],
  )
  return [token ?? '', ...cookies.map((cookie) => cookie.slice(cookie.indexOf('=') + 1)), ...named].filter(
    (secret) => secret.length >= SHORTEST_SECRET,
  )
}

/** An error shows only the start of a reply, which may end inside a secret. */
function withoutCutEnd(text: string, secret: string): string {
  for (let length = Math.min(secret.length - 1, text.length); length >= SHORTEST_SECRET; length--)
    if (text.endsWith(secret.slice(0, length))) return text.slice(0, -length) + HIDDEN
  return text
}

/** Hides known secrets, which error pages and faults often repeat. */
export function hideTexts(text: string, secrets: readonly string[]): string {
  const longestFirst = [...new Set(secrets)].sort((one, other) => other.length - one.length)
  return longestFirst.reduce((shown, secret) => withoutCutEnd(shown.replaceAll(secret, HIDDEN), secret), text)
}
