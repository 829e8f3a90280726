// Indents XML by changing only the white space between the children of elements that hold no text. What it gives is
// edited and sent, so every value, quote and empty tag must stay as it was, which a parser and a builder do not promise.

const TOKEN =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|<[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*>|[^<]+|</gs
const DEEPEST_INDENT = 60
const BREAKS = Array.from({ length: DEEPEST_INDENT + 1 }, (_, depth) => `\n${'  '.repeat(depth)}`)

const isText = (token: string): boolean => token[0] !== '<' || token.length === 1 || token.startsWith('<![')
const isStart = (token: string): boolean => !isText(token) && !'/!?'.includes(token[1]) && !token.endsWith('/>')
const isBlank = (token: string): boolean => token[0] !== '<' && !/[^ \t\r\n]/.test(token)

/** By the index of a start tag whose content must stay as it is: that of its end tag. `undefined` if tags do not pair. */
function findKept(tokens: readonly string[]): Map<number, number> | undefined {
  const kept = new Map<number, number>()
  const open: { at: number; hasText: boolean; hasElements: boolean }[] = []
  for (const [index, token] of tokens.entries()) {
    const parent = open.at(-1)
    if (isText(token)) {
      if (!isBlank(token) && !parent) return undefined
      if (!isBlank(token) && parent) parent.hasText = true
    } else if (token[1] === '/') {
      if (!parent) return undefined
      if (parent.hasText || !parent.hasElements) kept.set(parent.at, index)
      open.pop()
    } else {
      if (parent && !'!?'.includes(token[1])) parent.hasElements = true
      if (isStart(token)) open.push({ at: index, hasText: token.includes('xml:space'), hasElements: false })
    }
  }
  return open.length === 0 ? kept : undefined
}

/** XML with each element on a line of its own. Text that is no XML stays as it is. */
export function indented(xml: string): string {
  const tokens = xml.match(TOKEN) ?? []
  const kept = findKept(tokens)
  if (!kept) return xml
  const pieces: string[] = []
  for (let index = 0, depth = 0; index < tokens.length; index++) {
    const token = tokens[index]
    if (isBlank(token)) continue
    if (token[1] === '/') depth--
    if (pieces.length > 0) pieces.push(BREAKS[Math.min(depth, DEEPEST_INDENT)])
    pieces.push(token)
    const end = kept.get(index)
    if (end === undefined) depth += Number(isStart(token))
    else while (index < end) pieces.push(tokens[++index])
  }
  return pieces.join('')
}
