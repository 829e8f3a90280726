import { ValidationError } from '../base/index.js'
import { Mismatch, type MismatchKind } from '../codec/index.js'
import { XmlError } from '../xml/index.js'

const WAYS_THROUGH: Record<'read' | 'write', Partial<Record<MismatchKind, string>>> = {
  read: {
    text: "values.invalid: 'text'",
    missing: 'strict: false',
    facet: 'strict: false',
    tolerable: 'strict: false',
  },
  write: {
    missing: 'validate: false',
    facet: 'validate: false',
    character: "wire.forbiddenCharacters: 'reference' or 'replace'",
  },
}

export const notXml = (problem: string): string => `The document cannot be read as XML: ${problem}`

/** What a user gets for an error of the codec or the reader. `place` follows the problem, as in " at line 3". */
export function asDocumentError(error: unknown, doing: 'read' | 'write', place?: string): unknown {
  if (error instanceof XmlError)
    return new ValidationError(notXml(place ? error.problem + place : error.message), '', { cause: error })
  if (!(error instanceof Mismatch)) return error
  const option = error.kind && WAYS_THROUGH[doing][error.kind]
  error.advice = (place ?? '') + (option ? `; the option ${option} lets it through` : '')
  return error.toError()
}
