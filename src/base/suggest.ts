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
