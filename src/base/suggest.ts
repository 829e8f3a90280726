import { distance } from 'fastest-levenshtein'

const LONGEST_NAME = 200

/** A tail for an error message that names the nearest of `known`, or '' if none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return ''
  let nearest: string | undefined
  let least = Math.max(2, Math.floor(name.length / 3)) + 1
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < least && edits < name.length) [nearest, least] = [candidate, edits]
  }
  return nearest === undefined ? '' : `; did you mean ${nearest}?`
}

/** A misspelt option would otherwise be ignored without a word. */
export function refuseUnknownOptions(options: object, known: readonly string[], prefix = ''): void {
  if (typeof options !== 'object' || options === null) {
    const subject = prefix ? `The option ${prefix.slice(0, -1)}` : 'Options'
    throw new TypeError(`${subject} must be given as an object`)
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown) throw new TypeError(`Unknown option ${prefix}${unknown}${suggestion(unknown, known)}`)
}
