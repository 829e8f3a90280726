import { lazy, messageOf } from '../../base/index.js'
import { compileMatcher, type Matcher } from '../../schema/index.js'

export interface PathParameter {
  readonly name: string
  /** A regular expression that its whole text must match. */
  readonly pattern?: string
}

type Piece = string | PathParameter

const isParameter = (piece: Piece): piece is PathParameter => typeof piece !== 'string'
const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')

/** Where the brace at `start` closes. A pattern may hold braces of its own. */
function closingBrace(text: string, start: number): number {
  let depth = 0
  for (const { 0: token, index } of text.slice(start).matchAll(/\\.|\[(?:\\.|[^\]\\])*\]?|[{}]/g)) {
    depth += Number(token === '{') - Number(token === '}')
    if (depth === 0) return start + index
  }
  throw new SyntaxError('a { is never closed, or a [ in its pattern')
}

function parseParameter(text: string): PathParameter {
  const name = text.split(':', 1)[0].trim()
  const written = text.includes(':') ? text.slice(text.indexOf(':') + 1).trim() : ''
  const pattern = written.replace(/^\^|(?<!\\)\$$/g, '')
  if (!name) throw new SyntaxError(`{${text}} names no parameter`)
  try {
    return pattern ? { name, pattern: new RegExp(pattern, 'u').source } : { name }
  } catch (error) {
    throw new SyntaxError(`the pattern of {${name}} cannot be used: ${messageOf(error)}`)
  }
}

function parseSegments(text: string): Piece[][] {
  if (!text.startsWith('/')) throw new SyntaxError('a path starts with /')
  const segments: Piece[][] = []
  for (let at = 0; at < text.length; ) {
    const pieces = segments.at(-1) as Piece[]
    if (text[at] === '/') {
      if (pieces?.length === 0) throw new SyntaxError('a path has no empty segment')
      segments.push([])
      at++
    } else if (text[at] === '{') {
      if (typeof pieces.at(-1) === 'object') throw new SyntaxError('two parameters need some text between them')
      const end = closingBrace(text, at)
      pieces.push(parseParameter(text.slice(at + 1, end)))
      at = end + 1
    } else {
      const [literal] = /^[^/{]+/.exec(text.slice(at)) as string[]
      if (/^:\w+$/.test(literal) && pieces.length === 0)
        throw new SyntaxError(`write a parameter as {${literal.slice(1)}}, not as ${literal}`)
      const stray = /[\s?#}*%]/.exec(literal)?.[0]
      if (stray) throw new SyntaxError(`a path cannot hold ${JSON.stringify(stray)}`)
      pieces.push(literal)
      at += literal.length
    }
  }
  return segments.filter((pieces) => pieces.length > 0)
}

/** The flag `i` would loosen the parameters' own patterns too. */
const inAnyCase = (text: string): string =>
  escaped(text).replace(
    /\p{L}/gu,
    (letter) => `(?:${[...new Set([letter, letter.toLowerCase(), letter.toUpperCase()])].join('|')})`,
  )

function matcherOf(pieces: Piece[], literal: (text: string) => string): Matcher {
  const last = pieces.findLastIndex(isParameter)
  const sources = pieces.map((piece, index) => {
    if (!isParameter(piece)) return literal(piece)
    // An earlier parameter ends where the next text starts.
    const anything = index === last ? '.+' : `(?:(?!${literal(pieces[index + 1] as string)}).)+`
    return `(?<piece${index}>${piece.pattern ?? anything})`
  })
  return compileMatcher(sources.join(''), 'su')
}

function rankOf(pieces: Piece[]): number {
  if (!pieces.some(isParameter)) return 0
  return pieces.length > 1 || (pieces[0] as PathParameter).pattern ? 1 : 2
}

/** A path such as `/users/{id:[0-9]+}`. A parameter never reaches past its segment. */
export class PathTemplate {
  readonly parameters: readonly PathParameter[]
  /** Of two templates that match a path, the one whose rank sorts first is the more exact. */
  readonly rank: string
  private readonly segments: readonly Piece[][]
  private readonly matchers: readonly Matcher[]
  private readonly caselessMatchers = lazy(() => this.segments.map((pieces) => matcherOf(pieces, inAnyCase)))

  /** Throws a `SyntaxError`. */
  constructor(source: string | Piece[][]) {
    this.segments = typeof source === 'string' ? parseSegments(source) : source
    this.parameters = this.segments.flat().filter(isParameter)
    this.matchers = this.segments.map((pieces) => matcherOf(pieces, escaped))
    this.rank = this.segments.map(rankOf).join('')
  }

  /** A path in which no character is special. */
  static literal(path: string): PathTemplate {
    return new PathTemplate(path.split('/').flatMap((segment) => (segment ? [[segment]] : [])))
  }

  /** The text of each parameter, if the decoded segments of a path fit. */
  match(segments: readonly string[], ignoresCase = false): Map<string, string> | undefined {
    if (segments.length !== this.segments.length) return undefined
    const texts = new Map<string, string>()
    for (const [index, pieces] of this.segments.entries()) {
      const matcher = (ignoresCase ? this.caselessMatchers() : this.matchers)[index]
      const segment = segments[index]
      const found = pieces.length > 1 ? matcher.captures(segment) : matcher.test(segment) && { piece0: segment }
      if (!found) return undefined
      for (const [at, piece] of pieces.entries()) if (isParameter(piece)) texts.set(piece.name, found[`piece${at}`])
    }
    return texts
  }

  /** Of a path that fits, with or without a base before it: the segment that a parameter fills alone, as it is spelt. */
  segmentIn(path: string, name: string): string | undefined {
    const at = this.segments.findIndex(([piece, more]) => !more && isParameter(piece) && piece.name === name)
    return at < 0
      ? undefined
      : path
          .replace(/\/$/, '')
          .split('/')
          .at(at - this.segments.length)
  }

  /** The path, with what `fill` gives in the braces. */
  format(fill: (parameter: PathParameter) => string = ({ name }) => name): string {
    const text = (piece: Piece): string => (isParameter(piece) ? `{${fill(piece)}}` : piece)
    return `/${this.segments.map((pieces) => pieces.map(text).join('')).join('/')}`
  }
}
