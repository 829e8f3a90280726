// Indents XML by changing only the white space between the children of elements that hold no text. What it gives is
// edited and sent, so every value, quote and empty tag must stay as it was, which a parser and a builder do not promise.

const TOKEN =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|<[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*>|[^<]+|</gs
const TOKENS_PER_SLICE = 20_000
const DEEPEST_INDENT = 60
const BREAKS = Array.from({ length: DEEPEST_INDENT + 1 }, (_, depth) => `\n${'  '.repeat(depth)}`)

const isText = (token: string): boolean => token[0] !== '<' || token.length === 1 || token.startsWith('<![')
const isStart = (token: string): boolean => !isText(token) && !'/!?'.includes(token[1]) && !token.endsWith('/>')
const isBlank = (token: string): boolean => token[0] !== '<' && !/[^ \t\r\n]/.test(token)

/** Work that pauses at each `yield`. */
type Sliced<Result> = Generator<void, Result, void>

/**
 * Splits XML into tokens, and finds the start tags whose content must stay as it is. `kept` has the index of each one's
 * end tag. Gives `undefined` if the tags do not pair.
 */
function* scan(xml: string): Sliced<{ tokens: string[]; kept: Map<number, number> } | undefined> {
  const tokens: string[] = []
  const kept = new Map<number, number>()
  const open: { at: number; hasText: boolean; hasElements: boolean }[] = []
  for (const [token] of xml.matchAll(TOKEN)) {
    const index = tokens.push(token) - 1
    if (index % TOKENS_PER_SLICE === TOKENS_PER_SLICE - 1) yield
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
  return open.length === 0 ? { tokens, kept } : undefined
}

function* indenting(xml: string): Sliced<string> {
  const { tokens, kept } = (yield* scan(xml)) ?? {}
  if (!tokens || !kept) return xml
  const pieces: string[] = []
  for (let index = 0, depth = 0, rounds = 1; index < tokens.length; index++, rounds++) {
    if (rounds % TOKENS_PER_SLICE === 0) yield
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

/** XML with each element on a line of its own. Text that is no XML stays as it is. Megabytes leave the page time to act. */
export async function indented(xml: string): Promise<string> {
  const work = indenting(xml)
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value
    await new Promise((resume) => setTimeout(resume))
  }
}
