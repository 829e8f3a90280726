import { headerOf } from '../../base/index.js'
import { discard, readWhole } from '../body.js'
import type { OpenResponse } from '../send.js'

export interface Challenge {
  token?: string
  parameters: Map<string, string>
}

/** `Negotiate` takes NTLM's messages as they are, and is all that WCF offers for Windows credentials. */
export const NTLM_SCHEMES = ['NTLM', 'Negotiate']

const LONGEST_CHALLENGE = 1024 * 1024
// A quote that is never closed takes the rest, or each escaped quote after it would start the search anew.
const ITEM = /(?:"(?:[^"\\]|\\.)*"?|[^,"])+/g
const SCHEME = /^([\w-]+)(?:\s+(?![\s=])|$)/
const PARAMETER = /^([\w*-]+)\s*=\s*(?!\s)(?:"(.*)"|([^=]+))$/

/** What a 401 offers of one scheme, in the server's order. One header may hold several challenges. */
export function challengesOf({ status, headers }: OpenResponse, wanted: string): Challenge[] {
  const challenges: Challenge[] = []
  let current: Challenge | undefined
  for (const item of (status === 401 && headerOf(headers, 'www-authenticate')?.match(ITEM)) || []) {
    const [start = '', scheme] = SCHEME.exec(item.trim()) ?? []
    if (scheme) {
      current = scheme.toLowerCase() === wanted.toLowerCase() ? { parameters: new Map() } : undefined
      if (current) challenges.push(current)
    }
    const rest = item.trim().slice(start.length)
    if (!current || !rest) continue
    const [, name, quoted, bare] = PARAMETER.exec(rest) ?? []
    if (name) current.parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? bare)
    else current.token = rest
  }
  return challenges
}

/** Reads a 401 to its end, which frees its connection for the answer. */
export async function skipChallenge({ body }: OpenResponse): Promise<void> {
  await readWhole(body, LONGEST_CHALLENGE).catch(() => discard(body))
}
