import { replaceInSlices } from '../base/index.js'
import { isNcName, type QName } from './names.js'

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these patterns exist to find control characters
const FORBIDDEN = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/
const NOT_VERBATIM = /[\x00-\x1F&<>\uD800-\uFFFF]/
const MAYBE_FORBIDDEN = /[\x00-\x08\x0B\x0C\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/
const ALL_FORBIDDEN = new RegExp(FORBIDDEN, 'g')
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
}
const escapeOf = (character: string): string => ESCAPES[character]

/** Where the first character is that XML cannot carry, or -1. */
export function indexOfForbidden(text: string): number {
  if (!MAYBE_FORBIDDEN.test(text)) return -1
  const at = text.search(FORBIDDEN)
  return at >= 0 || text.isWellFormed() ? at : text.search(/\p{Surrogate}/u)
}

/** Like `indexOfForbidden`, but it passes over control characters. */
export const indexOfNoCharacter = (text: string): number =>
  /[\uD800-\uFFFF]/.test(text) ? text.search(/[\uFFFE\uFFFF\p{Surrogate}]/u) : -1

export const describeCharacter = (text: string, at: number): string =>
  `the character U+${text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0')}`

/** Whether `text` surely can stand between tags as it is: it has no markup, control character or surrogate. */
export const isVerbatim = (text: string): boolean => !NOT_VERBATIM.test(text)

export const escapeText = (text: string): string => replaceInSlices(text, /[&<>\r]/g, escapeOf)
export const escapeAttribute = (text: string): string => replaceInSlices(text, /[&<>"\t\n\r]/g, escapeOf)

/** XML in which each control character is a reference, as .NET writes it and a tolerant reader takes it. */
export const withControlReferences = (xml: string): string =>
  replaceInSlices(xml, ALL_FORBIDDEN, (character) => `&#x${character.charCodeAt(0).toString(16).toUpperCase()};`)

/** Text in which U+FFFD stands for each character that XML cannot carry. */
export const withoutForbidden = (text: string): string => replaceInSlices(text.toWellFormed(), ALL_FORBIDDEN, '\uFFFD')

/** For text that must go out whatever it holds, such as a fault's reason. */
export const escapeLossily = (text: string): string => escapeText(withoutForbidden(text))

export const declaration = (prefix: string, namespace: string): string =>
  ` xmlns${prefix && ':'}${prefix}="${escapeAttribute(namespace)}"`

/** Whether a name that a user gave can be written. */
export const isWritable = ({ namespace, local }: QName): boolean => isNcName(local) && indexOfForbidden(namespace) < 0
