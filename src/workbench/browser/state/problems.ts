import { HIDDEN } from '../../../base/index.js'
import type { Draft, Problem } from '../../protocol.js'
import { type Range, rangeOfLine, rangeOfPath, readJson } from '../text/json.js'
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

/** What the page can tell without the contract. */
export const ownProblem = ({ args, soapHeaders, xml }: Draft): PlacedProblem | undefined =>
  xml === undefined ? (problemIn('args', args) ?? problemIn('soapHeaders', soapHeaders)) : problemIn('xml', xml)

/** Finds the place of a problem that the server has named. */
export function placed(problem: PlacedProblem, draft: Draft): PlacedProblem {
  if (problem.range) return problem
  const { part, path = '', line = 1 } = problem
  if (part === 'xml') return { ...problem, range: rangeOfLine(draft.xml ?? '', line) }
  if (part !== 'args' && part !== 'soapHeaders') return problem
  const { root } = readJson(draft[part])
  return { ...problem, range: root ? rangeOfPath(root, path) : { from: 0, to: 0 } }
}
