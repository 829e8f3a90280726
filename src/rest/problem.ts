import { STATUS_CODES } from 'node:http'
import type { HttpHeaders } from '../base/index.js'
import type { Json } from '../codec/index.js'

export const PROBLEM_TYPE = 'application/problem+json'

/** A SOAP fault, as a JSON caller sees it. */
export interface FaultJson {
  code: string
  subcodes: string[]
  /** The name of the declared fault. */
  type?: string
  detail?: Json
}

/** What went wrong, in the members of RFC 9457 and three of our own. */
export interface Problem {
  status: number
  detail: string
  /** Of the value that does not fit. */
  path?: string
  fault?: FaultJson
  requestId?: string
}

export function problemResponse(
  problem: Problem,
  headers?: HttpHeaders,
): { status: number; headers: HttpHeaders; body: string } {
  const { status } = problem
  return {
    status,
    headers: { ...headers, 'content-type': PROBLEM_TYPE, 'x-content-type-options': 'nosniff' },
    body: JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', ...problem }),
  }
}
