import { HIDDEN } from '../../../base/index.js'
import type { Draft, OperationView, Problem } from '../../protocol.js'
import { entriesOf, type Range, rangeOfLine, rangeOfPath, readJson, replaceNodes } from '../text/json.js'
import { FILE_MARK, files } from './files.js'

/** A problem with its place in its editor, if it has one. */
export interface PlacedProblem extends Problem {
  range?: Range
}

function problemIn(part: keyof Draft, text: string): PlacedProblem | undefined {
  const error = part === 'xml' ? undefined : readJson(text).error
  if (error) return { part, message: error.message, range: error }
  const at = (from: number, length: number, message: string) => ({ part, message, range: { from, to: from + length } })
  const hidden = text.indexOf(HIDDEN)
  if (hidden >= 0) return at(hidden, HIDDEN.length, 'This value may be a secret, so it was not stored. Type it again')
  const lost = part === 'args' && [...text.matchAll(FILE_MARK)].find(([, mark]) => !files.value.has(mark))
  return lost ? at(lost.index, lost[0].length, 'Files are not stored. Choose this one again') : undefined
}

/** Whether an operation sends the SOAP header of this name. */
export const sendsHeader = ({ examples }: OperationView, name: string): boolean =>
  name === '$any' || Object.hasOwn(examples.headers, name)

/** A forgotten session id must not stand in the way of the login that gives a new one. Every place stays as it is. */
function withoutUnsent(text: string, operation: OperationView): string {
  const { root, error } = readJson(text)
  if (error || root?.type !== 'object') return text
  const unsent = entriesOf(root).flatMap(({ step, value }) =>
    value && !sendsHeader(operation, String(step)) ? value : [],
  )
  return replaceNodes(
    text,
    unsent.map((value) => [value, '0'.padEnd(value.length)]),
  )
}

/** What the page can tell without its server. */
export function ownProblem({ args, soapHeaders, xml }: Draft, operation: OperationView): PlacedProblem | undefined {
  if (xml !== undefined) return problemIn('xml', xml)
  return problemIn('args', args) ?? problemIn('soapHeaders', withoutUnsent(soapHeaders, operation))
}

/** Finds the place of a problem that the server has named. */
export function placed(problem: PlacedProblem, draft: Draft): PlacedProblem {
  if (problem.range) return problem
  const { part, path = '', line = 1 } = problem
  if (part === 'xml') return { ...problem, range: rangeOfLine(draft.xml ?? '', line) }
  if (part !== 'args' && part !== 'soapHeaders') return problem
  const { root } = readJson(draft[part])
  return { ...problem, range: root ? rangeOfPath(root, path) : { from: 0, to: 0 } }
}
