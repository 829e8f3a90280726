import { isNcName } from '../xml/index.js'

const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu

/** Stricter than `isNcName`: parsers from before XML 1.0's fifth edition refuse joiners and astral characters. */
export const isXmlName = (name: string): boolean =>
  isNcName(name) && !/\p{Join_Control}|[\u{10000}-\u{EFFFF}]/u.test(name)

// xmlbuilder2 leaves whatever looks like a reference as it is, so a user's `&amp;` would come back as `&`.
export const asText = (text: string): string => text.replace(NOT_XML, '').replaceAll('&', '&amp;')

// A reader turns literal tabs and line ends in an attribute into spaces.
export const asAttribute = (text: string): string =>
  asText(text).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`)
