import { replaceInSlices } from '../base/index.js'

const NOT_SPACE = /[^ \t\n\r]/

/** Whether text is only white space and control characters, such as the NUL that ends a C string. */
export const isPadding = (text: string): boolean => !/[^\s\p{Cc}]/u.test(text)

export const isBlank = (text: string): boolean =>
  text.length === 0 || (text.charCodeAt(0) <= 32 && !NOT_SPACE.test(text))

/** Whether an attribute of the type `xsd:boolean` is there and true. */
export const isTrueText = (text = ''): boolean => /^\s*(true|1)\s*$/.test(text)

/** Text in which every line ends in a line feed, as XML has it. */
export const withLineFeeds = (text: string): string =>
  text.includes('\r') ? replaceInSlices(text, /\r\n?/g, '\n', /(?<!\r)|(?!\n)/g) : text
