import { Automaton } from './automaton.js'
import { NotRegular, parseExpression } from './syntax.js'

/** A regular expression that whole texts must match. */
export interface Matcher {
  test(text: string): boolean
  /** The text of each named group; `undefined` if the text does not match. */
  captures(text: string): Record<string, string> | undefined
}

/**
 * Matches in time that is linear in the text's length, where JavaScript's own engine may backtrack for ever.
 * Only an expression that is not regular is left to that engine. Throws a `SyntaxError` on a broken one.
 */
export function compileMatcher(source: string, flags: 'u' | 'su' | 'v'): Matcher {
  const native = new RegExp(`^(?:${source})$`, flags)
  try {
    return new Automaton(parseExpression(`(?:${source})`, flags), flags)
  } catch (error) {
    if (!(error instanceof NotRegular)) throw error
    return {
      test: (text) => native.test(text),
      captures(text) {
        const found = native.exec(text)
        return found ? { ...found.groups } : undefined
      },
    }
  }
}
