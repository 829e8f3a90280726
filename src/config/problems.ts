import type * as z from 'zod'
import type { Path } from './document.js'
import { NO_VARIABLE } from './leaves.js'

type Issue = z.core.$ZodIssue

const KINDS: Record<string, string> = {
  string: 'text in double quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  object: 'an object',
  record: 'an object',
  array: 'a list',
}

/** The first thing that is wrong, in words that never quote a value. */
export function firstProblem(issues: Issue[], outer: Path): { path: Path; problem: string } {
  // A misspelt key is also the reason why the right one is missing.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]
  const path = [...outer, ...issue.path]
  if (issue.code === 'unrecognized_keys') return { path: [...path, issue.keys[0]], problem: issue.message }
  if (issue.code === 'invalid_key') return { path, problem: 'a name here takes only letters, digits, _ and -' }
  if (issue.code === 'custom') return { path, problem: issue.message }
  const meant = issue.code === 'invalid_union' && issue.errors.find((branch) => branch.some(isPastItsKind))
  if (meant) return firstProblem(meant, path)
  const wanted = [...new Set(expectations(issue))].join(' or ')
  return { path, problem: issue.input === undefined ? `this is missing; give ${wanted}` : `this must be ${wanted}` }
}

/** Whether the value was of the kind that this branch of a union takes. */
function isPastItsKind(issue: Issue): boolean {
  if (issue.code === 'invalid_union' && issue.errors.flat().some(isPastItsKind)) return true
  return issue.path.length > 0 || ['unrecognized_keys', 'custom', 'too_small', 'too_big'].includes(issue.code)
}

function expectations(issue: Issue): string[] {
  switch (issue.code) {
    case 'invalid_type':
      return [KINDS[issue.expected] ?? issue.expected]
    case 'invalid_value':
      return issue.values.map((value) => JSON.stringify(value))
    case 'too_big':
      return [`at most ${issue.maximum}`]
    case 'too_small':
      if (issue.origin === 'array') return ['a list that is not empty']
      return [`${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`]
    case 'invalid_union':
      return issue.errors.flatMap(([first]) => (first.message === NO_VARIABLE ? [] : expectations(first)))
    default:
      return []
  }
}
