import { lazy, replaceInSlices } from '../base/index.js'

const NOT_SPACE = /[^ \t\n\r]/

/** Whether text is only white space and control characters, such as the NUL that ends a C string. */
export const isPadding = (text: string): boolean => !/[^\s\p{Cc}]/u.test(text)

export const isBlank = (text: string): boolean =>
  text.length === 0 || (text.charCodeAt(0) <= 32 && !NOT_SPACE.test(text))

/** Whether an attribute of the type `xsd:boolean` is there and true. */
export const isTrueText = (text = ''): boolean => text === 'true' || /^\s*(true|1)\s*$/.test(text)

/** How many of these rising numbers are less than `limit`. */
export function countBelow(rising: readonly number[], limit: number): number {
  let [low, high] = [0, rising.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (rising[middle] < limit) low = middle + 1
    else high = middle
  }
  return low
}

/** Cuts a text as it was given, by positions in what `withLineFeeds` has made of it. */
export function slicerOf(given: string): (start: number, end: number) => string {
  const droppedReturns = lazy(() => {
    const positions: number[] = []
    for (let at = given.indexOf('\r\n'); at >= 0; at = given.indexOf('\r\n', at + 2))
      positions.push(at - positions.length)
    return positions
  })
  const inGiven = (position: number): number => position + countBelow(droppedReturns(), position)
  return (start, end) => given.slice(inGiven(start), inGiven(end))
}

/** Text in which every line ends in a line feed, as XML has it. */
export const withLineFeeds = (text: string): string =>
  text.includes('\r') ? replaceInSlices(text, /\r\n?/g, '\n', /(?<!\r)|(?!\n)/g) : text

/** A document as it can stand inside another. */
export const withoutDeclaration = (xml: string): string => xml.replace(/^\s*<\?xml\s[^>]*\?>/, '')
